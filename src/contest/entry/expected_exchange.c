#include "contest/entry/expected_exchange.h"

#include <string.h>

#include "base/text.h"
#include "contest/reference/call_parts.h"

enum { MOST_COLUMNS = 5, NO_COLUMN = HISTORY_COLUMN_COUNT };

bool expected_exchange_allows(const struct expected_exchange *expected, size_t field,
                              const char *value)
{
    const struct contest *contest = expected->contest;
    struct adif_value tidied;
    if (!*value || !text_copy(tidied.text, sizeof tidied.text, value) ||
        !contest_tidy(&contest->fields[field], &tidied)) {
        return false;
    }
    calls_make_upper(tidied.text);
    return !expected->allowed[field] ||
           word_sets_find(&contest->scoring.words, expected->allowed[field], tidied.text);
}

const char *expected_exchange_completion(const struct expected_exchange *expected, size_t field,
                                         const char *text)
{
    const struct word_sets *words = &expected->contest->scoring.words;
    const char *word = NULL;
    size_t at = 0;
    do {
        word = word_sets_next(words, expected->allowed[field], &at);
    } while (word && !text_starts(word, text));
    return word;
}

const char *expected_exchange_nearest(const struct expected_exchange *expected, size_t field,
                                      const char *text)
{
    const char *completion = expected_exchange_completion(expected, field, text);
    return completion ? completion
                      : word_sets_nearest(&expected->contest->scoring.words,
                                          expected->allowed[field], calls_fold(text).text);
}

int expected_exchange_zone(const struct contest_log *contest_log, const char *call, size_t field)
{
    enum field_kind kind = contest_log->contest.fields[field].kind;
    bool zoned = kind == FIELD_CQ_ZONE || kind == FIELD_ITU_ZONE || kind == FIELD_ITU_OR_WORD;
    const struct country *country = zoned ? contest_log_country(contest_log, call) : NULL;
    if (!country) {
        return 0;
    }
    return kind == FIELD_CQ_ZONE ? country->cq_zone : country->itu_zone;
}

static void find_allowed(const struct contest_log *contest_log, const char *call,
                         struct expected_exchange *expected)
{
    const struct entrant entrant = {&contest_log->contest, &contest_log->lookup.countries,
                                    contest_log->callsign.text, contest_log->exchange, ""};
    struct contact now = contest_log_now(contest_log, 0);
    struct contact_facts facts;
    contact_facts_begin(&facts, &entrant);
    contact_facts_take(&facts, call, &now, &expected->likely);
    for (size_t field = 0; field < contest_log->contest.field_count; field++) {
        expected->allowed[field] = contact_facts_allowed(&facts, field);
    }
}

/* A field whose check allows just any number holds a serial number for this station. */
static bool is_new_each_time(const struct expected_exchange *expected, size_t field)
{
    const struct word_sets *words = &expected->contest->scoring.words;
    enum field_kind kind = expected->contest->fields[field].kind;
    word_set allowed = expected->allowed[field];
    size_t at = 0;
    return kind == FIELD_REPORT || kind == FIELD_SERIAL || kind == FIELD_TEXT ||
           (allowed && word_sets_find(words, allowed, "1") && !word_sets_next(words, allowed, &at));
}

/* The columns of a call history that may hold the field, best first, and ended by NO_COLUMN. */
static const int *columns_for(const struct contest_field *field)
{
    static const struct {
        const char *adif;
        int columns[MOST_COLUMNS];
    } by_name[] = {
        {"NAME", {HISTORY_NAME, NO_COLUMN}},
        {"CHECK", {HISTORY_CK, NO_COLUMN}},
        {"ARRL_SECT", {HISTORY_SECT, NO_COLUMN}},
        {"STATE", {HISTORY_STATE, HISTORY_EXCH1, NO_COLUMN}},
        {"PRECEDENCE", {HISTORY_EXCH1, NO_COLUMN}},
        {"CLASS", {HISTORY_EXCH1, NO_COLUMN}},
        {"GRIDSQUARE", {HISTORY_LOC1, NO_COLUMN}},
        {"RX_PWR", {HISTORY_POWER, HISTORY_EXCH1, NO_COLUMN}},
    };
    static const int by_kind[][MOST_COLUMNS] = {
        [FIELD_NUMBER] = {HISTORY_EXCH1, NO_COLUMN},
        [FIELD_YEAR] = {HISTORY_CK, HISTORY_EXCH1, NO_COLUMN},
        [FIELD_CQ_ZONE] = {HISTORY_CQ_ZONE, HISTORY_EXCH1, NO_COLUMN},
        [FIELD_ITU_ZONE] = {HISTORY_ITU_ZONE, HISTORY_EXCH1, NO_COLUMN},
        [FIELD_ITU_OR_WORD] = {HISTORY_EXCH1, HISTORY_SECT, HISTORY_ITU_ZONE, NO_COLUMN},
        [FIELD_WORD] = {HISTORY_EXCH1, HISTORY_STATE, HISTORY_POWER, HISTORY_CQ_ZONE, NO_COLUMN},
        [FIELD_NAME] = {HISTORY_NAME, NO_COLUMN},
    };
    static const int none[] = {NO_COLUMN};
    for (size_t i = 0; i < COUNT_OF(by_name); i++) {
        if (text_equal(by_name[i].adif, field->adif)) {
            return by_name[i].columns;
        }
    }
    return field->optional && field->kind != FIELD_NAME ? none : by_kind[field->kind];
}

