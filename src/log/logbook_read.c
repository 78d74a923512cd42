/* Finds the records of an ADIF file, also where an <EOR> is missing or the file is cut short. */
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "log/logbook.h"

enum { REMEMBERED_FIELDS = 128 };

/* How far a parse has come. */
struct parse {
    const char *whole; /* the end of the last header or record */
    bool is_adif;

    /* Of a record that has not ended. */
    const char *open; /* its start, or NULL if there is none */
    const char *last_value_end;
    const char *call; /* the start of its CALL, or NULL */
    bool is_cut;
    bool has_header_field;
    struct adif_field misfit; /* its first field with a wrong length, if that has a `start` */
    struct contact_reader reader;
};

/* Keeps `file_length` level with `whole`. */
static void advance(struct logbook *book, struct parse *parse, const char *to)
{
    book->file_length += logbook_encoded_length(book, (struct adif_span){parse->whole, to});
    parse->whole = to;
}

/* Counting lines takes long, so it is done only for a remark that will be shown. */
static int line_for_remark(const struct logbook *book, const char *place)
{
    return book->remarks.count < REMARKS_SHOWN ? logbook_line_of(book, place) : 0;
}

static void forget_record(struct parse *parse)
{
    *parse = (struct parse){parse->whole, parse->is_adif};
}

static void take_field(struct parse *parse, const struct adif_field *field)
{
    parse->open = parse->open ? parse->open : field->start;
    parse->last_value_end = field->value + field->length;
    if (field->wrong_length && !parse->misfit.start) {
        parse->misfit = *field;
    }
    if (!parse->call && ADIF_IS(field, "CALL")) {
        parse->call = field->start;
    }
    if (!parse->is_adif) {
        parse->has_header_field |= ADIF_IS(field, "PROGRAMID") || ADIF_IS(field, "ADIF_VER");
    }
    contact_take(&parse->reader, field);
}

static bool end_record(struct logbook *book, struct parse *parse, const char *end, bool has_eor,
                       struct error *error)
{
    const struct adif_field *misfit = &parse->misfit;
    if (!logbook_make_room(book, 0, error)) {
        return false;
    }
    if (misfit->start) {
        remarks_add(&book->remarks, "Line %d: the length of %.*s is wrong, so check its value.",
                    line_for_remark(book, misfit->start),
                    (int)min_i64((int64_t)misfit->name_length, 30), misfit->name);
    }
    if (!has_eor) {
        remarks_add(&book->remarks, "Line %d: no <EOR> follows the contact with %s.",
                    line_for_remark(book, end), parse->reader.call.text);
    } else if (!*parse->reader.call.text) {
        remarks_add(&book->remarks, "Line %d: the record has no CALL.",
                    line_for_remark(book, parse->open));
    }
    book->lacks = has_eor ? LOGBOOK_LACKS_NOTHING : LOGBOOK_LACKS_EOR;
    advance(book, parse, parse->open);
    logbook_put_row(book, book->count, &parse->reader, (struct adif_span){parse->open, end},
                    book->file_length);
    advance(book, parse, end);
    parse->is_adif = true;
    forget_record(parse);
    return true;
}

/* A second CALL is that of another contact, unless a logger has just written the field twice. */
static bool is_another_contact(const struct parse *parse, const struct adif_field *call,
                               const char *end)
{
    struct adif_span rest = {parse->open, end};
    struct adif_field field;
    int times = 0;
    if (!text_equal(adif_value_of(call).text, parse->reader.call.text)) {
        return true;
    }
    for (int i = 0; i < REMEMBERED_FIELDS && times < 2 && adif_next(&rest, &field) == ADIF_FIELD;
         i++) {
        times += ADIF_IS(&field, "TIME_ON");
    }
    return times == 2;
}

static bool is_among(const struct adif_field *field, const struct adif_field *fields, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (fields[i].name_length == field->name_length &&
            strncasecmp(fields[i].name, field->name, field->name_length) == 0) {
            return true;
        }
    }
    return false;
}

/* The next contact begins with the first field that comes again, or with the line that this is on.
 * Returns the end of the value before it. */
static const char *end_of_first_contact(const struct parse *parse, const char *end)
{
    struct adif_field seen[REMEMBERED_FIELDS];
    struct adif_span rest = {parse->open, end};
    struct adif_field field;
    const char *value_end = parse->open;
    const char *line_end = NULL;
    size_t count = 0;
    while (adif_next(&rest, &field) == ADIF_FIELD) {
        size_t gap = (size_t)(field.start - value_end);
        if (field.start > parse->call) {
            if (memchr(value_end, '\n', gap) || memchr(value_end, '\r', gap)) {
                line_end = value_end;
            }
            if (ADIF_IS(&field, "CALL") || is_among(&field, seen, count)) {
                break;
            }
        }
        if (count < REMEMBERED_FIELDS) {
            seen[count++] = field;
        }
        value_end = rest.at;
    }
    return line_end ? line_end : value_end;
}

