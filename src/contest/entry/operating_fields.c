/* Typing into the entry's fields, with what the log and the reference files know of the station. */
#include <string.h>

#include "base/fingerprint.h"
#include "base/text.h"
#include "contest/entry/operating_parts.h"

/* Another for each log that is opened, and after each contact that is added or corrected. */
static uint64_t log_version(const struct contest_log *contest_log)
{
    const struct logfile *log = contest_log->log;
    return (contest_log->openings << 40) + (log ? log->book.count + log->book.changes : 0);
}

/* A check's condition can ask for the band, the mode, and our own call and exchange. */
static uint64_t sources_version(const struct contest_log *contest_log)
{
    const struct reference_files *lookup = &contest_log->lookup;
    struct contact now = contest_log_now(contest_log, 0);
    uint64_t hash = fingerprint_add(log_version(contest_log), now.mode);
    hash = fingerprint_add(hash, contest_log->rules_loaded + lookup->countries_loaded +
                                     lookup->histories_loaded);
    hash = fingerprint_add_text(hash, now.band ? now.band->name : "");
    return fingerprint_add_text(fingerprint_add_text(hash, contest_log->callsign.text),
                                contest_log->exchange);
}

static struct expected_exchange expected_of(const struct operating *op, const struct entry *entry)
{
    bool kept = op->expected.contest && op->expected_from == sources_version(op->contest_log) &&
                strcmp(op->expected.call.text, entry->call.text) == 0;
    return kept ? op->expected : expected_exchange_of(op->contest_log, entry->call.text);
}

/* An earlier contact shows only what was logged. */
static void fill_in(const struct operating *op, struct entry *entry)
{
    if (!op->revisit.active) {
        struct expected_exchange expected = expected_of(op, entry);
        entry_expect(entry, &expected);
    }
}

static void update_expected(struct operating *op)
{
    op->expected = expected_of(op, &op->entry);
    op->expected_from = sources_version(op->contest_log);
    fill_in(op, &op->entry);
}

static void end_word(const struct operating *op, struct entry *entry, bool stays)
{
    if (entry->word.stage == WORD_BEGUN && entry->at != AT_CALL) {
        struct expected_exchange expected = expected_of(op, entry);
        entry_end_word(entry, &expected, stays);
        fill_in(op, entry);
    }
}

static void go_on_to_exchange(struct entry *entry, const struct contest *contest)
{
    entry_arrive(entry, entry_neighbour(entry, contest, 1, false));
    entry->moved_by_enter = true;
}

static bool has_sent_finished_call(const struct entry *entry)
{
    return entry->finishing_call && strcmp(entry->call.text, entry->call_sent.text) == 0;
}

struct entry operating_sorted_entry(const struct operating *op)
{
    struct entry entry = op->entry;
    end_word(op, &entry, false);
    if (has_sent_finished_call(&entry)) {
        go_on_to_exchange(&entry, &op->contest_log->contest);
    }
    return entry;
}

void operating_end_typing(struct operating *op)
{
    update_expected(op);
    op->entry = operating_sorted_entry(op);
}

void operating_update_fields(struct operating *op)
{
    const struct contest *contest = &op->contest_log->contest;
    if (op->entry.at >= (int)contest->field_count) {
        entry_go(&op->entry, AT_CALL);
    }
    if (op->expected_from != sources_version(op->contest_log)) {
        update_expected(op);
    }
    if (has_sent_finished_call(&op->entry) && !keyer_busy(op->contest_log->station)) {
        go_on_to_exchange(&op->entry, contest);
    }
}

/* Whether a character that is typed just after Enter is the rest of the call. Nobody sends an
 * exchange while the call is still going out. */
static bool finishes_call(const struct operating *op, char character)
{
    const struct entry *entry = &op->entry;
    const char *call = entry->call.text;
    bool has_digit = strpbrk(call, "0123456789");
    bool partial = !calls_is_complete(call) && (has_digit || strlen(call) < strlen("RAEM"));
    if (entry->at == AT_CALL || !entry->moved_by_enter || entry->accepted) {
        return false;
    }
    if (text_is_digit(character)) {
        return !has_digit && strlen(call) <= 2;
    }
    return (text_is_letter(character) || character == '/') &&
           (partial || operating_is_sending_call(op));
}

/* A digit after the finished call is the exchange, unless the call is being typed anew. */
static bool begins_exchange(const struct entry *entry, char character)
{
    const char *call = entry->call.text;
    const char *word = call + entry->word.start;
    size_t length = strlen(word);
    bool anew =
        entry->word.start > 0 && strncmp(call, word, length) == 0 && text_is_digit(call[length]);
    return entry->finishing_call && text_is_digit(character) && calls_is_complete(call) && !anew &&
           !strchr(word, '/');
}

bool operating_has_offer(const struct operating *op)
{
    return *op->offer.call.text && !op->offer.declined && !op->revisit.active &&
           op->entry.at == AT_CALL && entry_is_empty(&op->entry);
}

struct entry operating_entry_with_offer(const struct operating *op)
{
    struct entry entry = op->entry;
    entry_fill(&entry, op->offer.call.text);
    fill_in(op, &entry);
    return entry;
}

/* The station is to be called, so Enter must not answer it as a caller. */
static void take_offered_call(struct operating *op)
{
    op->entry = operating_entry_with_offer(op);
    update_expected(op);
    if (op->style == OPERATING_RUN) {
        operating_switch(op, OPERATING_SEARCH);
    }
}

