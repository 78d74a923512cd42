#include "ui/input/input.h"

#include <string.h>

#include "base/text.h"
#include "ui/input/command_line.h"

/* How long an Esc may wait for the rest of a sequence before it unkeys anyway: in CW, less than
 * the shortest element. */
#define ESCAPE_IN_CW_US (12 * US_PER_MS)
#define ESCAPE_KEYED_US (60 * US_PER_MS)

static void to_pane(struct console *console, const struct key *key, int64_t now_us)
{
    struct pane_call call = console_state_call(console, console->pane, now_us);
    console->pane->key(&call, key);
}

/* An Esc that found nothing to stop backs out of one thing. */
static void back_out(struct console *console, const struct key *key, int64_t now_us)
{
    if (console_state_editing(console) && (console->prompting || !command_line_is_empty())) {
        if (!command_line_takes_escape()) {
            command_line_clear();
            console->prompting = false;
        }
    } else if (console->pane->takes_text) {
        to_pane(console, key, now_us);
    } else {
        console_state_show(console, console->home);
    }
}

static void escape(struct console *console, const struct key *key, int64_t now_us)
{
    struct shell *shell = console->shell;
    bool busy = console->escape_acted || transmit_active(shell->station) ||
                values_borrowed(shell->station, BORROWER_STEPPER);
    busy |= table_key_pressed(&shell->table);
    busy |= answer_close(console);
    station_escape(shell->station);
    key_repeat_disarm(&console->latch_repeat);
    struct contexts contexts = console_state_contexts(console, command_line_is_empty());
    const struct binding *binding = keymap_lookup(&shell->keymap, &contexts, key->name);
    if (busy) {
        return;
    }
    if (binding && !text_equal(binding->line, "stop")) {
        if (!burst_guard_refuses_binding(console, binding)) {
            shell_run(shell, binding->line, false);
        }
    } else {
        back_out(console, key, now_us);
    }
}

static void run_binding(struct console *console, const struct binding *binding, int64_t now_us)
{
    if (burst_guard_refuses_binding(console, binding)) {
        return;
    }
    unsigned flags = table_line_facts(console->shell, binding->line).flags;
    bool run = true;
    if (flags & LATCHES) {
        run = key_repeat_press(&console->latch_repeat, binding->key, now_us) == REPEAT_RUN;
    } else if (flags & TRANSMITS) {
        run = !key_repeat_is_automatic(&console->send_repeat, binding->key, now_us);
    }
    if (run) {
        shell_run(console->shell, binding->line, false);
    }
}

static void judge_repeat(struct console *console, int64_t now_us)
{
    struct station *station = console->shell->station;
    enum key_repeat_verdict verdict = key_repeat_judge(&console->latch_repeat, now_us);
    if (verdict != REPEAT_IGNORE && transmit_active(station)) {
        station_stop(station);
    } else if (verdict == REPEAT_RUN && station_state(station)->tx.forced.kind == FAIL_NONE) {
        struct contexts contexts = console_state_contexts(console, command_line_is_empty());
        const struct binding *binding =
            keymap_lookup(&console->shell->keymap, &contexts, console->latch_repeat.key);
        shell_run(console->shell, binding ? binding->line : "", false);
    }
}

static bool is_free_text(struct console *console, const struct key *key,
                         const struct binding *binding)
{
    const struct pane *pane = console_state_typed_pane(console);
    struct pane_view view = console_state_view(console, pane);
    return key->text[0] && pane->last_context && text_equal(binding->context, pane->last_context) &&
           pane->in_free_text(&view);
}

static const struct binding *binding_for(struct console *console, const struct key *key, bool edits)
{
    struct contexts contexts = console_state_contexts(console, command_line_is_empty());
    const struct binding *binding = keymap_lookup(&console->shell->keymap, &contexts, key->name);
    /* While a command is being typed, no binding takes a character, and a pane takes no editing
     * key. */
    bool typing =
        console->prompting || (console_state_editing(console) && !command_line_is_empty());
    if (binding && typing && (key->text[0] || (edits && strcmp(binding->context, "any") != 0))) {
        return NULL;
    }
    return binding && is_free_text(console, key, binding) ? NULL : binding;
}

