/* Cabrillo as programs and people write it, and other loggers' ways of storing an exchange. */
#include "support/check.h"

#include "base/text.h"
#include "contest/cabrillo/cabrillo_export.h"
#include "contest/log_import.h"
#include "support/contest_data.h"

#define START "START-OF-LOG: 3.0\nCONTEST: CQ-WW-CW\nCALLSIGN: G0XXX\n"
#define QSO "QSO: 14025 CW 2026-11-28 1200 G0XXX 599 14 JA1XX 599 25\n"
#define END "END-OF-LOG:\n"
#define WHEN " 2026-11-28 1200 G0XXX "

static struct contest contest;
static struct import_report report;
static struct error error;
static struct logbook book;
static struct buf exported;

/* A shipped contest's name, or the text of a contest file. */
static void start(const char *rules)
{
    contest = (struct contest){0};
    logbook_free(&book);
    assert_true(logbook_parse(&book, "x<EOH>\n", 7, &error));
    if (strchr(rules, ' ')) {
        assert_true(contest_data_try_rules(&contest, rules, &error));
    } else {
        contest_data_shipped(&contest, rules);
    }
}

static bool import_bytes(const char *bytes, size_t length)
{
    struct import_source source = {0};
    struct log_addition addition = {0};
    struct buf file = {0};
    report = (struct import_report){0};
    buf_add(&file, bytes, length);
    bool good = import_source_take(&source, &file, &error) &&
                log_import(&source, text_equal(contest.name, "general") ? NULL : &contest, &book,
                           &addition, &report, &error);
    if (good) {
        buf_printf(&file, "%.*s%s%s%s", (int)book.header_length, book.text.data,
                   buf_text(&addition.header), book.text.data + book.header_length,
                   buf_text(&addition.records));
        logbook_free(&book);
        assert_true(logbook_parse(&book, file.data, file.length, &error));
    }
    import_source_free(&source);
    buf_free(&addition.header);
    buf_free(&addition.records);
    buf_free(&file);
    return good;
}

static void import(const char *text)
{
    if (!import_bytes(text, strlen(text))) {
        fail_msg("%s: %s", text, error.text);
    }
}

/* With single spaces. */
static const char *export(void)
{
    struct cabrillo header = {0};
    struct buf out = {0};
    cabrillo_take_logged(&header, &book);
    if (!cabrillo_export(&header, &contest, &(struct cabrillo_entrant){"G0XXX", "", ""}, &book,
                         &out, &error)) {
        fail_msg("%s", error.text);
    }
    buf_truncate(&exported, 0);
    for (const char *at = out.data; *at; at++) {
        buf_add(&exported, at, *at != ' ' || at[1] != ' ');
    }
    cabrillo_free(&header);
    buf_free(&out);
    return exported.data;
}

static void every_form_reads_like_the_clean_one(void **state)
{
    (void)state;
    static const char *const forms[] = {
        START QSO END,
        "\xEF\xBB\xBF" START QSO END "\x1A",
        "From: me\nHere is my log.\n\n" START "\n# A note\nX-MINE: 1\nHQ-CLASS: A\n" QSO END "73\n",
        "start-of-log:2.0\r\ncontest : cq ww cw\r\n  qso:\t14025\tcw 2026-11-28 1200 g0xxx 5nn 14 "
        "ja1xx 5nn 025 \r\nend-of-log\r\n",
        "START-OF-LOG: 3.0\rQSO 14.025 CW 2026/11/28 12:00 G0XXX\xC2\xA0"
        "599 14 JA1XX 599 25\r" END,
        START "NAME: Ren\xE9\nSOAPBOX: A <EOR> line that\nwas wrapped\n" QSO END,
    };
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        start("cq-ww-cw");
        import(forms[i]);
        assert_string_equal(report.remarks.text, "");
        assert_contains(export(), "\n" QSO END);
    }
    assert_contains(export(),
                    "NAME: Ren\xC3\xA9\nSOAPBOX: A <EOR> line that\nSOAPBOX: was wrapped");
    struct buf wide = {0};
    logbook_encode(&(struct logbook){.encoding = ENCODING_UTF16BE},
                   (struct adif_span){forms[1], forms[1] + strlen(forms[1])}, &wide);
    start("cq-ww-cw");
    assert_true(import_bytes(wide.data, wide.length));
    assert_contains(export(), "\n" QSO END);
    buf_free(&wide);
}

