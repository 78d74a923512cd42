#include "contest/rulebook/contest_rules.h"

#include <string.h>

#include "base/text.h"

const char *const contest_kind_names[] = {
    [FIELD_REPORT] = "report",
    [FIELD_SERIAL] = "serial",
    [FIELD_NUMBER] = "number",
    [FIELD_CQ_ZONE] = "cq-zone",
    [FIELD_ITU_ZONE] = "itu-zone",
    [FIELD_ITU_OR_WORD] = "itu-or-word",
    [FIELD_WORD] = "word",
    [FIELD_NAME] = "name",
    [FIELD_YEAR] = "year",
    [FIELD_TEXT] = "text",
    NULL,
};
const char *const contest_sent_names[] = {
    [SENT_REPORT] = "report", [SENT_SERIAL] = "serial", [SENT_EXCHANGE] = "exchange", NULL};
const char *const contest_dupe_names[] = {
    [DUPE_BAND] = "band", [DUPE_BAND_MODE] = "band-mode", [DUPE_MODE] = "mode",
    [DUPE_ONCE] = "once", [DUPE_NEVER] = "never",         NULL};
const char *const contest_mode_names[] = {
    [CONTACT_NO_MODE] = "any", [CONTACT_CW] = "cw",     [CONTACT_PHONE] = "ssb",
    [CONTACT_FM] = "fm",       [CONTACT_RTTY] = "rtty", NULL};
const char *const contest_mode_group_names[] = {
    [MODES_CW] = "cw", [MODES_PHONE] = "phone", [MODES_DIGITAL] = "digital", NULL};

static const struct kind {
    const char *adif;
    int width;
    int64_t least;
    int64_t most; /* 0 unless it can be a number */
    const char *wanted;
} kinds[] = {
    [FIELD_REPORT] = {"RST_RCVD", 3, 0, 0, "a report such as 59 or 599"},
    [FIELD_SERIAL] = {"SRX", 5, 0, SERIAL_LIMIT, "a serial number"},
    [FIELD_NUMBER] = {"SRX_STRING", 5, 0, SERIAL_LIMIT, "a number"},
    [FIELD_YEAR] = {"SRX_STRING", 2, 0, 99, "the last two digits of a year"},
    [FIELD_CQ_ZONE] = {"CQZ", 4, 1, 40, "a CQ zone from 1 to 40"},
    [FIELD_ITU_ZONE] = {"ITUZ", 4, 1, 90, "an ITU zone from 1 to 90"},
    [FIELD_ITU_OR_WORD] = {"SRX_STRING", 6, 1, 90, "an ITU zone from 1 to 90, or a word"},
    [FIELD_WORD] = {"SRX_STRING", 6, 0, 0, "one word of letters and digits"},
    [FIELD_NAME] = {"NAME", 10, 0, 0, "one word"},
    [FIELD_TEXT] = {"COMMENT", 20, 0, 0, "text of at most 127 bytes"},
};

bool contest_is_made_of(const char *text, const char *others)
{
    const char *at = text;
    while (text_is_letter(*at) || text_is_digit(*at) || (*at && strchr(others, *at))) {
        at++;
    }
    return at > text && !*at;
}

static bool stores_in(const struct contest *contest, const char *adif)
{
    for (size_t i = 0; i < contest->field_count; i++) {
        if (text_equal(contest->fields[i].adif, adif)) {
            return true;
        }
    }
    return false;
}

static bool is_taken(const struct contest *contest, const char *adif)
{
    static const char *const own[] = {"CALL", "QSO_DATE", "TIME_ON",         "BAND",       "FREQ",
                                      "MODE", "SUBMODE",  "CONTEST_ID",      "STX_STRING", "STX",
                                      "EOR",  "EOH",      "STATION_CALLSIGN"};
    for (size_t i = 0; i < COUNT_OF(own); i++) {
        if (text_equal(own[i], adif)) {
            return true;
        }
    }
    for (size_t i = 0; i < contest->extra_count; i++) {
        if (text_equal(contest->extras[i].adif, adif)) {
            return true;
        }
    }
    return stores_in(contest, adif);
}

bool contest_take_adif_name(const struct contest *contest, const char *word,
                            char name[ADIF_NAME_SIZE], struct error *error)
{
    if (!text_copy(name, ADIF_NAME_SIZE, word) || !contest_is_made_of(name, "_") ||
        is_taken(contest, name)) {
        return FAIL(error, FAIL_INVALID,
                    "'%s' is not the name of a free ADIF field. Use one such as STATE.", name);
    }
    calls_make_upper(name);
    return true;
}