static bool split_record(struct logbook *book, struct parse *parse, struct adif_span *rest,
                         struct error *error)
{
    const char *end = end_of_first_contact(parse, rest->end);
    struct adif_span first = {parse->open, rest->end};
    struct adif_field field;
    forget_record(parse);
    while (first.at < end && adif_next(&first, &field) == ADIF_FIELD) {
        take_field(parse, &field);
    }
    rest->at = end;
    return end_record(book, parse, end, false, error);
}

static void end_header(struct logbook *book, struct parse *parse, const char *tag, const char *end)
{
    if (book->count == 0 && book->header_file_length == 0) {
        advance(book, parse, tag);
        book->header_length = (size_t)(tag - book->text.data);
        book->header_file_length = book->file_length;
    }
    advance(book, parse, end);
    parse->is_adif = true;
    forget_record(parse);
}

static bool read_records(struct logbook *book, struct parse *parse, struct error *error)
{
    struct adif_span rest = adif_span_of(&book->text);
    struct adif_field field;
    bool good = true;
    for (enum adif_item item; good && (item = adif_next(&rest, &field)) != ADIF_END;) {
        if (item == ADIF_CUT) {
            parse->open = parse->open ? parse->open : field.start;
            parse->is_cut = true;
        } else if (item == ADIF_FIELD && parse->call && ADIF_IS(&field, "CALL") &&
                   is_another_contact(parse, &field, rest.end)) {
            good = split_record(book, parse, &rest, error);
        } else if (item == ADIF_FIELD) {
            take_field(parse, &field);
        } else if (item == ADIF_END_OF_HEADER && parse->call && parse->reader.timed) {
            /* Two files have been joined, and the first lacks its last <EOR>. */
            good = end_record(book, parse, parse->last_value_end, false, error);
        } else if (item == ADIF_END_OF_HEADER) {
            end_header(book, parse, field.start, rest.at);
        } else if (parse->open) {
            good = end_record(book, parse, rest.at, true, error);
        } else {
            advance(book, parse, rest.at);
            parse->is_adif = true;
        }
    }
    return good;
}

/* A write that is cut short ends in mid-line, and mostly in mid-field. */
static bool is_whole_contact(const struct parse *parse, const char *after, const char *end)
{
    struct contact contact = contact_finish(&parse->reader);
    bool ends_line =
        memchr(after, '\n', (size_t)(end - after)) || memchr(after, '\r', (size_t)(end - after));
    bool has_essentials = contact.utc_s && (contact.band || contact.freq_hz) && contact.mode;
    return *parse->reader.call.text && (ends_line || (has_essentials && !parse->is_cut));
}

/* Takes what follows the last <EOR>, as far as that is not torn. */
static bool read_ending(struct logbook *book, struct parse *parse, struct error *error)
{
    /* A power cut can leave zeros in place of the last bytes written. */
    const char *zeros = parse->whole + strlen(parse->whole);
    const char *after = parse->last_value_end;
    const char *cut = after && parse->is_cut ? strrchr(after, '<') : NULL;
    const char *end = cut && cut < zeros ? cut : zeros;
    bool has_fields = after && after <= end;
    if (has_fields && is_whole_contact(parse, after, end) &&
        (!parse->is_cut || memchr(parse->open, '\n', (size_t)(after - parse->open)) == NULL)) {
        if (!end_record(book, parse, after, false, error)) {
            return false;
        }
    } else if (has_fields && !parse->is_adif && !parse->call && parse->has_header_field) {
        book->lacks = LOGBOOK_LACKS_EOH;
        end_header(book, parse, end, end);
    } else {
        parse->is_adif |= parse->call && parse->open == book->text.data;
        end = parse->open && parse->open < zeros ? parse->open : zeros;
    }
    advance(book, parse, end);
    return true;
}

static bool explain_other_file(const struct buf *bytes, struct error *error)
{
    struct buf text = {0};
    bool good = encoding_to_utf8(bytes->data, bytes->length, &text, error);
    if (good && text_contains(text.data, "<ADX")) {
        good = FAIL(error, FAIL_INVALID, "This is ADIF in its XML form. Export it as .adi.");
    } else if (good && text_contains(text.data, "START-OF-LOG")) {
        good = FAIL(error, FAIL_INVALID,
                    "This is Cabrillo, not an ADIF log. Open a log under another name, and add "
                    "this to it with 'log import FILE'.");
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
    if (logbook_is_wide(book)) {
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
    if (!good || !read_records(book, &parse, error) || !read_ending(book, &parse, error) ||
        (!parse.is_adif && !explain_other_file(&book->text, error))) {
        return false;
    }
    remarks_finish(&book->remarks);
    if (!keep_torn(logbook_is_wide(book) ? file : &book->text, book->file_length, torn, error)) {
        return false;
    }
    buf_truncate(&book->text, (size_t)(parse.whole - book->text.data));
    if (!logbook_is_wide(book)) {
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
