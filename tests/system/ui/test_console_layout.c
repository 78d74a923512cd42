/* Panes side by side on a large terminal, and the `layout` command. */
#include "support/check.h"

#include <termios.h>

#include "support/console_seat.h"
#include "support/contest_seat.h"

#define NEXT_PANE "\017"
#define MEMORIES "Name,Freq,Mode\nCalling,7.03,CW\nNet,3.7,LSB\n"

static struct simulator radio;

/* In ASCII and without colour, where the focus has the least to show itself with. */
static const struct terminal_options large = {.rows = 48,
                                              .columns = 160,
                                              .locale = "C",
                                              .environment =
                                                  (const char *const[]){"NO_COLOR=1", NULL}};

static int count_on_screen(struct terminal *terminal, const char *text)
{
    int count = 0;
    for (const char *at = terminal_screen(terminal); (at = strstr(at, text)); at++) {
        count++;
    }
    return count;
}

static void wait_for_focus(struct terminal *terminal, const char *title)
{
    terminal_wait(terminal, scratch_text("=[%s]=", title));
}

static void a_large_terminal_shows_several_panes_with_one_in_focus(void **state)
{
    (void)state;
    scratch_write("data/rigcon/memories.csv", MEMORIES);
    struct terminal *terminal = console_seat_start(&radio, "default", &large);
    terminal_wait(terminal, "Line level");
    terminal_wait(terminal, "2 Net");
    terminal_wait(terminal, "pane help toggle");
    static const char *const titles[] = {"Messages", "Settings", "Memories", "Sweep",
                                         "Contest",  "Help",     "Messages"};
    for (size_t i = 0; i < COUNT_OF(titles); i++) {
        wait_for_focus(terminal, titles[i]);
        terminal_wait_gone(terminal, scratch_text("=[%s]=", i > 0 ? titles[i - 1] : "Help"));
        assert_int_equal(count_on_screen(terminal, "=["), 1);
        assert_contains(terminal_screen(terminal), "connected on");
        terminal_type(terminal, NEXT_PANE);
    }
}

static void keys_act_only_on_the_pane_in_focus(void **state)
{
    (void)state;
    scratch_write("data/rigcon/memories.csv", MEMORIES);
    struct terminal *terminal = console_seat_start(&radio, "default", &large);
    terminal_wait(terminal, "2 Net");
    /* A list that is only in view has chosen no memory. */
    terminal_type(terminal, "memory delete\r");
    terminal_wait(terminal, "Say which");
    terminal_type(terminal, "\r" TERM_RIGHT);
    simulator_wait(&radio, "freq", 14025100);
    terminal_type(terminal, TERM_F7 TERM_RIGHT);
    terminal_wait(terminal, "< 35% >");
    terminal_type(terminal, "pane memories\r" TERM_DOWN "\r");
    simulator_wait(&radio, "freq", 3700000);
    terminal_wait_gone(terminal, "< 35% >");
    terminal_type(terminal, TERM_F7);
    terminal_wait(terminal, "< 35% >");
    assert_string_equal(scratch_read("data/rigcon/memories.csv"), MEMORIES);
}

static void a_log_out_of_focus_takes_no_keys_and_sends_nothing(void **state)
{
    (void)state;
    struct terminal *terminal = contest_seat_start("keymap contest\ncontest cq-wpx-cw", &large);
    terminal_wait(terminal, "F2 Exch");
    terminal_type(terminal, "G0XXA");
    terminal_wait(terminal, "Enter sends");
    contest_seat_command(terminal, "pane messages");
    wait_for_focus(terminal, "Messages");
    terminal_wait_gone(terminal, "Enter sends");
    terminal_wait_gone(terminal, "F2 Exch");
    terminal_type(terminal, "\r" TERM_F3 "echo done\r");
    terminal_wait(terminal, "> echo done");
    simulator_wait(&contest_seat_radio, "filter", 525);
    assert_contains(terminal_screen(terminal), "G0XXA___");
    assert_int_equal(contest_seat_edge_count(), 0);

    terminal_type(terminal, "pane contest\r" TERM_F7);
    simulator_wait_between(&contest_seat_radio, "key-downs", 1, 100);
    contest_seat_command(terminal, "keyboard");
    terminal_wait(terminal, "every key is sent");
    terminal_type(terminal, "\tpane memories\r");
    terminal_wait(terminal, "Esc returns here");
}

static void the_keyboard_pane_is_never_shown_without_the_focus(void **state)
{
    (void)state;
    struct terminal *terminal = console_seat_start(&radio, "default", &large);
    terminal_type(terminal, "keyboard\r");
    wait_for_focus(terminal, "Keyboard CW");
    terminal_type(terminal, NEXT_PANE);
    wait_for_focus(terminal, "Help");
    terminal_type(terminal, "keyboard\r\tpane settings\r");
    wait_for_focus(terminal, "Settings");
    terminal_wait_gone(terminal, "Keyboard CW");
    assert_int_equal(simulator_get(&radio, "key-downs"), 0);
}

static void a_pane_that_is_only_in_view_starts_nothing(void **state)
{
    (void)state;
    scratch_write("config/rigcon/config", "layout contest\n");
    struct terminal *terminal = console_seat_start(&radio, "default", &large);
    terminal_wait(terminal, "'pane contest' opens the log");
    terminal_type(terminal, "layout sweep\r");
    terminal_wait(terminal, "signals in this band");
    terminal_type(terminal, "layout contest\r");
    terminal_wait(terminal, "'pane contest' opens the log");
    assert_int_equal(simulator_get(&radio, "freq"), 14025000);
    assert_false(scratch_exists("data/rigcon"));
    terminal_type(terminal, "pane contest\r");
    terminal_wait(terminal, "0 QSOs");
}

