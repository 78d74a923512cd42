#include "support/check.h"

#include "support/far_console.h"

#include "base/clock.h"

#define SILENT_WITHIN_US (3 * US_PER_S)

struct far_console far_console_at_rest(const struct on_air_radio *radio)
{
    struct far_console far = {radio, on_air_simulator(radio)};
    far.terminal = on_air_console(radio, far.simulator.port);
    terminal_wait(far.terminal, "connected on");
    on_air_await_rest(radio, far.terminal);
    return far;
}

struct far_console far_console_on_air(const struct on_air_radio *radio)
{
    struct far_console far = far_console_at_rest(radio);
    on_air_type(far.terminal, &far.simulator, radio->endless);
    return far;
}

void far_console_await_silence(struct far_console *far)
{
    struct simulator_edge edges[256];
    int64_t mishap_us = clock_now_us();
    on_air_await_silence(&far->simulator);
    size_t count = simulator_edges(&far->simulator, edges, COUNT_OF(edges));
    assert_true(count >= 2 && count <= COUNT_OF(edges));
    assert_true(edges[count - 1].paced_us - mishap_us < SILENT_WITHIN_US);
    far->key_downs = simulator_get(&far->simulator, "key-downs");
}

/* A set reaches the radio only after all that was sent before it. One that is typed before the
 * console is back may be refused, so it is typed until it arrives. */
static void retune(const struct far_console *far)
{
    int64_t wanted_hz = simulator_get(&far->simulator, "freq") / 1000 * 1000 + 1000;
    for (int turn = 0; simulator_get(&far->simulator, "freq") != wanted_hz; turn++) {
        if (turn == PROCESS_PATIENCE_MS / 20) {
            fail_msg("The console did not come back:\n%s", terminal_screen(far->terminal));
        }
        if (turn % 25 == 0) {
            terminal_type(far->terminal, scratch_text("freq %dk\r", (int)(wanted_hz / 1000)));
        }
        terminal_pump(far->terminal, 20);
    }
}

void far_console_await_return(struct far_console *far)
{
    retune(far);
    on_air_await_rest(far->radio, far->terminal);
    terminal_pump(far->terminal, 1000); /* For so long, one that has stood still refuses to key. */
    on_air_assert_silent(&far->simulator);
    assert_int_equal(simulator_get(&far->simulator, "key-downs"), far->key_downs);

    terminal_type(far->terminal, scratch_text("%s\r", far->radio->endless));
    terminal_wait(far->terminal, ">> TX <<");
    simulator_wait(&far->simulator, "keyed", 1);
}
