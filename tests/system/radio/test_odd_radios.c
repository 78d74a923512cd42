/* The real program on simulators that differ from the documents. */
#include "support/check.h"

#include "support/on_air.h"
#include "support/scratch.h"

static struct process *run_script(const char *radio, const struct simulator *simulator,
                                  const char *script)
{
    struct process *rigcon = process_start(WORDS(RIGCON, "-r", radio, "-p", simulator->port,
                                                 "--trace", scratch_path("trace"), "-c", script),
                                           NULL);
    assert_int_equal(process_wait(rigcon), 0);
    return rigcon;
}

static void a_script_tunes_and_keys_past_an_odd_reply(void **state)
{
    (void)state;
    struct simulator simulator =
        simulator_start("jupiter", WORDS("spoil=long 3F50", "usb-latency-ms=16"));
    struct process *rigcon =
        run_script("jupiter", &simulator, "freq 7030; ptt on; ptt off; status");
    assert_contains(rigcon->err.data, "answers oddly (50 00 00 7E 0D) when asked for 'pbt'");
    assert_contains(rigcon->out.data, "freq 7030000\n");
    assert_null(strstr(rigcon->out.data, "pbt"));
    assert_contains(scratch_read("trace"), "50 00 00 7E 0D  |P..~.|");
    assert_int_equal(simulator_get(&simulator, "key-downs"), 1);
    assert_int_equal(simulator_get(&simulator, "keyed"), 0);
}

static void slow_radios_connect(void **state)
{
    (void)state;
    static const char *const cases[][2] = {{"pegasus", "restart-ms=4000"},
                                           {"trx2-yaesu", "latency-us=350000"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct simulator simulator = simulator_start(cases[i][0], WORDS(cases[i][1]));
        run_script(cases[i][0], &simulator, "freq 7030");
        simulator_wait(&simulator, "freq", 7030000);
    }
}

static void no_tx_leaves_the_microphone_working(void **state)
{
    (void)state;
    struct simulator simulator = simulator_start("argonaut-v", NULL);
    run_script("argonaut-v", &simulator, "no-tx; freq 7030");
    assert_contains(scratch_read("trace"), "inhibit transmit");
    assert_int_equal(simulator_get(&simulator, "inhibit"), 0);
}

static void the_tuner_is_started_into_a_bad_antenna(void **state)
{
    (void)state;
    struct simulator simulator = simulator_start("pegasus", WORDS("force-swr=500"));
    struct process *rigcon = run_script("pegasus", &simulator, "freq 7030; tuner tune");
    assert_contains(rigcon->err.data, "The tuner found no match");
    assert_int_equal(simulator_get(&simulator, "tuner-in"), 1);
    assert_int_equal(simulator_get(&simulator, "keyed"), 0);
}

static void a_console_shows_one_notice_and_goes_on(void **state)
{
    (void)state;
    struct simulator simulator = simulator_start("jupiter", WORDS("spoil=silent 3F47"));
    struct terminal *terminal = on_air_console(on_air_radio("jupiter"), simulator.port);
    terminal_wait(terminal, "does not answer in time when asked for 'agc'");
    on_air_type(terminal, &simulator, "freq 14100; ptt on");
    terminal_type(terminal, "\x03");
    simulator_wait(&simulator, "keyed", 0);
    assert_int_equal(simulator_get(&simulator, "freq"), 14100000);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, scratch_setup, terminal_teardown)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_script_tunes_and_keys_past_an_odd_reply),
        TEST(slow_radios_connect),
        TEST(no_tx_leaves_the_microphone_working),
        TEST(the_tuner_is_started_into_a_bad_antenna),
        TEST(a_console_shows_one_notice_and_goes_on),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
