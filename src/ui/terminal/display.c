#include "ui/terminal/display.h"

#include <curses.h>
#include <errno.h>
#include <fcntl.h>
#include <langinfo.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/signals.h"
#include "base/text.h"
#include "ui/terminal/terminfo.h"

/* A slow line is kept busy for this long at most, plus one piece. */
#define BACKLOG_US (15 * US_PER_MS)
#define PIECE_US (45 * US_PER_MS)
#define LEAVE_PATIENCE_US (300 * US_PER_MS)

/* A move of the cursor takes about JUMP_BYTES, and more where columns have three digits. */
enum { JUMP_BYTES = 7, THREE_DIGITS = 100 };

enum { OPTIONAL_SHARE = 5, SMALLEST_PIECE = 16, LARGEST_SIDE = 1000 };

static const struct {
    bool decorative;  /* plain on a slow line, where an attribute costs as much as a word */
    short foreground; /* -1 for the terminal's own */
    attr_t with_colour;
    attr_t without;
} looks[STYLE_COUNT] = {
    [STYLE_PLAIN] = {true, -1, A_NORMAL, A_NORMAL},
    [STYLE_FAINT] = {true, -1, A_DIM, A_NORMAL},
    [STYLE_STRONG] = {true, -1, A_BOLD, A_BOLD},
    [STYLE_ACCENT] = {true, COLOR_CYAN, A_BOLD, A_BOLD},
    [STYLE_SELECTED] = {false, COLOR_CYAN, A_REVERSE, A_REVERSE},
    [STYLE_FIELD] = {false, -1, A_UNDERLINE | A_BOLD, A_UNDERLINE},
    [STYLE_GOOD] = {true, COLOR_GREEN, A_NORMAL, A_NORMAL},
    [STYLE_WARNING] = {false, COLOR_YELLOW, A_BOLD, A_BOLD},
    [STYLE_BAD] = {false, COLOR_RED, A_BOLD, A_BOLD},
    [STYLE_TRANSMIT] = {false, COLOR_RED, A_REVERSE | A_BOLD, A_REVERSE | A_BOLD},
    [STYLE_UNSURE] = {false, COLOR_MAGENTA, A_DIM, A_UNDERLINE},
    [STYLE_MARK] = {false, COLOR_YELLOW, A_BOLD, A_BOLD},
    [STYLE_NEW] = {false, COLOR_GREEN, A_REVERSE, A_REVERSE},
};

static void emit(struct display *display, const char *bytes, size_t length, int64_t now_us)
{
    int64_t wire_us = clock_wire_us(length, display->rate_bps);
    write_queue_write(&display->output, bytes, length);
    display->line_free_us = max_i64(display->line_free_us, now_us) + wire_us;
    display->optional_us =
        min_i64(max_i64(display->optional_us, now_us) + wire_us * OPTIONAL_SHARE,
                display->line_free_us + max_i64(wire_us * OPTIONAL_SHARE, US_PER_S));
}

/* Moves what curses has written to the terminal. */
static void collect(struct display *display, int64_t now_us)
{
    int fd = fileno(display->memory);
    off_t end = lseek(fd, 0, SEEK_CUR);
    char bytes[8192];
    for (off_t at = 0; at < end;) {
        ssize_t length = pread(fd, bytes, (size_t)min_i64(end - at, sizeof bytes), at);
        if (length <= 0) {
            break;
        }
        emit(display, bytes, (size_t)length, now_us);
        at += length;
    }
    lseek(fd, 0, SEEK_SET);
}

static void emit_mode(struct display *display, void (*add)(struct buf *out))
{
    struct buf bytes = {0};
    add(&bytes);
    emit(display, bytes.data, bytes.length, clock_now_us());
    buf_free(&bytes);
}

/* Runs in a signal handler. The guard unkeys when this process is gone, so nothing here may wait
 * for a terminal that has stalled. */
static void restore_after_crash(void *context)
{
    const struct display *display = context;
    if (!display->entered) {
        return;
    }
    int fd = display->output.fd;
    int flags = fcntl(fd, F_GETFL);
    fcntl(fd, F_SETFL, flags | O_NONBLOCK);
    ssize_t written = write(fd, display->crash_bytes, display->crash_length);
    (void)written;
    fcntl(fd, F_SETFL, flags);
    tcsetattr(STDIN_FILENO, TCSANOW, &display->cooked);
}

static void prepare_for_crash(struct display *display)
{
    struct buf bytes = {0};
    terminfo_add_screen_off(&bytes);
    terminfo_add_keys_off(&bytes);
    display->crash_length = (size_t)min_i64((int64_t)bytes.length, sizeof display->crash_bytes);
    memcpy(display->crash_bytes, bytes.data, display->crash_length);
    buf_free(&bytes);
}

