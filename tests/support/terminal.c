#include "support/check.h"

#include "support/terminal.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>
#include <vterm.h>

#include "base/child.h"
#include "base/text.h"

static struct terminal *terminals;

static _Noreturn void become(const char *device, const char *const *argv,
                             const struct terminal_options *options)
{
    struct termios modes;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    setsid();
    int fd = open(device, O_RDWR);
    if (options->speed && tcgetattr(fd, &modes) == 0) {
        cfsetspeed(&modes, options->speed);
        tcsetattr(fd, TCSANOW, &modes);
    }
    for (int standard = 0; standard <= STDERR_FILENO; standard++) {
        dup2(fd, standard);
    }
    close(fd);
    setenv("TERM", options->type ? options->type : "xterm-256color", 1);
    setenv("LC_ALL", options->locale ? options->locale : "C.UTF-8", 1);
    static const char *const unwanted[] = {"LINES",    "COLUMNS", "ESCDELAY",
                                           "NO_COLOR", "TMUX",    "STY"};
    for (size_t i = 0; i < COUNT_OF(unwanted); i++) {
        unsetenv(unwanted[i]);
    }
    for (size_t i = 0; options->environment && options->environment[i]; i++) {
        putenv((char *)options->environment[i]);
    }
    execvp(argv[0], (char *const *)argv);
    _exit(127);
}

struct terminal *terminal_start(const char *const *argv, const struct terminal_options *options)
{
    const struct terminal_options defaults = {0};
    options = options ? options : &defaults;
    struct terminal *terminal = must_alloc(sizeof *terminal);
    terminal->next = terminals;
    terminals = terminal;
    terminal->master = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC | O_NONBLOCK);
    assert_true(terminal->master >= 0 && unlockpt(terminal->master) == 0);
    terminal->model = vterm_new(24, 80);
    vterm_set_utf8(terminal->model, 1);
    vterm_screen_enable_altscreen(vterm_obtain_screen(terminal->model), 1);
    vterm_screen_reset(vterm_obtain_screen(terminal->model), 1);
    terminal_resize(terminal, options->rows ? options->rows : 24,
                    options->columns ? options->columns : 80);
    buf_add_text(&terminal->output, "");
    const char *device = scratch_text("%s", ptsname(terminal->master));
    terminal->pid = child_fork(NULL, 0);
    assert_true(terminal->pid >= 0);
    if (terminal->pid == 0) {
        become(device, argv, options);
    }
    return terminal;
}

int terminal_teardown(void **state)
{
    while (terminals) {
        struct terminal *terminal = terminals;
        terminals = terminal->next;
        if (terminal->pid > 0 && !terminal->ended) {
            kill(-terminal->pid, SIGKILL);
            kill(terminal->pid, SIGKILL);
            waitpid(terminal->pid, NULL, 0);
        }
        terminal_hang_up(terminal);
        vterm_free(terminal->model);
        buf_free(&terminal->output);
        buf_free(&terminal->screen);
        free(terminal);
    }
    return scratch_teardown(state);
}

static int64_t patience_end_us(void)
{
    return clock_now_us() + PROCESS_PATIENCE_MS * US_PER_MS;
}

void terminal_type(struct terminal *terminal, const char *bytes)
{
    for (int64_t end_us = patience_end_us(); *bytes;) {
        ssize_t written = write(terminal->master, bytes, strlen(bytes));
        if (written > 0) {
            bytes += written;
        } else {
            assert_true(errno == EAGAIN && clock_now_us() < end_us);
            terminal_pump(terminal, 5);
        }
    }
}

static void read_some(struct terminal *terminal, int patience_ms)
{
    struct pollfd readable = {.fd = terminal->master, .events = POLLIN};
    char bytes[4096];
    if (poll(&readable, 1, patience_ms) > 0 && !(readable.revents & POLLIN)) {
        poll(NULL, 0, (int)min_i64(patience_ms, 2)); /* Nobody has the other end open. */
    }
    for (ssize_t length; (length = read(terminal->master, bytes, sizeof bytes)) > 0;) {
        buf_add(&terminal->output, bytes, (size_t)length);
        vterm_input_write(terminal->model, bytes, (size_t)length);
    }
    process_collect(0);
}

