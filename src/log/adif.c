#include "log/adif.h"

#include <string.h>

#include "base/text.h"

/* The longest name leaves room in a tag for any length that we may write it with. */
enum { NAME_LIMIT = 100, TAG_LIMIT = 120, LENGTH_LIMIT = 1000000000 };

enum tag { TAG_NONE, TAG_BARE, TAG_FIELD, TAG_CUT };

struct adif_span adif_span_of(const struct buf *bytes)
{
    return (struct adif_span){buf_text(bytes), buf_text(bytes) + bytes->length};
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\n' || c == '\r' || c == '\t';
}

/* As text_upper, but inlined, since reading a log is mostly comparing names. */
static char upper(char c)
{
    return (char)(c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c);
}

static bool is_trailing_byte(char c)
{
    return ((uint8_t)c & 0xC0) == 0x80;
}

static const char *skip_blanks(const char *at, const char *end)
{
    while (at < end && is_blank(*at)) {
        at++;
    }
    return at;
}

/* Reads ":LENGTH" or ":LENGTH:TYPE", and returns where it stopped. */
static const char *read_length(const char *at, const char *end, struct adif_field *field)
{
    for (at = skip_blanks(at + 1, end); at < end && *at >= '0' && *at <= '9'; at++) {
        field->length = (size_t)min_i64((int64_t)field->length * 10 + (*at - '0'), LENGTH_LIMIT);
    }
    if (at < end && *at == ':' && ++at < end && text_is_letter(*at)) {
        field->type = *at++;
    }
    return skip_blanks(at, end);
}

static enum tag read_tag(const char *start, const char *end, struct adif_field *field)
{
    const char *limit = end - start > TAG_LIMIT ? start + TAG_LIMIT : end;
    const char *name = skip_blanks(start + 1, limit);
    const char *at = name;
    while (at < limit && *at >= ' ' && *at != ':' && *at != '>' && *at != '<') {
        at++;
    }
    *field = (struct adif_field){.start = start, .name = name, .name_length = (size_t)(at - name)};
    while (field->name_length > 0 && name[field->name_length - 1] == ' ') {
        field->name_length--;
    }
    bool counted = at < limit && *at == ':';
    at = counted ? read_length(at, limit, field) : at;
    if (at == end) {
        return TAG_CUT;
    }
    if (*at != '>' || field->name_length == 0 || field->name_length > NAME_LIMIT) {
        return TAG_NONE;
    }
    field->value = at + 1;
    return counted ? TAG_FIELD : TAG_BARE;
}

bool adif_is(const struct adif_field *field, const char *name)
{
    for (size_t i = 0; i < field->name_length; i++) {
        if (upper(field->name[i]) != name[i]) {
            return false;
        }
    }
    return name[field->name_length] == '\0';
}

static bool tag_follows(const char *at, const char *end)
{
    at = skip_blanks(at, end);
    return at == end || *at == '<';
}

/* Where a field or <EOR> starts between `from` and `to`, or NULL. */
static const char *first_tag(const char *from, const char *to, const char *end)
{
    for (const char *at = from; (at = memchr(at, '<', (size_t)(to - at))); at++) {
        struct adif_field field;
        enum tag tag = read_tag(at, end, &field);
        if (tag == TAG_FIELD || (tag == TAG_BARE && adif_is(&field, "EOR"))) {
            return at;
        }
    }
    return NULL;
}

static const char *after_characters(const char *at, const char *end, size_t count)
{
    for (; at < end && (count > 0 || is_trailing_byte(*at)); at++) {
        count -= !is_trailing_byte(*at);
    }
    return at;
}

/* Such a value is one word, so it never holds a tag. */
static bool takes_one_word(const struct adif_field *field)
{
    static const char *const names[] = {"CALL",
                                        "QSO_DATE",
                                        "QSO_DATE_OFF",
                                        "TIME_ON",
                                        "TIME_OFF",
                                        "BAND",
                                        "BAND_RX",
                                        "FREQ",
                                        "FREQ_RX",
                                        "MODE",
                                        "SUBMODE",
                                        "RST_SENT",
                                        "RST_RCVD",
                                        "STX",
                                        "SRX",
                                        "CQZ",
                                        "ITUZ",
                                        "DXCC",
                                        "STATE",
                                        "OPERATOR",
                                        "GRIDSQUARE",
                                        "CONTEST_ID",
                                        "STATION_CALLSIGN",
                                        "ARRL_SECT"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (adif_is(field, names[i])) {
            return true;
        }
    }
    return false;
}

