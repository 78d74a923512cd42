#include "contest/log_import.h"

#include <string.h>

#include "base/text.h"
#include "contest/cabrillo/cabrillo_import.h"
#include "contest/logged_exchange.h"

struct contest_clues contest_clues_of(const struct logbook *book)
{
    struct contest_clues clues = {0};
    if (book->count > 0) {
        struct adif_span record = logbook_record(book, book->count - 1);
        struct adif_value sent = adif_get(record, "STX_STRING");
        clues.name = adif_get(record, "CONTEST_ID");
        clues.name = *clues.name.text ? clues.name : adif_get(record, "APP_RIGCON_RULES");
        clues.sends_serial = book->rows[book->count - 1].contact.serial > 0 &&
                             !sent.text[strspn(sent.text, "0123456789 ")];
    }
    return clues;
}

static bool take_adif(struct import_source *source, struct buf *file, struct error *error)
{
    struct logbook *book = &source->book;
    struct buf torn = {0};
    bool good = logbook_take_file(book, file, &torn, error);
    bool is_torn = torn.length > 0;
    buf_free(&torn);
    if (good && is_torn) {
        return FAIL(error, FAIL_INVALID,
                    "Line %d: The file ends inside a record. Complete or remove that record.",
                    logbook_line_of(book, book->text.data + book->text.length));
    }
    source->clues = contest_clues_of(book);
    return good;
}

bool import_source_take(struct import_source *source, struct buf *file, struct error *error)
{
    struct buf *text = &source->text;
    bool is_text = encoding_to_utf8(buf_text(file), file->length, text, error);
    if (!is_text && error->kind == FAIL_NO_MEMORY) {
        buf_free(file);
        return false;
    }
    enum log_format format = is_text ? cabrillo_import_format(text->data) : FORMAT_ADIF;
    if (format == FORMAT_ADIF) {
        buf_free(text);
        return take_adif(source, file, error);
    }
    buf_free(file);
    if (format == FORMAT_NEITHER) {
        return FAIL(error, FAIL_INVALID,
                    "This is neither Cabrillo, which has START-OF-LOG: and QSO: lines, nor ADIF. "
                    "Check the name.");
    }
    encoding_tidy(text);
    source->is_cabrillo = true;
    source->clues = cabrillo_import_clues(text->data);
    return true;
}

void import_source_free(struct import_source *source)
{
    buf_free(&source->text);
    logbook_free(&source->book);
}

static bool check_record(const struct logbook *book, size_t index, struct error *error)
{
    if (!*book->calls.signs[index].text) {
        return FAIL(error, FAIL_INVALID, "The record has no CALL. Add it, or remove the record.");
    }
    return book->rows[index].contact.utc_s != 0 ||
           FAIL(error, FAIL_INVALID,
                "The record needs a QSO_DATE such as 20261128 and a TIME_ON such as 1432.");
}

static bool copy_record(struct import *import, struct adif_span record, struct error *error)
{
    struct buf *out = &import->addition->records;
    struct adif_field field;
    while (adif_next(&record, &field) == ADIF_FIELD) {
        if (!adif_add_clean(out, import->log->encoding, &field)) {
            return FAIL(error, FAIL_INVALID,
                        "The log is not in UTF-8 and cannot hold this %.*s. Import into a copy "
                        "from 'log export adif'.",
                        (int)field.name_length, field.name);
        }
    }
    buf_add_text(out, import->log->crlf ? "<EOR>\r\n" : "<EOR>\n");
    return true;
}

static bool import_adif(struct import *import, const struct logbook *book, struct error *error)
{
    struct import_report *report = import->report;
    report->remarks = book->remarks;
    for (size_t i = 0; i < book->count; i++) {
        struct adif_span record = logbook_record(book, i);
        bool is_known =
            known_contacts_claim(&import->known, book->calls.signs[i].text, &book->rows[i].contact);
        if (!is_known && (!check_record(book, i, error) || !copy_record(import, record, error))) {
            error_prefix(error, "Line %d: ", logbook_line_of(book, record.at));
            return false;
        }
        report->skipped += is_known;
        report->added += !is_known;
    }
    if (book->count > 0) {
        struct adif_span last = logbook_record(book, book->count - 1);
        report->own_call = contact_own_call(last);
        if (import->contest && contest_sends(import->contest, SENT_EXCHANGE)) {
            report->exchange = contest_read_sent(import->contest, last);
        }
    }
    if (import->log->count == 0) {
        adif_add_header_fields(&import->addition->header, import->log->encoding,
                               logbook_header(book));
    }
    return true;
}

bool log_import(struct import_source *source, const struct contest *contest,
                const struct logbook *log, struct log_addition *addition,
                struct import_report *report, struct error *error)
{
    struct import import = {contest, log, known_contacts_of(log), addition, report};
    bool good = source->is_cabrillo ? cabrillo_import(&import, source, error)
                                    : import_adif(&import, &source->book, error);
    known_contacts_free(&import.known);
    return good;
}
