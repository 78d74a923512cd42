/* Line noise and unmarked pastes at the real console: they neither key nor quit. */
#include "support/check.h"

#include <signal.h>
#include <termios.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/rng.h"
#include "support/console_seat.h"
#include "support/contest_seat.h"
#include "support/fake_serial.h"
#include "support/on_air.h"

#define CTRL_C "\003"
#define CTRL_T "\024"
#define CTRL_Z "\032"
#define CTRL_BACKSLASH "\034"
#define WAITS "so it waits"
#define LEFT_OUT " came faster than typing, and was left out"

static const struct terminal_options vt100 = {.type = "vt100", .columns = 132};
static struct simulator radio;

static void assert_key_downs(struct terminal *terminal, const struct simulator *simulator,
                             int count)
{
    terminal_pump(terminal, 300);
    simulator_settle(simulator);
    assert_int_equal(simulator_get(simulator, "key-downs"), count);
}

static void type_and_confirm(struct terminal *terminal, const char *line)
{
    terminal_press(terminal, scratch_text("%s\r", line));
    terminal_wait(terminal, WAITS);
    terminal_press(terminal, "\r");
}

static void a_pasted_line_waits_for_one_more_enter(void **state)
{
    const struct on_air_radio *model = *state;
    radio = on_air_simulator(model);
    struct terminal *terminal =
        terminal_start(WORDS(RIGCON, "-r", model->name, "-p", radio.port), &vt100);
    terminal_wait(terminal, "connected on");
    terminal_type(terminal, scratch_text("%s\r\n\r\n", model->endless));
    terminal_wait(terminal, WAITS);
    assert_key_downs(terminal, &radio, 0);
    terminal_press(terminal, "\r");
    simulator_wait(&radio, "keyed", 1);
    terminal_type(terminal, "noise" TERM_ESC "\001noise");
    on_air_await_silence(&radio);
}

static void the_lines_before_run_and_those_after_wait_too(void **state)
{
    (void)state;
    struct terminal *terminal = console_seat_start(&radio, "default", &vt100);
    terminal_type(terminal, "7030\nwait 0; ptt on\n\nvolume 12\n");
    terminal_wait_row(terminal, -1, " > wait 0; ptt on; volume 12");
    simulator_wait(&radio, "freq", 7030000);
    assert_key_downs(terminal, &radio, 0);
}

static void new_text_replaces_a_waiting_line_which_up_brings_back(void **state)
{
    (void)state;
    struct terminal *terminal = console_seat_start(&radio, "default", &vt100);
    terminal_type(terminal, "ptt on\r");
    terminal_wait(terminal, WAITS);
    terminal_press(terminal, "7030\r");
    simulator_wait(&radio, "freq", 7030000);
    terminal_type(terminal, TERM_UP TERM_UP "\r");
    terminal_wait_row(terminal, -1, " > ptt on");
    assert_key_downs(terminal, &radio, 0);
}

static void no_other_line_keys_or_quits(void **state)
{
    (void)state;
    scratch_write("script", "ptt on\n");
    scratch_write("inputrc", "\"\\C-g\": \"tune 1\\n\"\n");
    static const char *const pastes[][2] = {
        {"send off\r", " > send off"},
        {"source ~/script\r", " > source ~/script"},
        {"qui\r", " > qui"},
        {"\007\007", " > tune 1"},
        {"burst-guard off\rptt on\r", " > ptt on"},
    };
    struct terminal_options options = vt100;
    options.environment = WORDS(scratch_text("INPUTRC=%s", scratch_path("inputrc")));
    struct terminal *terminal = console_seat_start(&radio, "default", &options);
    for (size_t i = 0; i < COUNT_OF(pastes); i++) {
        terminal_press(terminal, pastes[i][0]);
        terminal_wait(terminal, pastes[i][1]);
        terminal_press(terminal, CTRL_C);
        terminal_wait_row(terminal, -1, " >");
    }
    assert_key_downs(terminal, &radio, 0);
    terminal_press(terminal, "ptt on\r");
    simulator_wait(&radio, "keyed", 1);
}