static void a_sweep_stays_in_view_and_help_gives_its_tile_back(void **state)
{
    (void)state;
    struct terminal *terminal = console_seat_start(&radio, "default", &large);
    terminal_type(terminal, "sweep span 4k\r");
    terminal_wait(terminal, "kHz by");
    terminal_type(terminal, TERM_F1);
    terminal_wait_gone(terminal, "kHz by");
    terminal_type(terminal, TERM_F1);
    wait_for_focus(terminal, "Messages");
    terminal_wait(terminal, "kHz by");
}

static void a_long_answer_gets_room_until_the_next_command(void **state)
{
    (void)state;
    struct terminal *terminal = console_seat_start(&radio, "default", &large);
    struct buf script = {0};
    for (int i = 1; i <= 20; i++) {
        buf_printf(&script, "echo line %d.\n", i);
    }
    const char *path = scratch_write("lines", script.data);
    buf_free(&script);
    for (int round = 0; round < 2; round++) {
        terminal_type(terminal, scratch_text("source %s\r", path));
        terminal_wait(terminal, "Esc goes back");
        terminal_wait(terminal, "line 1.");
        terminal_wait(terminal, "line 20.");
        terminal_type(terminal, round == 0 ? "echo short\r" : TERM_ESC);
        terminal_wait(terminal, "pane help toggle");
        terminal_wait_gone(terminal, "line 1.");
    }
}

static void resizing_keeps_the_focus_and_the_selection(void **state)
{
    (void)state;
    static const int sizes[][2] = {{100, 30}, {132, 24}, {132, 43}, {60, 60}, {200, 60}};
    struct terminal *terminal = console_seat_start(&radio, "default", &large);
    terminal_type(terminal, TERM_F7 TERM_DOWN);
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        terminal_resize(terminal, 24, 80);
        terminal_wait(terminal, "-[Settings]-");
        terminal_wait_gone(terminal, "connected on");
        terminal_resize(terminal, sizes[i][1], sizes[i][0]);
        wait_for_focus(terminal, "Settings");
        terminal_wait(terminal, "Line level < 100% >");
        terminal_wait(terminal, "connected on");
    }
}

static void layout_is_a_setting(void **state)
{
    (void)state;
    scratch_write("config/rigcon/config", "layout single\n");
    struct terminal *terminal = console_seat_start(&radio, "default", &large);
    terminal_wait(terminal, "-[Messages] Settings");
    assert_lacks(terminal_screen(terminal), "Line level");
    terminal_type(terminal, "layout tiles\r");
    terminal_wait(terminal,
                  "There is no layout 'tiles'. Use general, contest, sweep, single or auto.");
    terminal_type(terminal, "layout\r");
    terminal_wait(terminal, " single\n");
    terminal_type(terminal, "layout ge\t\r");
    terminal_wait(terminal, "Line level");
    terminal_resize(terminal, 24, 80);
    terminal_wait(terminal, "-[Messages] Settings");
    terminal_type(terminal, "layout sweep\r");
    terminal_wait(terminal, "room for one pane");
}

static void a_large_slow_terminal_draws_only_the_panes_asked_for(void **state)
{
    (void)state;
    struct terminal *terminal = console_seat_start(
        &radio, "vt100",
        &(struct terminal_options){
            .type = "vt100", .locale = "C", .speed = B9600, .rows = 48, .columns = 160});
    terminal_wait(terminal, "Esc Stop");
    wait_for_focus(terminal, "Messages");
    assert_lacks(terminal_screen(terminal), "Line level");
    terminal_press(terminal, "=");
    terminal_wait(terminal, "< 30% >");
    terminal_press(terminal, "=");
    wait_for_focus(terminal, "Messages");
    terminal_wait_gone(terminal, "< 30% >");
    assert_contains(terminal_screen(terminal), "Line level");
}

static void a_message_keeps_clear_of_the_next_tile(void **state)
{
    (void)state;
    char long_word[201] = "";
    memset(long_word, 'x', sizeof long_word - 1);
    struct terminal *terminal = console_seat_start(&radio, "default", &large);
    terminal_type(terminal, scratch_text("echo %s\r", long_word));
    terminal_wait(terminal, "xxx |");
    assert_lacks(terminal_screen(terminal), "xxx|");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        terminal_test(a_large_terminal_shows_several_panes_with_one_in_focus),
        terminal_test(keys_act_only_on_the_pane_in_focus),
        terminal_test(a_log_out_of_focus_takes_no_keys_and_sends_nothing),
        terminal_test(the_keyboard_pane_is_never_shown_without_the_focus),
        terminal_test(a_pane_that_is_only_in_view_starts_nothing),
        terminal_test(a_sweep_stays_in_view_and_help_gives_its_tile_back),
        terminal_test(a_long_answer_gets_room_until_the_next_command),
        terminal_test(a_message_keeps_clear_of_the_next_tile),
        terminal_test(resizing_keeps_the_focus_and_the_selection),
        terminal_test(layout_is_a_setting),
        terminal_test(a_large_slow_terminal_draws_only_the_panes_asked_for),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
