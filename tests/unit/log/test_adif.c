/* ADIF as loggers write it and as people save it. */
#include "support/check.h"

#include "base/rng.h"
#include "log/logbook.h"

#define HEADER "Exported\n<ADIF_VER:5>3.1.0 <EOH>\n"
#define FACTS "<QSO_DATE:8>20261220 <TIME_ON:4>1432 <FREQ:6>14.025 <MODE:2>CW "
#define FIRST "<CALL:5>G0XXX " FACTS "<EOR>\n"
#define SECOND "<CALL:6>N0CALL " FACTS "<STX:2>17 <EOR>\n"
#define THEN_S 1797777120

static struct logbook parsed(const char *bytes, size_t length)
{
    struct logbook book = {0};
    struct error error;
    if (!logbook_parse(&book, bytes, length, &error)) {
        fail_msg("%s", error.text);
    }
    return book;
}

static void expect_first(const char *bytes, size_t length)
{
    struct logbook book = parsed(bytes, length);
    assert_int_equal(book.count, 1);
    assert_int_equal(book.file_length, length);
    assert_string_equal(book.calls.signs[0].text, "G0XXX");
    assert_int_equal(book.rows[0].contact.utc_s, THEN_S);
    assert_int_equal(book.rows[0].contact.freq_hz, 14025000);
    assert_int_equal(book.rows[0].contact.mode, CONTACT_CW);
    assert_string_equal(book.rows[0].contact.band->name, "20m");
    logbook_free(&book);
}

static void every_form_reads_like_the_clean_one(void **state)
{
    (void)state;
    static const char *const forms[] = {
        HEADER FIRST,
        FIRST,
        "\xEF\xBB\xBF" HEADER FIRST,
        "\xEF\xBB\xBF" FIRST,
        "My log <2026>\n\n" HEADER "\n\n" FIRST "\n\n",
        HEADER FIRST "<APP_LoTW_EOF>\n",
        HEADER FIRST "\x1A",
        HEADER "<call:5>g0xxx\r\n<qso_date:8:d>20261220\r<time_on:6>143200\r\n<freq:6>14,025<mode:"
               "2>cw<eor>",
        HEADER
        "<CALL:7> G0XXX <QSO_DATE:10>2026-12-20 <TIME_ON:5>14:32 <FREQ:5>14025 <MODE:2>CW <EOR>",
        HEADER "< CALL : 5 >G0XXX // checked\n" FACTS "<EOR>",
        HEADER "<CALL:5>G0XXX\xC2\xA0" FACTS "<EOR>",
        HEADER "<CALL:4>G0XXX " FACTS "<EOR>",
        HEADER "<CALL:8>G0XXX " FACTS "<EOR>",
        HEADER "<COMMENT:19>a <EOR> <CALL:2>X b<CALL:5>G0XXX " FACTS "<EOR>",
        HEADER "<EOR>\n" FIRST,
    };
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        expect_first(forms[i], strlen(forms[i]));
    }
}

static void utf16_reads_with_or_without_a_mark(void **state)
{
    (void)state;
    static const char text[] = "\xEF\xBB\xBF" HEADER "<NAME:1>\xF0\x9F\x93\xBB " FIRST;
    for (int form = 0; form < 4; form++) {
        struct logbook as = {.encoding = form & 1 ? ENCODING_UTF16BE : ENCODING_UTF16LE};
        struct buf bytes = {0};
        logbook_encode(&as, (struct adif_span){text + (form & 2 ? 3 : 0), text + strlen(text)},
                       &bytes);
        assert_memory_equal(bytes.data + (form & 2 ? 0 : 2), form & 1 ? "\0E" : "E\0", 2);
        expect_first(bytes.data, bytes.length);
        buf_free(&bytes);
    }
}

static void a_length_counts_bytes_or_characters(void **state)
{
    (void)state;
    static const char *const forms[] = {
        "<NAME:6>Ren\xC3\xA9"
        "e<CALL:5>G0XXX<EOR>",
        "<NAME:5>Ren\xC3\xA9"
        "e<CALL:5>G0XXX<EOR>",
        "<NAME:5>Ren\xE9"
        "e<CALL:5>G0XXX<EOR>",
        "<NAME:6>Ren\xE9"
        "e<CALL:5>G0XXX<EOR>",
    };
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        struct adif_span record = {forms[i], forms[i] + strlen(forms[i])};
        assert_string_equal(adif_get(record, "NAME").text, "Ren\xC3\xA9"
                                                           "e");
        assert_string_equal(adif_get(record, "CALL").text, "G0XXX");
    }
}

