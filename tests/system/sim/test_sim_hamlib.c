/* Stock rigctl, an independent reading of the protocols, against the simulators. */
#include "support/check.h"

#include "sim/sim.h"
#include "support/scratch.h"
#include "support/simulator.h"

/* Asks again and again, since the Kenwood driver caches the status whatever it is told. */
static void await_ptt(struct process *rigctl, const char *answer)
{
    int64_t limit_us = clock_now_us() + PROCESS_PATIENCE_MS * US_PER_MS;
    while (!strstr(rigctl->out.data, answer) && clock_now_us() < limit_us) {
        process_write(rigctl, "t\n");
        assert_false(process_ends_within(rigctl, 200));
    }
    assert_contains(rigctl->out.data, answer);
}

/* Keeps one rigctl open, since some models take seconds to start. */
static void check_model(const char *name, const char *model)
{
    struct simulator radio = simulator_start(name, NULL);
    struct process *rigctl =
        process_start(WORDS("rigctl", "-m", model, "-r", radio.port, "-C", "cache_timeout=0", "-"),
                      &(struct process_options){.keep_input = true});
    process_write(rigctl, "M LSB 2400\nF 7074000\n");
    simulator_wait(&radio, "freq", 7074000);
    simulator_wait(&radio, "tx-freq", 7074000);
    assert_int_equal(simulator_get(&radio, "mode"), SIM_LSB);
    process_write(rigctl, "f\nm\nT 1\n");
    process_wait_text(rigctl, "f 7074000\n");
    process_wait_text(rigctl, "m LSB\n");
    simulator_wait(&radio, "keyed", 1);
    await_ptt(rigctl, "t 1\n");
    process_write(rigctl, "T 0\n");
    simulator_wait(&radio, "keyed", 0);
    await_ptt(rigctl, "t 0\n");
    process_close_input(rigctl);
    assert_int_equal(process_wait(rigctl), 0);
    assert_int_equal(simulator_get(&radio, "key-downs"), 1);
    assert_int_equal(simulator_get(&radio, "watchdog-trips"), 0);
}

static void pegasus(void **state)
{
    (void)state;
    check_model("pegasus", "16001");
}

static void jupiter(void **state)
{
    (void)state;
    check_model("jupiter", "16002");
}

static void argonaut_v(void **state)
{
    (void)state;
    check_model("argonaut-v", "16007");
}

static void trx2_kenwood(void **state)
{
    (void)state;
    check_model("trx2-kenwood", "2028");
}

static void trx2_yaesu(void **state)
{
    (void)state;
    check_model("trx2-yaesu", "1020");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(pegasus),      scratch_test(jupiter),    scratch_test(argonaut_v),
        scratch_test(trx2_kenwood), scratch_test(trx2_yaesu),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
