#include "contest/cabrillo/cabrillo_qso.h"

#include <string.h>

#include "base/text.h"
#include "contest/cabrillo/cabrillo.h"
#include "contest/logged_exchange.h"

enum { COLUMN_FREQ, COLUMN_MODE, COLUMN_DATE, COLUMN_TIME, COLUMN_OWN_CALL, COLUMN_SENT };

const struct contest cabrillo_unknown_contest = {
    .fields = {{"RST", FIELD_REPORT, "RST_RCVD", true}, {"Exchange", FIELD_TEXT, "SRX_STRING"}},
    .field_count = 2,
};

struct columns {
    char *words[QSO_COLUMN_LIMIT];
    size_t count;
    size_t call; /* where the other station's is */
};

static bool is_separator(char c)
{
    return c == ' ' || c == '\t';
}

static bool cut_up(char *text, struct columns *columns, struct error *error)
{
    for (columns->count = 0;;) {
        while (is_separator(*text)) {
            *text++ = '\0';
        }
        if (!*text) {
            return true;
        }
        if (columns->count == QSO_COLUMN_LIMIT) {
            return FAIL(error, FAIL_INVALID, "It has more than %d columns.", QSO_COLUMN_LIMIT);
        }
        columns->words[columns->count++] = text;
        for (; *text && !is_separator(*text); text++) {
            *text = text_upper(*text);
        }
        if (text[-1] == ':' && strstr(columns->words[columns->count - 1], "QSO:")) {
            return FAIL(error, FAIL_INVALID, "It holds two contacts. Give each a line of its own.");
        }
    }
}

static bool is_number(const char *word)
{
    return text_is_digit(*word) && !word[strspn(word, "0123456789")];
}

static bool is_transmitter(const char *word)
{
    return is_number(word) && strlen(word) == 1;
}

/* 2 for the usual letter, digit and letter, which an exchange such as 12A or 1KW lacks; 1 for
 * anything else that may be a call. */
static int likeness_to_call(const char *word)
{
    int stage = 0;
    for (const char *at = word; *at && stage < 3; at++) {
        stage += stage == 1 ? text_is_digit(*at) : text_is_letter(*at);
    }
    return stage == 3 ? 2 : calls_parse(word, &(struct call_sign){""}, &(struct error){0});
}

/* Keeps the place that is most like a call, and of equals the first that is offered. */
static void offer_call(struct columns *columns, size_t place, int *best)
{
    int likeness = *best < 2 && place >= COLUMN_SENT && place < columns->count
                       ? likeness_to_call(columns->words[place])
                       : 0;
    if (likeness > *best) {
        *best = likeness;
        columns->call = place;
    }
}

/* Both sides mostly send the same, so the search goes outward from the middle. */
static bool find_call_without_rules(struct columns *columns)
{
    size_t middle = COLUMN_SENT + (columns->count - COLUMN_SENT - 1) / 2;
    int best = 0;
    for (size_t distance = 0; distance < columns->count; distance++) {
        offer_call(columns, middle + distance, &best);
        offer_call(columns, middle - distance, &best);
    }
    return best > 0;
}

/* Our own exchange may have any number of words, so the call is found from the end. */
static bool find_call(const struct contest *contest, struct columns *columns)
{
    size_t most = 0;
    size_t least = 0;
    for (size_t i = 0; i < contest->field_count; i++) {
        most += contest_has_column(&contest->fields[i]);
        least = contest->fields[i].optional ? least : most;
    }
    size_t first = COLUMN_SENT + contest->sent_count;
    bool is_fixed = !contest_sends(contest, SENT_EXCHANGE);
    int best = 0;
    for (size_t after = most + is_transmitter(columns->words[columns->count - 1]) + 1;
         after-- > least;) {
        size_t place = columns->count - 1 - after;
        if (place < columns->count && (is_fixed ? place == first : place >= first)) {
            offer_call(columns, place, &best);
        }
    }
    return best > 0;
}

static bool explain_columns(const struct contest *contest, struct error *error)
{
    struct buf names = {0};
    for (size_t i = 0; i < contest->sent_count; i++) {
        buf_printf(&names, ", %s", contest_sent_names[contest->sent[i]]);
    }
    buf_add_text(&names, ", call");
    for (size_t i = 0; i < contest->field_count; i++) {
        if (contest_has_column(&contest->fields[i])) {
            buf_printf(&names, ", %s", contest->fields[i].label);
        }
    }
    if (contest == &cabrillo_unknown_contest) {
        error_set(error, FAIL_INVALID,
                  "It needs kHz, mode, date, time, and each station's call and exchange.");
    } else {
        error_set(error, FAIL_INVALID,
                  "Its columns are not those of %s: kHz, mode, date, time, own call%s.",
                  contest->name, names.data);
    }
    buf_free(&names);
    return false;
}

