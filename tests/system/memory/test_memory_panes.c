/* The memories and sweep panes on a terminal. */
#include "support/check.h"

#include <termios.h>

#include "base/clock.h"
#include "support/simulator.h"
#include "support/terminal.h"

#define TERM_DELETE "\033[3~"

static const struct terminal_options sizes[] = {
    {.rows = 24, .columns = 80},
    {.rows = 10, .columns = 40, .locale = "C"},
};

static struct simulator radio;

static struct terminal *open_console(const char *name, const struct terminal_options *options)
{
    radio = simulator_start(name, WORDS("fading=off"));
    struct terminal *terminal =
        terminal_start(WORDS(RIGCON, "-r", name, "-p", radio.port), options);
    terminal_wait(terminal, " CW");
    return terminal;
}

static void quit(struct terminal *terminal)
{
    terminal_type(terminal, "quit\r");
    assert_int_equal(terminal_wait_exit(terminal), 0);
}

static void write_memories(void)
{
    scratch_write("data/rigcon/memories.csv",
                  "Name,Freq,Mode\nCalling,7.03,CW\nDX window,14.195,USB\n"
                  "Net,3.7,LSB\nTime,10,AM\nWeak,14.06,CW\n");
}

static void memories_are_listed_filtered_and_recalled(void **state)
{
    (void)state;
    write_memories();
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        struct terminal *terminal = open_console("jupiter", &sizes[i]);
        terminal_type(terminal, "memory\r");
        terminal_wait(terminal, "> 1 Calling");
        terminal_type(terminal, TERM_DOWN TERM_DOWN TERM_DOWN "\r");
        terminal_wait(terminal, "> 4 Time");
        simulator_wait(&radio, "freq", 10000000);
        terminal_type(terminal, "/20m cw\r");
        terminal_wait(terminal, "1 of 5 with '20m cw'");
        terminal_wait(terminal, "> 5 Weak");
        terminal_type(terminal, "memory recall DX\t\r");
        simulator_wait(&radio, "freq", 14195000);
        quit(terminal);
    }
}

static void the_pane_edits_the_list_and_follows_other_copies(void **state)
{
    (void)state;
    write_memories();
    struct terminal *terminal = open_console("pegasus", NULL);
    terminal_type(terminal, "memory\r");
    terminal_wait(terminal, "> 1 Calling");
    terminal_type(terminal, "-");
    terminal_wait(terminal, "CW   skip");
    terminal_type(terminal, TERM_DELETE);
    terminal_wait(terminal, "Enter deletes memory 1 'Calling'");
    terminal_wait(terminal, "> memory delete 1");
    terminal_type(terminal, "\r");
    terminal_wait(terminal, "> 2 DX window");
    terminal_type(terminal, "+Here\r");
    terminal_wait(terminal, "> 1 Here");
    assert_int_equal(process_rigcon("-c", "memory set 3 name Elsewhere")->status, 0);
    terminal_wait(terminal, "3 Elsewhere");
    quit(terminal);
}

static void any_key_ends_a_scan_and_does_nothing_else(void **state)
{
    (void)state;
    struct terminal *terminal = open_console("pegasus", NULL);
    terminal_type(terminal, "scan 14035 14045 pause 60\r");
    terminal_wait(terminal, "on 14040 kHz");
    terminal_type(terminal, TERM_F9);
    terminal_wait(terminal, "The scan has ended");
    quit(terminal);
    assert_int_equal(simulator_get(&radio, "freq"), 14040000);
    assert_int_equal(simulator_get(&radio, "key-downs"), 0);
}

static void the_cursor_hops_between_peaks_and_tunes_there(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        struct terminal *terminal = open_console("jupiter", &sizes[i]);
        terminal_type(terminal, "sweep 14005 14045 1k repeat\r");
        terminal_wait(terminal, "pass 2");
        terminal_wait(terminal, i ? "14.025.000 S9+" : " new\u2502");
        terminal_wait(terminal, "14020");
        terminal_type(terminal, TERM_RIGHT);
        terminal_wait(terminal, " 14.040.000 S");
        terminal_type(terminal, TERM_RIGHT "\r");
        quit(terminal);
        assert_int_equal(simulator_get(&radio, "freq"), 14010000);
        assert_true(simulator_get(&radio, "volume") > 0);
    }
}