void terminal_pump(struct terminal *terminal, int ms)
{
    int64_t end_us = clock_now_us() + ms * US_PER_MS;
    do {
        read_some(terminal, (int)clamp_i64((end_us - clock_now_us() + 999) / US_PER_MS, 0, 20));
    } while (clock_now_us() < end_us);
}

void terminal_press(struct terminal *terminal, const char *key)
{
    terminal_pump(terminal, 400);
    terminal_type(terminal, key);
}

static void add_row(const struct terminal *terminal, int row, int columns, struct buf *out)
{
    size_t end = out->length;
    for (int column = 0; column < columns; column++) {
        VTermScreenCell cell;
        vterm_screen_get_cell(vterm_obtain_screen(terminal->model), (VTermPos){row, column}, &cell);
        if (cell.chars[0] != UINT32_MAX) {
            text_add_char(out, cell.chars[0] ? cell.chars[0] : ' ');
            end = cell.chars[0] > ' ' ? out->length : end;
        }
    }
    buf_truncate(out, end);
}

const char *terminal_screen(struct terminal *terminal)
{
    int rows = 0;
    int columns = 0;
    read_some(terminal, 0);
    vterm_get_size(terminal->model, &rows, &columns);
    buf_truncate(&terminal->screen, 0);
    for (int row = 0; row < rows; row++) {
        add_row(terminal, row, columns, &terminal->screen);
        buf_add_char(&terminal->screen, '\n');
    }
    return buf_text(&terminal->screen);
}

const char *terminal_row(struct terminal *terminal, int row)
{
    int rows = 0;
    int columns = 0;
    struct buf text = {0};
    read_some(terminal, 0);
    vterm_get_size(terminal->model, &rows, &columns);
    add_row(terminal, row < 0 ? rows + row : row, columns, &text);
    const char *kept = scratch_text("%s", buf_text(&text));
    buf_free(&text);
    return kept;
}

bool terminal_is_reverse(const struct terminal *terminal, int row, int column)
{
    VTermScreenCell cell;
    vterm_screen_get_cell(vterm_obtain_screen(terminal->model), (VTermPos){row, column}, &cell);
    return cell.attrs.reverse;
}

static void wait_more(struct terminal *terminal, int64_t end_us, const char *what, const char *text)
{
    if (clock_now_us() > end_us) {
        /* cmocka cuts its own messages short. */
        fprintf(stderr, "%s", terminal_screen(terminal));
        fail_msg("The screen above %s \"%s\".", what, text);
    }
    read_some(terminal, 20);
}

void terminal_wait(struct terminal *terminal, const char *text)
{
    for (int64_t end_us = patience_end_us(); !strstr(terminal_screen(terminal), text);) {
        wait_more(terminal, end_us, "never showed", text);
    }
}

void terminal_wait_gone(struct terminal *terminal, const char *text)
{
    for (int64_t end_us = patience_end_us(); strstr(terminal_screen(terminal), text);) {
        wait_more(terminal, end_us, "still shows", text);
    }
}

void terminal_wait_row(struct terminal *terminal, int row, const char *text)
{
    for (int64_t end_us = patience_end_us(); strcmp(terminal_row(terminal, row), text) != 0;) {
        wait_more(terminal, end_us, "never had the row", text);
    }
}

void terminal_resize(struct terminal *terminal, int rows, int columns)
{
    struct winsize size = {.ws_row = (unsigned short)rows, .ws_col = (unsigned short)columns};
    vterm_set_size(terminal->model, rows, columns);
    assert_int_equal(ioctl(terminal->master, TIOCSWINSZ, &size), 0);
}

void terminal_stall(struct terminal *terminal, bool stalled)
{
    terminal_type(terminal, stalled ? "\023" : "\021");
}

void terminal_hang_up(struct terminal *terminal)
{
    if (terminal->master >= 0) {
        close(terminal->master);
    }
    terminal->master = -1;
}

int terminal_wait_exit(struct terminal *terminal)
{
    int status = 0;
    for (int64_t end_us = patience_end_us(); !terminal->ended;) {
        wait_more(terminal, end_us, "belongs to a program that never came to its", "end");
        if (waitpid(terminal->pid, &status, WNOHANG) == terminal->pid) {
            terminal->ended = true;
            terminal->status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
        }
    }
    read_some(terminal, 0);
    return terminal->status;
}
