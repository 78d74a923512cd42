#include "ui/input.h"

#include <string.h>

#include "base/text.h"
#include "ui/editor.h"

/* How long an Esc may wait for the rest of a sequence before it unkeys anyway: in CW, less than
 * the shortest element. */
#define ESCAPE_IN_CW_US (12 * US_PER_MS)
#define ESCAPE_KEYED_US (60 * US_PER_MS)

static void to_pane(struct console *console, const struct key *key, int64_t now_us)
{
    struct view view = state_view(console, now_us);
    console->pane->key(&view, key);
}

/* An Esc that found nothing to stop backs out of one thing. */
static void back_out(struct console *console, const struct key *key, int64_t now_us)
{
    if (state_editing(console) && (console->prompting || !editor_is_empty())) {
        if (!editor_takes_escape()) {
            editor_clear();
            console->prompting = false;
        }
    } else if (console->pane->takes_text) {
        to_pane(console, key, now_us);
    } else {
        state_show(console, console->home);
    }
}

static void escape(struct console *console, const struct key *key, int64_t now_us)
{
    struct shell *shell = console->shell;
    bool busy = console->escape_acted || transmit_active(&shell->station) ||
                values_borrowed(&shell->station, BORROWER_SURVEY);
    busy |= table_key_pressed(&shell->table);
    transmit_escape(&shell->station);
    repeat_disarm(&console->latch);
    struct contexts contexts = state_contexts(console, editor_is_empty());
    const struct binding *binding = legend_lookup(&shell->keymap, &contexts, key->name);
    if (busy) {
        return;
    }
    if (binding && !text_equal(binding->line, "stop")) {
        shell_run(shell, binding->line, false);
    } else {
        back_out(console, key, now_us);
    }
}

static void run_binding(struct console *console, const struct binding *binding, int64_t now_us)
{
    unsigned flags = table_line_facts(console->shell, binding->line).flags;
    bool run = true;
    if (flags & LATCHES) {
        run = repeat_press(&console->latch, binding->key, now_us) == REPEAT_RUN;
    } else if (flags & TRANSMITS) {
        run = !repeat_is_automatic(&console->sender, binding->key, now_us);
    }
    if (run) {
        shell_run(console->shell, binding->line, false);
    }
}

static void judge_repeat(struct console *console, int64_t now_us)
{
    struct station *station = &console->shell->station;
    enum repeat_verdict verdict = repeat_judge(&console->latch, now_us);
    if (verdict != REPEAT_IGNORE && transmit_active(station)) {
        transmit_stop(station);
    } else if (verdict == REPEAT_RUN && station->tx.forced.kind == FAIL_NONE) {
        struct contexts contexts = state_contexts(console, editor_is_empty());
        const struct binding *binding =
            legend_lookup(&console->shell->keymap, &contexts, console->latch.key);
        shell_run(console->shell, binding ? binding->line : "", false);
    }
}

static const struct binding *binding_for(struct console *console, const struct key *key, bool edits)
{
    struct contexts contexts = state_contexts(console, editor_is_empty());
    const struct binding *binding = legend_lookup(&console->shell->keymap, &contexts, key->name);
    /* While a command is being typed, no binding takes a character, and a pane takes no editing
     * key. */
    bool typing = console->prompting || (state_editing(console) && !editor_is_empty());
    if (binding && typing && (key->text[0] || (edits && strcmp(binding->context, "any") != 0))) {
        return NULL;
    }
    return binding;
}

static void edit(struct console *console, const char *bytes)
{
    editor_feed(bytes);
    char *rest = console->entered.data;
    for (const char *line; (line = text_next_line(&rest));) {
        shell_run(console->shell, line, true);
    }
    buf_truncate(&console->entered, 0);
}

static void press(struct console *console, const struct key *key, const char *bytes, int64_t now_us)
{
    if (text_equal(key->name, "Esc")) {
        escape(console, key, now_us);
        return;
    }
    if (table_key_pressed(&console->shell->table)) {
        return;
    }
    const struct binding *binding = binding_for(console, key, *bytes);
    if (strcmp(key->name, console->sender.key) != 0) {
        console->sender = (struct repeat){0};
    }
    if (binding) {
        run_binding(console, binding, now_us);
    } else if (text_equal(key->name, "Ctrl-L")) {
        console->needs_reset = true;
    } else if (state_editing(console)) {
        edit(console, bytes);
    } else if (console->pane->takes_text) {
        to_pane(console, key, now_us);
    }
}

/* Pasted text is only ever text: it passes no keymap, and holds no Enter. */
static void paste(struct console *console, int64_t now_us)
{
    struct buf *text = &console->keys.paste;
    if (text->length > LINE_LIMIT) {
        state_say(console, STYLE_BAD,
                  "The pasted text is longer than the limit of 4 KiB. Put it in a file and use "
                  "'source'.");
        return;
    }
    buf_add_text(text, "");
    const char *at = text_trim(text->data);
    if (!state_editing(console) && console->pane->takes_text && !console->pane->sends_keys) {
        while (*at) {
            struct key key = {0};
            const char *start = at;
            text_next_char(&at);
            memcpy(key.text, start, (size_t)(at - start));
            to_pane(console, &key, now_us);
        }
        return;
    }
    if (!state_editing(console)) {
        console->prompting = true;
        editor_insert(console->pane->sends_keys ? "send " : "");
    }
    editor_insert(at);
}

/* Returns when a lone Esc must stop the transmitter, if that has not come yet. */
static int64_t stop_early(struct console *console, int64_t now_us)
{
    struct station *station = &console->shell->station;
    int64_t since_us = keys_escape_since(&console->keys);
    if (since_us == NEVER || console->escape_acted || !transmit_active(station)) {
        return NEVER;
    }
    int64_t due_us = since_us + (keyer_busy(station) ? ESCAPE_IN_CW_US : ESCAPE_KEYED_US) +
                     clock_wire_us(2, console->display.rate_bps);
    if (now_us < due_us) {
        return due_us;
    }
    transmit_stop(station);
    console->escape_acted = true;
    return NEVER;
}

int64_t input_handle(struct console *console, int64_t now_us)
{
    struct buf bytes = {0};
    struct key key;
    station_clock(&console->shell->station, now_us);
    while (!console->shell->quitting) {
        console->keys.no_alt = transmit_active(&console->shell->station);
        enum keys_event event = keys_next(&console->keys, now_us, &key, &bytes);
        if (event == KEYS_NONE) {
            break;
        }
        console->dirty = true;
        console->key_us = now_us;
        console->printed = 0;
        console->flash_until_us = 0;
        if (event == KEYS_PASTE) {
            paste(console, now_us);
        } else {
            press(console, &key, buf_text(&bytes), now_us);
        }
        console->escape_acted = false;
    }
    buf_free(&bytes);
    judge_repeat(console, now_us);
    if (console->shell->quitting) {
        return NEVER;
    }
    return min_i64(min_i64(stop_early(console, now_us), keys_deadline_us(&console->keys)),
                   repeat_deadline_us(&console->latch));
}
