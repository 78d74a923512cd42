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

static void the_time_out_unkeys_although_cts_has_fallen(void **state)
{
    struct adapter_bench bench;
    start(&bench, state);
    struct terminal *terminal = adapter_bench_console(&bench, WORDS("--tx-timeout", "2"));
    on_air_type(terminal, &bench.simulator, bench.radio->timed);
    fake_serial_hold_cts_low(&bench.adapter);
    on_air_await_silence(&bench.simulator);
    adapter_bench_end(&bench);
}

static void a_key_down_that_cts_held_back_never_arrives(void **state)
{
    struct adapter_bench bench;
    start(&bench, state);
    struct terminal *terminal = adapter_bench_console(&bench, NULL);
    on_air_type(terminal, &bench.simulator, bench.radio->timed);
    terminal_type(terminal, "stop\r");
    on_air_await_rest(bench.radio, terminal);
    fake_serial_hold_cts_low(&bench.adapter);
    terminal_type(terminal, "ptt on\r");
    terminal_wait(terminal, "LINK DOWN");

    fake_serial_raise_cts(&bench.adapter);
    terminal_wait(terminal, "is back");
    on_air_assert_silent(&bench.simulator);
    assert_int_equal(simulator_get(&bench.simulator, "key-downs"), 1);
    adapter_bench_end(&bench);
}

/* Only a Pegasus takes the elements of CW as commands. */
static void nor_does_the_rest_of_a_message(void **state)
{
    struct adapter_bench bench;
    start(&bench, state);
    struct terminal *terminal = adapter_bench_console(&bench, NULL);
    on_air_type(terminal, &bench.simulator, "freq 14030; mode cw; wpm 20; send 00000 00000 00000");
    fake_serial_hold_cts_low(&bench.adapter);
    terminal_wait(terminal, "LINK DOWN");
    on_air_await_silence(&bench.simulator);
    int64_t key_downs = simulator_get(&bench.simulator, "key-downs");

    fake_serial_raise_cts(&bench.adapter);
    terminal_wait(terminal, "is back");
    on_air_assert_silent(&bench.simulator);
    assert_int_equal(simulator_get(&bench.simulator, "key-downs"), key_downs);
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
        EVERY_WAY(the_time_out_unkeys_although_cts_has_fallen),
        EVERY_WAY(a_key_down_that_cts_held_back_never_arrives),
        ON(nor_does_the_rest_of_a_message, "pegasus", false, ""),
        ON(nor_does_the_rest_of_a_message, "pegasus", true, ", bridged"),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
