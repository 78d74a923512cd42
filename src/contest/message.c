#include "contest/message.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "contest/contest.h"
#include "station/cw/morse.h"

enum { MESSAGE_LIMIT = 64 };

const char *const message_tactic_names[] = {"run", "search", NULL};

static const struct {
    const char *name;
    const char *lacking; /* NULL if it always has a value, or lacks only the exchange */
} macros[MACRO_COUNT] = {
    [MACRO_MYCALL] = {"{mycall}", "Your call is not set. Give it with 'callsign CALL'."},
    [MACRO_CALL] = {"{call}", "There is no call to send. Type one first."},
    [MACRO_REPORT] = {"{report}", NULL},
    [MACRO_SERIAL] = {"{serial}", NULL},
    [MACRO_EXCHANGE] = {"{exchange}",
                        "Your exchange is not set. Give the command 'exchange TEXT'."},
    [MACRO_SENT] = {"{sent}", NULL},
};

static struct message *named(const struct messages *messages, const char *name)
{
    for (size_t i = 0; i < messages->count; i++) {
        if (text_equal(messages->list[i].name, name)) {
            return &messages->list[i];
        }
    }
    return NULL;
}

static void put(struct messages *messages, enum tactic tactic, const char *name, const char *text)
{
    struct message *message = named(messages, name);
    if (!message) {
        messages->list =
            must_grow(messages->list, messages->count, &messages->capacity, sizeof *message);
        message = &messages->list[messages->count++];
        *message = (struct message){0};
        text_copy(message->name, sizeof message->name, name);
    }
    free(message->texts[tactic]);
    message->texts[tactic] = must_copy(text);
}

bool message_spell(const char *text, const char *cut_digits, struct buf *out, struct error *error)
{
    struct morse_style style = {.cut_digits = cut_digits};
    struct morse_symbol symbol;
    enum morse_result result;
    while ((result = morse_next(&text, &style, &symbol, error)) == MORSE_SYMBOL) {
        buf_add_text(out, symbol.text);
    }
    return result == MORSE_END;
}

bool message_set(struct messages *messages, enum tactic tactic, const char *name, const char *text,
                 struct error *error)
{
    static const char *const samples[MACRO_COUNT] = {"E", "E", "E", "E", "E", "E"};
    if (!contest_is_made_of(name, "-") || strlen(name) >= sizeof messages->list->name) {
        return FAIL(error, FAIL_INVALID, "'%s' cannot name a message. Use a short word.", name);
    }
    if (messages->count == MESSAGE_LIMIT && !named(messages, name)) {
        return FAIL(error, FAIL_INVALID, "There can be at most %d messages.", MESSAGE_LIMIT);
    }
    struct buf expanded = {0};
    struct buf spelt = {0};
    bool good = message_expand(text, samples, &expanded, error) &&
                message_spell(buf_text(&expanded), "", &spelt, error);
    buf_free(&expanded);
    buf_free(&spelt);
    if (good) {
        put(messages, tactic, name, text);
    }
    return good;
}

const char *message_find(const struct messages *messages, enum tactic tactic, const char *name)
{
    const struct message *message = named(messages, name);
    return message ? message->texts[tactic] : NULL;
}

void message_add_usual(struct messages *messages)
{
    static const struct {
        const char *name;
        const char *run;
        const char *search; /* NULL for the same */
    } usual[] = {
        {"cq", "CQ TEST {mycall} {mycall}", NULL},
        {"exchange", "{sent}", NULL},
        {"tu", "TU {mycall}", "TU"},
        {"my-call", "{mycall}", NULL},
        {"their-call", "{call}", NULL},
        {"call-them", "{call} DE {mycall}", NULL},
        {"before", "{call} QSO B4 {mycall}", "QSO B4"},
        {"query", "?", NULL},
        {"again", "AGN?", NULL},
        {"number", "NR?", NULL},
    };
    for (size_t i = 0; i < COUNT_OF(usual); i++) {
        put(messages, TACTIC_RUN, usual[i].name, usual[i].run);
        put(messages, TACTIC_SEARCH, usual[i].name,
            usual[i].search ? usual[i].search : usual[i].run);
    }
}

void message_merge(struct messages *to, const struct messages *from)
{
    for (size_t i = 0; i < from->count; i++) {
        for (enum tactic tactic = 0; tactic < TACTIC_COUNT; tactic++) {
            if (from->list[i].texts[tactic]) {
                put(to, tactic, from->list[i].name, from->list[i].texts[tactic]);
            }
        }
    }
}

void message_free(struct messages *messages)
{
    for (size_t i = 0; i < messages->count; i++) {
        free(messages->list[i].texts[TACTIC_RUN]);
        free(messages->list[i].texts[TACTIC_SEARCH]);
    }
    free(messages->list);
    *messages = (struct messages){0};
}

bool message_expand(const char *text, const char *const values[MACRO_COUNT], struct buf *out,
                    struct error *error)
{
    for (const char *brace; (brace = strchr(text, '{'));) {
        enum macro macro = 0;
        while (macro < MACRO_COUNT && !text_starts(brace, macros[macro].name)) {
            macro++;
        }
        if (macro == MACRO_COUNT) {
            return FAIL(error, FAIL_INVALID,
                        "'%.*s' is not a macro. Use {mycall}, {call}, {report}, {serial}, "
                        "{exchange} or {sent}.",
                        (int)strcspn(brace, " "), brace);
        }
        if (!values[macro]) {
            macro = macros[macro].lacking ? macro : MACRO_EXCHANGE;
            return FAIL(error, FAIL_INVALID, "%s", macros[macro].lacking);
        }
        buf_printf(out, "%.*s%s", (int)(brace - text), text, values[macro]);
        text = brace + strlen(macros[macro].name);
    }
    buf_add_text(out, text);
    return true;
}