static void lines_come_back_as_they_were(void **state)
{
    (void)state;
    static const char iota[] = "rule send report serial exchange\nrule field RST report\n"
                               "rule field Nr serial\nrule field Ref word optional ------";
    static const char *const cases[][2] = {
        {"cq-ww-cw", "QSO: 7001 CW" WHEN "599 14 K1XX 599 05 1\n"},
        {"cq-ww-cw", "X-QSO: 7001 CW" WHEN "599 14 RAEM 599 18\n"},
        {"cq-wpx-ssb", "QSO: 7350 PH" WHEN "59 012 EA8/K1XX/P 57 1234\n"},
        {"arrl-ss-cw", "QSO: 3525 CW" WHEN "059 A 73 MDC K1XX 007 Q 05 CT 0\n"},
        {"arrl-fd", "QSO: 144 FM" WHEN "12A DX K1XX 10A CT 0\n"},
        {"arrl-fd", "QSO: 1.2G DG" WHEN "1D DX K1XX 1A CT\n"},
        {"arrl-fd", "QSO: 10G RY" WHEN "1D DX K1XX 1A CT\n"},
        {"arrl-dx-cw", "QSO: 1810 CW" WHEN "599 1KW K1XX 599 5\n"},
        {"cwt", "QSO: 14025 CW" WHEN "AL 1234 K1XX BO 5\n"},
        {iota, "QSO: 14025 CW" WHEN "599 001 EU-005 K1XX 599 002 ------\n"},
        {iota, "QSO: 14025 CW" WHEN "599 001 ------ K1XX 599 002 NA-046\n"},
        {"general", "QSO: 14025 CW" WHEN "599 001 AB K1XX 579 02 CD 1\n"},
        {"general", "QSO: 50 PH" WHEN "IO91 K1XX FN31\n"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char text[256];
        text_format(text, sizeof text, "START-OF-LOG: 3.0\nCONTEST: SOME\n%s" END, cases[i][1]);
        start(cases[i][0]);
        import(text);
        assert_string_equal(report.remarks.text, "");
        assert_int_equal(book.rows[0].contact.unclaimed, *cases[i][1] == 'X');
        assert_contains(export(), cases[i][1]);
        assert_contains(export(), "CONTEST: SOME\n");
    }
}

static void a_bad_line_is_named(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"QSO: 14025 CW" WHEN "599 14 JA1XX 599", "not those of cq-ww-cw"},
        {"QSO: 14025 CW" WHEN "599 14 599 25", "not those of cq-ww-cw"},
        {"QSO: 14025 CW" WHEN "599 14 JA1XX 599 25 AB", "not those of cq-ww-cw"},
        {"QSO: 14025 CW", "not those of"},
        {"QSO: 14O25 CW" WHEN "599 14 JA1XX 599 25", "'14O25' is not a frequency"},
        {"QSO: 14025 XX" WHEN "599 14 JA1XX 599 25", "'XX' is not a mode"},
        {"QSO: 14025 CW 28-11-2026 1200 G0XXX 599 14 JA1XX 599 25", "is not a date"},
        {"QSO: 14025 CW 2026-11-28 1260 G0XXX 599 14 JA1XX 599 25", "is not a time"},
        {"QSO: 14025 CW" WHEN "599 14 JA1X? 599 25", "not a call sign"},
        {"QS0: 14025 CW" WHEN "599 14 JA1XX 599 25", "begin it with QSO:"},
        {"QSO: 14025 CW" WHEN "599 14 JA1XX 599 25" QSO, "two contacts"},
        {"QSO: 14025 CW" WHEN "599 14 JA1XX 599 25 GOOD LUCK OM", "'JA1XX' is not part of"},
        {"599 25", "has no tag"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char text[256];
        text_format(text, sizeof text, START QSO "\r\n%s\n" END, cases[i][0]);
        start("cq-ww-cw");
        assert_false(import_bytes(text, strlen(text)));
        assert_contains(error.text, "Line 6: ");
        assert_contains(error.text, cases[i][1]);
    }
    static const char *const files[][2] = {
        {START END QSO, "Line 5: It comes after END-OF-LOG"},
        {"call,date\n", "neither Cabrillo"},
        {"x<EOH>\n\n<CALL:4>K1XX <EOR>", "Line 3: The record needs a QSO_DATE"},
        {"x<EOH>\n<CALL:4>K1", "Line 2: The file ends inside a record"},
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        assert_false(import_bytes(files[i][0], strlen(files[i][0])));
        assert_contains(error.text, files[i][1]);
    }
}