static void a_cut_at_any_byte_loses_only_the_last_record(void **state)
{
    (void)state;
    static const char text[] = HEADER FIRST SECOND;
    const size_t whole = strlen(HEADER FIRST);
    for (size_t length = whole; length < strlen(text) - 1; length++) {
        struct logbook book = parsed(text, length);
        /* Between fields, and after the mode, it is a contact that lacks only its <EOR>. */
        size_t mode_end = (size_t)(strstr(text + whole, "CW") - text) + 2;
        bool is_kept = length >= mode_end && (text[length] == '<' || text[length] == ' ');
        assert_int_equal(book.count, 1 + is_kept);
        assert_int_equal(book.file_length, is_kept ? length : whole);
        logbook_free(&book);
    }
    struct logbook book = parsed(HEADER FIRST "\0\0\0\0", whole + 4);
    assert_int_equal(book.file_length, whole);
    logbook_free(&book);
}

static void expect_three(const char *text, const char *remark)
{
    static const char *const calls[] = {"G0XXX", "G0YYY", "G0ZZZ"};
    struct logbook book = parsed(text, strlen(text));
    assert_int_equal(book.count, 3);
    assert_int_equal(book.file_length, strlen(text));
    for (size_t i = 0; i < 3; i++) {
        assert_string_equal(book.calls.signs[i].text, calls[i]);
        assert_int_equal(book.rows[i].contact.utc_s, THEN_S);
        assert_int_equal(book.rows[i].contact.freq_hz, 14025000);
        assert_string_equal(adif_get(logbook_record(&book, i), "SRX").text, i == 1 ? "7" : "");
    }
    assert_contains(book.remarks.text, remark);
    logbook_free(&book);
}

#define X "<CALL:5>G0XXX " FACTS
#define Y "<SRX:1>7 <CALL:5>G0YYY " FACTS
#define Z "<CALL:5>G0ZZZ " FACTS

static void a_missing_eor_loses_no_contact_and_mixes_none(void **state)
{
    (void)state;
    expect_three(HEADER X "\n" Y "<EOR>\n" Z "<EOR>\n", "Line 3: no <EOR> follows");
    expect_three(HEADER X "<EOR>\n" Y "<EOR>\n" Z, "Line 5: no <EOR> follows");
    expect_three(X "\r" Y "\r" Z "\r", "Line 3: no <EOR> follows the contact with G0ZZZ.");
    expect_three(X "<EOR>" Y Z "<EOR>", "Line 1");
    expect_three(HEADER X "<EOR>\n" Y "\n" HEADER Z "<EOR>\n", "no <EOR>");
    expect_three(HEADER X "<CALL:5>G0XXX <EOR>\n" Y "<EOR>\n" Z "<EOR>\n", "");
    struct logbook book = parsed(X "\n" X "\n", 2 * strlen(X "\n"));
    assert_int_equal(book.count, 2);
    logbook_free(&book);
}

static void no_wrong_length_loses_a_contact_or_a_field(void **state)
{
    (void)state;
    for (int length = 0; length < 400; length++) {
        struct buf text = {0};
        buf_printf(&text,
                   HEADER X "<EOR>\n<CALL:5>G0YYY <FREQ:%d>14.025 <SRX:1>7 <QSO_DATE:8>20261220 "
                            "<TIME_ON:4>1432 <EOR>\n" Z "<EOR>\n",
                   length);
        expect_three(text.data, length == 6 || length == 7 ? "" : "Line 4: the length of FREQ");
        buf_free(&text);
    }
    expect_three(HEADER "<NAME:9999>Al " X "<EOR>\n" Y "<EOR>\n" Z "<EOR>\n",
                 "Line 3: the length of NAME");
    expect_three(HEADER X "<NAME:17>Al <EOR>\n" Y "<EOR>\n" Z "<EOR>\n",
                 "Line 3: the length of NAME");
}

static void a_report_without_contacts_is_an_empty_log(void **state)
{
    (void)state;
    static const char text[] = "No records\n\n<PROGRAMID:4>LoTW\n<APP_LoTW_EOF>\n";
    struct logbook book = parsed(text, strlen(text));
    assert_int_equal(book.count, 0);
    assert_int_equal(book.file_length, strlen(text));
    assert_int_equal(book.lacks, LOGBOOK_LACKS_EOH);
    logbook_free(&book);
}

