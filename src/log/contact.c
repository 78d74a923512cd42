#include "log/contact.h"

#include <string.h>
#include <time.h>

#include "base/clock.h"
#include "base/text.h"

enum { S_PER_HOUR = 3600 };

/* The digits of `text` as one number, and how many there are; -1 if it has other characters. */
static int read_digits(const char *text, const char *separators, int64_t *value)
{
    int count = 0;
    for (*value = 0; *text; text++) {
        if (text_is_digit(*text) && count++ < 8) {
            *value = *value * 10 + (*text - '0');
        } else if (!strchr(separators, *text)) {
            return -1;
        }
    }
    return count;
}

static int64_t leap_years_before(int64_t year)
{
    return (year - 1) / 4 - (year - 1) / 100 + (year - 1) / 400;
}

bool contact_parse_day(const char *text, int64_t *day_s)
{
    int64_t digits = 0;
    if (strspn(text, "0123456789") < 4 || read_digits(text, "-/.", &digits) != 8) {
        return false;
    }
    /* The days before each month, and before the next year. timegm would take ten times as long. */
    static const int before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    int64_t year = digits / 10000;
    int64_t month = digits / 100 % 100;
    int64_t day = digits % 100;
    bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    if (year < 1900 || year >= 2200 || month < 1 || month > 12 || day < 1 ||
        day > before[month] - before[month - 1] + (leap && month == 2)) {
        return false;
    }
    int64_t leap_days = leap_years_before(year) - leap_years_before(1970) + (leap && month > 2);
    *day_s = ((year - 1970) * 365 + leap_days + before[month - 1] + day - 1) * S_PER_DAY;
    return true;
}

bool contact_parse_time(const char *text, int64_t *time_s)
{
    int64_t digits = 0;
    int count = read_digits(text, ":", &digits);
    digits *= count <= 4 ? 100 : 1;
    *time_s = digits / 10000 * S_PER_HOUR + digits / 100 % 100 * 60 + digits % 100;
    return count >= 3 && count <= 6 && digits < 240000 && digits / 100 % 100 < 60 &&
           digits % 100 < 60;
}

static enum contact_mode mode_named(const char *name)
{
    static const struct {
        const char *name;
        enum contact_mode mode;
    } modes[] = {
        {"", CONTACT_NO_MODE},  {"CW", CONTACT_CW},     {"SSB", CONTACT_PHONE},
        {"USB", CONTACT_PHONE}, {"LSB", CONTACT_PHONE}, {"AM", CONTACT_PHONE},
        {"PH", CONTACT_PHONE},  {"FM", CONTACT_FM},     {"RTTY", CONTACT_RTTY},
        {"CWR", CONTACT_CW},    {"CW-R", CONTACT_CW},   {"DIGITALVOICE", CONTACT_PHONE},
    };
    for (size_t i = 0; i < COUNT_OF(modes); i++) {
        if (text_equal(modes[i].name, name)) {
            return modes[i].mode;
        }
    }
    return CONTACT_DATA;
}

/* ADIF wants MHz, but some loggers write kHz. */
static int64_t read_freq(const char *text)
{
    int64_t hz = 0;
    if (!number_parse(text, 6, &hz) || hz < 0) {
        return 0;
    }
    return !band_at(hz) && band_at(hz / 1000) ? hz / 1000 : hz;
}

static int32_t read_serial(const char *text)
{
    int64_t serial = 0;
    return number_parse_int(text, 0, SERIAL_LIMIT, &serial) ? (int32_t)serial : 0;
}

/* Other loggers may keep all that was sent in STX_STRING, as in "599 012" or "12 A 73 MDC". */
static int32_t read_serial_in(struct adif_value sent)
{
    char *rest = sent.text;
    const char *first = strsep(&rest, " ");
    if (!rest) {
        return read_serial(first);
    }
    rest += strspn(rest, " ");
    int32_t second = read_serial(strsep(&rest, " "));
    return second && contact_is_usual_report(first) ? second : read_serial(first);
}