/* A length that is too great can end just before a tag by chance. Free text may quote a tag, so it
 * is doubted only if it also takes in a line that ends a record or begins with a field. */
static bool has_run_on(const struct adif_field *field, const char *stated, const char *end)
{
    if (takes_one_word(field)) {
        return true;
    }
    for (const char *at = field->value; (at = first_tag(at, stated, end)); at++) {
        bool ends_record = text_starts(at, "<EOR>");
        const char *neighbour = ends_record ? at + strlen("<EOR>") : at - 1;
        if (neighbour < stated && (*neighbour == '\n' || *neighbour == '\r')) {
            return true;
        }
    }
    return false;
}

static bool is_in_word(const char *at, const char *end)
{
    at += at + 1 < end && *at && strchr("./-:,", *at);
    return at < end && (text_is_letter(*at) || text_is_digit(*at));
}

/* Where the value really ends. NULL if the bytes end first. */
static const char *value_end(struct adif_field *field, const char *end)
{
    bool is_cut = field->length > (size_t)(end - field->value);
    const char *stated = is_cut ? end : field->value + field->length;
    bool fits = !is_cut && tag_follows(stated, end);
    const char *swallowed = first_tag(field->value, stated, end);
    if (fits && (!swallowed || !has_run_on(field, stated, end))) {
        return stated;
    }
    if (swallowed || is_cut) {
        field->wrong_length = true;
        return swallowed;
    }
    const char *by_characters = after_characters(field->value, end, field->length);
    if (tag_follows(by_characters, end) &&
        !(first_tag(field->value, by_characters, end) && has_run_on(field, by_characters, end))) {
        return by_characters;
    }
    /* Text may stand between fields, but it does not begin in the middle of a word. */
    field->wrong_length = is_in_word(skip_blanks(stated, end), end);
    while ((field->length > 0 || takes_one_word(field)) && is_in_word(stated, end)) {
        stated++;
    }
    return stated;
}

/* Nearly every field is written as <NAME:LENGTH>VALUE, with at most a space on each side. Reads
 * such a one in a single pass, and leaves all others to the general way. */
static bool read_regular_field(struct adif_span *span, struct adif_field *field)
{
    enum { LONGEST_NAME = 32, LONGEST_VALUE = 99, ROOM = LONGEST_NAME + LONGEST_VALUE + 16 };
    const char *start = span->at;
    if (span->end - start < ROOM && (span->end - start < 2 || span->end[-1] != '>')) {
        return false;
    }
    start += *start == ' ';
    if (*start != '<') {
        return false;
    }
    /* There is room enough, or else the span ends in '>', at which each of these steps stops. */
    const char *at = start + 1;
    while (*at >= 'A' && at - start <= LONGEST_NAME) {
        at++;
    }
    size_t name_length = (size_t)(at - start - 1);
    if (name_length == 0 || at[0] != ':' || at[1] < '0' || at[1] > '9') {
        return false;
    }
    size_t length = (size_t)(at[1] - '0');
    at += 2;
    if (*at >= '0' && *at <= '9') {
        length = length * 10 + (size_t)(*at++ - '0');
    }
    if (*at++ != '>' || (size_t)(span->end - at) < length + 2) {
        return false;
    }
    const char *end = at;
    while (end < at + length && *end != '<') {
        end++;
    }
    if (end < at + length || end[*end == ' '] != '<') {
        return false;
    }
    *field = (struct adif_field){start, start + 1, name_length, at, length};
    span->at = end;
    return true;
}

