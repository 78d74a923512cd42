/* Every radio, switched off when the console starts. */
#include "support/check.h"

#include "support/on_air.h"

static void the_console_says_why_and_connects_when_it_comes_on(void **state)
{
    const struct on_air_radio *radio = *state;
    struct simulator simulator = on_air_simulator(radio);
    simulator_command(&simulator, "power off");
    struct terminal *terminal = on_air_console(radio, simulator.port);
    terminal_wait(terminal, "CONNECTING");
    terminal_type(terminal, "still here");
    terminal_wait(terminal, "> still here");
    terminal_wait(terminal, "No reply");
    terminal_wait(terminal, "LINK DOWN");

    simulator_command(&simulator, "power on");
    terminal_wait(terminal, "connected on");
    on_air_await_rest(radio, terminal);
    assert_int_equal(simulator_get(&simulator, "key-downs"), 0);
    on_air_assert_silent(&simulator);
}

int main(void)
{
    static const struct on_air_case cases[] = {
        ON_AIR_CASE(the_console_says_why_and_connects_when_it_comes_on)};
    return on_air_run_matrix(cases, COUNT_OF(cases));
}
