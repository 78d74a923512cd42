/* Every radio against what can happen at the console's terminal. */
#include "support/check.h"

#include "support/on_air.h"

static void typed_quit(void **state)
{
    const struct on_air_radio *radio = *state;
    struct simulator simulator = on_air_simulator(radio);
    struct terminal *terminal = on_air_console(radio, simulator.port);
    on_air_type(terminal, &simulator, radio->endless);
    terminal_type(terminal, "quit\r");
    assert_int_equal(terminal_wait_exit(terminal), 0);
    on_air_assert_silent(&simulator);
}

static void hang_up(void **state)
{
    const struct on_air_radio *radio = *state;
    struct simulator simulator = on_air_simulator(radio);
    struct terminal *terminal = on_air_console(radio, simulator.port);
    on_air_type(terminal, &simulator, radio->endless);
    terminal_hang_up(terminal);
    assert_int_equal(terminal_wait_exit(terminal), 0);
    on_air_assert_silent(&simulator);
}

/* The reason on the screen shows that it was the time-out, and not the guard. */
static void stall_until_the_time_out(void **state)
{
    const struct on_air_radio *radio = *state;
    struct simulator simulator = on_air_simulator(radio);
    struct terminal *terminal = on_air_console(radio, simulator.port);
    terminal_wait(terminal, "connected on");
    terminal_stall(terminal, true);
    terminal_type(terminal, scratch_text("tx-timeout 2; %s\r", radio->timed));
    simulator_wait_between(&simulator, "key-downs", 1, INT64_MAX);
    on_air_await_silence(&simulator);
    terminal_stall(terminal, false);
    terminal_wait(terminal, "Time-out after 2 s");
    assert_lacks(terminal_screen(terminal), "guard");
}

int main(void)
{
    static const struct on_air_case cases[] = {ON_AIR_CASE(typed_quit), ON_AIR_CASE(hang_up),
                                               ON_AIR_CASE(stall_until_the_time_out)};
    return on_air_run_matrix(cases, COUNT_OF(cases));
}