static void pasted_words_are_not_vi_keys(void **state)
{
    (void)state;
    struct terminal *terminal = console_seat_start(&radio, "vi", &vt100);
    terminal_type(terminal, "Thanks");
    terminal_wait(terminal, "T" LEFT_OUT);
    terminal_press(terminal, "QSL");
    terminal_wait(terminal, "Q" LEFT_OUT);
    assert_key_downs(terminal, &radio, 0);
    terminal_press(terminal, "T");
    simulator_wait(&radio, "keyed", 1);
    terminal_press(terminal, "Q");
    assert_int_equal(terminal_wait_exit(terminal), 0);
}

static void control_keys_in_noise_are_left_out(void **state)
{
    (void)state;
    static const char *const keys[][2] = {
        {CTRL_T, "Ctrl-T"}, {CTRL_D, "Ctrl-D"}, {CTRL_Z, "Ctrl-Z"}, {CTRL_BACKSLASH, "Ctrl-\\"}};
    struct terminal *terminal = console_seat_start(&radio, "vt100", &vt100);
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        terminal_press(terminal, scratch_text("%s\xFF", keys[i][0]));
        terminal_wait(terminal, scratch_text("%s" LEFT_OUT, keys[i][1]));
    }
    terminal_press(terminal, "\r");
    assert_key_downs(terminal, &radio, 0);
    terminal_press(terminal, CTRL_D);
    assert_int_equal(terminal_wait_exit(terminal), 0);
}

static void ctrl_backslash_alone_still_quits(void **state)
{
    (void)state;
    struct terminal *terminal = console_seat_start(&radio, "vt100", &vt100);
    terminal_press(terminal, CTRL_BACKSLASH);
    assert_int_equal(terminal_wait_exit(terminal), 0);
}

static void every_way_to_stop_acts_in_a_burst(void **state)
{
    (void)state;
    static const char *const stops[] = {
        "\xFF" CTRL_T CTRL_T CTRL_T,
        "\xFF" CTRL_C,
        "\xFF" CTRL_Z,
        "\xFF" TERM_ESC,
        "ptt off\r",
        "stop\r",
        "send e\rstop\r",
    };
    struct terminal *terminal = console_seat_start(&radio, "vt100", &vt100);
    for (size_t i = 0; i < COUNT_OF(stops); i++) {
        terminal_pump(terminal, 400); /* or this press would be the last one's repeat */
        terminal_press(terminal, CTRL_T);
        terminal_wait(terminal, ">> TX <<");
        simulator_wait(&radio, "keyed", 1);
        terminal_type(terminal, stops[i]);
        simulator_wait(&radio, "keyed", 0);
        terminal_wait(terminal, " RX ");
    }
    assert_key_downs(terminal, &radio, COUNT_OF(stops));
}

static void a_held_ptt_key_counts_once(void **state)
{
    (void)state;
    struct terminal *terminal = console_seat_start(&radio, "vt100", &vt100);
    terminal_type(terminal, CTRL_T);
    simulator_wait(&radio, "keyed", 1);
    for (int i = 0; i < 40; i++) {
        terminal_type(terminal, CTRL_T CTRL_T);
        terminal_pump(terminal, 20);
    }
    assert_key_downs(terminal, &radio, 1);
    assert_int_equal(simulator_get(&radio, "keyed"), 1);
}

static void keyboard_cw_sends_typing_and_keeps_a_burst_for_enter(void **state)
{
    (void)state;
    struct terminal *terminal = console_seat_start(&radio, "default", &vt100);
    type_and_confirm(terminal, "wpm 50; keyboard");
    terminal_wait(terminal, "[Keyboard CW]");
    terminal_press(terminal, "ee\nquit\n");
    terminal_wait_row(terminal, -1, " :send ee quit");
    assert_key_downs(terminal, &radio, 0);
    terminal_press(terminal, "\r");
    simulator_wait(&radio, "key-downs", 12);
    terminal_press(terminal, "i");
    simulator_wait(&radio, "key-downs", 14);
}

