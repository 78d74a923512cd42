#include "support/check.h"

#include "support/endings.h"

#include <signal.h>

#include "support/on_air.h"

static void end_by(const struct on_air_radio *radio, int number)
{
    struct simulator simulator = on_air_simulator(radio);
    struct process *rigcon = on_air_script(radio, &simulator, simulator.port);
    process_signal(rigcon, number);
    assert_int_equal(process_wait(rigcon), 128 + number);
    assert_lacks(rigcon->err.data, "STILL");
    on_air_assert_silent(&simulator);
}

void ending_sigterm(void **state)
{
    end_by(*state, SIGTERM);
}

void ending_sighup(void **state)
{
    end_by(*state, SIGHUP);
}

void ending_typed_quit(void **state)
{
    const struct on_air_radio *radio = *state;
    struct simulator simulator = on_air_simulator(radio);
    struct terminal *terminal = on_air_console(radio, simulator.port);
    on_air_type(terminal, &simulator, radio->endless);
    terminal_type(terminal, "quit\r");
    assert_int_equal(terminal_wait_exit(terminal), 0);
    on_air_assert_silent(&simulator);
}

void ending_hang_up(void **state)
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
void ending_stall_until_the_time_out(void **state)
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