void contact_take(struct contact_reader *reader, const struct adif_field *field)
{
    struct contact *contact = &reader->contact;
    if (ADIF_IS(field, "CALL")) {
        reader->call = calls_fold(adif_value_of(field).text);
    } else if (ADIF_IS(field, "QSO_DATE")) {
        reader->day_s =
            contact_parse_day(adif_value_of(field).text, &reader->day_s) ? reader->day_s : 0;
    } else if (ADIF_IS(field, "TIME_ON")) {
        reader->timed = contact_parse_time(adif_value_of(field).text, &reader->time_s);
    } else if (ADIF_IS(field, "FREQ")) {
        contact->freq_hz = read_freq(adif_value_of(field).text);
    } else if (ADIF_IS(field, "BAND")) {
        contact->band = contact_band_named(adif_value_of(field).text);
    } else if (ADIF_IS(field, "MODE")) {
        contact->mode = mode_named(adif_value_of(field).text);
    } else if (ADIF_IS(field, "STX")) {
        contact->serial = read_serial(adif_value_of(field).text);
    } else if (ADIF_IS(field, "STX_STRING")) {
        reader->serial_in_text = read_serial_in(adif_value_of(field));
    } else if (ADIF_IS(field, ADIF_UNCLAIMED)) {
        contact->unclaimed = text_equal(adif_value_of(field).text, "Y");
    }
}

struct contact contact_finish(const struct contact_reader *reader)
{
    struct contact contact = reader->contact;
    contact.utc_s = reader->day_s && reader->timed ? reader->day_s + reader->time_s : 0;
    contact.band = contact.band ? contact.band : band_at(contact.freq_hz);
    contact.serial = contact.serial ? contact.serial : reader->serial_in_text;
    return contact;
}

int64_t contact_now_s(void)
{
    return clock_utc_us() / US_PER_S;
}

struct short_text contact_time_text(int64_t utc_s, const char *format)
{
    struct short_text out = {""};
    struct tm parts;
    if (utc_s != 0 && gmtime_r(&(time_t){utc_s}, &parts)) {
        strftime(out.text, sizeof out.text, format, &parts);
    }
    return out;
}

struct short_text contact_place_text(const struct contact *contact)
{
    struct short_text band;
    text_copy(band.text, sizeof band.text, contact->band ? contact->band->name : "");
    return contact->freq_hz ? number_text(divide_rounded(contact->freq_hz, 100), 1) : band;
}

struct short_text contact_serial_text(int32_t serial)
{
    struct short_text out;
    text_format(out.text, sizeof out.text, "%03d", (int)serial);
    return out;
}

/* A radio in a data mode does not know which one; PKT is the nearest that ADIF has. */
const char *contact_mode_name(enum mode mode)
{
    static const char *const names[] = {
        [MODE_LSB] = "SSB",    [MODE_USB] = "SSB",    [MODE_CW] = "CW",      [MODE_CWR] = "CW",
        [MODE_AM] = "AM",      [MODE_FM] = "FM",      [MODE_WFM] = "FM",     [MODE_RTTY] = "RTTY",
        [MODE_RTTYR] = "RTTY", [MODE_PKTLSB] = "PKT", [MODE_PKTUSB] = "PKT", [MODE_PKTFM] = "PKT",
        [MODE_UNKNOWN] = "",
    };
    return names[mode];
}

enum contact_mode contact_mode_of(enum mode mode)
{
    return mode_named(contact_mode_name(mode));
}

const char *contact_mode_code(enum contact_mode mode)
{
    static const char *const codes[] = {
        [CONTACT_NO_MODE] = "", [CONTACT_CW] = "CW",   [CONTACT_PHONE] = "PH",
        [CONTACT_FM] = "FM",    [CONTACT_RTTY] = "RY", [CONTACT_DATA] = "DG",
    };
    return codes[mode];
}

const char *contact_usual_report(enum contact_mode mode)
{
    return mode == CONTACT_PHONE || mode == CONTACT_FM ? "59" : "599";
}

