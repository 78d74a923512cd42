#include "contest/entry.h"

#include <string.h>

#include "base/text.h"
#include "radio/frequency.h"

const char *entry_text(const struct entry *entry, int at)
{
    return at == AT_CALL ? entry->call.text : entry->received.values[at].text;
}

static char *current(struct entry *entry)
{
    return entry->at == AT_CALL ? entry->call.text : entry->received.values[entry->at].text;
}

static size_t current_size(const struct entry *entry)
{
    return entry->at == AT_CALL ? CALL_SIZE : ADIF_VALUE_SIZE;
}

bool entry_is_empty(const struct entry *entry)
{
    for (int at = AT_CALL; at < FIELD_LIMIT; at++) {
        if (*entry_text(entry, at)) {
            return false;
        }
    }
    return true;
}

bool entry_holds_frequency(const struct entry *entry)
{
    const char *text = entry->call.text;
    return frequency_is_meant(text) && text[strspn(text, "0123456789.,")] == '\0';
}

void entry_go(struct entry *entry, int at)
{
    entry->at = at;
    entry->cursor = strlen(current(entry));
    entry->moved_by_enter = false;
}

void entry_fill(struct entry *entry, const char *text)
{
    text_copy(current(entry), current_size(entry), text);
    entry_go(entry, entry->at);
}

int entry_neighbour(const struct entry *entry, const struct contest *contest, int direction,
                    bool with_reports)
{
    int places = (int)contest->field_count + 1;
    int at = entry->at;
    do {
        at = (at + 1 + direction + places) % places - 1;
    } while (at != AT_CALL && !with_reports && contest->fields[at].kind == FIELD_REPORT);
    return at;
}

void entry_type(struct entry *entry, const struct contest *contest, const char *character)
{
    bool free_text = entry->at != AT_CALL && contest_is_free_text(contest->fields[entry->at].kind);
    bool usable = free_text ? adif_can_hold(ENCODING_UTF8, character)
                            : contest_is_made_of(character, entry->at == AT_CALL ? "/?.," : "/+-.");
    char *text = current(entry);
    size_t length = strlen(character);
    if (!usable || strlen(text) + length >= current_size(entry)) {
        return;
    }
    char *at = text + entry->cursor;
    memmove(at + length, at, strlen(at) + 1);
    for (size_t i = 0; i < length; i++) {
        at[i] = character[i];
    }
    if (!free_text) {
        *at = text_upper(*at);
    }
    entry->cursor += length;
    entry->moved_by_enter = false;
}

void entry_move(struct entry *entry, int direction)
{
    const char *text = current(entry);
    while (direction < 0 ? entry->cursor > 0 : text[entry->cursor] != '\0') {
        entry->cursor += (size_t)direction;
        if (((uint8_t)text[entry->cursor] & 0xC0) != 0x80) {
            break;
        }
    }
}

void entry_erase(struct entry *entry, int direction)
{
    char *text = current(entry);
    size_t before = entry->cursor;
    entry_move(entry, direction);
    size_t from = direction < 0 ? before : entry->cursor;
    entry->cursor = direction < 0 ? entry->cursor : before;
    memmove(text + entry->cursor, text + from, strlen(text + from) + 1);
}

static bool check_exchange(const struct entry *entry, const struct contest *contest,
                           struct received *received, int *at, struct error *error)
{
    *received = (struct received){0};
    for (*at = 0; *at < (int)contest->field_count; ++*at) {
        const struct contest_field *field = &contest->fields[*at];
        struct adif_value typed = entry->received.values[*at];
        const char *text = text_trim(typed.text);
        if ((*text || field->kind != FIELD_REPORT) &&
            !contest_check(field, text, &received->values[*at], error)) {
            return false;
        }
    }
    *at = entry->at;
    return true;
}

bool entry_check(const struct entry *entry, const struct contest *contest, struct call_sign *call,
                 struct received *received, int *at, struct error *error)
{
    *at = AT_CALL;
    if (!*entry->call.text) {
        return FAIL(error, FAIL_INVALID, "There is no call to log. Type one first.");
    }
    return calls_parse(entry->call.text, call, error) &&
           check_exchange(entry, contest, received, at, error);
}

/* The state of the exchange, as Enter sees it. */
struct exchange_state {
    bool whole;
    int wanted; /* the first field that is wrong or missing, else the first of all */
    bool typed; /* something is in that field */
};

