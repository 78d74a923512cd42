/* Every radio against an adapter that is pulled and comes back under the same name. */
#include "support/check.h"

#include "support/on_air.h"

static void replug_while_keyed(void **state)
{
    const struct on_air_radio *radio = *state;
    struct simulator simulator = on_air_simulator(radio);
    struct terminal *terminal = on_air_console(radio, simulator.port);
    on_air_type(terminal, &simulator, radio->endless);
    simulator_command(&simulator, "unplug");
    terminal_wait(terminal, "TX? LINK DOWN");
    assert_true(simulator_get(&simulator, "transmitting") || simulator_get(&simulator, "beacon"));

    simulator_command(&simulator, "plug");
    terminal_wait(terminal, "is back");
    on_air_await_silence(&simulator);
    int64_t key_downs = simulator_get(&simulator, "key-downs");
    on_air_await_rest(radio, terminal);
    terminal_type(terminal, "quit\r");
    assert_int_equal(terminal_wait_exit(terminal), 0);
    on_air_assert_silent(&simulator);
    assert_int_equal(simulator_get(&simulator, "key-downs"), key_downs);
}

/* What a client of the rigctld server is told the frequency is. */
static const char *served_frequency(int server_port)
{
    const char *script = "exec 3<>/dev/tcp/127.0.0.1/$0 && echo f >&3 && head -n 1 <&3";
    return process_run(WORDS("bash", "-c", script, scratch_text("%d", server_port)), NULL)
        ->out.data;
}

static void nothing_stale_is_served_meanwhile(void **state)
{
    const struct on_air_radio *radio = *state;
    struct simulator simulator = on_air_simulator(radio);
    struct terminal *terminal = on_air_console(radio, simulator.port);
    int server_port = process_free_port();
    terminal_wait(terminal, "connected on");
    terminal_type(terminal, scratch_text("listen %d\r", server_port));
    terminal_wait(terminal, scratch_text("127.0.0.1:%d", server_port));
    const char *frequency = served_frequency(server_port);
    assert_true(strtol(frequency, NULL, 10) > 0);

    simulator_command(&simulator, "unplug");
    terminal_wait(terminal, "LINK DOWN");
    terminal_wait(terminal, "stale");
    assert_contains(served_frequency(server_port), "RPRT -");

    simulator_command(&simulator, "plug");
    terminal_wait(terminal, "is back");
    terminal_wait_gone(terminal, "LINK DOWN");
    assert_string_equal(served_frequency(server_port), frequency);
}

int main(void)
{
    static const struct on_air_case cases[] = {ON_AIR_CASE(replug_while_keyed),
                                               ON_AIR_CASE(nothing_stale_is_served_meanwhile)};
    return on_air_run_matrix(cases, COUNT_OF(cases));
}