static bool is_of_served_pane(const struct console *console, const struct binding *binding)
{
    return strcmp(binding->context, console->pane->name) != 0 &&
           strcmp(binding->context, "any") != 0;
}

/* Does nothing unless the focus is in a pane that serves another. */
static void return_to_served_pane(struct console *console)
{
    if (console_state_typed_pane(console) != console->pane) {
        console_state_show(console, console_state_typed_pane(console));
    }
}

static void edit(struct console *console, const char *bytes)
{
    command_line_feed(bytes);
    char *rest = console->entered.data;
    for (const char *line; (line = text_next_line(&rest));) {
        shell_run(console->shell, line, true);
    }
    buf_truncate(&console->entered, 0);
}

/* Ctrl-Z and Ctrl-\ unkey even where they may not suspend or quit. */
static void send_signal(struct console *console, const struct key *key, int number)
{
    if (burst_guard_refuses_key(console, key->name)) {
        station_escape(console->shell->station);
        key_repeat_disarm(&console->latch_repeat);
    } else {
        display_send_signal(number);
    }
}

static void press(struct console *console, const struct keystroke *stroke, int64_t now_us)
{
    const struct key *key = &stroke->key;
    const char *bytes = stroke->bytes;
    int signal_number = display_key_signal(&console->display, bytes);
    if (signal_number) {
        send_signal(console, key, signal_number);
        return;
    }
    if (text_equal(key->name, "Esc")) {
        escape(console, key, now_us);
        return;
    }
    if (table_key_pressed(&console->shell->table) || answer_takes_key(console, key)) {
        return;
    }
    const struct binding *binding = binding_for(console, key, *bytes);
    if (binding ? is_of_served_pane(console, binding) : key->text[0] != '\0') {
        return_to_served_pane(console);
    }
    if (strcmp(key->name, console->send_repeat.key) != 0) {
        console->send_repeat = (struct key_repeat){0};
    }
    if (binding) {
        run_binding(console, binding, now_us);
    } else if (text_equal(key->name, "Ctrl-L")) {
        console->needs_reset = true;
    } else if (console_state_editing(console)) {
        burst_guard_before_edit(console, key);
        edit(console, bytes);
    } else if (console->pane->takes_text && !burst_guard_takes_pane_key(console, key)) {
        to_pane(console, key, now_us);
    }
}

/* Pasted text is only ever text: it passes no keymap, and holds no Enter. */
static void paste(struct console *console, int64_t now_us)
{
    struct buf *text = &console->keys.paste;
    if (text->length > LINE_LIMIT) {
        console_state_say(
            console, STYLE_BAD,
            "The pasted text is longer than the limit of 4 KiB. Put it in a file and use "
            "'source'.");
        return;
    }
    answer_close(console);
    return_to_served_pane(console);
    buf_add_text(text, "");
    const char *at = text_trim(text->data);
    if (!console_state_editing(console) && console->pane->takes_text &&
        !console->pane->sends_keys) {
        while (*at) {
            struct key key = {0};
            const char *start = at;
            text_next_char(&at);
            memcpy(key.text, start, (size_t)(at - start));
            to_pane(console, &key, now_us);
        }
        return;
    }
    if (!console_state_editing(console)) {
        console->prompting = true;
        command_line_insert(console->pane->sends_keys ? "send " : "");
    }
    command_line_insert(at);
}

/* Returns when a lone Esc must stop the transmitter, if that has not come yet. */
static int64_t stop_early(struct console *console, int64_t now_us)
{
    struct station *station = console->shell->station;
    int64_t since_us = key_decoder_escape_since(&console->keys);
    if (since_us == NEVER || console->escape_acted || !transmit_active(station)) {
        return NEVER;
    }
    int64_t due_us = since_us + (keyer_busy(station) ? ESCAPE_IN_CW_US : ESCAPE_KEYED_US) +
                     clock_wire_us(2, console->display.rate_bps);
    if (now_us < due_us) {
        return due_us;
    }
    station_stop(station);
    console->escape_acted = true;
    return NEVER;
}

