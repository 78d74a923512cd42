/* The radios that use RTS/CTS and DTR, behind an adapter that keeps what it has taken: on a device
 * and through a bridge. */
#include "support/check.h"

#include "base/clock.h"
#include "support/adapter_bench.h"
#include "support/scratch.h"

#define BOTH_LINES (TIOCM_DTR | TIOCM_RTS)

struct setting {
    const char *radio;
    bool bridged;
};

static void start(struct adapter_bench *bench, void **state)
{
    const struct setting *setting = *state;
    adapter_bench_start(bench, on_air_radio(setting->radio), setting->bridged);
}

static void await_lines(const struct fake_serial *fake, int lines)
{
    int64_t limit_us = clock_now_us() + PROCESS_PATIENCE_MS * US_PER_MS;
    while (fake->record->lines != lines) {
        assert_true(clock_now_us() < limit_us);
        process_collect(2);
    }
}

static void lines_drop_for_a_radio_that_is_off_and_rise_when_it_comes_on(void **state)
{
    struct adapter_bench bench;
    start(&bench, state);
    simulator_command(&bench.simulator, "power off");
    fake_serial_hold_cts_low(&bench.adapter);
    struct terminal *terminal = adapter_bench_console(&bench, WORDS("--no-tx"));
    terminal_wait(terminal, "No reply");
    await_lines(&bench.adapter, 0);
    assert_int_equal(bench.adapter.record->fifo_length, 0);

    simulator_command(&bench.simulator, "power on");
    fake_serial_raise_cts(&bench.adapter);
    terminal_wait(terminal, "connected on");
    await_lines(&bench.adapter, BOTH_LINES);
    assert_int_equal(simulator_get(&bench.simulator, "forbidden"), 0);
    adapter_bench_end(&bench);
}

static void lines_stay_up_for_a_radio_that_has_identified_itself(void **state)
{
    struct adapter_bench bench;
    start(&bench, state);
    adapter_bench_run(&bench, "freq; wait 11; freq");
    assert_int_equal(bench.adapter.record->count, 1); /* The rise of opening, and nothing since. */
    adapter_bench_end(&bench);
}

#define ON(test, radio, bridged, how)                                                              \
    {                                                                                              \
        radio how ": " #test, test, scratch_setup, terminal_teardown, &(struct setting)            \
        {                                                                                          \
            radio, bridged                                                                         \
        }                                                                                          \
    }
#define EVERY_WAY(test)                                                                            \
    ON(test, "pegasus", false, ""), ON(test, "jupiter", false, ""),                                \
        ON(test, "jupiter", true, ", bridged")

int main(void)
{
    const struct CMUnitTest tests[] = {
        EVERY_WAY(lines_drop_for_a_radio_that_is_off_and_rise_when_it_comes_on),
        EVERY_WAY(lines_stay_up_for_a_radio_that_has_identified_itself),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