static struct exchange_state exchange_state_of(const struct entry *entry,
                                               const struct contest *contest)
{
    struct exchange_state exchange = {0};
    struct received received;
    struct error ignored;
    exchange.whole = check_exchange(entry, contest, &received, &exchange.wanted, &ignored);
    if (exchange.whole && entry->at == AT_CALL) {
        exchange.wanted = entry_neighbour(entry, contest, 1, false);
    }
    exchange.typed = exchange.wanted != AT_CALL && *entry_text(entry, exchange.wanted);
    return exchange;
}

static struct entry_step sending(const char *first, const char *second, int move_to)
{
    return (struct entry_step){.messages = {first ? first : second, first ? second : NULL},
                               .move_to = move_to};
}

/* Logs and sends, or says what is wrong. */
static struct entry_step finishing(const struct entry *entry, const struct contest *contest,
                                   const char *first, const char *second)
{
    struct entry_step step = sending(first, second, AT_CALL);
    struct call_sign call;
    struct received received;
    step.logs = entry_check(entry, contest, &call, &received, &step.move_to, &step.refusal);
    return step;
}

static struct entry_step step_in_run(const struct entry *entry, const struct contest *contest,
                                     struct exchange_state exchange)
{
    bool corrected = strcmp(entry->call.text, entry->call_sent.text) != 0;
    if (strchr(entry->call.text, '?')) {
        return sending("their-call", NULL, AT_CALL);
    }
    if (!(entry->said & SAID_EXCHANGE) || (!exchange.whole && entry->at == AT_CALL)) {
        return sending("their-call", "exchange", exchange.wanted);
    }
    if (!exchange.whole && !exchange.typed) {
        return sending(exchange.wanted == entry->at ? "again" : NULL, NULL, exchange.wanted);
    }
    bool thanked = (entry->said & SAID_THANKS) && !corrected;
    return finishing(entry, contest, corrected ? "their-call" : NULL, thanked ? NULL : "tu");
}

static struct entry_step step_in_search(const struct entry *entry, const struct contest *contest,
                                        struct exchange_state exchange)
{
    bool answered = entry->said & SAID_EXCHANGE;
    if (!answered && !(entry->said & SAID_MY_CALL)) {
        return sending("my-call", NULL, exchange.wanted);
    }
    if (!exchange.whole && !exchange.typed) {
        bool stuck = exchange.wanted == entry->at || entry->at == AT_CALL;
        const char *prompt = answered ? "again" : "my-call";
        return sending(stuck ? prompt : NULL, NULL, exchange.wanted);
    }
    return finishing(entry, contest, answered ? NULL : "exchange", NULL);
}

struct entry_step entry_next_step(const struct entry *entry, const struct contest *contest,
                                  enum operating_style style, bool sends)
{
    if (entry_holds_frequency(entry)) {
        return (struct entry_step){.tunes = true, .move_to = AT_CALL};
    }
    if (!*entry->call.text) {
        const char *call = style == OPERATING_RUN ? "cq" : "my-call";
        return sending(sends ? call : NULL, NULL, AT_CALL);
    }
    struct exchange_state exchange = exchange_state_of(entry, contest);
    if (sends) {
        return style == OPERATING_RUN ? step_in_run(entry, contest, exchange)
                                      : step_in_search(entry, contest, exchange);
    }
    return !exchange.typed && exchange.wanted != entry->at ? sending(NULL, NULL, exchange.wanted)
                                                           : finishing(entry, contest, NULL, NULL);
}

unsigned entry_note(struct entry *entry, const struct contest *contest, const char *message)
{
    unsigned before = entry->said;
    bool working = *entry->call.text; /* With no call, a message is a repeat for the last one. */
    if (text_equal(message, "my-call") || text_equal(message, "call-them")) {
        entry->said |= SAID_MY_CALL;
    } else if (working && text_equal(message, "exchange")) {
        entry->said |= SAID_EXCHANGE;
    } else if (working && text_equal(message, "tu") && exchange_state_of(entry, contest).whole) {
        entry->said |= SAID_THANKS;
    }
    if (text_equal(message, "their-call") || text_equal(message, "call-them") ||
        (text_equal(message, "exchange") && !*entry->call_sent.text)) {
        entry->call_sent = entry->call;
    }
    return entry->said & ~before;
}
