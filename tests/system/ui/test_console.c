/* The real binary on a terminal: keys in, screen and simulator out. */
#include "support/check.h"

#include <signal.h>
#include <termios.h>

#include "base/clock.h"
#include "support/simulator.h"
#include "support/terminal.h"

static struct simulator radio;

static struct terminal *open_with(const char *name, const char *flag,
                                  const struct terminal_options *options)
{
    radio = simulator_start(name, NULL);
    struct terminal *terminal =
        terminal_start(WORDS(RIGCON, "-r", name, "-p", radio.port, flag), options);
    terminal_wait(terminal, "tune, or type");
    return terminal;
}

static struct terminal *open_pegasus(void)
{
    return open_with("pegasus", NULL, NULL);
}

static void tune_filter_and_key(int rows, int columns)
{
    struct terminal *terminal =
        open_with("pegasus", NULL, &(struct terminal_options){.rows = rows, .columns = columns});
    terminal_wait(terminal, "Left/Right tune");
    terminal_wait(terminal, "F9 PTT");
    terminal_type(terminal, "7030\r" TERM_RIGHT TERM_RIGHT TERM_LEFT TERM_F3);
    terminal_wait(terminal, "7.030.100 CW");
    terminal_wait(terminal, "[525]");
    simulator_wait(&radio, "freq", 7030100);
    simulator_wait(&radio, "filter", 525);
    terminal_type(terminal, TERM_F9);
    simulator_wait(&radio, "keyed", 1);
    terminal_wait(terminal, ">> TX <<");
    terminal_wait(terminal, "~1.7");
    terminal_type(terminal, TERM_ESC);
    simulator_wait(&radio, "keyed", 0);
    terminal_wait(terminal, " RX ");
    terminal_type(terminal, "quit\r");
    assert_int_equal(terminal_wait_exit(terminal), 0);
    assert_int_equal(simulator_get(&radio, "forbidden"), 0);
}

static void a_newcomer_gets_on_at_80x24(void **state)
{
    (void)state;
    tune_filter_and_key(24, 80);
}

static void a_newcomer_gets_on_at_132x43(void **state)
{
    (void)state;
    tune_filter_and_key(43, 132);
}

static void a_newcomer_gets_on_at_40x10(void **state)
{
    (void)state;
    tune_filter_and_key(10, 40);
}

static void the_meter_moves_while_a_line_is_typed(void **state)
{
    (void)state;
    struct terminal *terminal = open_pegasus();
    terminal_type(terminal, "volu");
    simulator_command(&radio, "force-smeter 750");
    terminal_wait(terminal, "S7.5");
    simulator_command(&radio, "force-smeter 1400");
    terminal_wait(terminal, "S9+30");
    assert_string_equal(terminal_row(terminal, -1), " > volu");
}

static void keying_by_microphone_shows_power_and_swr(void **state)
{
    (void)state;
    struct terminal *terminal = open_pegasus();
    simulator_command(&radio, "force-swr 200");
    simulator_command(&radio, "mic-ptt on");
    terminal_wait(terminal, ">> TX << at the radio");
    terminal_wait(terminal, "~2.1"); /* The meter gives whole watts: 50 out and 6 back. */
}

static void settings_change_with_the_arrows(void **state)
{
    (void)state;
    struct terminal *terminal = open_pegasus();
    terminal_type(terminal, TERM_F7 TERM_RIGHT TERM_DOWN TERM_DOWN TERM_DOWN "\r");
    terminal_wait(terminal, "Vol 35%");
    terminal_wait(terminal, "ATT on");
    terminal_type(terminal, TERM_UP "\r");
    terminal_wait_row(terminal, -1, " > rfgain");
    terminal_type(terminal, "60\r" TERM_ESC);
    terminal_wait(terminal, "RF 60%");
    terminal_wait(terminal, "[Messages]");
}