static const char *value_in_history(const struct expected_exchange *expected, size_t field,
                                    const struct history_record *record)
{
    const struct contest_field *rule = &expected->contest->fields[field];
    enum history_column labelled = call_history_column(rule->label);
    if (labelled != HISTORY_COLUMN_COUNT &&
        expected_exchange_allows(expected, field, record->values[labelled])) {
        return record->values[labelled];
    }
    for (const int *column = columns_for(rule); *column != NO_COLUMN; column++) {
        /* Only a check can tell that a field for any word is meant for a zone. */
        bool doubtful =
            *column == HISTORY_CQ_ZONE && rule->kind == FIELD_WORD && !expected->allowed[field];
        if (!doubtful && expected_exchange_allows(expected, field, record->values[*column])) {
            return record->values[*column];
        }
    }
    return "";
}

/* A station that is away from home still has its name and its year. */
static struct history_record record_of(const struct call_history *history, const char *call)
{
    static const enum history_column personal[] = {HISTORY_NAME, HISTORY_CK};
    struct history_record record = call_history_find(history, call);
    if (strchr(call, '/')) {
        struct history_record home = call_history_find(history, call_parts_split(call).home.text);
        for (size_t i = 0; i < COUNT_OF(personal); i++) {
            const char **value = &record.values[personal[i]];
            *value = **value ? *value : home.values[personal[i]];
        }
    }
    return record;
}

static struct received sent_before(const struct contest_log *contest_log, const char *call)
{
    const struct logbook *book = contest_log->log ? &contest_log->log->book : NULL;
    size_t index = book ? book->count : 0;
    return book && calls_previous(&book->calls, call, &index)
               ? contest_read(&contest_log->contest, logbook_record(book, index))
               : (struct received){0};
}

/* A mobile's county or an activator's park is apt to be another at the next contact. */
static bool lasts(const struct contest *contest, size_t field)
{
    const struct contest_field *rule = &contest->fields[field];
    return !(contest->dupe_fields & BIT(field)) && (!rule->optional || rule->kind == FIELD_NAME);
}

struct expected_exchange expected_exchange_of(const struct contest_log *contest_log,
                                              const char *call)
{
    const struct contest *contest = &contest_log->contest;
    struct expected_exchange expected = {.contest = contest, .call = calls_fold(call)};
    find_allowed(contest_log, call, &expected);
    if (!call[strspn(call, "0123456789.,")]) {
        return expected;
    }
    struct received before = sent_before(contest_log, call);
    struct history_record record = record_of(&contest_log->lookup.history, call);
    for (size_t field = 0; field < contest->field_count; field++) {
        if (is_new_each_time(&expected, field)) {
            continue;
        }
        struct adif_value *value = &expected.likely.values[field];
        int zone = expected_exchange_zone(contest_log, call, field);
        *value = before.values[field];
        if (!*value->text) {
            text_copy(value->text, sizeof value->text, value_in_history(&expected, field, &record));
            if (!contest_is_free_text(contest->fields[field].kind)) {
                calls_make_upper(value->text);
            }
        }
        if (!*value->text && zone) {
            text_format(value->text, sizeof value->text, "%d", zone);
        }
        expected.lasting |= *value->text && lasts(contest, field) ? BIT(field) : 0;
    }
    return expected;
}

struct adif_value expected_exchange_value(const struct contest_log *contest_log, const char *call,
                                          size_t field)
{
    return expected_exchange_of(contest_log, call).likely.values[field];
}
