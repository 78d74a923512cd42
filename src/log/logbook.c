#include "log/logbook.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum { S_PER_HOUR = 3600, RATE_CONTACTS = 10, RATE_LIMIT = 9999 };

bool logbook_is_wide(const struct logbook *book)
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
    buf_add(out, text.at, logbook_is_wide(book) ? 0 : (size_t)(text.end - text.at));
    while (logbook_is_wide(book) && text.at < text.end) {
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
    size_t length = logbook_is_wide(book) ? 0 : (size_t)(text.end - text.at);
    while (logbook_is_wide(book) && text.at < text.end) {
        length += text_next_char(&text.at) > 0xFFFF ? 4 : 2;
    }
    return length;
}

struct adif_span logbook_record(const struct logbook *book, size_t index)
{
    const char *at = book->text.data + book->rows[index].text_at;
    return (struct adif_span){at, at + book->rows[index].text_length};
}

struct adif_span logbook_header(const struct logbook *book)
{
    return (struct adif_span){buf_text(&book->text), buf_text(&book->text) + book->header_length};
}

int logbook_line_of(const struct logbook *book, const char *place)
{
    int line = 1;
    for (const char *at = book->text.data; at < place; at++) {
        line += *at == '\n' || (*at == '\r' && at[1] != '\n');
    }
    return line;
}

bool logbook_make_room(struct logbook *book, size_t length, struct error *error)
{
    struct logbook_row *rows = try_grow(book->rows, book->count + 1, &book->capacity, sizeof *rows);
    book->rows = rows ? rows : book->rows;
    return (rows && calls_make_room(&book->calls) && buf_try_reserve(&book->text, length)) ||
           error_no_memory(error);
}

void logbook_put_row(struct logbook *book, size_t index, const struct contact_reader *reader,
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
    logbook_put_row(book, index, &reader, (struct adif_span){end - length, end}, file_at);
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
    adif_add_header(out, logbook_header(book));
    for (size_t i = 0; i < book->count; i++) {
        struct adif_span record = logbook_record(book, i);
        struct adif_field field;
        size_t before = out->length;
        while (adif_next(&record, &field) == ADIF_FIELD) {
            adif_add_clean(out, ENCODING_UTF8, &field);
        }
        buf_add_text(out, out->length > before ? "<EOR>\n" : ""); /* All its fields may be empty. */
    }
}
