/* Each radio through the real programs, as an operator's script would drive it. */
#include "support/check.h"

#include "support/scratch.h"
#include "support/simulator.h"

static struct process *run(const char *radio, const struct simulator *simulator, const char *script)
{
    const char *rigcon = RIGCON;
    return process_run(WORDS(rigcon, "-r", radio, "-p", simulator->port, "-c", script), NULL);
}

static void assert_prints(const char *radio, const struct simulator *simulator, const char *script,
                          const char *output)
{
    struct process *rigcon = run(radio, simulator, script);
    assert_string_equal(rigcon->err.data, "");
    assert_string_equal(rigcon->out.data, output);
    assert_int_equal(rigcon->status, 0);
    simulator_settle(simulator);
    assert_int_equal(simulator_get(simulator, "forbidden"), 0);
    assert_int_equal(simulator_get(simulator, "transmitting"), 0);
}

static void test_pegasus(void **state)
{
    (void)state;
    struct simulator radio = simulator_start("pegasus", WORDS("force-smeter=911"));
    assert_prints("pegasus", &radio, "freq 7030; filter 450; smeter; ptt on; ptt; ptt off; version",
                  "9.11\non\n1.134\n");
    simulator_command(&radio, "power cycle");
    assert_prints("pegasus", &radio, "freq", "7030000\n");
    assert_int_equal(simulator_get(&radio, "freq"), 7030000);
    assert_int_equal(simulator_get(&radio, "filter"), 450);
}

static void test_jupiter(void **state)
{
    (void)state;
    struct simulator radio = simulator_start("jupiter", NULL);
    assert_prints("jupiter", &radio,
                  "freq 7147000; freq; freq 14028100; freq; filter 2700; filter; ptt on; ptt off",
                  "7147000\n14028100\n2700\n");
    assert_int_equal(simulator_get(&radio, "key-downs"), 1);
    assert_int_equal(simulator_get(&radio, "pegasus-control"), 0);

    struct process *rigcon = run("pegasus", &radio, "freq 3560");
    assert_int_equal(rigcon->status, 0);
    assert_contains(rigcon->err.data, "front panel");
    simulator_wait(&radio, "freq", 3560000);
}

static void test_argonaut(void **state)
{
    (void)state;
    struct simulator radio = simulator_start("argonaut-v", WORDS("half-duplex=on"));
    assert_prints("argonaut-v", &radio,
                  "freq 7147000; mode am; filter 4000; filter; wpm 13; ptt on; ptt off", "4000\n");
    assert_int_equal(simulator_get(&radio, "filter-index"), 26);
    assert_int_equal(simulator_get(&radio, "keyer-wpm"), 13);
    assert_int_equal(simulator_get(&radio, "key-downs"), 1);
}

static void test_trx2_kenwood(void **state)
{
    (void)state;
    struct simulator radio = simulator_start("trx2-kenwood", WORDS("ptt-reply=echo"));
    assert_prints("trx2-kenwood", &radio,
                  "freq 14025001; split on; ptt on; ptt; ptt off; split off; freq; vfo b; mode",
                  "on\n14025001\nUSB\n");
}

static void test_trx2_yaesu_with_stray_bytes_pending(void **state)
{
    (void)state;
    struct simulator radio = simulator_start("trx2-yaesu", WORDS("tx-disable=off"));
    simulator_command(&radio, "stray 3F 56 0D");
    assert_prints("trx2-yaesu", &radio, "freq 10.8 MHz; freq", "10800000\n");
    assert_int_equal(simulator_get(&radio, "key-downs"), 0);
}

static void test_trx2_in_test_mode(void **state)
{
    (void)state;
    struct simulator radio = simulator_start("trx2-kenwood", WORDS("port-mode=test"));
    assert_contains(run("trx2-kenwood", &radio, "panel-settings")->out.data, "CW Pitch: 700 Hz\n");
    struct process *rigcon = run("trx2-kenwood", &radio, "freq");
    assert_int_equal(rigcon->status, 3);
    assert_contains(rigcon->err.data, "Test mode");
}

static void test_tx136(void **state)
{
    (void)state;
    struct simulator radio = simulator_start("tx136", NULL);
    assert_prints("tx136", &radio,
                  "freq 136.5; wpm 50; beacon text 'e '; beacon start 2; beacon wait; operate",
                  "standby\n");
    assert_int_equal(simulator_get(&radio, "key-downs"), 2);
    assert_int_equal(simulator_get(&radio, "flash-writes"), 0);
}

static void test_tx500_in_terminal_mode(void **state)
{
    (void)state;
    struct simulator radio = simulator_start("tx500", WORDS("port-mode=terminal"));
    struct process *rigcon = run("tx500", &radio, "beacon text test");
    assert_int_equal(rigcon->status, 3);
    assert_contains(rigcon->err.data, "RS232 = TX136/500");
    simulator_settle(&radio);
    assert_int_equal(simulator_get(&radio, "forbidden") + simulator_get(&radio, "beacon"), 0);
    assert_contains(simulator_command(&radio, "message"), "vvv vvv de JUMA");
}

static void test_the_wrong_radio(void **state)
{
    (void)state;
    struct simulator radio = simulator_start("argonaut-v", NULL);
    struct process *rigcon = run("pegasus", &radio, "ptt on");
    assert_int_equal(rigcon->status, 3);
    assert_contains(rigcon->err.data, "Use -r argonaut-v.");
    simulator_settle(&radio);
    assert_int_equal(simulator_get(&radio, "key-downs"), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(test_pegasus),
        scratch_test(test_jupiter),
        scratch_test(test_argonaut),
        scratch_test(test_trx2_kenwood),
        scratch_test(test_trx2_yaesu_with_stray_bytes_pending),
        scratch_test(test_trx2_in_test_mode),
        scratch_test(test_tx136),
        scratch_test(test_tx500_in_terminal_mode),
        scratch_test(test_the_wrong_radio),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