static void what_is_odd_is_kept_and_told(void **state)
{
    (void)state;
    start("cq-ww-cw");
    import(START "QSO: 21 CW 2026-11-28 9:05 G0XXX 599 14 JA1XX 599 45\n"
                 "QTC: 14025 CW 2026-11-28 1201 G0XXX 1/1 K1XX 1100 DL1XX 12\n");
    assert_string_equal(report.remarks.text, "Line 4: '45' will not do for Zone, but is kept. It "
                                             "has no END-OF-LOG, so it may be cut short.");
    assert_int_equal(report.qtcs, 1);
    assert_contains(export(), "QSO: 21000 CW 2026-11-28 0905 G0XXX 599 14 JA1XX 599 45\n");
}

static void the_categories_of_version_2_are_told_apart(void **state)
{
    (void)state;
    start("cq-ww-cw");
    import("START-OF-LOG: 2.0\nCATEGORY: multi-two 20M low CW\nARRL-SECTION: dx\n"
           "CLAIMED-SCORE: 99\n" QSO END);
    assert_contains(export(), "CATEGORY-MODE: CW\nCATEGORY-OPERATOR: MULTI-OP\nCATEGORY-BAND: 20M\n"
                              "CATEGORY-POWER: LOW\nCATEGORY-TRANSMITTER: TWO\nLOCATION: DX\n");
    assert_string_equal(report.claimed_score.text, "99");
}

static void each_contact_of_the_log_excuses_one_of_the_file(void **state)
{
    (void)state;
    start("cq-ww-cw");
    import("<CALL:5>ja1xx <QSO_DATE:8>20261128 <TIME_ON:6>120041 <FREQ:7>14.0253 <MODE:2>CW <EOR>");
    import(START QSO QSO QSO "QSO: 7025 CW" WHEN "599 14 JA1XX 599 25\n" END);
    assert_int_equal(report.skipped, 1);
    assert_int_equal(book.count, 4);
    import(START QSO QSO QSO END);
    assert_int_equal(report.skipped, 3);
    assert_int_equal(book.count, 4);
}