enum adif_item adif_next(struct adif_span *span, struct adif_field *field)
{
    if (read_regular_field(span, field)) {
        return ADIF_FIELD;
    }
    for (const char *at = span->at; (at = memchr(at, '<', (size_t)(span->end - at))); at++) {
        enum tag tag = read_tag(at, span->end, field);
        const char *after = tag == TAG_FIELD ? value_end(field, span->end) : field->value;
        if (tag == TAG_NONE) {
            continue;
        }
        if (!after) {
            span->at = span->end;
            return ADIF_CUT;
        }
        span->at = after;
        field->length = (size_t)(after - field->value);
        if (tag == TAG_FIELD) {
            return ADIF_FIELD;
        }
        if (adif_is(field, "EOR") || adif_is(field, "EOH")) {
            return adif_is(field, "EOR") ? ADIF_END_OF_RECORD : ADIF_END_OF_HEADER;
        }
    }
    span->at = span->end;
    return ADIF_END;
}

/* Each value is decoded by itself, since a log that has met two loggers may hold two encodings. */
static void add_decoded(struct buf *out, const struct adif_field *field)
{
    struct error error;
    if (encoding_to_utf8(field->value, field->length, out, &error)) {
        return;
    }
    if (error.kind == FAIL_NO_MEMORY) {
        out_of_memory();
    }
    buf_truncate(out, 0);
    for (size_t i = 0; i < field->length; i++) {
        text_add_char(out, field->value[i] ? (uint8_t)field->value[i] : ' ');
    }
}

/* More than an adif_value can hold, but little enough that a huge value takes no memory. */
static struct adif_field start_of(const struct adif_field *field)
{
    enum { ENOUGH_CHARACTERS = 2 * ADIF_VALUE_SIZE, ENOUGH_BYTES = 4 * ENOUGH_CHARACTERS };
    struct adif_field start = *field;
    const char *end = field->value + field->length;
    start.value = skip_blanks(field->value, end);
    end = start.value + min_i64(end - start.value, ENOUGH_BYTES);
    start.length = (size_t)(after_characters(start.value, end, ENOUGH_CHARACTERS) - start.value);
    return start;
}

struct adif_value adif_value_of(const struct adif_field *field)
{
    struct adif_value value;
    size_t plain = 0;
    while (plain < field->length && plain + 1 < sizeof value.text && field->value[plain] > ' ' &&
           field->value[plain] <= '~') {
        value.text[plain] = field->value[plain];
        plain++;
    }
    value.text[plain] = '\0';
    if (plain < field->length) {
        struct buf decoded = {0};
        struct adif_field start = start_of(field);
        add_decoded(&decoded, &start);
        encoding_tidy(&decoded);
        text_copy(value.text, sizeof value.text, decoded.data ? text_trim(decoded.data) : "");
        buf_free(&decoded);
    }
    return value;
}

/* Finds the field, or else where the record ends. */
static bool find(struct adif_span record, const char *name, struct adif_field *field)
{
    enum adif_item item;
    while ((item = adif_next(&record, field)) == ADIF_FIELD) {
        if (adif_is(field, name)) {
            return true;
        }
    }
    field->start = item == ADIF_END ? record.end : field->start;
    return false;
}

void adif_get_all(struct adif_span record, const char *const *names, size_t count,
                  struct adif_value *values)
{
    struct adif_field field;
    uint32_t wanted[NAME_LIMIT + 1] = {0}; /* by length, the BITs of the names not yet found */
    for (size_t i = 0; i < count; i++) {
        wanted[min_i64((int64_t)strlen(names[i]), NAME_LIMIT)] |= BIT(i);
        values[i].text[0] = '\0';
    }
    while (adif_next(&record, &field) == ADIF_FIELD) {
        uint32_t *candidates = &wanted[field.name_length];
        for (uint32_t rest = *candidates; rest != 0; rest &= rest - 1) {
            int i = __builtin_ctz(rest);
            if (adif_is(&field, names[i])) {
                values[i] = adif_value_of(&field);
                *candidates &= ~BIT(i);
            }
        }
    }
}

struct adif_value adif_get(struct adif_span record, const char *name)
{
    struct adif_field field;
    return find(record, name, &field) ? adif_value_of(&field) : (struct adif_value){""};
}

bool adif_can_hold(enum encoding encoding, const char *text)
{
    while (*text) {
        uint32_t code = text_next_char(&text);
        if (text_harmless(code, false) != code ||
            (encoding == ENCODING_WINDOWS_1252 && code > 0xFF)) {
            return false;
        }
    }
    return true;
}

