/* What crosses the link to a console at rest. A loaded machine only makes it less. */
#include "support/check.h"

#include "base/clock.h"
#include "support/far_console.h"

/* A Jupiter is asked some 40 times a second, and ssh makes at least 44 bytes of a message. */
static void a_query_whose_answer_is_unchanged_sends_nothing(void **state)
{
    (void)state;
    struct on_air_radio radio = *on_air_radio("jupiter");
    radio.remote = true;
    struct far_console far = far_console_at_rest(&radio);
    simulator_command(&far.simulator, "force-smeter 1240");
    terminal_wait(far.terminal, "S9+20");
    terminal_wait(far.terminal, "DSP 10000");
    int64_t start_us = clock_now_us();
    int64_t before = slow_link_bytes(on_air_link(), SLOW_LINK_BACK);
    terminal_pump(far.terminal, 2000);
    int64_t bytes = slow_link_bytes(on_air_link(), SLOW_LINK_BACK) - before;
    assert_in_range(bytes * US_PER_S / (clock_now_us() - start_us), 1, 1000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        terminal_test(a_query_whose_answer_is_unchanged_sends_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