static void days_are_those_of_the_calendar(void **state)
{
    (void)state;
    int64_t day_s = 0;
    for (int64_t day = -25567; day < 84006; day += 13) {
        assert_true(contact_parse_day(contact_time_text(day * S_PER_DAY + 1, "%F").text, &day_s));
        assert_int_equal(day_s, day * S_PER_DAY);
    }
    assert_true(contact_parse_day("20000229", &day_s));
    assert_false(contact_parse_day("21000229", &day_s));
    assert_false(contact_parse_day("20261131", &day_s));
    assert_false(contact_parse_day("20261300", &day_s));
}

static void what_is_not_a_log_is_named(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"START-OF-LOG: 3.0\n", "log import"},
        {"<html><p>Log</p></html>", "not an ADIF log"},
        {"<?xml version=\"1.0\"?><ADX></ADX>", "XML"},
        {"PK\3\4data", "archive"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct logbook book = {0};
        struct error error;
        assert_false(logbook_parse(&book, cases[i][0], strlen(cases[i][0]), &error));
        assert_contains(error.text, cases[i][1]);
    }
}

static void setting_a_field_leaves_the_rest_alone(void **state)
{
    (void)state;
    struct buf record = {0};
    buf_add_text(&record, "<call:5>G0XXX\r\n<APP_X_Y:2:S>\xFF\x81<srx:1>4 <eor>");
    adif_set(&record, ENCODING_WINDOWS_1252, "CALL", "N0CALL");
    adif_set(&record, ENCODING_WINDOWS_1252, "SRX", "");
    adif_set(&record, ENCODING_WINDOWS_1252, "NAME", "\xC3\xA9");
    assert_string_equal(record.data, "<CALL:6>N0CALL \r\n<APP_X_Y:2:S>\xFF\x81<NAME:1>\xE9 <eor>");
    buf_free(&record);
}

static void an_export_is_clean_and_keeps_every_field(void **state)
{
    (void)state;
    static const char text[] =
        "x<USERDEF1:3:N>EPC<eoh><call:5>G0XXX<epc:1:N>7<name:1>\xE9<qth:0><eor>";
    struct logbook book = parsed(text, strlen(text));
    struct buf out = {0};
    logbook_export(&book, &out);
    assert_contains(out.data,
                    "<USERDEF1:3:N>EPC <EOH>\n<CALL:5>G0XXX <EPC:1:N>7 <NAME:2>\xC3\xA9 <EOR>\n");
    buf_free(&out);
    logbook_free(&book);
}

/* Whatever opens can be added to, and then opens with one contact more. */
static void damaged_logs_are_refused_or_can_be_continued(void **state)
{
    (void)state;
    struct rng rng = {7};
    size_t opened = 0;
    for (int round = 0; round < 5000; round++) {
        char text[] = HEADER FIRST SECOND;
        for (int i = 0; i < 3; i++) {
            text[rng_between(&rng, 4, sizeof text - 2)] =
                "<>:019 \nEx\xC3\xA9"[rng_between(&rng, 0, 12)];
        }
        struct logbook book = {0};
        struct buf more = {0};
        if (logbook_parse(&book, text, sizeof text - 1, &(struct error){0})) {
            buf_add(&more, text, book.file_length);
            buf_add_text(&more, book.lacks == LOGBOOK_LACKS_EOR ? "<EOR>" : "");
            buf_add_text(&more, "\n" FIRST);
            struct logbook again = parsed(more.data, more.length);
            assert_int_equal(again.count, book.count + 1);
            assert_string_equal(again.calls.signs[book.count].text, "G0XXX");
            logbook_free(&again);
            opened++;
        }
        logbook_free(&book);
        buf_free(&more);
    }
    assert_true(opened > 4000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_reads_like_the_clean_one),
        cmocka_unit_test(utf16_reads_with_or_without_a_mark),
        cmocka_unit_test(a_length_counts_bytes_or_characters),
        cmocka_unit_test(a_cut_at_any_byte_loses_only_the_last_record),
        cmocka_unit_test(a_missing_eor_loses_no_contact_and_mixes_none),
        cmocka_unit_test(no_wrong_length_loses_a_contact_or_a_field),
        cmocka_unit_test(a_report_without_contacts_is_an_empty_log),
        cmocka_unit_test(days_are_those_of_the_calendar),
        cmocka_unit_test(what_is_not_a_log_is_named),
        cmocka_unit_test(setting_a_field_leaves_the_rest_alone),
        cmocka_unit_test(an_export_is_clean_and_keeps_every_field),
        cmocka_unit_test(damaged_logs_are_refused_or_can_be_continued),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