static void the_contest_pane_sends_nothing_for_a_burst(void **state)
{
    (void)state;
    struct terminal *terminal = contest_seat_start("contest cq-wpx-cw\nkeymap contest", &vt100);
    terminal_wait(terminal, "Enter sends");
    terminal_type(terminal, CTRL_A "\xFF" TERM_F1);
    terminal_wait(terminal, "F1" LEFT_OUT);
    terminal_press(terminal, "g0xx\r204");
    terminal_wait(terminal, "Enter" LEFT_OUT);
    assert_key_downs(terminal, &contest_seat_radio, 0);
    terminal_press(terminal, "\r");
    terminal_wait(terminal, "G0XX 5NN");
}

static void the_characters_that_send_are_left_out_of_a_burst_too(void **state)
{
    (void)state;
    struct terminal *terminal = contest_seat_start("contest cq-wpx-cw\nkeymap contest", &vt100);
    terminal_wait(terminal, "Enter sends");
    terminal_press(terminal, "g0xx;204'=");
    terminal_wait(terminal, "=" LEFT_OUT);
    assert_key_downs(terminal, &contest_seat_radio, 0);
    terminal_press(terminal, ";");
    terminal_wait(terminal, "G0XX 5NN");
}

/* Ctrl-S is left out, as it would rightly stop the output. */
static void type_a_second_of_noise(struct terminal *terminal, struct rng *rng)
{
    for (int piece = 0; piece < 60; piece++) {
        char bytes[17] = "";
        for (size_t i = 0; i < sizeof bytes - 1; i++) {
            int64_t byte = rng_between(rng, 1, piece % 2 ? 0xFF : 0x7F);
            bytes[i] = (char)(byte == '\023' ? '\r' : byte);
        }
        terminal_type(terminal, bytes);
        terminal_pump(terminal, 16);
    }
}

static void noise_neither_keys_nor_quits_under_any_keymap(void **state)
{
    (void)state;
    static const char *const configs[] = {"keymap vt100", "keymap vi",
                                          "keymap default\npane keyboard",
                                          "keymap contest\ncallsign N0CALL\ncontest serial"};
    struct rng rng = {3};
    /* Readline loses undo records in its searches, which a sanitizer would count as ours. */
    const char *leaks = scratch_write("leaks", "leak:libreadline\n");
    struct terminal_options options = {
        .speed = B9600, .environment = WORDS(scratch_text("LSAN_OPTIONS=suppressions=%s", leaks))};
    for (size_t i = 0; i < COUNT_OF(configs); i++) {
        scratch_write("config/rigcon/config", configs[i]);
        radio = simulator_start("pegasus", NULL);
        struct terminal *terminal =
            terminal_start(WORDS(RIGCON, "-r", "pegasus", "-p", radio.port), &options);
        terminal_wait(terminal, " RX ");
        type_a_second_of_noise(terminal, &rng);
        assert_key_downs(terminal, &radio, 0);
        terminal_resize(terminal, 5, 36); /* Only a console that still runs can answer this. */
        terminal_wait(terminal, "at least 40x10");
        assert_int_equal(kill(terminal->pid, SIGTERM), 0);
        assert_int_equal(terminal_wait_exit(terminal), 0);
    }
}

static void assert_guarded(const struct terminal_options *options, bool guarded)
{
    struct terminal *terminal = console_seat_start(&radio, "default", options);
    terminal_type(terminal, "quit\r");
    if (guarded) {
        terminal_wait(terminal, WAITS);
        terminal_press(terminal, "\r");
    }
    assert_int_equal(terminal_wait_exit(terminal), 0);
}

