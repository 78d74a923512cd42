#include "server/wsjtx/wsjtx_message.h"

#include "log/logbook.h"

#define MAGIC 0xADBCCBDAU
#define TYPE_LOGGED_ADIF 12
#define NULL_TEXT 0xFFFFFFFFU

static bool take_number(struct adif_span *rest, uint32_t *number)
{
    if (rest->end - rest->at < (ptrdiff_t)sizeof *number) {
        return false;
    }
    *number = 0;
    for (size_t i = 0; i < sizeof *number; i++) {
        *number = *number << 8 | (uint8_t)*rest->at++;
    }
    return true;
}

static bool take_text(struct adif_span *rest, struct adif_span *text)
{
    uint32_t length = 0;
    if (!take_number(rest, &length)) {
        return false;
    }
    length = length == NULL_TEXT ? 0 : length;
    if (length > (size_t)(rest->end - rest->at)) {
        return false;
    }
    *text = (struct adif_span){rest->at, rest->at + length};
    rest->at += length;
    return true;
}

static bool take_contact(const struct logbook *book, struct wsjtx_contact *logged,
                         struct error *error)
{
    if (book->count != 1) {
        return FAIL(error, FAIL_INVALID, "It has %zu whole records in place of one.", book->count);
    }
    *logged = (struct wsjtx_contact){.contact = book->rows[0].contact};
    if (!calls_parse(book->calls.signs[0].text, &logged->call, error)) {
        return false;
    }
    if (logged->contact.utc_s == 0) {
        return FAIL(error, FAIL_INVALID, "The contact with %s has no date and time.",
                    logged->call.text);
    }
    struct adif_span record = logbook_record(book, 0);
    struct adif_field field;
    while (adif_next(&record, &field) == ADIF_FIELD) {
        adif_add_clean(&logged->record, ENCODING_UTF8, &field);
    }
    buf_add_text(&logged->record, "<EOR>");
    return true;
}

static bool read_logged_adif(struct adif_span rest, struct wsjtx_contact *logged,
                             struct error *error)
{
    struct adif_span sender;
    struct adif_span text;
    if (!take_text(&rest, &sender) || !take_text(&rest, &text)) {
        return FAIL(error, FAIL_INVALID, "The message is cut short.");
    }
    struct logbook book = {0};
    bool good = logbook_parse(&book, text.at, (size_t)(text.end - text.at), error) &&
                take_contact(&book, logged, error);
    logbook_free(&book);
    return good;
}

enum wsjtx_result wsjtx_message_read(const uint8_t *bytes, size_t length,
                                     struct wsjtx_contact *logged, struct error *error)
{
    struct adif_span rest = {(const char *)bytes, (const char *)bytes + length};
    uint32_t magic = 0;
    uint32_t schema = 0; /* The fields that are read here are the same in each. */
    uint32_t type = 0;
    if (!take_number(&rest, &magic) || magic != MAGIC || !take_number(&rest, &schema) ||
        !take_number(&rest, &type)) {
        return WSJTX_FOREIGN;
    }
    if (type != TYPE_LOGGED_ADIF) {
        return WSJTX_OTHER;
    }
    if (length > WSJTX_DATAGRAM_LIMIT) {
        error_set(error, FAIL_INVALID, "The message is over %d bytes.", WSJTX_DATAGRAM_LIMIT);
        return WSJTX_BAD;
    }
    return read_logged_adif(rest, logged, error) ? WSJTX_CONTACT : WSJTX_BAD;
}
