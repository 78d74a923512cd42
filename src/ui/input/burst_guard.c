#include "ui/input/burst_guard.h"

#include <string.h>

#include "base/text.h"
#include "ui/console_state.h"
#include "ui/input/command_line.h"

bool burst_guard_admit(struct burst_guard *guard, const struct keystroke *stroke, int64_t first_us,
                       int64_t last_us)
{
    bool goes_on = burst_goes_on(&guard->burst, first_us);
    bool applies = guard->enabled && (guard->serial_line || !guard->marks_pastes);
    guard->sending_refused &= goes_on;
    if (!goes_on && guard->held != HELD_NONE) {
        guard->held = HELD_WAITING;
    }
    /* A burst that switches the guard off is still guarded to its end. */
    if (!applies && !goes_on && !burst_oldest(&guard->burst)) {
        return false;
    }
    burst_add(&guard->burst, stroke, first_us, last_us);
    return true;
}

static bool forbids_line(const struct console *console, const char *line, bool typed)
{
    /* The runner refuses all of a line that is too long, so a held line cannot grow for ever. */
    if (strlen(line) > LINE_LIMIT || lexer_is_comment(line)) {
        return false;
    }
    struct line_facts facts = table_typed_line_facts(console->shell, line, typed);
    return facts.may_key || (facts.flags & QUITS);
}

bool burst_guard_forbids(struct console *console, const struct binding *binding)
{
    const struct pane *pane = console->pane;
    struct pane_view view = console_state_view(console, pane);
    return forbids_line(console, binding->line, false) &&
           !(pane->sends_nothing && pane->sends_nothing(&view, binding->line));
}

static void stop(struct console *console)
{
    key_repeat_disarm(&console->latch_repeat);
    if (transmit_active(console->shell->station)) {
        station_stop(console->shell->station);
    }
}

bool burst_guard_refuses_key(struct console *console, const char *key)
{
    if (console->guard.in_burst) {
        char text[128];
        text_format(text, sizeof text,
                    "%s came faster than typing, and was left out. Press it again if you meant it.",
                    key);
        console_state_say(console, STYLE_WARNING, text);
    }
    return console->guard.in_burst;
}

bool burst_guard_refuses_binding(struct console *console, const struct binding *binding)
{
    if (!console->guard.in_burst || !burst_guard_forbids(console, binding)) {
        return false;
    }
    console->guard.sending_refused |=
        text_equal(binding->key, "Enter") || strlen(binding->key) == 1;
    /* A key that latches the transmitter is also the key that releases it. */
    struct line_facts facts = table_line_facts(console->shell, binding->line);
    bool releases = (facts.flags & LATCHES) && transmit_active(console->shell->station);
    if (facts.stops || (facts.flags & LATCHES)) {
        stop(console);
    }
    return releases || burst_guard_refuses_key(console, binding->key);
}

static void say_that_the_line_waits(struct console *console)
{
    console_state_say(
        console, STYLE_WARNING,
        "That came faster than typing, so it waits: Enter runs it, and Esc drops it.");
}

bool burst_guard_holds_line(struct console *console, const char *line)
{
    struct burst_guard *guard = &console->guard;
    if (!guard->in_burst || !forbids_line(console, line, true)) {
        guard->held = HELD_NONE;
        return false;
    }
    if (table_typed_line_facts(console->shell, line, true).stops) {
        stop(console);
    }
    if (guard->held == HELD_NONE || guard->held == HELD_WAITING) {
        say_that_the_line_waits(console);
    }
    guard->held = HELD_AT_ENTER;
    return true;
}

bool burst_guard_takes_pane_key(struct console *console, const struct key *key)
{
    if (!console->guard.in_burst) {
        return false;
    }
    if (!console->pane->sends_keys) {
        /* Text that was meant for the next field would spoil the one that has yet to be sent. */
        return console->guard.sending_refused;
    }
    if (key->text[0]) { /* As with a marked paste, the text becomes a `send` command. */
        console->prompting = true;
        command_line_insert("send ");
        command_line_insert(key->text);
        say_that_the_line_waits(console);
        console->guard.held = HELD_GROWING;
    }
    return key->text[0] || text_equal(key->name, "Enter");
}

void burst_guard_before_edit(struct console *console, const struct key *key)
{
    struct burst_guard *guard = &console->guard;
    bool morse = console->pane->sends_keys;
    if (guard->held == HELD_NONE || text_equal(key->name, "Enter")) {
        return;
    }
    if (command_line_is_empty() || (guard->held == HELD_WAITING && (morse || !key->text[0]))) {
        guard->held = HELD_NONE; /* The operator has dropped the line, or is working on it. */
    } else if (guard->held == HELD_WAITING) {
        /* Someone who has not seen the line must not run it along with the next. */
        command_line_move_to_history();
        guard->held = HELD_NONE;
    } else if (guard->held == HELD_AT_ENTER && key->text[0]) {
        command_line_insert(morse ? " " : "; ");
        guard->held = HELD_GROWING;
    }
}
