#include "contest/logged_exchange.h"

#include <string.h>

#include "base/text.h"

/* The fields that are read besides the contest's own. */
enum { SRX_STRING, SRX, N1MM_EXCHANGE, STATION_CALLSIGN, RST_SENT, STX_STRING, COMMON_COUNT };

/* Whether the field is part of what other loggers keep in SRX_STRING. */
static bool is_in_string(const struct contest_field *field)
{
    return field->kind != FIELD_REPORT && !field->optional;
}

static size_t count_words(const char *text)
{
    size_t count = 0;
    for (; *text; text++) {
        count += *text != ' ' && (text[1] == ' ' || text[1] == '\0');
    }
    return count;
}

static const char *after_word(const char *text)
{
    text += strcspn(text, " ");
    return text + strspn(text, " ");
}

static char *last_word(char *text)
{
    char *space = strrchr(text, ' ');
    return space ? space + 1 : text;
}

static void cut_off(const char *text, char *word)
{
    while (word > text && word[-1] == ' ') {
        word--;
    }
    *word = '\0';
}

/* Loggers fill CQZ, NAME and the like from the call, while the string has what was copied. */
static bool is_copied_value(const struct contest_field *field, const char *word, const char *report)
{
    struct adif_value value;
    text_copy(value.text, sizeof value.text, word);
    return field->kind != FIELD_SERIAL && strcmp(word, report) != 0 && contest_tidy(field, &value);
}

/* From the end, because the string may begin with the report. */
static void share_string(const struct contest *contest, char *string, struct received *received)
{
    const char *report = "";
    size_t wanted = 0;
    bool has_text = false;
    for (size_t i = 0; i < contest->field_count; i++) {
        const struct contest_field *field = &contest->fields[i];
        wanted += is_in_string(field);
        has_text |= is_in_string(field) && field->kind == FIELD_TEXT;
        report = field->kind == FIELD_REPORT ? received->values[i].text : report;
    }
    size_t words = count_words(string);
    bool is_whole = words >= wanted;
    bool is_aligned = is_whole && !has_text && words <= wanted + (*report != '\0');
    for (size_t i = contest->field_count; i-- > 0;) {
        const struct contest_field *field = &contest->fields[i];
        char *value = received->values[i].text;
        char *word = last_word(string);
        if (!is_in_string(field)) {
            continue;
        }
        bool lives_there = !*value || strcmp(field->adif, "SRX_STRING") == 0;
        bool is_same = text_equal(value, word);
        if (lives_there || (is_aligned && !is_same && is_copied_value(field, word, report))) {
            memcpy(value, word, strlen(word) + 1);
        }
        if (lives_there || is_whole || is_same) {
            cut_off(string, word);
        }
    }
}

/* N1MM keeps one word of the exchange, for which it knows no ADIF field, in a field of its own. */
static void fill_gaps(const struct contest *contest, struct adif_span record, const char *n1mm_word,
                      struct received *received)
{
    for (size_t i = 0; i < contest->field_count; i++) {
        const struct contest_field *field = &contest->fields[i];
        struct adif_value *value = &received->values[i];
        if (!*value->text && is_in_string(field) && field->kind != FIELD_SERIAL) {
            text_copy(value->text, sizeof value->text, n1mm_word);
            n1mm_word = "";
        }
        for (size_t k = 0; k < FALLBACK_LIMIT && !*value->text && *field->fallbacks[k]; k++) {
            *value = adif_get(record, field->fallbacks[k]);
        }
    }
}

/* Other loggers may put the report and the serial number in front. Words are taken for those only
 * while there are more than the other station would send. */
static const char *without_report_and_serial(const struct contest *contest, const char *sent,
                                             const char *report)
{
    if (!strchr(sent, ' ')) {
        return sent;
    }
    size_t words = 0;
    for (size_t i = 0; i < contest->field_count; i++) {
        words += is_in_string(&contest->fields[i]) && contest->fields[i].kind != FIELD_SERIAL;
    }
    words = words > 0 ? words : 1;
    for (size_t i = 0; i < contest->sent_count && count_words(sent) > words; i++) {
        struct short_text first;
        text_format(first.text, sizeof first.text, "%.*s", (int)strcspn(sent, " "), sent);
        bool is_report = contact_is_usual_report(first.text) || text_equal(first.text, report);
        bool is_number = !first.text[strspn(first.text, "0123456789")];
        if (contest->sent[i] == SENT_EXCHANGE) {
            break;
        }
        if (contest->sent[i] == SENT_REPORT ? is_report : is_number) {
            sent = after_word(sent);
        }
    }
    return sent;
}

void logged_exchange_read(const struct contest *contest, struct adif_span record,
                          struct logged_exchange *logged)
{
    const char *names[COMMON_COUNT + FIELD_LIMIT] = {
        [SRX_STRING] = "SRX_STRING",
        [SRX] = "SRX",
        [N1MM_EXCHANGE] = "APP_N1MM_EXCHANGE1",
        [STATION_CALLSIGN] = "STATION_CALLSIGN",
        [RST_SENT] = "RST_SENT",
        [STX_STRING] = "STX_STRING",
    };
    struct adif_value values[COMMON_COUNT + FIELD_LIMIT];
    for (size_t i = 0; i < contest->field_count; i++) {
        names[COMMON_COUNT + i] = contest->fields[i].adif;
    }
    adif_get_all(record, names, COMMON_COUNT + contest->field_count, values);
    for (size_t i = 0; i < FIELD_LIMIT; i++) {
        logged->received.values[i] =
            i < contest->field_count ? values[COMMON_COUNT + i] : (struct adif_value){""};
    }
    /* Some loggers write a serial number of 0 where there is none. */
    bool has_only_serial = !*values[SRX_STRING].text && !*values[N1MM_EXCHANGE].text &&
                           strcmp(values[SRX].text, "0") != 0;
    share_string(contest, values[has_only_serial ? SRX : SRX_STRING].text, &logged->received);
    fill_gaps(contest, record, values[N1MM_EXCHANGE].text, &logged->received);
    logged->own_call = values[STATION_CALLSIGN];
    logged->sent_report = values[RST_SENT];
    text_copy(logged->sent.text, sizeof logged->sent.text,
              without_report_and_serial(contest, values[STX_STRING].text, values[RST_SENT].text));
}