static bool is_ascii(const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (text[i] == '\0' || (uint8_t)text[i] >= 0x80) {
            return false;
        }
    }
    return true;
}

/* An import writes millions of these, so it does without printf. */
static void add_bytes(struct buf *out, const struct adif_field *field, size_t stated_length)
{
    char tag[NAME_LIMIT + 32];
    char digits[24];
    size_t length = 0;
    size_t count = 0;
    tag[length++] = '<';
    for (size_t i = 0; i < field->name_length && i < NAME_LIMIT; i++) {
        tag[length++] = upper(field->name[i]);
    }
    tag[length++] = ':';
    for (; stated_length > 0; stated_length /= 10) {
        digits[count++] = (char)('0' + stated_length % 10);
    }
    while (count > 0) {
        tag[length++] = digits[--count];
    }
    if (field->type) {
        tag[length++] = ':';
        tag[length++] = field->type;
    }
    tag[length++] = '>';
    buf_add(out, tag, length);
    buf_add(out, field->value, field->length);
    buf_add_char(out, ' ');
}

/* The value is UTF-8, and a NUL follows it unless it is ASCII. */
static bool add_encoded(struct buf *out, enum encoding encoding, struct adif_field field)
{
    if (field.length == 0) {
        return true;
    }
    if (encoding == ENCODING_UTF8 || is_ascii(field.value, field.length)) {
        add_bytes(out, &field, field.length);
        return true;
    }
    struct buf bytes = {0};
    size_t characters = 0;
    bool fits = true;
    for (const char *at = field.value; *at; characters++) {
        uint32_t code = text_next_char(&at);
        if (encoding == ENCODING_WINDOWS_1252) {
            fits = fits && code <= 0xFF;
            buf_add_char(&bytes, (char)(code <= 0xFF ? code : '?'));
        } else {
            text_add_char(&bytes, code);
        }
    }
    field.value = bytes.data;
    field.length = bytes.length;
    add_bytes(out, &field, characters);
    buf_free(&bytes);
    return fits;
}

void adif_add(struct buf *out, enum encoding encoding, const char *name, const char *value)
{
    if (!*value) {
        return;
    }
    const struct adif_field field = {
        .name = name, .name_length = strlen(name), .value = value, .length = strlen(value)};
    add_encoded(out, encoding, field);
}

void adif_set(struct buf *record, enum encoding encoding, const char *name, const char *value)
{
    struct adif_span old = adif_span_of(record);
    struct adif_field field = {.start = old.end};
    const char *rest = find(old, name, &field) ? field.value + field.length : field.start;
    rest += rest < old.end && *rest == ' ';
    struct buf changed = {0};
    buf_add(&changed, old.at, (size_t)(field.start - old.at));
    adif_add(&changed, encoding, name, value);
    buf_add(&changed, rest, (size_t)(old.end - rest));
    buf_free(record);
    *record = changed;
}

bool adif_add_clean(struct buf *out, enum encoding encoding, const struct adif_field *field)
{
    struct adif_field clean = *field;
    struct buf value = {0};
    if (!is_ascii(field->value, field->length)) {
        add_decoded(&value, field);
        clean.value = buf_text(&value);
        clean.length = value.length;
    }
    bool fits = add_encoded(out, encoding, clean);
    buf_free(&value);
    return fits;
}

void adif_add_header_fields(struct buf *out, enum encoding encoding, struct adif_span header)
{
    struct adif_field field;
    while (adif_next(&header, &field) == ADIF_FIELD) {
        if (text_starts(field.name, "USERDEF") || adif_is(&field, ADIF_CABRILLO_LINE)) {
            adif_add_clean(out, encoding, &field);
        }
    }
}

void adif_add_header(struct buf *out, struct adif_span earlier)
{
    buf_add_text(out, "Log written by rigcon\n<ADIF_VER:5>3.1.4 <PROGRAMID:6>rigcon ");
    adif_add_header_fields(out, ENCODING_UTF8, earlier);
    buf_add_text(out, "<EOH>\n");
}