bool display_open(struct display *display, struct loop *loop, struct key_decoder *keys,
                  struct error *error)
{
    const char *type = getenv("TERM");
    int fd = memfd_create("screen", MFD_CLOEXEC);
    display->memory = fd < 0 ? NULL : fdopen(fd, "w+");
    if (!display->memory) {
        return FAIL(error, FAIL_SYSTEM, "Cannot make the screen's buffer: %s.", strerror(errno));
    }
    display->screen = newterm(NULL, display->memory, stdin);
    if (!display->screen || !terminfo_string("cup")) {
        fclose(display->memory);
        display->screen = NULL;
        return FAIL(error, FAIL_USAGE,
                    "A terminal of type '%s' is unknown or cannot move its cursor. Set TERM to "
                    "xterm or vt100, or use -c for a script.",
                    type ? type : "");
    }
    typeahead(-1);
    nonl();
    if (has_colors() && start_color() == OK) {
        use_default_colors();
    }
    terminfo_teach_keys(keys);
    write_queue_open(&display->output, loop, STDOUT_FILENO);
    signals_on_crash(restore_after_crash, display);
    return true;
}

void display_enter(struct display *display)
{
    if (display->entered ||
        (!display->modes_changed && tcgetattr(STDIN_FILENO, &display->cooked) != 0)) {
        return;
    }
    /* XON/XOFF stays, as serial terminals need it. Ctrl-C must not discard half a frame. */
    struct termios modes = display->cooked;
    modes.c_iflag &= ~(tcflag_t)(ICRNL | INLCR | IGNCR);
    modes.c_oflag &= ~(tcflag_t)OPOST;
    modes.c_lflag = (modes.c_lflag & ~(tcflag_t)(ICANON | ECHO | IEXTEN)) | ISIG | NOFLSH;
    modes.c_cc[VSUSP] = modes.c_cc[VQUIT] = _POSIX_VDISABLE; /* See display_key_signal. */
    modes.c_cc[VMIN] = 0;
    modes.c_cc[VTIME] = 0;
    display->entered = tcsetattr(STDIN_FILENO, TCSANOW, &modes) == 0;
    if (display->entered) {
        display->modes_changed = true;
        prepare_for_crash(display);
        emit_mode(display, terminfo_add_keys_on);
    }
}

void display_leave(struct display *display)
{
    if (!display->entered) {
        return;
    }
    int64_t now_us = clock_now_us();
    move(LINES - 1, 0);
    clrtoeol();
    refresh();
    endwin();
    collect(display, now_us);
    emit_mode(display, terminfo_add_keys_off);
    write_queue_drain(&display->output, LEAVE_PATIENCE_US);
    tcsetattr(STDIN_FILENO, TCSANOW, &display->cooked);
    display->entered = display->modes_changed = false;
}

void display_close(struct display *display)
{
    if (display->screen) {
        display_leave(display);
        signals_on_crash(NULL, NULL);
        write_queue_close(&display->output);
        delscreen(display->screen);
        fclose(display->memory);
        canvas_free(&display->shown);
        display->screen = NULL;
    }
}

static void choose_attributes(struct display *display, bool mono)
{
    const char *no_colour = getenv("NO_COLOR");
    display->mono = mono || !has_colors() || (no_colour && *no_colour);
    for (int style = 0; style < STYLE_COUNT; style++) {
        attr_t attributes = display->mono ? looks[style].without : looks[style].with_colour;
        if (!display->mono && looks[style].foreground >= 0) {
            init_pair((short)style, looks[style].foreground, -1);
            attributes |= (attr_t)COLOR_PAIR(style);
        }
        display->attributes[style] =
            display->rate_bps && looks[style].decorative ? A_NORMAL : attributes;
    }
}

void display_reset(struct display *display, struct canvas *canvas, bool mono)
{
    struct winsize size = {0};
    if (isendwin()) {
        erase();
    }
    refresh();
    collect(display, clock_now_us());
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_row > 0 && size.ws_col > 0) {
        resize_term((int)min_i64(size.ws_row, LARGEST_SIDE),
                    (int)min_i64(size.ws_col, LARGEST_SIDE));
    }
    emit_mode(display, terminfo_add_whole_scroll_region);
    prepare_for_crash(display);
    choose_attributes(display, mono);
    canvas_resize(canvas, LINES, COLS);
    canvas_resize(&display->shown, LINES, COLS);
    clear();
    display->behind = true;
}

bool display_has_utf8(void)
{
    const char *type = getenv("TERM");
    bool dec = type && text_starts(type, "vt") && text_is_digit(type[2]);
    return !dec && text_equal(nl_langinfo(CODESET), "UTF-8");
}