static void memories_ignore_what_a_sweep_has_borrowed(void **state)
{
    (void)state;
    write_memories();
    struct terminal *terminal = open_console("pegasus", NULL);
    terminal_type(terminal, "sweep 40m repeat\r");
    simulator_wait_between(&radio, "freq", 7000000, 7300000);
    terminal_type(terminal, "memory store Mine\r");
    terminal_wait(terminal, "'Mine' (14025 kHz CW)");
    terminal_type(terminal, "memory recall dx\r");
    terminal_wait(terminal, "Recalled");
    quit(terminal);
    assert_string_equal(
        process_rigcon("-r", "pegasus", "-p", radio.port, "-c", "freq; mode; filter")->out.data,
        "14195000\nUSB\n2400\n");
}

static void an_swr_sweep_waits_for_yes(void **state)
{
    (void)state;
    struct terminal *terminal = open_console("pegasus", NULL);
    terminal_type(terminal, "sweep swr\r");
    terminal_wait(terminal, "Send 34 carriers, 14010 to 14340 kHz, at 5 W?");
    terminal_type(terminal, "\r\ry\r");
    terminal_wait(terminal, "type it in full");
    terminal_type(terminal, TERM_ESC);
    terminal_wait(terminal, "Nothing was sent");
    terminal_type(terminal, "yes\r");
    terminal_wait(terminal, "Nothing has been asked");
    assert_int_equal(simulator_get(&radio, "key-downs"), 0);
    terminal_type(terminal, "sweep swr step 50k\r");
    terminal_wait(terminal, "Send 6 carriers");
    terminal_type(terminal, "yes\r");
    terminal_wait(terminal, "on 14150 kHz");
    terminal_wait(terminal, "14.150.000 SWR 1.0");
    terminal_wait(terminal, "\u25BC");
    quit(terminal);
    assert_int_equal(simulator_get(&radio, "key-downs"), 6);
}

static void a_backup_shows_its_progress_and_can_be_stopped(void **state)
{
    (void)state;
    struct terminal *terminal = open_console("argonaut-v", NULL);
    terminal_type(terminal, scratch_text("memory backup %s\r", scratch_path("all.csv")));
    terminal_wait(terminal, "Reading the Argonaut V's channels");
    terminal_wait(terminal, "[\u2588");
    terminal_type(terminal, TERM_ESC);
    terminal_wait(terminal, "'memory backup' stopped at channel");
    quit(terminal);
    assert_false(scratch_exists("all.csv"));
}

static void a_waterfall_keeps_to_a_slow_line(void **state)
{
    (void)state;
    struct terminal *terminal = open_console("pegasus", &(struct terminal_options){.speed = B9600});
    terminal_type(terminal, "sweep 14000 14100 2k repeat\r");
    terminal_wait(terminal, "new");
    terminal_pump(terminal, 2000);
    buf_truncate(&terminal->output, 0);
    int64_t start_us = clock_now_us();
    terminal_pump(terminal, 5000);
    assert_in_range(terminal->output.length, 1, 240 * (clock_now_us() - start_us) / US_PER_S + 240);
    terminal_press(terminal, "\004");
    assert_int_equal(terminal_wait_exit(terminal), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        terminal_test(memories_are_listed_filtered_and_recalled),
        terminal_test(the_pane_edits_the_list_and_follows_other_copies),
        terminal_test(any_key_ends_a_scan_and_does_nothing_else),
        terminal_test(the_cursor_hops_between_peaks_and_tunes_there),
        terminal_test(memories_ignore_what_a_sweep_has_borrowed),
        terminal_test(an_swr_sweep_waits_for_yes),
        terminal_test(a_backup_shows_its_progress_and_can_be_stopped),
        terminal_test(a_waterfall_keeps_to_a_slow_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
