#include "contest/entry/entry_step.h"

#include <string.h>

#include "base/text.h"

/* The state of the exchange, as Enter sees it. */
struct exchange_state {
    bool whole;
    int wanted;   /* the first field that is wrong or missing, else the first of all */
    bool typed;   /* something is typed in that field */
    bool assumed; /* it is whole, but all filled in, and the operator has not touched it */
};

static struct exchange_state exchange_state_of(const struct entry *entry,
                                               const struct contest *contest)
{
    struct exchange_state exchange = {0};
    struct received received;
    struct error ignored;
    exchange.whole = entry_check_exchange(entry, contest, &received, &exchange.wanted, &ignored);
    if (exchange.whole && entry->at == AT_CALL) {
        exchange.wanted = entry_neighbour(entry, contest, 1, false);
    }
    exchange.typed = exchange.wanted != AT_CALL && *entry_text(entry, exchange.wanted) &&
                     !entry_is_filled_in(entry, exchange.wanted);
    exchange.assumed = exchange.whole && entry->filled && !entry->accepted;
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
    bool copied = exchange.whole && !exchange.assumed;
    if (!(entry->said & SAID_EXCHANGE) || (!copied && entry->at == AT_CALL)) {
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
    /* In a pile-up Enter is pressed again and again, and must not log a station that never came
     * back. */
    if ((!exchange.whole && !exchange.typed) || (exchange.assumed && !answered)) {
        bool stuck = exchange.wanted == entry->at || entry->at == AT_CALL;
        const char *prompt = answered ? "again" : "my-call";
        return sending(stuck ? prompt : NULL, NULL, exchange.wanted);
    }
    return finishing(entry, contest, answered ? NULL : "exchange", NULL);
}

struct entry_step entry_step_next(const struct entry *entry, const struct contest *contest,
                                  enum operating_style style, bool sends)
{
    enum mode mode = MODE_UNKNOWN;
    if (entry_holds_frequency(entry) || entry_holds_mode(entry, &mode)) {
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
    if (strchr(entry->call.text, '?') && entry->at == AT_CALL) {
        return sending(NULL, NULL, AT_CALL);
    }
    bool copied = exchange.typed || (exchange.whole && entry->accepted && entry->filled);
    return !copied && exchange.wanted != entry->at ? sending(NULL, NULL, exchange.wanted)
                                                   : finishing(entry, contest, NULL, NULL);
}

struct entry_step entry_step_answer(const struct entry *entry, const struct contest *contest,
                                    bool sends)
{
    enum mode mode = MODE_UNKNOWN;
    if (!*entry->call.text || entry_holds_frequency(entry) || entry_holds_mode(entry, &mode)) {
        struct entry_step step = sending(NULL, NULL, AT_CALL);
        error_set(&step.refusal, FAIL_INVALID, "There is no call to answer. Type one first.");
        return step;
    }
    if (strchr(entry->call.text, '?')) {
        return sending(sends ? "their-call" : NULL, NULL, AT_CALL);
    }
    int wanted = exchange_state_of(entry, contest).wanted;
    return sends ? sending("their-call", "exchange", wanted) : sending(NULL, NULL, wanted);
}

struct entry_step entry_step_thank(const struct entry *entry, const struct contest *contest,
                                   enum operating_style style, bool sends)
{
    bool corrected = style == OPERATING_RUN && *entry->call_sent.text &&
                     strcmp(entry->call.text, entry->call_sent.text) != 0;
    return finishing(entry, contest, sends && corrected ? "their-call" : NULL, sends ? "tu" : NULL);
}

unsigned entry_step_note(struct entry *entry, const struct contest *contest, const char *message)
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
    if (working && entry->at == AT_CALL && strchr(entry->call_sent.text, '?')) {
        entry_arrive(entry, AT_CALL);
    }
    return entry->said & ~before;
}