static void readline_edits_completes_searches_and_remembers(void **state)
{
    (void)state;
    struct terminal *terminal = open_pegasus();
    terminal_type(terminal, "ag\t");
    terminal_wait(terminal, "agc  agc-level");
    terminal_type(terminal, " f\t");
    terminal_wait_row(terminal, -1, " > agc fast");
    terminal_type(terminal, "\rolume 41\001v\005" TERM_LEFT "\033[3~5\r");
    terminal_wait(terminal, "Vol 45%");
    terminal_type(terminal, "\004");
    assert_int_equal(terminal_wait_exit(terminal), 0);

    terminal = terminal_start(WORDS(RIGCON, "-r", "pegasus", "-p", radio.port), NULL);
    terminal_wait(terminal, "AGC fast");
    terminal_type(terminal, TERM_UP);
    terminal_wait_row(terminal, -1, " > volume 45");
    terminal_type(terminal, "\025\022agc");
    terminal_wait(terminal, "(reverse-i-search)`agc': agc fast");
}

static void keys_that_crash_readline_do_not_crash_the_console(void **state)
{
    (void)state;
    struct terminal *terminal = open_pegasus();
    terminal_type(terminal, "echo one\r\022\030x\007echo two\r");
    terminal_wait(terminal, " two\n");
    terminal_type(terminal, TERM_UP "!\022\001n");
    terminal_wait(terminal, " > necho two");
    terminal_type(terminal, "\003");
    terminal_wait_row(terminal, -1, " >");
    terminal_type(terminal, TERM_UP);
    terminal_wait_row(terminal, -1, " > echo two");
    terminal_type(terminal, "\rquit\r");
    assert_int_equal(terminal_wait_exit(terminal), 0);
}

static void the_users_inputrc_is_read(void **state)
{
    (void)state;
    const char *inputrc =
        scratch_write("inputrc", "$if rigcon\n\"\\C-xq\": \"freq 3560\\n\"\n$endif\n");
    struct terminal_options options = {.environment = WORDS(scratch_text("INPUTRC=%s", inputrc))};
    terminal_type(open_with("pegasus", NULL, &options), "\030q");
    simulator_wait(&radio, "freq", 3560000);
}

static void a_paste_never_runs(void **state)
{
    (void)state;
    struct terminal *terminal = open_pegasus();
    assert_contains(terminal->output.data, "\033[?2004h");
    terminal_type(terminal, "\033[200~ptt on\r\n" TERM_F9 "\nfreq 7030\n\033[201~");
    terminal_wait_row(terminal, -1, " > ptt on [20~ freq 7030");
    terminal_type(terminal, "\003");
    terminal_wait_row(terminal, -1, " >");
    terminal_type(terminal, "keyboard\r\033[200~cq cq\033[201~");
    terminal_wait_row(terminal, -1, " :send cq cq");
    simulator_settle(&radio);
    assert_int_equal(simulator_get(&radio, "key-downs"), 0);
}

static void a_prefix_will_do_except_to_transmit(void **state)
{
    (void)state;
    struct terminal *terminal = open_pegasus();
    terminal_type(terminal, "volu 10\rsen cq\r");
    terminal_wait(terminal, "Vol 10%");
    terminal_wait(terminal, "'send' transmits, so type it in full.");
    assert_int_equal(simulator_get(&radio, "key-downs"), 0);
}

static void the_vi_keymap_is_modal(void **state)
{
    (void)state;
    struct terminal *terminal = open_with("pegasus", "--keymap=vi", NULL);
    terminal_type(terminal, "llk:volume 15\rh");
    terminal_wait(terminal, "Vol 15%");
    simulator_wait(&radio, "freq", 14025100);
    terminal_wait(terminal, "[675]");
    terminal_type(terminal, "7010\r");
    simulator_wait(&radio, "freq", 7010000);
}

static void help_and_legend_follow_the_keymap_and_the_radio(void **state)
{
    (void)state;
    scratch_write("config/rigcon/keymaps/default",
                  "keymap default\nbind any F2 freq 475k\nlegend any F2 Home\n");
    struct terminal *terminal = open_with("tx500", NULL, &(struct terminal_options){.rows = 220});
    terminal_type(terminal, TERM_F1);
    terminal_wait(terminal, "F2 Home");
    terminal_wait(terminal, "beacon start");
    terminal_wait(terminal, "freq 475k");
    assert_lacks(terminal_screen(terminal), "rfgain");
    assert_lacks(terminal_screen(terminal), "Narrow");
}