bool contest_add_field(struct contest *contest, const char *label, enum field_kind kind,
                       const char *adif, bool optional, struct error *error)
{
    struct contest_field field = {.kind = kind, .optional = optional};
    if (contest->field_count == FIELD_LIMIT) {
        return FAIL(error, FAIL_INVALID, "An exchange has at most %d fields.", FIELD_LIMIT);
    }
    bool usable =
        contest_is_made_of(label, "_") && text_copy(field.label, sizeof field.label, label);
    for (size_t i = 0; i < contest->field_count; i++) {
        usable = usable && !text_equal(contest->fields[i].label, label);
    }
    if (!usable) {
        return FAIL(
            error, FAIL_INVALID,
            "'%s' cannot label a field. Use up to 11 letters and digits, and no label twice.",
            label);
    }
    if (!adif && is_taken(contest, kinds[kind].adif)) {
        text_format(field.adif, sizeof field.adif, "APP_RIGCON_%s", label);
    } else if (!contest_take_adif_name(contest, adif ? adif : kinds[kind].adif, field.adif,
                                       error)) {
        return false;
    }
    calls_make_upper(field.adif);
    contest->fields[contest->field_count++] = field;
    return true;
}

bool contest_has_column(const struct contest_field *field)
{
    return !field->optional || *field->placeholder || strcmp(field->adif, "RST_RCVD") == 0;
}

static bool is_same_name(const char *a, const char *b)
{
    static const char separators[] = " -_";
    for (;; a++, b++) {
        a += strspn(a, separators);
        b += strspn(b, separators);
        if (!*a || text_upper(*a) != text_upper(*b)) {
            return !*a && !*b;
        }
    }
}

bool contest_is_called(const struct contest *contest, const char *name)
{
    bool found = is_same_name(contest->name, name) || is_same_name(contest->cabrillo, name);
    for (size_t i = 0; i < COUNT_OF(contest->other_names); i++) {
        found = found || is_same_name(contest->other_names[i], name);
    }
    return found && !is_same_name("", name);
}

bool contest_sends(const struct contest *contest, enum sent_part part)
{
    for (size_t i = 0; i < contest->sent_count; i++) {
        if (contest->sent[i] == part) {
            return true;
        }
    }
    return false;
}

bool contest_is_free_text(enum field_kind kind)
{
    return kind == FIELD_NAME || kind == FIELD_TEXT;
}

int contest_field_width(const struct contest_field *field)
{
    return kinds[field->kind].width;
}

/* Operators type cut numbers as they hear them. */
static void spell_out_digits(char *text)
{
    static const char cut[] = "TOAEN";
    static const char digits[] = "00159";
    for (; *text; text++) {
        const char *found = strchr(cut, *text);
        if (found) {
            *text = digits[found - cut];
        }
    }
}

static bool is_report(const char *text)
{
    size_t length = strlen(text);
    int64_t decibels = 0;
    if (*text == '+' || *text == '-') {
        return number_parse_int(text, -50, 50, &decibels);
    }
    return *text <= '5' && (length == 2 || length == 3) && strspn(text, "123456789") == length;
}

bool contest_tidy(const struct contest_field *field, struct adif_value *value)
{
    enum field_kind kind = field->kind;
    char *text = value->text;
    if (contest_is_free_text(kind)) {
        return adif_can_hold(ENCODING_UTF8, text) && (kind == FIELD_TEXT || !strchr(text, ' '));
    }
    calls_make_upper(text);
    if (kind == FIELD_WORD || (kind == FIELD_ITU_OR_WORD && text_is_letter(*text))) {
        return contest_is_made_of(text, "/-.");
    }
    spell_out_digits(text);
    if (kind == FIELD_REPORT) {
        return is_report(text);
    }
    int64_t number = 0;
    return text_is_digit(*text) &&
           number_parse_int(text, kinds[kind].least, kinds[kind].most, &number) &&
           text_copy(text, ADIF_VALUE_SIZE, number_text(number, 0).text);
}

bool contest_check(const struct contest_field *field, const char *text, struct adif_value *value,
                   struct error *error)
{
    const char *wanted = kinds[field->kind].wanted;
    if (!*text) {
        value->text[0] = '\0';
        return field->optional ||
               FAIL(error, FAIL_INVALID, "%s is missing: give %s.", field->label, wanted);
    }
    return (text_copy(value->text, sizeof value->text, text) && contest_tidy(field, value)) ||
           FAIL(error, FAIL_INVALID, "'%s' will not do for %s: give %s.", text, field->label,
                wanted);
}

struct adif_value contest_shown(const struct contest_field *field, const char *value)
{
    struct adif_value shown;
    int digits = field->kind == FIELD_SERIAL ? 3 : 2;
    bool padded = kinds[field->kind].most && field->kind != FIELD_NUMBER && text_is_digit(*value);
    int zeros = padded ? (int)max_i64(digits - (int64_t)strlen(value), 0) : 0;
    text_format(shown.text, sizeof shown.text, "%.*s%s", zeros, "00", value);
    return shown;
}