static void it_applies_on_serial_lines_and_where_pastes_are_unmarked(void **state)
{
    (void)state;
    assert_guarded(&(struct terminal_options){.type = "linux"}, true);
    assert_guarded(&(struct terminal_options){.type = "screen"}, true);
    assert_guarded(&(struct terminal_options){.type = "xterm", .speed = B9600}, true);
    assert_guarded(&(struct terminal_options){.type = "xterm"}, false);
    assert_guarded(&(struct terminal_options){.type = "rxvt-unicode"}, false);
    scratch_write("config/rigcon/config", "link-rate 9600\n");
    assert_guarded(NULL, true);
}

static void await_output(int fd, const char *text)
{
    struct buf output = {0};
    for (int64_t end_us = clock_now_us() + PROCESS_PATIENCE_MS * US_PER_MS;
         !strstr(buf_text(&output), text);) {
        char bytes[4096];
        ssize_t length = read(fd, bytes, sizeof bytes);
        buf_add(&output, bytes, (size_t)max_i64(length, 0));
        assert_true(clock_now_us() < end_us);
        process_collect(5);
    }
    buf_free(&output);
}

static void it_applies_to_an_xterm_on_a_fast_serial_port(void **state)
{
    (void)state;
    struct fake_serial port;
    fake_serial_create(&port);
    process_start(
        WORDS("sh", "-c",
              "exec <>\"$1\" >&0; TERM=xterm TMUX= STY= exec \"$0\" --demo --config \"$2\"", RIGCON,
              port.path, scratch_write("fast", "link-rate fast\n")),
        &(struct process_options){.environment = fake_serial_environment()});
    await_output(port.master_fd, "connected");
    assert_int_equal(write(port.master_fd, "quit\r", 5), 5);
    await_output(port.master_fd, "faster");
    fake_serial_destroy(&port);
}

static void a_marked_paste_shows_that_the_terminal_marks_them(void **state)
{
    (void)state;
    struct terminal *terminal = console_seat_start(&radio, "default", &vt100);
    terminal_type(terminal, "\033[200~qu\033[201~it\r");
    assert_int_equal(terminal_wait_exit(terminal), 0);
}

static void the_config_file_can_turn_it_off(void **state)
{
    (void)state;
    assert_string_equal(process_rigcon("-c", "burst-guard")->out.data, "on\n");
    scratch_write("config/rigcon/config", "burst-guard off\n");
    assert_string_equal(process_rigcon("-c", "burst-guard")->out.data, "off\n");
    assert_guarded(&(struct terminal_options){.type = "vt100", .speed = B9600}, false);
}

int main(void)
{
    static const struct on_air_case cases[] = {ON_AIR_CASE(a_pasted_line_waits_for_one_more_enter)};
    const struct CMUnitTest tests[] = {
        terminal_test(the_lines_before_run_and_those_after_wait_too),
        terminal_test(new_text_replaces_a_waiting_line_which_up_brings_back),
        terminal_test(no_other_line_keys_or_quits),
        terminal_test(pasted_words_are_not_vi_keys),
        terminal_test(control_keys_in_noise_are_left_out),
        terminal_test(ctrl_backslash_alone_still_quits),
        terminal_test(every_way_to_stop_acts_in_a_burst),
        terminal_test(a_held_ptt_key_counts_once),
        terminal_test(keyboard_cw_sends_typing_and_keeps_a_burst_for_enter),
        terminal_test(the_contest_pane_sends_nothing_for_a_burst),
        terminal_test(the_characters_that_send_are_left_out_of_a_burst_too),
        terminal_test(noise_neither_keys_nor_quits_under_any_keymap),
        terminal_test(it_applies_on_serial_lines_and_where_pastes_are_unmarked),
        terminal_test(it_applies_to_an_xterm_on_a_fast_serial_port),
        terminal_test(a_marked_paste_shows_that_the_terminal_marks_them),
        terminal_test(the_config_file_can_turn_it_off),
    };
    return cmocka_run_group_tests(tests, NULL, NULL) + on_air_run_matrix(cases, COUNT_OF(cases));
}