static void type_character(struct operating *op, const char *character)
{
    struct entry *entry = &op->entry;
    if (*character == ' ' && operating_has_offer(op)) {
        take_offered_call(op);
    }
    struct expected_exchange expected = expected_of(op, entry);
    struct call_sign before = entry->call;
    expected.lasting = op->revisit.active ? 0 : expected.lasting;
    if (finishes_call(op, *character)) {
        entry_arrive(entry, AT_CALL);
        entry->finishing_call = true;
    } else if (begins_exchange(entry, *character)) {
        go_on_to_exchange(entry, expected.contest);
    }
    if (*character == ' ') {
        entry_space(entry, &expected);
    } else {
        entry_type(entry, &expected, character);
    }
    update_expected(op);
    if (entry->finishing_call && strcmp(before.text, entry->call.text) != 0) {
        operating_extend_call(op);
    }
}

void operating_type(struct operating *op, const char *text)
{
    struct station *station = op->contest_log->station;
    /* Someone is answering, and the next CQ has begun over them. */
    if (op->auto_cq.interrupted && keyer_busy(station)) {
        station_stop(station);
    }
    op->auto_cq.interrupted = op->revisit.delete_armed = false;
    op->auto_cq.left = 0;
    while (*text) {
        const char *start = text;
        char character[5];
        text_next_char(&text);
        text_format(character, sizeof character, "%.*s", (int)(text - start), start);
        type_character(op, character);
    }
}

void operating_erase(struct operating *op, int direction)
{
    entry_erase(&op->entry, direction);
    update_expected(op);
}

void operating_tab(struct operating *op, int direction)
{
    end_word(op, &op->entry, true);
    entry_go(&op->entry, entry_neighbour(&op->entry, &op->contest_log->contest, direction, true));
}

/* A word that has gone to another field is still being typed there. */
static int unfinished_field(const struct entry *typed, const struct entry *sorted)
{
    if (typed->word.stage != WORD_BEGUN || typed->at == AT_CALL) {
        return AT_CALL;
    }
    for (int at = 0; at < FIELD_LIMIT; at++) {
        if (text_equal(entry_text(sorted, at), entry_text(typed, typed->at))) {
            return at;
        }
    }
    return AT_CALL;
}

struct entry_warning operating_warning_of(const struct operating *op, const struct entry *entry,
                                          int unfinished)
{
    struct expected_exchange expected = expected_of(op, entry);
    return entry_warning_of(op->contest_log, &expected, &entry->received, unfinished);
}

struct entry_warning operating_warning(const struct operating *op)
{
    struct entry sorted = operating_sorted_entry(op);
    return operating_warning_of(op, &sorted, unfinished_field(&op->entry, &sorted));
}

bool operating_in_free_text(const struct operating *op)
{
    return op->entry.at != AT_CALL &&
           contest_is_free_text(op->contest_log->contest.fields[op->entry.at].kind);
}

void operating_matches(const struct operating *op, struct likely_calls *likely)
{
    static const struct calls none;
    const struct contest_log *contest_log = op->contest_log;
    const struct calls *const lists[] = {
        [MATCHES_IN_LOG] = contest_log->log ? &contest_log->log->book.calls : &none,
        &contest_log->lookup.history.calls,
        &contest_log->lookup.calls,
    };
    const char *part = op->entry.call.text;
    likely->count = 0;
    if (strlen(part) >= 2 && !entry_holds_frequency(&op->entry)) {
        calls_rank(lists, COUNT_OF(lists), part, likely);
    }
}

bool operating_take_offer(struct operating *op, struct error *error)
{
    struct entry *entry = &op->entry;
    struct likely_calls likely;
    if (operating_has_offer(op)) {
        take_offered_call(op);
        return true;
    }
    operating_end_typing(op);
    struct entry_warning warning = operating_warning(op);
    if (*warning.nearest.text) {
        entry_go(entry, warning.field);
        entry_fill(entry, warning.nearest.text);
        entry_arrive(entry, warning.field);
        return true;
    }
    operating_matches(op, &likely);
    if (likely.count == 0) {
        return FAIL(error, FAIL_INVALID, "No known call contains '%s'.", entry->call.text);
    }
    entry_go(entry, AT_CALL);
    entry_fill(entry, likely.calls[0].sign.text);
    update_expected(op);
    return true;
}

void operating_begin_anew(struct operating *op)
{
    op->entry = op->revisit.active ? op->revisit.waiting : ENTRY_EMPTY;
    op->revisit.active = op->revisit.delete_armed = false;
    op->saying = 0;
    op->answer = (struct answer){0};
}

void operating_cancel(struct operating *op)
{
    op->offer.declined |= operating_has_offer(op);
    if (!op->revisit.active && !entry_is_empty(&op->entry)) {
        op->wiped = (struct wiped_entry){op->entry, log_version(op->contest_log), false};
    }
    operating_begin_anew(op);
}

void operating_wipe(struct operating *op)
{
    if (op->revisit.active || !entry_is_empty(&op->entry)) {
        operating_cancel(op);
        return;
    }
    bool undoes = op->wiped.lost || op->wiped.log_version == log_version(op->contest_log);
    op->entry = undoes ? op->wiped.entry : ENTRY_EMPTY;
    op->wiped = (struct wiped_entry){.entry = ENTRY_EMPTY};
}
