#include "log/logbook.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum { S_PER_HOUR = 3600, RATE_CONTACTS = 10, RATE_LIMIT = 9999 };

static bool is_wide(const struct logbook *book)
{
    return book->encoding == ENCODING_UTF16LE || book->encoding == ENCODING_UTF16BE;
}

static void add_unit(const struct logbook *book, uint32_t unit, struct buf *out)
{
    bool low_first = book->encoding == ENCODING_UTF16LE;
    buf_add_char(out, (char)(low_first ? unit : unit >> 8));
    buf_add_char(out, (char)(low_first ? unit >> 8 : unit));
}

void logbook_encode(const struct logbook *book, struct adif_span text, struct buf *out)
{
    buf_add(out, text.at, is_wide(book) ? 0 : (size_t)(text.end - text.at));
    while (is_wide(book) && text.at < text.end) {
        uint32_t code = text_next_char(&text.at);
        if (code > 0xFFFF) {
            add_unit(book, 0xD800 | (code - 0x10000) >> 10, out);
            code = 0xDC00 | (code & 0x3FF);
        }
        add_unit(book, code, out);
    }
}

size_t logbook_encoded_length(const struct logbook *book, struct adif_span text)
{
    size_t length = is_wide(book) ? 0 : (size_t)(text.end - text.at);
    while (is_wide(book) && text.at < text.end) {
        length += text_next_char(&text.at) > 0xFFFF ? 4 : 2;
    }
    return length;
}

struct adif_span logbook_record(const struct logbook *book, size_t index)
{
    const char *at = book->text.data + book->rows[index].text_at;
    return (struct adif_span){at, at + book->rows[index].text_length};
}

bool logbook_make_room(struct logbook *book, size_t length, struct error *error)
{
    struct logbook_row *rows = try_grow(book->rows, book->count + 1, &book->capacity, sizeof *rows);
    book->rows = rows ? rows : book->rows;
    return (rows && calls_make_room(&book->calls) && buf_try_reserve(&book->text, length)) ||
           error_no_memory(error);
}

/* `record` lies in the logbook's text. */
static void put_row(struct logbook *book, size_t index, const struct contact_reader *reader,
                    struct adif_span record, size_t file_at)
{
    if (index == book->count) {
        book->rows = must_grow(book->rows, book->count++, &book->capacity, sizeof *book->rows);
    }
    book->rows[index] =
        (struct logbook_row){contact_finish(reader), (uint32_t)(record.at - book->text.data),
                             (uint32_t)(record.end - record.at), (uint32_t)file_at};
    calls_put(&book->calls, index, &reader->call);
    book->last_serial = (int32_t)max_i64(book->last_serial, book->rows[index].contact.serial);
}

static int line_of(const struct logbook *book, const char *place)
{
    int line = 1;
    for (const char *at = book->text.data; at < place; at++) {
        line += *at == '\n' || (*at == '\r' && at[1] != '\n');
    }
    return line;
}

static bool has_end_of_record(const char *at, const char *end)
{
    while ((at = memchr(at, '<', (size_t)(end - at))) && !text_starts(at, "<EOR>")) {
        at++;
    }
    return at != NULL;
}

/* How far a parse has come. */
struct parse {
    const char *whole; /* the end of the last header or record */
    const char *open;  /* the start of a record that has not ended, or NULL */
    bool is_adif;
};

/* Keeps `file_length` level with `whole`. */
static void advance(struct logbook *book, struct parse *parse, const char *to)
{
    book->file_length += logbook_encoded_length(book, (struct adif_span){parse->whole, to});
    parse->whole = to;
}

static bool read_records(struct logbook *book, struct parse *parse, struct error *error)
{
    struct adif_span rest = adif_span_of(&book->text);
    struct contact_reader reader = {0};
    struct adif_field field;
    for (enum adif_item item; (item = adif_next(&rest, &field)) != ADIF_END;) {
        if (item == ADIF_CUT && has_end_of_record(field.start, rest.end)) {
            return FAIL(error, FAIL_INVALID,
                        "Line %d: the length of %.*s reaches past the end of the file. Correct it "
                        "in an editor.",
                        line_of(book, field.start), (int)field.name_length, field.name);
        }
        if (item == ADIF_FIELD || item == ADIF_CUT) {
            parse->open = parse->open ? parse->open : field.start;
            if (item == ADIF_FIELD) {
                contact_take(&reader, &field);
            }
            continue;
        }
        if (item == ADIF_END_OF_RECORD && parse->open) {
            if (!logbook_make_room(book, 0, error)) {
                return false;
            }
            advance(book, parse, parse->open);
            put_row(book, book->count, &reader, (struct adif_span){parse->open, rest.at},
                    book->file_length);
        }
        advance(book, parse, rest.at);
        reader = (struct contact_reader){0};
        parse->open = NULL;
        parse->is_adif = true;
    }
    parse->is_adif |= *reader.call.text && parse->open == book->text.data;
    return true;
}

static bool explain_other_file(const struct buf *bytes, struct error *error)
{
    struct buf text = {0};
    bool good = encoding_to_utf8(bytes->data, bytes->length, &text, error);
    if (good && text_contains(text.data, "<ADX")) {
        good = FAIL(error, FAIL_INVALID, "This is ADIF in its XML form. Export it as .adi.");
    } else if (good && *text_trim(text.data)) {
        good = FAIL(error, FAIL_INVALID,
                    "This is not an ADIF log: it has no <EOH> and no <EOR>. Check the name.");
    }
    buf_free(&text);
    return good;
}

