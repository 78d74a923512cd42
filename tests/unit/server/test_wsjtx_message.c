/* WSJT-X's datagrams, as literal bytes. */
#include "support/check.h"

#include "server/wsjtx/wsjtx_message.h"
#include "support/wsjtx_datagram.h"

#define WHEN "<qso_date:8>20261220 <time_on:6>143215"

static struct wsjtx_contact logged;
static struct error error;

#define READ(literal)                                                                              \
    wsjtx_message_read((const uint8_t *)(literal), sizeof(literal) - 1, &logged, &error)

static enum wsjtx_result read_fields(const char *fields)
{
    struct buf datagram = wsjtx_datagram_logged(fields);
    enum wsjtx_result result =
        wsjtx_message_read((const uint8_t *)datagram.data, datagram.length, &logged, &error);
    buf_free(&datagram);
    return result;
}

static void a_logged_contact_is_read_from_its_adif(void **state)
{
    (void)state;
    assert_int_equal(READ("\xAD\xBC\xCB\xDA\0\0\0\3\0\0\0\x0C\xFF\xFF\xFF\xFF\0\0\0\x58"
                          "<call:5>g0xxx <mode:3>FT8 " WHEN " <freq:9>14.075123 <EOR>"),
                     WSJTX_CONTACT);
    assert_string_equal(logged.call.text, "G0XXX");
    assert_int_equal(logged.contact.utc_s, 1797777135);
    assert_int_equal(logged.contact.freq_hz, 14075123);
    assert_int_equal(logged.contact.mode, CONTACT_DATA);
    buf_free(&logged.record);
}

static void a_name_in_latin_1_becomes_utf_8(void **state)
{
    (void)state;
    assert_int_equal(read_fields("<call:5>G0XXX <name:4>Ren\xE9 " WHEN), WSJTX_CONTACT);
    assert_contains(logged.record.data, ":5>Ren\xC3\xA9 ");
    buf_free(&logged.record);
}

static void other_messages_are_told_from_other_protocols(void **state)
{
    (void)state;
    assert_int_equal(READ("\xAD\xBC\xCB\xDA\0\0\0\2\0\0\0\0\0\0\0\6WSJT-X\0\0\0\3"), WSJTX_OTHER);
    assert_int_equal(READ("\xAD\xBC\xCB\xDA\0\0\0\2\0\0\0\5\0\0\0\6WSJT-X"), WSJTX_OTHER);
    assert_int_equal(READ("<call:5>G0XXX " WHEN " <eor>"), WSJTX_FOREIGN);
    assert_int_equal(READ(""), WSJTX_FOREIGN);
}

static void a_datagram_that_is_cut_anywhere_logs_nothing(void **state)
{
    (void)state;
    struct buf datagram = wsjtx_datagram_logged("<call:5>G0XXX " WHEN);
    for (size_t length = 0; length < datagram.length; length++) {
        assert_int_equal(
            wsjtx_message_read((const uint8_t *)datagram.data, length, &logged, &error),
            length < 12 ? WSJTX_FOREIGN : WSJTX_BAD);
    }
    buf_free(&datagram);
}

static void an_unusable_contact_is_refused_with_its_cause(void **state)
{
    (void)state;
    struct buf huge = {0};
    assert_int_equal(read_fields("<call:5>G0XXX"), WSJTX_BAD);
    assert_contains(error.text, "no date and time");
    assert_int_equal(read_fields("<call:6>G0\x1B[2J " WHEN), WSJTX_BAD);
    assert_int_equal(read_fields(WHEN), WSJTX_BAD);
    assert_int_equal(read_fields("<call:5>G0XXX " WHEN " <eor><call:5>G0XXY " WHEN), WSJTX_BAD);
    assert_contains(error.text, "2 whole records");
    buf_printf(&huge, "<call:5>G0XXX " WHEN " <comment:9000>%9000s", "x");
    assert_int_equal(read_fields(huge.data), WSJTX_BAD);
    assert_contains(error.text, "over 8192 bytes");
    buf_free(&huge);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_logged_contact_is_read_from_its_adif),
        cmocka_unit_test(a_name_in_latin_1_becomes_utf_8),
        cmocka_unit_test(other_messages_are_told_from_other_protocols),
        cmocka_unit_test(a_datagram_that_is_cut_anywhere_logs_nothing),
        cmocka_unit_test(an_unusable_contact_is_refused_with_its_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