static void the_remote_tunes_enters_and_runs_its_keys(void **state)
{
    (void)state;
    scratch_write("config/rigcon/config", "bind any Remote-F2 mode lsb\n");
    struct terminal *terminal = open_pegasus();
    simulator_command(&radio, "knob -3");
    simulator_wait(&radio, "freq", 14024700);
    for (const char *key = "7.15"; *key; key++) {
        simulator_command(&radio, "key %c", *key);
    }
    terminal_wait(terminal, "Keypad 7.15_");
    simulator_command(&radio, "key enter");
    simulator_command(&radio, "key f2");
    terminal_wait(terminal, "7.150.000 LSB");
}

static struct terminal *open_from_a_shell(void)
{
    radio = simulator_start("jupiter", NULL);
    struct terminal *terminal =
        terminal_start(WORDS("bash", "--norc", "-i"),
                       &(struct terminal_options){.environment = WORDS("PS1=shell:", "ENV=")});
    terminal_type(terminal, scratch_text("%s -r jupiter -p %s\r", RIGCON, radio.port));
    terminal_wait(terminal, "14.025.000");
    return terminal;
}

static void keys_work_after_resize_and_suspend(void **state)
{
    (void)state;
    struct terminal *terminal = open_from_a_shell();
    terminal_resize(terminal, 5, 20);
    terminal_wait(terminal, "40x10");
    terminal_resize(terminal, 30, 110);
    terminal_wait(terminal, "F8 A/B");
    terminal_type(terminal, TERM_RIGHT TERM_F9);
    simulator_wait(&radio, "keyed", 1);
    terminal_type(terminal, "\032");
    terminal_wait(terminal, "Stopped");
    assert_int_equal(simulator_get(&radio, "keyed"), 0);
    terminal_type(terminal, "fg\r");
    terminal_wait(terminal, "Unkeyed: rigcon was suspended.");
    terminal_type(terminal, TERM_RIGHT TERM_F7);
    terminal_wait(terminal, "[Settings]");
    simulator_wait(&radio, "freq", 14025200);
    assert_int_equal(simulator_get(&radio, "key-downs"), 1);
}

static void a_key_held_past_the_time_out_stays_unkeyed(void **state)
{
    (void)state;
    struct terminal *terminal = open_with("pegasus", "--tx-timeout=1", NULL);
    for (int i = 0; i < 80; i++) {
        terminal_type(terminal, TERM_F9);
        terminal_pump(terminal, 30);
    }
    terminal_pump(terminal, 400);
    assert_int_equal(simulator_get(&radio, "keyed"), 0);
    assert_int_equal(simulator_get(&radio, "key-downs"), 1);
}

static void the_time_out_counts_down_and_its_reason_stays(void **state)
{
    (void)state;
    struct terminal *terminal = open_with("pegasus", "--tx-timeout=3", NULL);
    terminal_type(terminal, TERM_F9);
    terminal_wait(terminal, "0:02 left");
    terminal_wait(terminal, "Unkeyed: Time-out after 3 s");
    terminal_type(terminal, "7030\r" TERM_F7);
    terminal_wait(terminal, "[Settings]");
    terminal_wait(terminal, "Unkeyed: Time-out after 3 s");
}

static void four_quick_presses_end_unkeyed(void **state)
{
    (void)state;
    struct terminal *terminal = open_pegasus();
    terminal_type(terminal, TERM_F9 TERM_F9 TERM_F9 TERM_F9);
    simulator_wait(&radio, "key-downs", 1);
    simulator_wait(&radio, "keyed", 0);
    terminal_pump(terminal, 300);
    assert_int_equal(simulator_get(&radio, "key-downs"), 1);
}