static bool read_mode(const char *word, struct cabrillo_qso *qso)
{
    static const struct {
        const char *word;
        const char *adif;
        enum contact_mode mode;
    } modes[] = {
        {"CW", "CW", CONTACT_CW},       {"PH", "SSB", CONTACT_PHONE},
        {"FM", "FM", CONTACT_FM},       {"RY", "RTTY", CONTACT_RTTY},
        {"DG", "PKT", CONTACT_DATA},    {"DI", "PKT", CONTACT_DATA},
        {"DIG", "PKT", CONTACT_DATA},   {"DIGI", "PKT", CONTACT_DATA},
        {"SSB", "SSB", CONTACT_PHONE},  {"USB", "SSB", CONTACT_PHONE},
        {"LSB", "SSB", CONTACT_PHONE},  {"AM", "AM", CONTACT_PHONE},
        {"RTTY", "RTTY", CONTACT_RTTY}, {"FT8", "FT8", CONTACT_DATA},
        {"FT4", "MFSK", CONTACT_DATA},  {"PSK", "PSK", CONTACT_DATA},
        {"PS", "PSK", CONTACT_DATA},
    };
    for (size_t i = 0; i < COUNT_OF(modes); i++) {
        if (strcmp(modes[i].word, word) == 0) {
            qso->mode = modes[i].adif;
            qso->contact.mode = modes[i].mode;
            return true;
        }
    }
    return false;
}

static bool is_not(struct error *error, const char *word, const char *wanted)
{
    return FAIL(error, FAIL_INVALID, "'%.40s' is not %s.", word, wanted);
}

static bool read_start(char *const *words, struct cabrillo_qso *qso, struct error *error)
{
    int64_t day_s = 0;
    int64_t time_s = 0;
    if (!cabrillo_band_parse(words[COLUMN_FREQ], &qso->place)) {
        return is_not(error, words[COLUMN_FREQ], "a frequency in kHz, or a band such as 144");
    }
    if (!read_mode(words[COLUMN_MODE], qso)) {
        return is_not(error, words[COLUMN_MODE], "a mode: CW, PH, FM, RY or DG");
    }
    if (!contact_parse_day(words[COLUMN_DATE], &day_s)) {
        return is_not(error, words[COLUMN_DATE], "a date such as 2026-11-28");
    }
    if (!contact_parse_time(words[COLUMN_TIME], &time_s)) {
        return is_not(error, words[COLUMN_TIME], "a time such as 1432");
    }
    qso->date = words[COLUMN_DATE];
    qso->time = words[COLUMN_TIME];
    qso->contact.utc_s = day_s + time_s;
    qso->contact.freq_hz = qso->place.hz;
    qso->contact.band = contact_band_named(qso->place.band);
    return calls_parse(words[COLUMN_OWN_CALL], &qso->own_call, error);
}

static bool join(char *const *words, size_t count, struct adif_value *out, struct error *error)
{
    size_t length = 0;
    out->text[0] = '\0';
    for (size_t i = 0; i < count; i++) {
        size_t more = strlen(words[i]);
        if (length + 1 + more >= sizeof out->text) {
            return FAIL(error, FAIL_INVALID, "An exchange has at most %zu bytes.",
                        sizeof out->text - 2);
        }
        out->text[length] = ' ';
        length += i > 0;
        memcpy(out->text + length, words[i], more + 1);
        length += more;
    }
    return true;
}

static bool read_sent(const struct contest *contest, const struct columns *columns,
                      struct cabrillo_qso *qso, struct error *error)
{
    char *const *word = columns->words + COLUMN_SENT;
    for (size_t i = 0; i < contest->sent_count; i++) {
        size_t count = 1;
        int64_t serial = 0;
        if (contest->sent[i] == SENT_REPORT) {
            qso->sent_report = strcmp(*word, "5NN") == 0 ? "599" : *word;
        } else if (contest->sent[i] == SENT_EXCHANGE) {
            count = columns->call - COLUMN_SENT - (contest->sent_count - 1);
            if (!join(word, count, &qso->sent, error)) {
                return false;
            }
        } else if (number_parse_int(*word, 0, SERIAL_LIMIT, &serial)) {
            qso->contact.serial = (int32_t)serial;
        } else {
            return is_not(error, *word, "a serial number");
        }
        word += count;
    }
    return true;
}

/* Real logs hold what was miscopied too, so a value that will not do is kept. */
static bool read_received(const struct contest *contest, const struct columns *columns,
                          struct cabrillo_qso *qso, struct error *error)
{
    size_t place = columns->call + 1;
    for (size_t i = 0; i < contest->field_count; i++) {
        const struct contest_field *field = &contest->fields[i];
        struct adif_value *value = &qso->received.values[i];
        value->text[0] = '\0';
        if (!contest_has_column(field) || place == columns->count) {
            continue;
        }
        char *const *word = &columns->words[place++];
        if (field->optional &&
            (text_equal(*word, field->placeholder) || !(*word)[strspn(*word, "-")])) {
            continue;
        }
        if (!join(word, 1, value, error)) {
            return false;
        }
        if (!contest_tidy(field, value)) {
            text_copy(value->text, sizeof value->text, *word);
            qso->odd_field = field;
            qso->odd_value = *word;
        }
    }
    qso->transmitter = place < columns->count ? columns->words[place] : "";
    return true;
}