void contest_fill_reports(const struct contest *contest, enum contact_mode mode,
                          struct received *received)
{
    for (size_t i = 0; i < contest->field_count; i++) {
        if (contest->fields[i].kind == FIELD_REPORT && !*received->values[i].text) {
            text_copy(received->values[i].text, ADIF_VALUE_SIZE, contact_usual_report(mode));
        }
    }
}

static bool explain_exchange(const struct contest *contest, struct error *error)
{
    struct buf labels = {0};
    for (size_t i = 0; i < contest->field_count; i++) {
        const struct contest_field *field = &contest->fields[i];
        buf_printf(&labels, field->optional ? " [%s]" : " %s", field->label);
    }
    error_set(error, FAIL_INVALID, "%s The exchange of %s is:%s", error->text, contest->name,
              buf_text(&labels));
    buf_free(&labels);
    return false;
}

bool contest_parse(const struct contest *contest, const char *const *words, size_t count,
                   struct received *received, struct error *error)
{
    size_t used = 0;
    for (size_t i = 0; i < contest->field_count; i++) {
        const struct contest_field *field = &contest->fields[i];
        struct buf text = {0};
        size_t next = used;
        for (; next < count && (next == used || field->kind == FIELD_TEXT); next++) {
            buf_printf(&text, "%s%s", next > used ? " " : "", words[next]);
        }
        bool good = contest_check(field, buf_text(&text), &received->values[i], error);
        buf_free(&text);
        if (good) {
            used = next;
        } else if (field->optional && field->kind == FIELD_REPORT &&
                   (!text_is_digit(*words[used]) || strpbrk(words[used], "/-"))) {
            received->values[i].text[0] = '\0';
        } else {
            return explain_exchange(contest, error);
        }
    }
    if (used < count) {
        error_set(error, FAIL_INVALID, "'%s' is one word too many.", words[used]);
        return explain_exchange(contest, error);
    }
    return true;
}

enum mode_group contest_mode_group(enum contact_mode mode)
{
    if (mode == CONTACT_PHONE || mode == CONTACT_FM) {
        return MODES_PHONE;
    }
    return mode == CONTACT_RTTY || mode == CONTACT_DATA ? MODES_DIGITAL : MODES_CW;
}

bool contest_has_mode(const struct contest *contest, enum contact_mode mode)
{
    if (contest->mode_groups) {
        return mode != CONTACT_NO_MODE && (contest->mode_groups & BIT(contest_mode_group(mode)));
    }
    return contest->mode == CONTACT_NO_MODE ||
           (mode != CONTACT_NO_MODE &&
            contest_mode_group(mode) == contest_mode_group(contest->mode));
}

bool contest_check_mode(const struct contest *contest, enum contact_mode mode, struct error *error)
{
    enum contact_mode offered = contest->mode;
    if (contest->mode_groups) {
        offered = contest_has_mode(contest, CONTACT_CW) ? CONTACT_CW : CONTACT_PHONE;
    }
    return contest_has_mode(contest, mode) ||
           FAIL(error, FAIL_INVALID, "Wrong mode for %s: give 'mode %s'%s.", contest->name,
                contest_mode_names[offered],
                contest->mode_groups ? " or another of its modes" : "");
}

enum count_scope contest_dupe_scope(const struct contest *contest)
{
    static const enum count_scope scopes[] = {[DUPE_BAND] = SCOPE_BAND,
                                              [DUPE_BAND_MODE] = SCOPE_BAND_MODE,
                                              [DUPE_MODE] = SCOPE_MODE,
                                              [DUPE_ONCE] = SCOPE_CONTEST,
                                              [DUPE_NEVER] = SCOPE_CONTEST};
    return scopes[contest->dupe];
}

bool contest_same_slot(const struct contest *contest, const struct contact *a,
                       const struct contact *b)
{
    enum count_scope scope = contest_dupe_scope(contest);
    return contest->dupe != DUPE_NEVER && (!(scope & SCOPE_BAND) || a->band == b->band) &&
           (!(scope & SCOPE_MODE) || contest_mode_group(a->mode) == contest_mode_group(b->mode)) &&
           (!contest->dupe_daily || a->utc_s / S_PER_DAY == b->utc_s / S_PER_DAY);
}

bool contest_parse_own(const char *text, char exchange[EXCHANGE_SIZE], struct error *error)
{
    if (!contest_is_made_of(text, " /-.") || strlen(text) >= EXCHANGE_SIZE) {
        return FAIL(error, FAIL_INVALID,
                    "'%s' cannot be sent as an exchange. Give up to %d letters, digits and spaces.",
                    text, EXCHANGE_SIZE - 1);
    }
    text_copy(exchange, EXCHANGE_SIZE, text);
    calls_make_upper(exchange);
    return true;
}