static void escape_stops_cw_and_keeps_the_typed_text(void **state)
{
    (void)state;
    struct terminal *terminal = open_pegasus();
    terminal_type(terminal, "send e <+20>paris paris paris paris paris paris\rfreq 14");
    terminal_wait(terminal, "E PARIS");
    simulator_wait_between(&radio, "key-downs", 3, 100);
    terminal_type(terminal, TERM_ESC);
    terminal_wait(terminal, " RX ");
    assert_int_equal(simulator_get(&radio, "keyed"), 0);
    assert_string_equal(terminal_row(terminal, -1), " > freq 14");
    assert_contains(terminal_screen(terminal), "Speed 20 wpm");
}

static void keyboard_mode_sends_each_key(void **state)
{
    (void)state;
    struct terminal *terminal = open_pegasus();
    terminal_type(terminal, "wpm 50; keyboard\rte<ar>x\177");
    terminal_wait(terminal, "TE<AR>");
    simulator_wait(&radio, "key-downs", 7);
    terminal_wait(terminal, " RX ");
    assert_int_equal(simulator_get(&radio, "key-downs"), 7);
    terminal_type(terminal, TERM_ESC);
    terminal_wait(terminal, "[Messages]");
}

static void a_vt100_gets_seven_bits_and_split_sequences_are_one_key(void **state)
{
    (void)state;
    struct terminal_options options = {.type = "vt100", .locale = "C", .speed = B9600};
    struct terminal *terminal = open_with("pegasus", "--keymap=vt100", &options);
    terminal_wait(terminal, "^T PTT");
    for (const char *at = "\033[C\033[C"; *at; at++) {
        terminal_type(terminal, (char[]){*at, '\0'});
        terminal_pump(terminal, 40);
    }
    terminal_type(terminal, "]echo caf\xC3\xA9\r");
    simulator_wait(&radio, "freq", 14025200);
    terminal_wait(terminal, "[675]");
    terminal_press(terminal, "\024");
    terminal_wait(terminal, ">> TX <<");
    assert_true(terminal_is_reverse(terminal, 0, 4));
    for (size_t i = 0; i < terminal->output.length; i++) {
        assert_true((uint8_t)terminal->output.data[i] < 0x80);
    }
}

static void text_from_a_file_is_never_a_control_sequence(void **state)
{
    (void)state;
    struct terminal *terminal = open_pegasus();
    terminal_type(terminal, scratch_text("source %s\r",
                                         scratch_write("script", "echo 'a\033]0;title\007b'\n")));
    terminal_wait(terminal, "a?]0;title?b");
    assert_lacks(terminal->output.data, "\033]0;");
}

static void an_unknown_terminal_is_named(void **state)
{
    (void)state;
    struct terminal *terminal =
        terminal_start(WORDS(RIGCON, "--demo"), &(struct terminal_options){.type = "dumb"});
    assert_int_equal(terminal_wait_exit(terminal), 2);
    assert_contains(terminal->output.data, "'dumb'");
}

static void a_suspension_drops_what_would_have_keyed_later(void **state)
{
    (void)state;
    struct terminal *terminal = open_from_a_shell();
    terminal_type(terminal, "echo first; wait 2; ptt on\r");
    terminal_wait(terminal, " first\n");
    terminal_type(terminal, "\032");
    terminal_wait(terminal, "Stopped");
    terminal_type(terminal, "bg; sleep 0.3; fg\r");
    terminal_wait(terminal, "F9 PTT");
    terminal_pump(terminal, 2500);
    terminal_type(terminal, TERM_RIGHT);
    simulator_wait(&radio, "freq", 14025100);
    assert_int_equal(simulator_get(&radio, "key-downs"), 0);
}

static void a_line_does_not_key_after_its_own_set_has_failed(void **state)
{
    (void)state;
    struct terminal *terminal = open_with("jupiter", NULL, NULL);
    simulator_command(&radio, "ignore 2");
    terminal_type(terminal, "14050; wait 2; ptt on\r");
    terminal_wait(terminal, "'ptt' was left out");
    assert_int_equal(simulator_get(&radio, "key-downs"), 0);
}

static void a_command_typed_as_a_call_is_not_sent(void **state)
{
    (void)state;
    struct terminal *terminal = open_pegasus();
    terminal_type(terminal, "callsign N0CALL; contest serial\r");
    terminal_wait(terminal, "Enter sends");
    terminal_type(terminal, "quit\r");
    terminal_wait(terminal, "QUIT is a command");
    assert_int_equal(simulator_get(&radio, "key-downs"), 0);
}

