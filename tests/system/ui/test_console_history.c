/* The history file, shared by consoles that end in every way. */
#include "support/check.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <unistd.h>

#include "support/family.h"
#include "support/terminal.h"

#define HISTORY "state/rigcon/demo/history"
#define WRITER "history-writer"

enum { CONSOLES = 4, KEPT_LINES = 1000 };

static struct terminal *open_demo(void)
{
    struct terminal *terminal = terminal_start(WORDS(RIGCON, "--demo"), NULL);
    terminal_wait(terminal, "tune, or type");
    return terminal;
}

static void echo(struct terminal *terminal, const char *word)
{
    terminal_type(terminal, scratch_text("echo %s\r", word));
    terminal_wait(terminal, scratch_text("> echo %s\n", word));
    terminal_wait_row(terminal, -1, " >");
}

static void write_full_history(void)
{
    struct buf text = {0};
    for (int i = 0; i < KEPT_LINES; i++) {
        buf_printf(&text, "old %d\n", i);
    }
    scratch_write(HISTORY, text.data);
    buf_free(&text);
}

static void consoles_that_hang_up_together_lose_nothing(void **state)
{
    (void)state;
    struct terminal *terminals[CONSOLES];
    write_full_history();
    for (int i = 0; i < CONSOLES; i++) {
        terminals[i] = open_demo();
    }
    for (int i = 0; i < CONSOLES; i++) {
        echo(terminals[i], scratch_text("%d", i));
    }
    for (int i = 0; i < CONSOLES; i++) {
        terminal_hang_up(terminals[i]);
    }
    for (int i = 0; i < CONSOLES; i++) {
        assert_int_equal(terminal_wait_exit(terminals[i]), 0);
    }
    const char *history = scratch_read(HISTORY);
    for (int i = 0; i < CONSOLES; i++) {
        assert_contains(history, scratch_text("\necho %d\n", i));
    }
    assert_memory_equal(history, "old 4\n", 6);
}

static void a_console_that_is_killed_loses_nothing(void **state)
{
    (void)state;
    static const int numbers[] = {SIGKILL, SIGABRT, SIGTERM};
    scratch_write(HISTORY, "unended");
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        struct terminal *terminal = open_demo();
        pid_t writer = family_await(terminal->pid, WRITER);
        echo(terminal, scratch_text("%zu", i));
        assert_int_equal(kill(-terminal->pid, numbers[i]), 0);
        terminal_wait_exit(terminal);
        family_await_end(writer);
    }
    assert_string_equal(scratch_read(HISTORY), "unended\necho 0\necho 1\necho 2\n");
}

static void a_line_waits_for_the_lock_and_follows_a_replaced_file(void **state)
{
    (void)state;
    int fd = open(scratch_write(HISTORY, "before\n"), O_RDWR | O_CLOEXEC);
    assert_int_equal(flock(fd, LOCK_EX), 0);
    struct terminal *terminal = open_demo();
    pid_t writer = family_await(terminal->pid, WRITER);
    echo(terminal, "mine");
    terminal_hang_up(terminal);
    assert_int_equal(terminal_wait_exit(terminal), 0);
    assert_string_equal(scratch_read(HISTORY), "before\n");
    assert_int_equal(rename(scratch_write("shorter", "theirs\n"), scratch_path(HISTORY)), 0);
    close(fd);
    family_await_end(writer);
    assert_string_equal(scratch_read(HISTORY), "theirs\necho mine\n");
}

static void a_writer_that_was_killed_is_replaced(void **state)
{
    (void)state;
    struct terminal *terminal = open_demo();
    pid_t writer = family_await(terminal->pid, WRITER);
    assert_int_equal(kill(writer, SIGKILL), 0);
    family_await_end(writer);
    terminal_type(terminal, "x");
    terminal_wait_row(terminal, -1, " > x");
    terminal_type(terminal, "\177quit\r");
    assert_int_equal(terminal_wait_exit(terminal), 0);
    assert_string_equal(scratch_read(HISTORY), "quit\n");
}

static void a_file_that_cannot_be_written_is_reported(void **state)
{
    (void)state;
    struct terminal *terminal = open_demo();
    scratch_write(HISTORY "/in-the-way", "");
    echo(terminal, "lost");
    terminal_wait(terminal, "The history is not saved. Cannot write");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        terminal_test(consoles_that_hang_up_together_lose_nothing),
        terminal_test(a_console_that_is_killed_loses_nothing),
        terminal_test(a_line_waits_for_the_lock_and_follows_a_replaced_file),
        terminal_test(a_writer_that_was_killed_is_replaced),
        terminal_test(a_file_that_cannot_be_written_is_reported),
    };
    setrlimit(RLIMIT_CORE, &(struct rlimit){0});
    return cmocka_run_group_tests(tests, NULL, NULL);
}
