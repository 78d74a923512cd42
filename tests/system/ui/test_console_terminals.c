/* The real console on other terminals than xterm, and inside tmux and GNU screen. */
#include "support/check.h"

#include <sys/stat.h>

#include "support/console_seat.h"
#include "support/family.h"

#define DELAYS_ESC " delays Esc"

static struct simulator radio;

static void tune_on_the_keypad(const char *type, const char *keymap, char lead)
{
    struct terminal *terminal =
        console_seat_start(&radio, keymap, &(struct terminal_options){.type = type});
    assert_lacks(terminal->output.data, "\033=");
    for (const char *final = "wpspnuM"; *final; final++) { /* 7030.5 and Enter */
        terminal_type(terminal, (char[]){'\033', lead, *final, '\0'});
        terminal_pump(terminal, 40);
    }
    simulator_wait(&radio, "freq", 7030500);
    assert_int_equal(simulator_get(&radio, "key-downs"), 0);
    terminal_type(terminal, "3510\r"); /* The next console starts where this one ends. */
    simulator_wait(&radio, "freq", 3510000);
    terminal_hang_up(terminal);
    assert_int_equal(terminal_wait_exit(terminal), 0);
}

static void the_keypad_tunes_under_every_terminal_type(void **state)
{
    (void)state;
    static const char *const types[] = {"vt102", "vt220", "xterm", "linux", "rxvt", "screen"};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        tune_on_the_keypad(types[i], "default", 'O');
    }
    tune_on_the_keypad("vt52", "default", '?');
}

static void the_keypad_tunes_under_every_keymap(void **state)
{
    (void)state;
    static const char *const keymaps[] = {"default", "vt100", "vi", "contest", "tlf"};
    for (size_t i = 0; i < COUNT_OF(keymaps); i++) {
        tune_on_the_keypad("vt100", keymaps[i], 'O');
    }
}

static void rxvts_modified_keys_can_be_bound(void **state)
{
    (void)state;
    static const char *const keys[][2] = {
        {"Ctrl-Left", "\033Od"},     {"Ctrl-Up", "\033Oa"},      {"Shift-Down", "\033[b"},
        {"Ctrl-PgUp", "\033[5^"},    {"Shift-End", "\033[8$"},   {"Ctrl-F5", "\033[15^"},
        {"Alt-Right", "\033\033[C"}, {"Alt-F2", "\033\033[12~"},
    };
    const char *config = "";
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        config = scratch_text("%sbind any %s echo got %s\n", config, keys[i][0], keys[i][0]);
    }
    scratch_write("config/rigcon/config", config);
    static const char *const types[] = {"rxvt", "rxvt-unicode-256color"};
    for (size_t t = 0; t < COUNT_OF(types); t++) {
        struct terminal *terminal =
            console_seat_start(&radio, "default", &(struct terminal_options){.type = types[t]});
        for (size_t i = 0; i < COUNT_OF(keys); i++) {
            terminal_type(terminal, keys[i][1]);
            terminal_wait(terminal, scratch_text("got %s", keys[i][0]));
        }
        terminal_press(terminal, TERM_F9);
        terminal_wait(terminal, ">> TX <<");
        terminal_type(terminal, "\033\033[C"); /* While keyed, no Esc is taken for Alt. */
        terminal_wait(terminal, " RX ");
    }
}

static void a_tall_screen_does_not_scroll_at_its_24th_row(void **state)
{
    (void)state;
    scratch_write("config/rigcon/config", "layout single\n");
    struct terminal *terminal = console_seat_start(
        &radio, "default", &(struct terminal_options){.type = "vt100", .rows = 48, .columns = 160});
    for (int i = 0; i < 12; i++) {
        terminal_type(terminal, scratch_text("echo line %d\r", i));
        terminal_wait(terminal, scratch_text("> echo line %d\n", i));
        terminal_wait_row(terminal, -1, " >");
    }
    terminal_type(terminal, "x");
    terminal_wait_row(terminal, -1, " > x");
    assert_contains(terminal_row(terminal, 0), " RX ");
    assert_contains(terminal->output.data, "\033[1;48r");
}