/* A file in UTF-16 is decoded, and stays in `file`. Any other is moved into the logbook. */
static bool take_text(struct logbook *book, struct buf *file, struct error *error)
{
    book->encoding =
        encoding_detect(file->data, file->length < 4 ? file->length : 4, &book->file_length);
    if (is_wide(book)) {
        return encoding_to_utf8(file->data, file->length & ~(size_t)1, &book->text, error);
    }
    book->file_length = 0;
    book->text = buf_take(file);
    return true;
}

static bool keep_torn(const struct buf *file, size_t whole, struct buf *torn, struct error *error)
{
    if (!buf_try_reserve(torn, file->length - whole)) {
        return error_no_memory(error);
    }
    buf_add(torn, file->data + whole, file->length - whole);
    return true;
}

static bool parse_file(struct logbook *book, struct buf *file, struct buf *torn,
                       struct error *error)
{
    bool good = take_text(book, file, error);
    struct parse parse = {.whole = book->text.data};
    if (!good || !read_records(book, &parse, error) ||
        (!parse.is_adif && !explain_other_file(&book->text, error))) {
        return false;
    }
    /* A power cut can leave zeros in place of the last bytes written. */
    const char *zeros = parse.whole + strlen(parse.whole);
    advance(book, &parse, parse.open && parse.open < zeros ? parse.open : zeros);
    if (!keep_torn(is_wide(book) ? file : &book->text, book->file_length, torn, error)) {
        return false;
    }
    buf_truncate(&book->text, (size_t)(parse.whole - book->text.data));
    if (!is_wide(book)) {
        size_t mark_length = 0;
        book->encoding = encoding_detect(book->text.data, book->text.length, &mark_length);
    }
    const char *text = book->text.data;
    book->crlf = strchr(text, '\n') && text[strcspn(text, "\r\n")] == '\r';
    return true;
}

bool logbook_take_file(struct logbook *book, struct buf *file, struct buf *torn,
                       struct error *error)
{
    bool good = parse_file(book, file, torn, error);
    buf_free(file);
    if (!good) {
        logbook_free(book);
    }
    return good;
}

bool logbook_parse(struct logbook *book, const char *bytes, size_t length, struct error *error)
{
    struct buf file = {0};
    struct buf torn = {0};
    if (!buf_try_reserve(&file, length)) {
        return error_no_memory(error);
    }
    buf_add(&file, bytes, length);
    bool good = logbook_take_file(book, &file, &torn, error);
    buf_free(&torn);
    return good;
}

/* A row points only to a band, which is at the same address in every process of the program. */
void logbook_pack(struct logbook *book, struct buf parts[LOGBOOK_PARTS])
{
    buf_add(&parts[0], book, sizeof *book);
    parts[1] = book->text;
    parts[2] = buf_wrap(book->rows, book->count * sizeof *book->rows);
    calls_pack(&book->calls, parts + 3);
    *book = (struct logbook){0};
}

void logbook_unpack(struct logbook *book, struct buf parts[LOGBOOK_PARTS])
{
    memcpy(book, parts[0].data, sizeof *book);
    buf_free(&parts[0]);
    book->text = buf_take(&parts[1]);
    buf_add_text(&book->text, ""); /* An empty part has no memory, and records point into it. */
    book->rows = (void *)buf_take(&parts[2]).data;
    book->capacity = book->count;
    calls_unpack(&book->calls, parts + 3);
}

void logbook_free(struct logbook *book)
{
    buf_free(&book->text);
    free(book->rows);
    calls_free(&book->calls);
    *book = (struct logbook){0};
}

static void put_record(struct logbook *book, size_t index, struct adif_span record, size_t file_at)
{
    size_t length = (size_t)(record.end - record.at);
    struct contact_reader reader = {0};
    struct adif_field field;
    buf_add(&book->text, record.at, length);
    while (adif_next(&record, &field) == ADIF_FIELD) {
        contact_take(&reader, &field);
    }
    const char *end = book->text.data + book->text.length;
    put_row(book, index, &reader, (struct adif_span){end - length, end}, file_at);
}

void logbook_add(struct logbook *book, struct adif_span record, size_t file_at)
{
    put_record(book, book->count, record, file_at);
    book->revision++;
}

void logbook_replace(struct logbook *book, size_t index, struct adif_span record, int64_t growth)
{
    for (size_t i = index + 1; i < book->count; i++) {
        book->rows[i].file_at = (uint32_t)(book->rows[i].file_at + growth);
    }
    book->file_length = (size_t)((int64_t)book->file_length + growth);
    if (record.at < record.end) {
        put_record(book, index, record, book->rows[index].file_at);
    } else {
        memmove(book->rows + index, book->rows + index + 1,
                (--book->count - index) * sizeof *book->rows);
        calls_remove(&book->calls, index);
    }
    book->changes++;
    book->revision++;
}

struct logbook_rate logbook_rate(const struct logbook *book, int64_t utc_s)
{
    struct logbook_rate rate = {0};
    for (size_t i = book->count; i-- > 0 && rate.last_hour < RATE_LIMIT;) {
        int64_t age_s = utc_s - book->rows[i].contact.utc_s;
        if (age_s < 0 || age_s >= S_PER_HOUR) {
            break;
        }
        if (++rate.last_hour <= RATE_CONTACTS) {
            rate.last_ten = (int)((rate.last_hour - 1) * S_PER_HOUR / max_i64(age_s, 60));
        }
    }
    return rate;
}

void logbook_export(const struct logbook *book, struct buf *out)
{
    adif_add_header(out, adif_span_of(&book->text));
    for (size_t i = 0; i < book->count; i++) {
        struct adif_span record = logbook_record(book, i);
        struct adif_field field;
        size_t before = out->length;
        while (adif_next(&record, &field) == ADIF_FIELD) {
            adif_add_clean(out, &field);
        }
        buf_add_text(out, out->length > before ? "<EOR>\n" : ""); /* All its fields may be empty. */
    }
}
