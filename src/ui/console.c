#include "ui/console.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "ui/input/command_line.h"
#include "ui/input/input.h"
#include "ui/paint.h"
#include "ui/pane/panes.h"
#include "ui/terminal/terminfo.h"

#define ALT_US (20 * US_PER_MS)
#define PIECE_US (300 * US_PER_MS)
#define BACKGROUND_CHECK_US (100 * US_PER_MS)

enum { LINES_THAT_OPEN_MESSAGES = 2 };

static void print(void *context, const char *line)
{
    struct console *console = context;
    if (console_state_typed_pane(console)->input_rows) {
        console_state_show(console, console_state_typed_pane(console));
        answer_open(console);
        console_state_say(console, STYLE_STRONG, line);
        return;
    }
    console_state_say(console, STYLE_STRONG, line);
    if (++console->printed == LINES_THAT_OPEN_MESSAGES) {
        const struct pane *home = console->home;
        console_state_show(console, &messages_pane);
        console->home = home;
    }
    if (console->pane == &messages_pane && console->message_rows > 0 &&
        console->printed > console->message_rows) {
        console->long_answer = true;
    }
}

static void notice(void *context, enum notice_level level, const char *text)
{
    static const enum style styles[] = {
        [NOTICE_STATUS] = STYLE_PLAIN,    [NOTICE_INFO] = STYLE_PLAIN,
        [NOTICE_WARNING] = STYLE_WARNING, [NOTICE_ERROR] = STYLE_BAD,
        [NOTICE_FAILURE] = STYLE_BAD,
    };
    struct console *console = context;
    console_state_say(console, styles[level], text);
    if (!console->display.entered && !console->suspended) {
        console->text_frontend.notice(console->text_frontend.context, level, text);
    }
}

static void show(void *context, const char *name)
{
    const struct pane *pane = panes_find(name);
    if (pane) {
        console_state_show(context, pane);
    }
}

static bool has_focus(void *context, const char *name)
{
    return ((const struct console *)context)->pane == panes_find(name);
}

static bool take_line(void *context, const char *line)
{
    struct console *console = context;
    if (line && burst_guard_holds_line(console, line)) {
        return false;
    }
    if (!line && burst_guard_refuses_key(console, "Ctrl-D")) {
        return false;
    }
    console->prompting = console->long_answer = false;
    if (line && line[strspn(line, " ")] && !table_line_is_secret(console->shell, line)) {
        struct buf echo = {0};
        buf_printf(&echo, "> %s", line);
        pane_messages_add(console->messages, STYLE_FAINT, echo.data);
        buf_free(&echo);
    }
    buf_printf(&console->entered, "%s\n", line ? line : "quit");
    return true;
}

static void show_matches(void *context, const char *words)
{
    console_state_say(context, STYLE_ACCENT, words);
}

/* A key that runs the line from the messages pane, if possible one in the legend; or NULL. */
static const char *key_for(const struct shell *shell, const char *line)
{
    const char *found = NULL;
    for (size_t i = 0; i < shell->keymap.count; i++) {
        const struct binding *binding = &shell->keymap.bindings[i];
        bool applies = text_equal(binding->context, "any") ||
                       text_equal(binding->context, shell->keymap.modal ? "normal" : "empty");
        if (applies && text_equal(binding->line, line) && (!found || binding->label[0])) {
            found = binding->key;
        }
    }
    return table_line_facts(shell, line).offered ? found : NULL;
}

static void welcome(struct console *console)
{
    static const struct {
        const char *lines[2];
        const char *purpose;
    } tips[] = {
        {{"freq down", "freq up"}, "tune, or type a frequency"},
        {{"filter down", "filter up"}, "filter"},
        {{"ptt toggle"}, "transmit"},
    };
    struct buf text = {0};
    for (size_t i = 0; i < COUNT_OF(tips); i++) {
        const char *first = key_for(console->shell, tips[i].lines[0]);
        const char *second = tips[i].lines[1] ? key_for(console->shell, tips[i].lines[1]) : NULL;
        if (first) {
            buf_add_text(&text, first);
            if (second) {
                bool is_sign =
                    !first[1] && !text_is_letter(*first); /* A '/' would look like a key. */
                buf_printf(&text, "%s%s", is_sign ? " " : "/", second);
            }
            buf_printf(&text, " %s. ", tips[i].purpose);
        }
    }
    if (station_can(console->shell->station, OP_GET_TEXT)) {
        buf_add_text(&text, "Type 'beacon' for the beacon, or 'send TEXT'.");
    }
    if (text.length > 0) {
        pane_messages_add(console->messages, STYLE_PLAIN, text_trim(text.data));
    }
    console->welcomed = console->dirty = true;
    buf_free(&text);
}