static void other_loggers_exchanges_export(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"cq-ww-cw", "<STX_STRING:6>599 05<SRX_STRING:6>599 14", "599 05 K1XX 599 14\n"},
        {"cq-ww-cw", "<STX_STRING:2>14<SRX_STRING:1>3<CQZ:1>5", "599 14 K1XX 599 03\n"},
        {"cq-ww-cw", "<MY_CQ_ZONE:2>14<SRX_STRING:3>599<CQZ:1>5", "599 14 K1XX 599 05\n"},
        {"arrl-dx-cw", "<STX_STRING:2>KW<APP_N1MM_EXCHANGE1:2>MA<STATE:2>CT", "K1XX 599 MA\n"},
        {"arrl-dx-cw", "<STX_STRING:2>MA<RX_PWR:3>100<SRX:1>0<CQZ:1>5", "K1XX 599 100\n"},
        {"cq-160-cw", "<STX_STRING:2>14<VE_PROV:2>ON<CQZ:1>4", "K1XX 599 ON\n"},
        {"cq-wpx-cw", "<STX_STRING:7>599 012<SRX_STRING:7>599 034", "599 012 K1XX 599 034\n"},
        {"iaru-hf", "<STX_STRING:2>27<ITUZ:1>8", "599 27 K1XX 599 08\n"},
        {"arrl-fd", "<STX_STRING:5>1D DX<APP_N1MM_EXCHANGE1:2>2A<ARRL_SECT:2>CT", "K1XX 2A CT\n"},
        {"naqp-cw", "<STX_STRING:5>AL DX<NAME:6>Robert<SRX_STRING:6>BOB CT", "K1XX BOB CT\n"},
        {"naqp-cw", "<STX_STRING:5>AL DX<NAME:3>BOB<STATE:2>CT", "K1XX BOB CT\n"},
        {"arrl-ss-cw", "<STX_STRING:10>12 A 73 MN<SRX:1>7<SRX_STRING:7>Q 05 CT",
         "012 A 73 MN K1XX 007 Q 05 CT\n"},
        {"arrl-ss-cw",
         "<STX:1>1<STX_STRING:7>A 73 MN<SRX:1>7<PRECEDENCE:1>Q<SRX_STRING:14>7 Q K1XX 05 CT",
         "001 A 73 MN K1XX 007 Q 05 CT\n"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char text[256];
        text_format(text, sizeof text,
                    "<CALL:4>K1XX<QSO_DATE:8>20261128<TIME_ON:4>1200<BAND:3>20m<MODE:2>CW"
                    "<RST_RCVD:3>599%s<EOR>",
                    cases[i][1]);
        start(cases[i][0]);
        import(text);
        assert_contains(export(), cases[i][2]);
    }
}

static void a_frequency_is_the_nearest_khz_or_the_name_of_its_band(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"<FREQ:8>21.04999", "QSO: 21050 "}, {"<FREQ:7>21.0504", "QSO: 21050 "},
        {"<FREQ:6>0.1378", "QSO: 137 "},     {"<FREQ:6>50.125", "QSO: 50 "},
        {"<FREQ:6>2304.1", "QSO: 2.3G "},    {"<FREQ:7>10368.1", "QSO: 10G "},
        {"<BAND:3>6CM", "QSO: 5.7G "},       {"<BAND:4>70cm", "QSO: 432 "},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char text[256];
        text_format(text, sizeof text,
                    "<CALL:4>K1XX<QSO_DATE:8>20261128<TIME_ON:4>1200<MODE:2>CW%s<EOR>",
                    cases[i][0]);
        start("general");
        import(text);
        assert_contains(export(), cases[i][1]);
    }
}

static void mistakes_in_the_rules_of_adif_fields_are_named(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"rule adif CALL exchange", "'CALL' is not the name of a free"},
        {"rule adif SIG", "Give 'exchange'"},
        {"rule adif SIG X if", "Give 'exchange'"},
        {"rule adif SIG X if field No", "There is no field 'No'"},
        {"rule field A word; \nrule fallback A", "not the name of a free"},
        {"rule field A word optional <>", "cannot stand for an empty field"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        contest = (struct contest){0};
        assert_false(contest_data_try_rules(&contest, cases[i][0], &error));
        assert_contains(error.text, cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_reads_like_the_clean_one),
        cmocka_unit_test(lines_come_back_as_they_were),
        cmocka_unit_test(a_bad_line_is_named),
        cmocka_unit_test(what_is_odd_is_kept_and_told),
        cmocka_unit_test(the_categories_of_version_2_are_told_apart),
        cmocka_unit_test(each_contact_of_the_log_excuses_one_of_the_file),
        cmocka_unit_test(other_loggers_exchanges_export),
        cmocka_unit_test(a_frequency_is_the_nearest_khz_or_the_name_of_its_band),
        cmocka_unit_test(mistakes_in_the_rules_of_adif_fields_are_named),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    logbook_free(&book);
    buf_free(&exported);
    return failures;
}
