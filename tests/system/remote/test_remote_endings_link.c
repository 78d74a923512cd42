/* Every radio behind --remote against a link that breaks, or that brings a key-down late. */
#include "support/check.h"

#include "support/far_console.h"

static void a_cut(void **state)
{
    struct far_console far = far_console_on_air(*state);
    int64_t restarts = simulator_get(&far.simulator, "restarts");
    slow_link_cut(on_air_link());
    far_console_await_silence(&far);
    slow_link_restore(on_air_link());
    far_console_await_return(&far);
    assert_int_equal(simulator_get(&far.simulator, "restarts"), restarts);
}

/* The sets are done first, or the key-down would wait at the console for their confirmation and
 * never enter the link. */
static void hold_up(const struct on_air_radio *radio, const char *commands)
{
    struct far_console far = far_console_at_rest(radio);
    const char *last = strrchr(commands, ';');
    terminal_type(far.terminal,
                  scratch_text("%.*s; echo 'sets made'\r", (int)(last - commands), commands));
    terminal_wait(far.terminal, "sets made  ");
    terminal_pump(far.terminal, 500);

    slow_link_stall(on_air_link(), SLOW_LINK_OUT);
    terminal_type(far.terminal, scratch_text("%s\r", last + 2));
    terminal_pump(far.terminal, 2000);
    slow_link_release(on_air_link(), SLOW_LINK_OUT);
    far_console_await_return(&far);
}

static void a_key_down_that_was_held_up_never_keys(void **state)
{
    const struct on_air_radio *radio = *state;
    hold_up(radio, radio->endless);
}

static void hold_up_text(const char *name)
{
    struct on_air_radio radio = *on_air_radio(name);
    radio.remote = true;
    hold_up(&radio, strstr(radio.timed, "send") ? radio.timed : "freq 14100; mode cw; send TEST");
}

static void a_text_that_was_held_up_never_reaches_the_keyer(void **state)
{
    (void)state;
    hold_up_text("pegasus");
}

static void a_text_that_was_held_up_never_reaches_a_radios_own_keyer(void **state)
{
    (void)state;
    hold_up_text("tx136");
}

int main(void)
{
    static const struct on_air_case cases[] = {ON_AIR_CASE(a_cut),
                                               ON_AIR_CASE(a_key_down_that_was_held_up_never_keys)};
    const struct CMUnitTest texts[] = {
        terminal_test(a_text_that_was_held_up_never_reaches_the_keyer),
        terminal_test(a_text_that_was_held_up_never_reaches_a_radios_own_keyer),
    };
    return on_air_run_remote_matrix(cases, COUNT_OF(cases)) +
           cmocka_run_group_tests(texts, NULL, NULL);
}