int display_key_signal(const struct display *display, const char *bytes)
{
    const cc_t *special = display->cooked.c_cc;
    if (strlen(bytes) != 1) {
        return 0;
    }
    if ((cc_t)bytes[0] == special[VSUSP]) {
        return SIGTSTP;
    }
    return (cc_t)bytes[0] == special[VQUIT] ? SIGQUIT : 0;
}

void display_send_signal(int number)
{
    pid_t foreground = tcgetpgrp(STDIN_FILENO);
    if (foreground > 0) {
        killpg(foreground, number);
    }
}

bool display_is_serial_port(void)
{
    int modem_lines = 0;
    return ioctl(STDIN_FILENO, TIOCMGET, &modem_lines) == 0;
}

int display_line_rate(void)
{
    static const struct {
        speed_t code;
        int bps;
    } rates[] = {{B300, 300},   {B600, 600},   {B1200, 1200}, {B1800, 1800},
                 {B2400, 2400}, {B4800, 4800}, {B9600, 9600}, {B19200, 19200}};
    struct termios modes;
    for (size_t i = 0; i < COUNT_OF(rates) && tcgetattr(STDOUT_FILENO, &modes) == 0; i++) {
        if (cfgetospeed(&modes) == rates[i].code) {
            return rates[i].bps;
        }
    }
    return 0;
}

/* Gives curses the changed cells of a row, from `left` up to `end`, for as long as `*budget`, in
 * bytes, lasts. Returns whether that was all of them. */
static bool copy_row(struct display *display, const struct canvas *canvas, int row, int left,
                     int end, int64_t *budget)
{
    const struct cell *wanted = canvas->cells + (ptrdiff_t)row * canvas->width;
    struct cell *shown = display->shown.cells + (ptrdiff_t)row * canvas->width;
    if (memcmp(wanted, shown, (size_t)canvas->width * sizeof *shown) == 0) {
        return true;
    }
    unsigned long last_attributes = A_NORMAL;
    int jump_bytes = canvas->width < THREE_DIGITS ? JUMP_BYTES : JUMP_BYTES + 2;
    int last_column = -jump_bytes;
    for (int column = left; column < end; column++) {
        struct cell cell = wanted[column];
        if (cell.character == shown[column].character && cell.style == shown[column].style) {
            continue;
        }
        if (*budget <= 0) {
            return false;
        }
        shown[column] = cell;
        unsigned long attributes = display->attributes[cell.style];
        if (cell.character) {
            cchar_t character;
            const wchar_t text[] = {(wchar_t)cell.character, 0};
            setcchar(&character, text, (attr_t)attributes & ~A_COLOR,
                     (short)PAIR_NUMBER((int)attributes), NULL);
            mvadd_wch(row, column, &character);
        }
        *budget -= (cell.character < 0x80 ? 1 : 3) + min_i64(column - last_column - 1, jump_bytes) +
                   (attributes != last_attributes ? 2 * JUMP_BYTES : 0);
        last_attributes = attributes;
        last_column = column;
    }
    return true;
}

int64_t display_update(struct display *display, const struct canvas *canvas, int64_t now_us)
{
    display->behind = true;
    if (!display->entered || display->output.pending.length > 0) {
        return NEVER; /* The write queue wakes the loop when the terminal reads again. */
    }
    int64_t unlimited = INT32_MAX;
    int64_t budget = unlimited;
    if (display->rate_bps) {
        bool has_room = display->line_free_us - now_us <= BACKLOG_US;
        budget =
            has_room ? max_i64(display->rate_bps / 10 * PIECE_US / US_PER_S, SMALLEST_PIECE) : 0;
    }
    int64_t before = budget + unlimited;
    bool whole = copy_row(display, canvas, canvas->cursor_row, canvas->echo_left,
                          canvas->echo_left + canvas->echo_width, &unlimited);
    for (int row = 0; row < canvas->height && whole; row++) {
        whole = copy_row(display, canvas, row, 0, canvas->width, &budget);
    }
    struct canvas *shown = &display->shown;
    bool moved =
        shown->cursor_row != canvas->cursor_row || shown->cursor_column != canvas->cursor_column;
    if (budget + unlimited != before || (whole && moved)) {
        /* Between pieces the cursor stays where it is, which saves the way there and back. */
        shown->cursor_row = whole ? canvas->cursor_row : -1;
        shown->cursor_column = canvas->cursor_column;
        leaveok(stdscr, !whole);
        move(canvas->cursor_row, canvas->cursor_column);
        refresh();
        collect(display, now_us);
    }
    display->behind = !whole;
    return whole ? NEVER : max_i64(display->line_free_us - BACKLOG_US, now_us);
}

int64_t display_optional_us(const struct display *display)
{
    return display->behind || display->output.pending.length > 0 ? NEVER : display->optional_us;
}