struct received contest_read(const struct contest *contest, struct adif_span record)
{
    struct logged_exchange logged;
    logged_exchange_read(contest, record, &logged);
    return logged.received;
}

struct adif_value contest_read_sent(const struct contest *contest, struct adif_span record)
{
    struct logged_exchange logged;
    logged_exchange_read(contest, record, &logged);
    return logged.sent;
}

struct adif_value contest_read_station(const struct contest *contest, struct adif_span record)
{
    const char *name = NULL;
    for (size_t i = 0; i < contest->field_count; i++) {
        enum field_kind kind = contest->fields[i].kind;
        if (kind == FIELD_CQ_ZONE) {
            name = "MY_CQ_ZONE";
        } else if (kind == FIELD_ITU_ZONE || kind == FIELD_ITU_OR_WORD) {
            name = "MY_ITU_ZONE";
        } else if (is_in_string(&contest->fields[i]) && kind != FIELD_SERIAL) {
            return (struct adif_value){""};
        }
    }
    return name ? adif_get(record, name) : (struct adif_value){""};
}

static const char *extra_value(const struct extra_field *extra, const char *value)
{
    return *value && *extra->text ? extra->text : value;
}

static void write_extras_of(const struct contest *contest, size_t field, const char *value,
                            enum encoding encoding, struct buf *record)
{
    for (size_t i = 0; i < contest->extra_count; i++) {
        const struct extra_field *extra = &contest->extras[i];
        if (extra->condition == EXTRA_WITH_FIELD && extra->field == field) {
            adif_set(record, encoding, extra->adif, extra_value(extra, value));
        }
    }
}

void contest_write_own(const struct contest *contest, const char *exchange, struct buf *record)
{
    if (contest_sends(contest, SENT_EXCHANGE)) {
        contact_set(record, "STX_STRING", exchange);
    }
    for (size_t i = 0; i < contest->extra_count; i++) {
        const struct extra_field *extra = &contest->extras[i];
        if (extra->condition == EXTRA_ALWAYS) {
            contact_set(record, extra->adif, extra->text);
        } else if (extra->condition == EXTRA_WITH_EXCHANGE) {
            contact_set(record, extra->adif, extra_value(extra, exchange));
        }
    }
}

bool contest_write(const struct contest *contest, const struct received *received,
                   enum encoding encoding, struct buf *record, struct error *error)
{
    struct received before = contest_read(contest, adif_span_of(record));
    struct buf string = {0};
    bool string_changed = false;
    bool string_wanted = *adif_get(adif_span_of(record), "SRX_STRING").text;
    for (size_t i = 0; i < contest->field_count; i++) {
        const struct contest_field *field = &contest->fields[i];
        const char *value = received->values[i].text;
        bool changed = strcmp(value, before.values[i].text) != 0;
        if (changed && !adif_can_hold(encoding, value)) {
            buf_free(&string);
            return FAIL(error, FAIL_INVALID,
                        "The log is not in UTF-8 and cannot hold '%s'. Use plain letters.", value);
        }
        if (changed) {
            adif_set(record, encoding, field->adif, value);
            write_extras_of(contest, i, value, encoding, record);
            /* Or else a value that is cleared would come back from there. */
            for (size_t k = 0; k < FALLBACK_LIMIT && !*value && *field->fallbacks[k]; k++) {
                adif_set(record, encoding, field->fallbacks[k], "");
            }
        }
        if (is_in_string(field)) {
            buf_printf(&string, "%s%s", string.length ? " " : "", value);
            string_changed |= changed;
            string_wanted |= field->kind != FIELD_SERIAL;
        }
    }
    if (string_changed && string_wanted) {
        adif_set(record, encoding, "SRX_STRING", string.data);
    }
    buf_free(&string);
    return true;
}

void contest_add_received(const struct contest *contest, const struct received *received,
                          enum encoding encoding, struct buf *record)
{
    char string[FIELD_LIMIT * ADIF_VALUE_SIZE] = "";
    size_t length = 0;
    bool string_wanted = false;
    for (size_t i = 0; i < contest->field_count; i++) {
        const struct contest_field *field = &contest->fields[i];
        const char *value = received->values[i].text;
        if (!is_in_string(field) || strcmp(field->adif, "SRX_STRING") != 0) {
            adif_add(record, encoding, field->adif, value);
        }
        if (is_in_string(field)) {
            string[length] = ' ';
            length += length > 0;
            memcpy(string + length, value, strlen(value) + 1);
            length += strlen(value);
            string_wanted |= field->kind != FIELD_SERIAL || strcmp(field->adif, "SRX_STRING") == 0;
        }
    }
    adif_add(record, encoding, "SRX_STRING", string_wanted ? string : "");
}