static void reset(struct console *console)
{
    const char *delay = getenv("ESCDELAY");
    int64_t delay_ms = 0;
    int rate_bps = console->link_rate_bps < 0 ? display_line_rate() : console->link_rate_bps;
    console->display.rate_bps = rate_bps;
    console->guard.burst.rate_bps = rate_bps;
    console->guard.serial_line = rate_bps > 0 || display_is_serial_port();
    console->keys.alt_us = ALT_US + clock_wire_us(2, rate_bps);
    console->keys.piece_us =
        delay && number_parse_int(delay, 0, 5000, &delay_ms) ? delay_ms * US_PER_MS : PIECE_US;
    console->canvas.ascii = console->ascii || !display_has_utf8();
    display_reset(&console->display, &console->canvas, console->mono);
    console->needs_reset = false;
    console->dirty = true;
}

/* The terminal is given back while ssh may be asking for a password, and in the background. */
static void take_or_leave_terminal(struct console *console)
{
    bool wanted = !console->suspended && !shell_prompting(console->shell);
    if (wanted && !console->display.entered) {
        display_enter(&console->display);
        console->needs_reset = true;
    } else if (!wanted) {
        display_leave(&console->display);
    }
    console->watch.fd = console->display.entered && !console->shell->quitting ? STDIN_FILENO : -1;
}

static void prepare(void *context, int64_t now_us)
{
    struct console *console = context;
    if (console->suspended) {
        /* A shell sends no signal when it brings a running job to the front. */
        console_resume(console);
        console->watch.deadline_us = now_us + BACKGROUND_CHECK_US;
    }
    take_or_leave_terminal(console);
    if (!console->display.entered) {
        return;
    }
    if (key_decoder_escape_since(&console->keys) != NEVER) {
        console->input_us = input_handle(console, now_us); /* Something may have keyed since. */
    }
    if (console->needs_reset) {
        reset(console);
    }
    if (!console->welcomed && link_ready(console->shell->station)) {
        welcome(console);
    }
    console->watch.deadline_us = min_i64(console->input_us, paint_update(console, now_us));
}

static void wake(void *context, short revents, int64_t now_us)
{
    struct console *console = context;
    char bytes[1024];
    /* A key that waits to be judged must not miss bytes that have come since the poll. */
    bool may_read = revents || (console->watch.fd >= 0 && burst_oldest(&console->guard.burst));
    ssize_t length = may_read ? read(STDIN_FILENO, bytes, sizeof bytes) : 0;
    if (length > 0) {
        key_decoder_feed(&console->keys, bytes, (size_t)length, now_us);
    } else if ((revents & (POLLHUP | POLLERR | POLLNVAL)) || (length < 0 && errno == EIO)) {
        console->shell->quitting = true; /* The terminal has hung up. */
    }
    console->input_us = input_handle(console, now_us);
}

bool console_open(struct console *console, struct error *error)
{
    struct shell *shell = console->shell;
    if (!display_open(&console->display, shell->loop, &console->keys, error)) {
        return false;
    }
    console->open = true;
    console->guard.marks_pastes = terminfo_marks_pastes();
    console_state_show(console, &messages_pane);
    console->messages = table_context(&shell->table, messages_pane.feature);
    console->pending_us = console->input_us = NEVER;
    console->watch = (struct watch){.fd = -1,
                                    .events = POLLIN,
                                    .deadline_us = NEVER,
                                    .rank = RANK_OUTPUT,
                                    .context = console,
                                    .wake = wake,
                                    .prepare = prepare};
    loop_add(shell->loop, &console->watch);
    console->text_frontend = shell->frontend;
    shell->frontend = (struct frontend){console, print, notice, show, has_focus};
    command_line_open(shell, &(struct command_line_listener){console, take_line, show_matches});
    multiplexer_check_start(&console->multiplexer, shell);
    return true;
}

void console_close(struct console *console)
{
    display_close(&console->display);
    console->shell->frontend = console->text_frontend;
    console->open = false;
    multiplexer_check_cancel(&console->multiplexer);
    command_line_close();
    loop_remove(console->shell->loop, &console->watch);
    key_decoder_free(&console->keys);
    buf_free(&console->entered);
    canvas_free(&console->canvas);
}

void console_suspend(struct console *console)
{
    console->suspended = true;
    take_or_leave_terminal(console);
}

void console_resume(struct console *console)
{
    pid_t foreground = tcgetpgrp(STDIN_FILENO);
    console->suspended = foreground > 0 && foreground != getpgrp();
    console->display.entered = false; /* After SIGSTOP too, the modes may be the shell's. */
    if (!console->suspended) {
        tcflush(STDIN_FILENO, TCIFLUSH); /* Keys typed meanwhile were not for us. */
        input_discard(console);
    }
}

void console_resized(struct console *console)
{
    console->needs_reset = true;
}

void console_interrupt(struct console *console)
{
    struct station *station = console->shell->station;
    bool idle = !transmit_active(station) && command_line_is_empty();
    station_escape(station);
    if (!console->display.entered) {
        console->shell->quitting = true;
    } else if (idle) {
        console_state_say(console, STYLE_PLAIN, "Stopped. To leave, type 'quit' or press Ctrl-D.");
    }
    input_discard(console);
    command_line_clear();
    console->prompting = false;
    console->dirty = true;
}
