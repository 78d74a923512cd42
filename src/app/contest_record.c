#include "app/contest_record.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

bool contest_record_is_in_contest(const struct contest_state *state)
{
    const char *name = state->contest_log.contest.name;
    return (state->chosen || state->pane_wants) && *name && !text_equal(name, "general");
}

static void add_line(struct buf *out, const char *command, const char *value)
{
    if (*value) {
        buf_printf(out, "%s ", command);
        lexer_quote(out, value);
        buf_add_char(out, '\n');
    }
}

static void add_path(struct buf *out, const char *command, const char *folder, const char *given)
{
    struct path expanded = path_expand(given);
    struct path path = expanded;
    if (*expanded.text && *expanded.text != '/') {
        text_format(path.text, sizeof path.text, "%s/%s", folder, expanded.text);
    }
    add_line(out, command, path.text);
}

/* For a contest or a keymap, which is a file if its name has a slash. */
static void add_name(struct buf *out, const char *command, const char *folder, const char *name)
{
    if (strchr(name, '/')) {
        add_path(out, command, folder, name);
    } else {
        add_line(out, command, name);
    }
}

static void add_reference(struct buf *out, const char *command, const char *folder,
                          const struct path *given)
{
    if (text_equal(given->text, "none")) {
        add_line(out, command, "none");
    } else {
        add_path(out, command, folder, given->text);
    }
}

static void add_messages(struct buf *out, const struct messages *messages)
{
    for (size_t i = 0; i < messages->count; i++) {
        for (enum operating_style style = 0; style < OPERATING_COUNT; style++) {
            const struct cw_message *message = &messages->list[i];
            if (message->texts[style]) {
                buf_printf(out, "message %s %s ", cw_message_style_names[style], message->name);
                lexer_quote(out, message->texts[style]);
                buf_add_char(out, '\n');
            }
        }
    }
}

static void add_header(struct buf *out, const struct cabrillo *header)
{
    for (size_t i = 0; i < CABRILLO_TAG_COUNT; i++) {
        if (header->values[i].length == 0) {
            continue;
        }
        char command[64];
        char *lines = must_copy(header->values[i].data);
        char *rest = lines;
        text_format(command, sizeof command, "cabrillo %s", cabrillo_tags[i].name);
        for (const char *line; (line = text_next_line(&rest));) {
            add_line(out, command, line);
        }
        free(lines);
    }
}

void contest_record_write(const struct contest_state *state, const char *folder, struct buf *out)
{
    const struct contest_log *contest_log = &state->contest_log;
    const char *keymap = state->shell->keymap.name;
    const char *slash = strrchr(state->chosen_name.text, '/');
    /* An import can bring other rules than those that were chosen. */
    if (slash && text_equal(slash + 1, contest_log->contest.name)) {
        add_path(out, "contest", folder, state->chosen_name.text);
    } else if (state->chosen || contest_record_is_in_contest(state)) {
        add_line(out, "contest", contest_log->contest.name);
    }
    add_path(out, "log open", folder, state->log_path.text);
    add_line(out, "callsign", contest_log->callsign.text);
    add_line(out, "exchange", contest_log->exchange);
    add_line(out, "locator", state->locator.text);
    add_line(out, "entry mode", state->op.style == OPERATING_SEARCH ? "search" : "");
    add_line(out, "enter-sends", state->op.enter_sends ? "" : "off");
    add_messages(out, &state->own_messages);
    add_header(out, &contest_log->header);
    add_reference(out, "call-file", folder, &contest_log->lookup.given[REFERENCE_CALLS]);
    add_reference(out, "country-file", folder, &contest_log->lookup.given[REFERENCE_COUNTRIES]);
    add_reference(out, "call-history", folder, &contest_log->lookup.given[REFERENCE_HISTORY]);
    add_name(out, "keymap", folder, text_equal(keymap, "default") ? "" : keymap);
    if (contest_log->log && contest_log->next_serial != contest_log->log->book.last_serial + 1 &&
        contest_sends(&contest_log->contest, SENT_SERIAL)) {
        add_line(out, "log serial", number_text(contest_log->next_serial, 0).text);
    }
}

void contest_record_write_own_log(const struct contest_state *state, const char *folder,
                                  struct buf *out)
{
    if (!*state->log_path.text) {
        add_path(out, "log open", folder, state->contest_log.log->path.text);
    }
}

bool contest_record_may_hold(const char *command)
{
    static const char *const commands[] = {
        "contest",      "log open", "callsign",    "exchange",  "locator",
        "entry mode",   "message",  "cabrillo",    "call-file", "country-file",
        "call-history", "keymap",   "enter-sends", NULL};
    return cmd_contest_choice(commands, command) >= 0;
}

void contest_record_key(const struct call *call, struct buf *key)
{
    const char *name = call->command->name;
    size_t words = text_equal(name, "message") ? 2 : text_equal(name, "cabrillo");
    buf_printf(key, "%s ", name);
    for (size_t i = 0; i < words && i < call->count; i++) {
        buf_printf(key, "%s ", call->words[i]);
    }
}

const char *contest_record_find(const char *record, const char *key)
{
    for (const char *line = record; *line; line = strchr(line, '\n') + 1) {
        if (text_starts(line, key)) {
            return line;
        }
    }
    return NULL;
}
