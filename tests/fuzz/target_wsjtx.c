/* A datagram on the port for WSJT-X. */
#include "support/check.h"

#include "fuzz/target.h"
#include "log/logbook.h"
#include "server/wsjtx/wsjtx_message.h"

/* Whatever it holds, a contact is one record, and the log finds it again by its call and time. */
void target_wsjtx(const uint8_t *bytes, size_t length)
{
    struct wsjtx_contact logged;
    struct logbook book = {0};
    struct error error;
    if (wsjtx_message_read(bytes, length, &logged, &error) != WSJTX_CONTACT) {
        return;
    }
    assert_true(logbook_parse(&book, logged.record.data, logged.record.length, &error));
    assert_int_equal(book.count, 1);
    assert_string_equal(book.calls.signs[0].text, logged.call.text);
    assert_int_equal(book.rows[0].contact.utc_s, logged.contact.utc_s);
    logbook_free(&book);
    buf_free(&logged.record);
}
