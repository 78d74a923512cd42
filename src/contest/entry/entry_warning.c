#include "contest/entry/entry_warning.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

struct suspect {
    const struct contest_log *contest_log;
    const struct received *received;
    struct expected_exchange expected;
    int unfinished;
};

/* Digits may be the start of a class such as 2A. */
static bool may_grow(const struct suspect *suspect, size_t field, const char *text)
{
    return (int)field == suspect->unfinished &&
           (!text[strspn(text, "0123456789")] ||
            expected_exchange_completion(&suspect->expected, field, text));
}

static bool find_unlisted(const struct suspect *suspect, size_t field,
                          struct entry_warning *warning)
{
    const struct contest *contest = &suspect->contest_log->contest;
    struct call_sign value = calls_fold(suspect->received->values[field].text);
    if (!suspect->expected.allowed[field] || !*value.text ||
        expected_exchange_allows(&suspect->expected, field, value.text) ||
        may_grow(suspect, field, value.text)) {
        return false;
    }
    const char *nearest = expected_exchange_nearest(&suspect->expected, field, value.text);
    *warning = (struct entry_warning){WARNING_UNLISTED, .field = (int)field};
    text_copy(warning->nearest.text, sizeof warning->nearest.text, nearest ? nearest : "");
    text_format(warning->text, sizeof warning->text, "%s %s is not known%s%s.",
                contest->fields[field].label, value.text, nearest ? "; the nearest is " : "",
                warning->nearest.text);
    return true;
}

/* A zone that the station sent before, or that the call history has, is no surprise. */
static bool find_odd_zone(const struct suspect *suspect, size_t field,
                          struct entry_warning *warning)
{
    const struct contest_field *rule = &suspect->contest_log->contest.fields[field];
    const char *likely = suspect->expected.likely.values[field].text;
    struct adif_value value = suspect->received->values[field];
    int usual = expected_exchange_zone(suspect->contest_log, suspect->expected.call.text, field);
    if (usual == 0 || !*value.text || !contest_tidy(rule, &value) || !text_is_digit(*value.text) ||
        ((int)field == suspect->unfinished && text_starts(likely, value.text))) {
        return false;
    }
    long zone = strtol(value.text, NULL, 10);
    if (zone == usual || zone == strtol(likely, NULL, 10)) {
        return false;
    }
    *warning = (struct entry_warning){WARNING_ZONE, .field = (int)field};
    text_format(warning->text, sizeof warning->text,
                "Zone %ld does not fit %s, which is in zone %d.", zone, suspect->expected.call.text,
                usual);
    return true;
}

static bool find_wrong_band(const struct contest_log *contest_log, struct entry_warning *warning)
{
    uint32_t bands = contest_log->contest.scoring.bands;
    struct contact now = contest_log_now(contest_log, 0);
    if (!bands || now.freq_hz == 0 || (now.band && (bands & BIT(now.band - band_table)))) {
        return false;
    }
    *warning = (struct entry_warning){.kind = WARNING_BAND};
    text_format(warning->text, sizeof warning->text,
                "Wrong band for %s: a contact on %s%s does not score.", contest_log->contest.name,
                now.band ? now.band->name : contact_place_text(&now).text, now.band ? "" : " kHz");
    return true;
}

struct entry_warning entry_warning_of(const struct contest_log *contest_log,
                                      const struct expected_exchange *expected,
                                      const struct received *received, int unfinished)
{
    const struct contest *contest = &contest_log->contest;
    const struct suspect suspect = {contest_log, received, *expected, unfinished};
    struct entry_warning warning = {WARNING_NONE};
    struct error error;
    for (size_t field = 0; field < contest->field_count; field++) {
        if (find_unlisted(&suspect, field, &warning)) {
            return warning;
        }
    }
    for (size_t field = 0; field < contest->field_count; field++) {
        if (find_odd_zone(&suspect, field, &warning)) {
            return warning;
        }
    }
    if (!contest_check_mode(contest, contest_log_now(contest_log, 0).mode, &error)) {
        warning.kind = WARNING_MODE;
        text_copy(warning.text, sizeof warning.text, error.text);
    } else {
        find_wrong_band(contest_log, &warning);
    }
    return warning;
}

void entry_warning_tell(const struct contest_log *contest_log, const char *call,
                        const struct received *received)
{
    const struct suspect suspect = {contest_log, received, expected_exchange_of(contest_log, call),
                                    AT_CALL};
    struct entry_warning warning;
    for (size_t field = 0; field < contest_log->contest.field_count; field++) {
        if (find_unlisted(&suspect, field, &warning) || find_odd_zone(&suspect, field, &warning)) {
            station_notice(contest_log->station, NOTICE_WARNING, "%s", warning.text);
        }
    }
    if (find_wrong_band(contest_log, &warning)) {
        station_notice(contest_log->station, NOTICE_WARNING, "%s", warning.text);
    }
}