static bool read_without_rules(const struct columns *columns, struct cabrillo_qso *qso,
                               struct error *error)
{
    char *const *sent = columns->words + COLUMN_SENT;
    char *const *received = columns->words + columns->call + 1;
    size_t sent_count = columns->call - COLUMN_SENT;
    size_t count = columns->count - columns->call - 1;
    if (count == 0 && sent_count > 0) {
        return explain_columns(&cabrillo_unknown_contest, error);
    }
    if (count == sent_count + 1 && is_transmitter(received[count - 1])) {
        qso->transmitter = received[--count];
    }
    size_t reports = sent_count > 0 && count > 0 && contact_is_usual_report(*sent);
    qso->sent_report = reports ? *sent : "";
    return join(sent + reports, sent_count - reports, &qso->sent, error) &&
           join(received, reports, &qso->received.values[0], error) &&
           join(received + reports, count - reports, &qso->received.values[1], error);
}

/* Since our own exchange has no fixed length, stray columns could otherwise hide in it. */
static bool check_sent_columns(const struct columns *columns, struct error *error)
{
    bool is_doubtful = likeness_to_call(columns->words[columns->call]) < 2;
    for (size_t i = COLUMN_SENT; i < columns->call; i++) {
        const char *word = columns->words[i];
        if (!contest_is_made_of(word, "/-.+?") || (is_doubtful && likeness_to_call(word) == 2)) {
            return is_not(error, word, "part of an exchange that is sent. Check the columns");
        }
    }
    return true;
}

bool cabrillo_qso_read(const struct contest *contest, char *text, struct cabrillo_qso *qso,
                       struct error *error)
{
    struct columns columns;
    bool has_rules = contest != &cabrillo_unknown_contest;
    qso->contact = (struct contact){0};
    qso->sent_report = qso->transmitter = "";
    qso->sent.text[0] = '\0';
    qso->odd_field = NULL;
    if (!cut_up(text, &columns, error)) {
        return false;
    }
    if (columns.count <= COLUMN_SENT) {
        return explain_columns(contest, error);
    }
    if (!read_start(columns.words, qso, error)) {
        return false;
    }
    if (has_rules ? !find_call(contest, &columns) : !find_call_without_rules(&columns)) {
        return explain_columns(contest, error);
    }
    if (!check_sent_columns(&columns, error) ||
        !calls_parse(columns.words[columns.call], &qso->call, error)) {
        return false;
    }
    return has_rules ? read_sent(contest, &columns, qso, error) &&
                           read_received(contest, &columns, qso, error)
                     : read_without_rules(&columns, qso, error);
}

bool cabrillo_qso_sends_number(char *text)
{
    struct columns columns;
    return cut_up(text, &columns, &(struct error){0}) && columns.count > COLUMN_SENT &&
           find_call_without_rules(&columns) && is_number(columns.words[columns.call - 1]);
}

/* The digits of a date or time that has been checked, with zeros around them to fill the field. */
static void add_digits(struct buf *out, const char *name, const char *word, size_t width)
{
    char digits[sizeof "0YYYYMMDD"] = "000000000";
    size_t count = 0;
    for (; *word; word++) {
        if (text_is_digit(*word)) {
            digits[++count] = *word;
        }
    }
    char *first = count % 2 ? digits : digits + 1;
    first[width] = '\0';
    adif_add(out, ENCODING_UTF8, name, first);
}

void cabrillo_qso_write(const struct contest *contest, const struct cabrillo_qso *qso,
                        enum encoding encoding, struct buf *out)
{
    const struct contact *contact = &qso->contact;
    adif_add(out, encoding, "CALL", qso->call.text);
    add_digits(out, "QSO_DATE", qso->date, strlen("YYYYMMDD"));
    add_digits(out, "TIME_ON", qso->time, strlen("HHMMSS"));
    adif_add(out, encoding, "BAND", qso->place.band);
    adif_add(out, encoding, "FREQ", contact->freq_hz ? number_text(contact->freq_hz, 6).text : "");
    adif_add(out, encoding, "MODE", qso->mode);
    adif_add(out, encoding, "RST_SENT", qso->sent_report);
    adif_add(out, encoding, "STX", contact->serial ? number_text(contact->serial, 0).text : "");
    adif_add(out, encoding, "STX_STRING", qso->sent.text);
    contest_add_received(contest, &qso->received, encoding, out);
    adif_add(out, encoding, "STATION_CALLSIGN", qso->own_call.text);
    adif_add(out, encoding, ADIF_TRANSMITTER, qso->transmitter);
    adif_add(out, encoding, ADIF_UNCLAIMED, contact->unclaimed ? "Y" : "");
}