static void a_slow_radio_is_doubted_before_it_is_given_up(void **state)
{
    (void)state;
    struct terminal *terminal = open_with("argonaut-v", NULL, NULL);
    terminal_wait(terminal, "14.025.000 CW");
    simulator_command(&radio, "power off");
    terminal_wait(terminal, "NO REPLY");
    terminal_wait(terminal, "14.025.000?");
    terminal_wait(terminal, "LINK DOWN");
    terminal_type(terminal, TERM_F9);
    terminal_wait(terminal, "Not done: the link to the Argonaut V is down.");
}

static void a_9600_baud_line_is_never_flooded(void **state)
{
    (void)state;
    struct terminal_options options = {.type = "vt100", .locale = "C", .speed = B9600};
    struct terminal *terminal = open_with("pegasus", "--keymap=vt100", &options);
    terminal_wait(terminal, "Esc Stop");
    terminal_wait(terminal, "[600]");
    assert_in_range(terminal->output.length, 1, 2000);
    terminal_pump(terminal, 1000);
    buf_truncate(&terminal->output, 0);
    int64_t start_us = clock_now_us();
    for (int i = 0; i < 60; i++) {
        simulator_command(&radio, "force-smeter %d", 100 + i * 700 % 1700);
        terminal_pump(terminal, 100);
    }
    assert_in_range(terminal->output.length, 100, 240 * (clock_now_us() - start_us) / US_PER_S);
}

static void messages_scroll_and_file_names_complete(void **state)
{
    (void)state;
    scratch_write("my files/many lines",
                  "echo first\necho\necho\necho\necho\necho\necho\necho\necho\necho last\n");
    struct terminal *terminal = open_pegasus();
    terminal_type(terminal, "echo;source ~/my\t\t\r");
    terminal_wait(terminal, " last\n");
    assert_lacks(terminal_screen(terminal), " first\n");
    terminal_type(terminal, TERM_PGUP);
    terminal_wait(terminal, " first\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        terminal_test(a_newcomer_gets_on_at_80x24),
        terminal_test(a_newcomer_gets_on_at_132x43),
        terminal_test(a_newcomer_gets_on_at_40x10),
        terminal_test(the_meter_moves_while_a_line_is_typed),
        terminal_test(keying_by_microphone_shows_power_and_swr),
        terminal_test(settings_change_with_the_arrows),
        terminal_test(readline_edits_completes_searches_and_remembers),
        terminal_test(keys_that_crash_readline_do_not_crash_the_console),
        terminal_test(the_users_inputrc_is_read),
        terminal_test(a_paste_never_runs),
        terminal_test(a_prefix_will_do_except_to_transmit),
        terminal_test(the_vi_keymap_is_modal),
        terminal_test(help_and_legend_follow_the_keymap_and_the_radio),
        terminal_test(the_remote_tunes_enters_and_runs_its_keys),
        terminal_test(keys_work_after_resize_and_suspend),
        terminal_test(a_key_held_past_the_time_out_stays_unkeyed),
        terminal_test(the_time_out_counts_down_and_its_reason_stays),
        terminal_test(four_quick_presses_end_unkeyed),
        terminal_test(escape_stops_cw_and_keeps_the_typed_text),
        terminal_test(keyboard_mode_sends_each_key),
        terminal_test(a_vt100_gets_seven_bits_and_split_sequences_are_one_key),
        terminal_test(text_from_a_file_is_never_a_control_sequence),
        terminal_test(an_unknown_terminal_is_named),
        terminal_test(a_suspension_drops_what_would_have_keyed_later),
        terminal_test(a_line_does_not_key_after_its_own_set_has_failed),
        terminal_test(a_command_typed_as_a_call_is_not_sent),
        terminal_test(a_slow_radio_is_doubted_before_it_is_given_up),
        terminal_test(a_9600_baud_line_is_never_flooded),
        terminal_test(messages_scroll_and_file_names_complete),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
