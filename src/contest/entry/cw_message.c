#include "contest/entry/cw_message.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "contest/rulebook/contest_rules.h"
#include "station/station.h"

enum { MESSAGE_LIMIT = 64 };

const char *const cw_message_style_names[] = {
    [OPERATING_RUN] = "run", [OPERATING_SEARCH] = "search", NULL};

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
    [MACRO_EXCHANGE_1] = {"{exchange1}", NULL},
    [MACRO_EXCHANGE_2] =
        {"{exchange2}", "Your exchange needs a second word. Give all of it with 'exchange TEXT'."},
    [MACRO_EXCHANGE_3] = {"{exchange3}",
                          "Your exchange needs a third word. Give all of it with 'exchange TEXT'."},
};

static struct cw_message *named(const struct messages *messages, const char *name)
{
    for (size_t i = 0; i < messages->count; i++) {
        if (text_equal(messages->list[i].name, name)) {
            return &messages->list[i];
        }
    }
    return NULL;
}

static void put(struct messages *messages, enum operating_style style, const char *name,
                const char *text)
{
    struct cw_message *message = named(messages, name);
    if (!message) {
        messages->list =
            must_grow(messages->list, messages->count, &messages->capacity, sizeof *message);
        message = &messages->list[messages->count++];
        *message = (struct cw_message){0};
        text_copy(message->name, sizeof message->name, name);
    }
    free(message->texts[style]);
    message->texts[style] = must_copy(text);
}

bool cw_message_spell(const char *text, const char *cut_digits, struct buf *out,
                      struct error *error)
{
    struct morse_style style = {.cut_digits = cut_digits};
    struct morse_symbol symbol;
    enum morse_result result;
    while ((result = morse_next(&text, &style, &symbol, error)) == MORSE_SYMBOL) {
        buf_add_text(out, symbol.text);
    }
    return result == MORSE_END;
}

bool cw_message_set(struct messages *messages, enum operating_style style, const char *name,
                    const char *text, struct error *error)
{
    static const char *const samples[MACRO_COUNT] = {"E", "E", "E", "E", "E", "E", "E", "E", "E"};
    if (!contest_is_made_of(name, "-") || strlen(name) >= sizeof messages->list->name) {
        return FAIL(error, FAIL_INVALID, "'%s' cannot name a message. Use a short word.", name);
    }
    if (messages->count == MESSAGE_LIMIT && !named(messages, name)) {
        return FAIL(error, FAIL_INVALID, "There can be at most %d messages.", MESSAGE_LIMIT);
    }
    struct buf expanded = {0};
    struct buf spelt = {0};
    bool good = cw_message_expand(text, samples, &expanded, error) &&
                cw_message_spell(buf_text(&expanded), "", &spelt, error);
    buf_free(&expanded);
    buf_free(&spelt);
    if (good) {
        put(messages, style, name, text);
    }
    return good;
}

const char *cw_message_find(const struct messages *messages, enum operating_style style,
                            const char *name)
{
    const struct cw_message *message = named(messages, name);
    return message ? message->texts[style] : NULL;
}

void cw_message_add_usual(struct messages *messages)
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
        put(messages, OPERATING_RUN, usual[i].name, usual[i].run);
        put(messages, OPERATING_SEARCH, usual[i].name,
            usual[i].search ? usual[i].search : usual[i].run);
    }
}

void cw_message_merge(struct messages *to, const struct messages *from)
{
    for (size_t i = 0; i < from->count; i++) {
        for (enum operating_style style = 0; style < OPERATING_COUNT; style++) {
            if (from->list[i].texts[style]) {
                put(to, style, from->list[i].name, from->list[i].texts[style]);
            }
        }
    }
}

void cw_message_free(struct messages *messages)
{
    for (size_t i = 0; i < messages->count; i++) {
        free(messages->list[i].texts[OPERATING_RUN]);
        free(messages->list[i].texts[OPERATING_SEARCH]);
    }
    free(messages->list);
    *messages = (struct messages){0};
}

bool cw_message_expand(const char *text, const char *const values[MACRO_COUNT], struct buf *out,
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
                        "{exchange}, {exchange1} to {exchange3}, or {sent}.",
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