/* `body` is a shell script that stands in for the tmux program. */
static struct terminal *open_in_mock_tmux(const char *body)
{
    assert_int_equal(chmod(scratch_write("bin/tmux", scratch_text("#!/bin/sh\n%s\n", body)), 0700),
                     0);
    struct terminal_options options = {
        .type = "screen",
        .environment = WORDS(scratch_text("TMUX=%s,1,0", scratch_path("no-socket")),
                             scratch_text("PATH=%s:/usr/bin:/bin", scratch_path("bin")))};
    return console_seat_start(&radio, "default", &options);
}

static void assert_no_warning(struct terminal *terminal)
{
    terminal_pump(terminal, 500);
    assert_lacks(terminal_screen(terminal), DELAYS_ESC);
}

static void only_a_long_escape_time_draws_a_warning(void **state)
{
    (void)state;
    struct terminal *terminal =
        open_in_mock_tmux("[ \"$*\" = 'show-options -sv escape-time' ] && echo 500");
    terminal_wait(terminal, "tmux" DELAYS_ESC ", and so its unkey, by 500 ms");
    assert_no_warning(open_in_mock_tmux("echo 10"));
    assert_no_warning(open_in_mock_tmux("echo no server >&2; exit 1"));
}

static void a_tmux_that_never_answers_delays_nothing(void **state)
{
    (void)state;
    struct terminal *terminal = open_in_mock_tmux("exec sleep 600");
    pid_t asker = family_await(terminal->pid, "sleep");
    terminal_type(terminal, "ptt on\r");
    simulator_wait(&radio, "keyed", 1);
    terminal_type(terminal, "quit\r");
    assert_int_equal(terminal_wait_exit(terminal), 0);
    family_await_end(asker);
}

static void screens_maptimeout_is_read_from_its_files(void **state)
{
    (void)state;
    struct terminal_options options = {
        .type = "screen", .environment = WORDS("STY=1.test", "SCREENRC=", "SYSSCREENRC=/dev/null")};
    scratch_write(".screenrc", "# maptimeout 10\n");
    terminal_wait(console_seat_start(&radio, "default", &options),
                  "screen" DELAYS_ESC ", and so its unkey, by 300 ms");
    scratch_write(".screenrc", "maptimeout 900\n  maptimeout 10 # for Esc\n");
    assert_no_warning(console_seat_start(&radio, "default", &options));
}

static void in_the_real_tmux_it_warns_and_send_keys_is_no_burst(void **state)
{
    (void)state;
    const char *socket = scratch_path("tmux");
    if (process_run(WORDS("tmux", "-V"), NULL)->status != 0) {
        skip();
    }
    radio = simulator_start("pegasus", NULL);
    process_start(WORDS("tmux", "-S", socket, "-f",
                        scratch_write("tmux.conf", "set -s escape-time 450\n"), "-D"),
                  NULL);
    for (int tries = 0;
         process_run(WORDS("tmux", "-S", socket, "show-options", "-s"), NULL)->status != 0;
         tries++) {
        assert_true(tries < PROCESS_PATIENCE_MS / 10);
        process_collect(10);
    }
    struct terminal *terminal = terminal_start(
        WORDS("tmux", "-S", socket, "new", RIGCON, "-r", "pegasus", "-p", radio.port), NULL);
    terminal_wait(terminal, "by 450 ms");
    terminal_wait(terminal, "tune, or type");
    process_run(WORDS("tmux", "-S", socket, "send-keys", "ptt on", "Enter"), NULL);
    simulator_wait(&radio, "keyed", 1);
    process_run(WORDS("tmux", "-S", socket, "send-keys", "quit", "Enter"), NULL);
    assert_int_equal(terminal_wait_exit(terminal), 0);
    simulator_wait(&radio, "keyed", 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        terminal_test(the_keypad_tunes_under_every_terminal_type),
        terminal_test(the_keypad_tunes_under_every_keymap),
        terminal_test(rxvts_modified_keys_can_be_bound),
        terminal_test(a_tall_screen_does_not_scroll_at_its_24th_row),
        terminal_test(only_a_long_escape_time_draws_a_warning),
        terminal_test(a_tmux_that_never_answers_delays_nothing),
        terminal_test(screens_maptimeout_is_read_from_its_files),
        terminal_test(in_the_real_tmux_it_warns_and_send_keys_is_no_burst),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