bool contact_is_usual_report(const char *word)
{
    return strcmp(word, "599") == 0 || strcmp(word, "59") == 0 || text_equal(word, "5NN");
}

struct call_sign contact_own_call(struct adif_span record)
{
    struct adif_value call = adif_get(record, "STATION_CALLSIGN");
    struct call_sign sign = {""};
    calls_parse(*call.text ? call.text : adif_get(record, "OPERATOR").text, &sign,
                &(struct error){0});
    return sign;
}

const struct band *contact_band_named(const char *name)
{
    for (size_t i = 0; i < BAND_COUNT; i++) { /* The usual spelling is found much sooner so. */
        if (name[0] == band_table[i].name[0] && strcmp(name, band_table[i].name) == 0) {
            return &band_table[i];
        }
    }
    return band_by_name(text_equal(name, "2190m") ? "2200m" : name);
}

const char *contact_band_name(const struct band *band)
{
    if (!band) {
        return "";
    }
    return text_equal(band->name, "2200m") ? "2190m" : band->name;
}

void contact_set(struct buf *record, const char *name, const char *value)
{
    adif_set(record, ENCODING_UTF8, name, value);
}

void contact_set_time(struct buf *record, int64_t utc_s)
{
    contact_set(record, "QSO_DATE", contact_time_text(utc_s, "%Y%m%d").text);
    contact_set(record, "TIME_ON", contact_time_text(utc_s, "%H%M%S").text);
}

void contact_set_freq(struct buf *record, int64_t hz)
{
    contact_set(record, "BAND", contact_band_name(band_at(hz)));
    contact_set(record, "FREQ", number_text(hz, 6).text);
}

void contact_move_time(struct buf *record, const struct contact *old, int64_t utc_s)
{
    struct adif_value end_day = adif_get(adif_span_of(record), "QSO_DATE_OFF");
    int64_t end_s = 0;
    int64_t day_s = 0;
    bool has_end = contact_parse_time(adif_get(adif_span_of(record), "TIME_OFF").text, &end_s);
    int64_t length_s = 0;
    if (has_end && old->utc_s != 0 && contact_parse_day(end_day.text, &day_s)) {
        length_s = max_i64(day_s + end_s - old->utc_s, 0);
    } else if (has_end && old->utc_s != 0) {
        length_s = (end_s - old->utc_s % S_PER_DAY + S_PER_DAY) % S_PER_DAY;
    }
    contact_set_time(record, utc_s);
    if (has_end) {
        contact_set(record, "TIME_OFF", contact_time_text(utc_s + length_s, "%H%M%S").text);
    }
    if (*end_day.text || (utc_s + length_s) / S_PER_DAY != utc_s / S_PER_DAY) {
        contact_set(record, "QSO_DATE_OFF", contact_time_text(utc_s + length_s, "%Y%m%d").text);
    }
}

void contact_move_freq(struct buf *record, const struct contact *old, int64_t hz)
{
    struct adif_value band = adif_get(adif_span_of(record), "BAND_RX");
    int64_t rx_hz = read_freq(adif_get(adif_span_of(record), "FREQ_RX").text);
    bool same_band =
        rx_hz ? band_at(rx_hz) == old->band : text_equal(band.text, contact_band_name(old->band));
    contact_set_freq(record, hz);
    if (!same_band) {
        return;
    }
    int64_t split_hz = rx_hz && old->freq_hz ? rx_hz - old->freq_hz : 0;
    if (rx_hz) {
        bool stays_in_band = band_at(hz + split_hz) == band_at(hz) && hz + split_hz > 0;
        contact_set(record, "FREQ_RX", number_text(stays_in_band ? hz + split_hz : hz, 6).text);
    }
    if (*band.text) {
        contact_set(record, "BAND_RX", contact_band_name(band_at(hz)));
    }
}

void contact_set_mode(struct buf *record, enum mode mode)
{
    contact_set(record, "MODE", contact_mode_name(mode));
    contact_set(record, "SUBMODE",
                mode == MODE_USB || mode == MODE_LSB ? control_mode_name(mode) : "");
}
