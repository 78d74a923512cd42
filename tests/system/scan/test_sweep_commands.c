/* Scans and sweeps in scripts. */
#include "support/check.h"

#include <signal.h>

#include "support/scratch.h"
#include "support/simulator.h"

static struct simulator radio;

static int start(void **state)
{
    int result = scratch_setup(state);
    radio = simulator_start("jupiter", WORDS("noise=off", "fading=off", "freq-a=14100000"));
    return result;
}

static struct process *run(const char *flag, const char *commands)
{
    return process_rigcon("-r", "jupiter", "-p", radio.port, "-c", commands, flag);
}

static void a_sweep_prints_csv_or_json(void **state)
{
    (void)state;
    const char *csv = run(NULL, "mode cw; sweep 14023 14027 1k repeat 2; freq")->out.data;
    assert_contains(csv, "freq,smeter,peak,pass\n14023000,");
    assert_contains(csv, "\n14025000,10.00,1,1\n");
    assert_contains(csv, "\n14025000,10.00,1,2\n");
    assert_contains(csv, ",0,2\n14100000\n");
    const char *json = run("--json", "sweep 14.023-14.027 step 1000")->out.data;
    assert_contains(json, "{\"points\":[{\"freq\":14023000,\"smeter\":");
    assert_contains(json, "}],\"peaks\":[{\"freq\":14025000,\"smeter\":10.00}],\"pass\":1}\n");
}

static void a_scan_prints_each_signal(void **state)
{
    (void)state;
    assert_string_equal(run(NULL, "mode cw; scan 14020 14045 pause 0 threshold S8; freq")->out.data,
                        "freq,smeter\n14025000,10.00\n14040000,9.00\n14100000\n");
    assert_string_equal(
        run("--json", "memory store; freq 14040; memory store; scan memories hold")->out.data,
        "{\"freq\":14040000,\"smeter\":9.00,\"memory\":2}\n");
}

static void bad_words_are_refused_with_the_cause(void **state)
{
    (void)state;
    static const char *const pairs[][2] = {
        {"sweep 14100 14000", "14100 is not below 14000"},
        {"sweep 14100", "'14100' is not a band"},
        {"sweep 2m", "has no 2m band"},
        {"sweep 20m 10", "limit is 10001"},
        {"sweep step", "'' is not a value for step"},
        {"sweep pause 3", "Usage: sweep"},
        {"scan threshold loud", "'loud' is not a value for threshold"},
        {"scan memories", "no memory to scan"},
        {"sweep swr", "add the word 'yes'"},
        {"sweep swr 14300 14400 yes", "not inside one amateur band"},
        {"no-tx; sweep swr yes", "forbidden by no-tx"},
        {"yes", "Nothing has been asked"},
        {"lock on; sweep", "locked"},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        struct process *refused = run(NULL, pairs[i][0]);
        assert_int_equal(refused->status, 1);
        assert_contains(refused->err.data, pairs[i][1]);
    }
    assert_int_equal(simulator_get(&radio, "key-downs"), 0);
    assert_contains(process_rigcon("--demo", "-r", "tx500", "-c", "sweep")->err.data,
                    "The TX500 reports no signal strength");
}

static void an_swr_sweep_marks_the_minimum(void **state)
{
    (void)state;
    struct process *done = run(NULL, "sweep swr 20m step 50k yes");
    assert_int_equal(done->status, 0);
    assert_contains(done->err.data,
                    "6 carriers, 14050 to 14300 kHz, at the power set on the panel");
    assert_contains(done->out.data, "freq,swr,minimum\n14050000,1.");
    assert_contains(done->out.data, ",1\n14200000,");
    assert_int_equal(simulator_get(&radio, "key-downs"), 6);
    simulator_command(&radio, "force-swr 800");
    assert_int_equal(run(NULL, "sweep swr yes")->status, 1);
    assert_int_equal(simulator_get(&radio, "key-downs"), 7);
    assert_int_equal(simulator_get(&radio, "keyed"), 0);
}

static void a_signal_puts_the_settings_back(void **state)
{
    (void)state;
    static const char *const commands[] = {"sweep 40m repeat", "scan 40m repeat",
                                           "sweep swr 40m settle 2000 yes"};
    static const char *const names[] = {"freq", "mode", "filter", "volume", "keyed"};
    int64_t before[COUNT_OF(names)];
    assert_int_equal(run(NULL, "volume 35")->status, 0);
    for (size_t n = 0; n < COUNT_OF(names); n++) {
        before[n] = simulator_get(&radio, names[n]);
    }
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        struct process *running = process_start(
            WORDS(RIGCON, "-r", "jupiter", "-p", radio.port, "-c", commands[i]), NULL);
        simulator_wait_between(&radio, "freq", 7002000, 7300000);
        simulator_wait(&radio, "keyed", i == 2);
        process_signal(running, SIGTERM);
        process_wait(running);
        simulator_settle(&radio);
        for (size_t n = 0; n < COUNT_OF(names); n++) {
            assert_int_equal(simulator_get(&radio, names[n]), before[n]);
        }
    }
}

#define radio_test(test) cmocka_unit_test_setup_teardown(test, start, scratch_teardown)

int main(void)
{
    const struct CMUnitTest tests[] = {
        radio_test(a_sweep_prints_csv_or_json),
        radio_test(a_scan_prints_each_signal),
        radio_test(bad_words_are_refused_with_the_cause),
        radio_test(an_swr_sweep_marks_the_minimum),
        radio_test(a_signal_puts_the_settings_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