/* Whether the key might transmit or quit, and so must wait until it is known to be typed. Any
 * control key might end a line, through the user's inputrc. */
static bool needs_judging(struct console *console, const struct keystroke *stroke)
{
    const struct key *key = &stroke->key;
    if (text_equal(key->name, "Esc")) {
        return false;
    }
    if (display_key_signal(&console->display, stroke->bytes)) {
        return true;
    }
    const struct binding *binding = binding_for(console, key, stroke->bytes[0]);
    if (binding) {
        return burst_guard_forbids(console, binding);
    }
    return console_state_editing(console) ? !key->text[0] : console->pane->sends_keys;
}

static void note_activity(struct console *console, int64_t now_us)
{
    console->dirty = true;
    console->key_us = now_us;
    console->printed = 0;
    if (!console->guard.in_burst) { /* The rest of a burst must not hide the guard's warning. */
        console->flash_until_us = 0;
    }
}

static void act(struct console *console, const struct keystroke *stroke, bool in_burst,
                int64_t now_us)
{
    console->guard.in_burst = in_burst;
    note_activity(console, now_us);
    press(console, stroke, now_us);
    console->guard.in_burst = console->escape_acted = false;
}

static bool is_key_arriving(const struct console *console)
{
    return console->keys.input.length > 0 || console->keys.pasting;
}

static void act_on_judged_keys(struct console *console, int64_t now_us)
{
    struct burst *burst = &console->guard.burst;
    bool more_coming = is_key_arriving(console);
    while (burst_oldest(burst) && !console->shell->quitting) {
        enum pace pace = burst_judge(burst, more_coming, now_us);
        if (pace == PACE_UNDECIDED && needs_judging(console, burst_oldest(burst))) {
            return;
        }
        struct keystroke stroke = burst_take(burst);
        act(console, &stroke, pace == PACE_UNDECIDED ? more_coming : pace == PACE_BURST, now_us);
    }
}

/* Returns false when no whole key or paste is left. */
static bool take_next(struct console *console, struct buf *bytes, int64_t now_us)
{
    struct key_decoder *keys = &console->keys;
    struct keystroke stroke = {0};
    int64_t first_us = keys->first_us;
    keys->no_alt = transmit_active(console->shell->station);
    enum key_decoder_event event = key_decoder_next(keys, now_us, &stroke.key, bytes);
    text_copy(stroke.bytes, sizeof stroke.bytes, buf_text(bytes));
    if (event == KEYS_PASTE) {
        burst_flush(&console->guard.burst);
        console->guard.marks_pastes = true;
        note_activity(console, now_us);
        paste(console, now_us);
        console->escape_acted = false;
    } else if (event == KEYS_KEY &&
               !burst_guard_admit(&console->guard, &stroke, first_us, keys->last_us)) {
        act(console, &stroke, false, now_us);
    }
    act_on_judged_keys(console, now_us);
    return event != KEYS_NONE;
}

int64_t input_handle(struct console *console, int64_t now_us)
{
    struct buf bytes = {0};
    station_clock(console->shell->station, now_us);
    while (!console->shell->quitting && take_next(console, &bytes, now_us)) {
    }
    buf_free(&bytes);
    judge_repeat(console, now_us);
    if (console->shell->quitting) {
        return NEVER;
    }
    int64_t key_us = is_key_arriving(console) ? key_decoder_deadline_us(&console->keys)
                                              : burst_deadline_us(&console->guard.burst);
    return min_i64(min_i64(stop_early(console, now_us), key_us),
                   key_repeat_deadline_us(&console->latch_repeat));
}

void input_discard(struct console *console)
{
    key_decoder_flush(&console->keys);
    burst_flush(&console->guard.burst);
    key_repeat_disarm(&console->latch_repeat);
}
