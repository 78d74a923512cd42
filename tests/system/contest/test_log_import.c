/* Other loggers' files, claimed scores and activations, from scripts on the real program. */
#include "support/check.h"

#include <unistd.h>

#include "support/contest_data.h"
#include "support/process.h"
#include "support/scratch.h"

#define WHEN " 2026-11-28 1200 "
#define CQ_WW                                                                                      \
    "START-OF-LOG: 3.0\nCONTEST: CQ-WW-CW\nCALLSIGN: G0XXX\nCATEGORY-POWER: QRP\n"                 \
    "QSO: 14025 CW" WHEN "G0XXX 599 14 JA1XX 599 25\n"                                             \
    "QSO: 14025 CW" WHEN "G0XXX 599 14 JA1XX 599 25\n"                                             \
    "X-QSO: 14025 CW" WHEN "G0XXX 599 14 ZS1XX 599 38\n"                                           \
    "QSO: 7025 CW" WHEN "G0XXX 599 14 DL1XX 599 14\n"
#define END "END-OF-LOG:\n"

static int set_up(void **state)
{
    if (scratch_setup(state) || chdir(scratch_path("."))) {
        return 1;
    }
    scratch_write("data/rigcon/cty.dat", contest_data_countries);
    scratch_write("ww.log", CQ_WW END);
    return 0;
}

static struct process *expect(struct process *process, int status)
{
    if (process->status != status) {
        fail_msg("It ended with %d: %s", process->status, process->err.data);
    }
    return process;
}

static struct process *run(const char *script)
{
    return expect(process_rigcon("--json", "-c", script), 0);
}

static struct process *run_in_demo(const char *script)
{
    return expect(process_rigcon("--demo", "-c", script), 0);
}

static const char *write_log(const char *contest, const char *lines)
{
    return scratch_write("in.log",
                         scratch_text("START-OF-LOG: 3.0\nCONTEST: %s\n%s\n" END, contest, lines));
}

static void an_entry_is_scored_with_no_radio_and_no_settings(void **state)
{
    (void)state;
    struct process *first = run("log open x.adi; log import ww.log; score");
    assert_ptr_equal(strchr(first->out.data, '\n'), first->out.data + first->out.length - 1);
    assert_contains(first->out.data, "{\"contest\":\"cq-ww-cw\",\"contacts\":4,\"duplicates\":1,"
                                     "\"unscored\":1,\"points\":4,");
    assert_contains(first->out.data, "\"score\":16,");
    const char *log = scratch_read("x.adi");
    struct process *again = run("log open x.adi; log import ww.log; log import x.adi; score");
    assert_string_equal(again->out.data, first->out.data);
    assert_contains(again->err.data, "Imported 0 contacts from ww.log; 4 were in the log already.");
    assert_string_equal(scratch_read("x.adi"), log);
}

static void the_header_stays_with_the_log_through_every_export(void **state)
{
    (void)state;
    write_log("ARRL-FIELD-DAY", "CATEGORY-POWER: LOW\nCLAIMED-SCORE: 1\nSOAPBOX: Wet\n"
                                "QSO: 50 CW" WHEN "K1XX 2A CT W2XX 1D ENY\n"
                                "X-QSO: 7200 PH" WHEN "K1XX 2A CT W3XX 1D MDC");
    run("log open a.adi; log import in.log");
    run("log open a.adi; log export cabrillo first; log export adif copy.adi");
    assert_contains(scratch_read("first"), "CALLSIGN: K1XX\nCONTEST: ARRL-FD\n");
    assert_contains(scratch_read("first"), "CLAIMED-SCORE: 4\nSOAPBOX: Wet\n");
    assert_contains(scratch_read("first"), "\nX-QSO:  7200 PH");
    run("log open b.adi; log import first; log export cabrillo second");
    run("log open c.adi; log import copy.adi; log export cabrillo third");
    assert_string_equal(scratch_read("second"), scratch_read("first"));
    assert_string_equal(scratch_read("third"), scratch_read("first"));
    assert_contains(run("cabrillo power qrp; log open a.adi; score")->out.data, "\"score\":10,");
}

static void the_entrant_lasts_until_another_log_is_opened(void **state)
{
    (void)state;
    const char *out =
        expect(process_rigcon(
                   "-c", "callsign N0CALL; exchange 4; cabrillo power high; "
                         "log open a.adi; log import ww.log; callsign; exchange; cabrillo power; "
                         "log open b.adi; callsign; exchange; cabrillo power"),
               0)
            ->out.data;
    assert_string_equal(out, "G0XXX\n14\nCATEGORY-POWER QRP\nN0CALL\n4\nCATEGORY-POWER HIGH\n");
}

static void an_import_does_not_make_a_contest_of_the_everyday_log(void **state)
{
    (void)state;
    assert_contains(run("log import ww.log; score")->out.data, "\"score\":16,");
    assert_contains(run("log")->out.data, "\"contest\":\"general\",\"contacts\":4,");
}

static void a_bad_line_or_a_full_disk_changes_nothing(void **state)
{
    (void)state;
    scratch_write("bad.log", CQ_WW "QSO: 14025 CW 2026-13-01 1200 G0XXX 599 14 K1XX 599 5\n" END);
    run("log open x.adi");
    const char *empty = scratch_read("x.adi");
    assert_contains(expect(process_rigcon("-c", "log open x.adi; log import bad.log"), 1)->err.data,
                    "bad.log: Line 9: '2026-13-01' is not a date");
    struct process *full = process_run(
        WORDS("sh", "-c", "ulimit -f 1; exec \"$0\" -c 'log open x.adi; log import ww.log'",
              RIGCON),
        NULL);
    assert_contains(expect(full, 1)->err.data, "Cannot write");
    assert_string_equal(scratch_read("x.adi"), empty);
    assert_lacks(process_run(WORDS("ls"), NULL)->out.data, ".tmp-");
}

static void the_rules_are_found_by_any_of_their_names(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"CW-OPS", "K1XX AL 12 G0XXX BO 34", "cwt"},
        {"k1usnsst", "K1XX AL CT G0XXX BO DX", "sst"},
        {"ARRL-10", "K1XX 599 CT G0XXX 599 12", "arrl-10"},
        {"ARRL-10", "G0XXX 599 012 K1XX 599 CT 0", "arrl-10-dx"},
        {"XXQP", "K1XX ADA G0XXX DX", "party"},
    };
    scratch_write("config/rigcon/contests/party",
                  "rule cabrillo XX-PARTY XXQP; rule send exchange\nrule field QTH word\n");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *named = scratch_text("\"contest\":\"%s\"", cases[i][2]);
        write_log(cases[i][0], scratch_text("QSO: 28025 CW" WHEN "%s", cases[i][1]));
        assert_contains(run(scratch_text("log open %zu.adi; log import in.log; log", i))->out.data,
                        named);
        assert_contains(run(scratch_text("log open %zu.adi; log", i))->out.data, named);
    }
}

static void an_unknown_contest_is_scored_once_it_has_rules(void **state)
{
    (void)state;
    write_log("NEW-SPRINT", "QSO: 7025 CW" WHEN "G0XXX 599 007 AB K1XX 579 12 CD");
    assert_contains(run("log open x.adi; log import in.log")->err.data,
                    "No rules are known for NEW-SPRINT");
    scratch_write(
        "config/rigcon/contests/mine",
        "rule cabrillo NEW-SPRINT\nrule send report serial exchange\nrule field RST report\n"
        "rule field Nr serial\nrule field Area word\nrule points 3 if field Area CD\n");
    run("log open x.adi; log export cabrillo out");
    assert_contains(scratch_read("out"), "CLAIMED-SCORE: 3\n");
    assert_contains(scratch_read("out"), "599 007    AB     K1XX          579 012    CD\n");
}

static void the_claimed_score_follows_the_log_unless_it_is_set(void **state)
{
    (void)state;
    run("log open x.adi; log import ww.log; log edit 3 claimed yes; log edit 4 claimed no; "
        "log export cabrillo out");
    assert_contains(scratch_read("out"), "CLAIMED-SCORE: 24\n");
    assert_contains(scratch_read("out"), "\nX-QSO:  7025 CW");
    run("log open x.adi; cabrillo claimed-score 7; log export cabrillo out");
    assert_contains(scratch_read("out"), "CLAIMED-SCORE: 7\n");
    assert_contains(run("country-file none; log open x.adi; log export cabrillo out")->err.data,
                    "It has no CLAIMED-SCORE. Scoring cq-ww-cw needs a country file.");
    assert_lacks(scratch_read("out"), "CLAIMED-SCORE");
}

static void a_correction_leaves_nothing_that_contradicts_it(void **state)
{
    (void)state;
    scratch_write("x.adi", "<CALL:5>G0XXX <QSO_DATE:8>20261128 <TIME_ON:4>1200 <TIME_OFF:4>1202 "
                           "<FREQ:6>14.074 <FREQ_RX:6>14.075 <BAND_RX:3>20m <STX_STRING:7>599 012 "
                           "<CONTEST_ID:6>SERIAL <EOR>\n"
                           "<CALL:5>G0YYY <FREQ:5>145.9 <FREQ_RX:5>435.1 <BAND_RX:4>70cm "
                           "<CONTEST_ID:6>SERIAL <EOR>\n");
    run("log open x.adi; log edit 1 time 23:59; log edit 1 freq 7074; log edit 1 my-serial 3; "
        "log edit 2 freq 145950");
    const char *log = scratch_read("x.adi");
    assert_contains(log, "<TIME_OFF:6>000100 <FREQ:8>7.074000 <FREQ_RX:8>7.075000 <BAND_RX:3>40m ");
    assert_contains(log, "<QSO_DATE_OFF:8>20261129 ");
    assert_lacks(log, "STX_STRING");
    assert_contains(log, "<FREQ:10>145.950000 <FREQ_RX:5>435.1 <BAND_RX:4>70cm ");
}

static void parks_and_summits_have_their_adif_fields(void **state)
{
    (void)state;
    run_in_demo("mode cw; contest pota; log open p.adi; log add G0AAA; exchange us-0001; "
                "log add G0XXX 579 gb-0002; log add G0YYY; contest sota; log open s.adi; "
                "exchange g/ce-001; log add G0XXX 9a/dh-001");
    assert_contains(scratch_read("p.adi"),
                    "<RST_SENT:3>599 <APP_RIGCON_RULES:4>pota <RST_RCVD:3>599 <EOR>");
    assert_contains(
        scratch_read("p.adi"),
        "<MY_SIG:4>POTA <MY_SIG_INFO:7>US-0001 <APP_RIGCON_RULES:4>pota <RST_RCVD:3>579 "
        "<SIG_INFO:7>GB-0002 <SIG:4>POTA <EOR>");
    assert_contains(scratch_read("s.adi"), "<MY_SOTA_REF:8>G/CE-001 ");
    assert_contains(scratch_read("s.adi"), "<SOTA_REF:9>9A/DH-001 ");
    run("log open p.adi; log edit 1 my-exchange us-0009; log edit 2 park ''");
    assert_contains(scratch_read("p.adi"), "<MY_SIG_INFO:7>US-0009 ");
    assert_lacks(scratch_read("p.adi"), "<SIG");
}

static void a_contest_file_without_scoring_rules_logs_and_exports(void **state)
{
    (void)state;
    scratch_write(
        "config/rigcon/contests/cq-ww-cw",
        "rule cabrillo CQ-WW-CW\nrule send report exchange\nrule field RST report\n"
        "rule field Zone cq-zone\nrule field Ref word optional\nrule dupe band\nrule mode cw\n");
    struct process *process =
        run_in_demo("callsign N0CALL; contest cq-ww-cw; exchange 4; freq 10110; mode cw; "
                    "log add G0XXX 599 14 EU5; log export cabrillo out");
    assert_lacks(process->err.data, "CLAIMED");
    assert_lacks(scratch_read("out"), "CLAIMED");
    assert_contains(scratch_read("out"), "N0CALL        599 4      G0XXX         599 14\n");
}

static void a_category_that_is_set_after_an_import_changes_score_and_export(void **state)
{
    (void)state;
    write_log("ARRL-FD", "CATEGORY-POWER: LOW\nQSO: 7025 CW" WHEN "K1XX 2A CT W2XX 1D ENY");
    run("log open x.adi; log import in.log; score; cabrillo power qrp; log export cabrillo out");
    assert_contains(scratch_read("out"), "CATEGORY-POWER: QRP\n");
    assert_contains(scratch_read("out"), "CLAIMED-SCORE: 10\n");
}

static void a_slip_in_the_last_own_call_does_not_rename_the_entry(void **state)
{
    (void)state;
    scratch_write("in.log", CQ_WW "QSO: 21025 CW" WHEN "K0XXX 599 14 K1XX 599 5\n" END);
    assert_contains(run("log open x.adi; log import in.log")->err.data,
                    "Line 9: the own call is K0XXX, not G0XXX; G0XXX is used.");
    run("log open x.adi; log export cabrillo out");
    assert_lacks(scratch_read("out"), "K0XXX");
    assert_contains(scratch_read("out"), "CLAIMED-SCORE: 42\n");
}

static void an_export_under_another_call_than_the_logs_says_so(void **state)
{
    (void)state;
    assert_lacks(run("log open x.adi; log import ww.log; log export cabrillo out")->err.data,
                 "'callsign'");
    assert_contains(run("callsign N0CALL; log open x.adi; log export cabrillo out")->err.data,
                    "It is the entry of N0CALL, but the log has 4 made as G0XXX");
}

static void one_transmitter_column_gives_every_line_one(void **state)
{
    (void)state;
    scratch_write("in.log", CQ_WW "QSO: 21025 CW" WHEN "G0XXX 599 14 K1XX 599 5 1\n" END);
    run("log open x.adi; log import in.log; log export cabrillo out");
    assert_contains(scratch_read("out"), "DL1XX         599 14     0\n");
}

static void a_score_that_needs_the_own_zone_finds_it_or_asks_for_it(void **state)
{
    (void)state;
    static const char record[] = "<CALL:5>DL1XX <QSO_DATE:8>20260711 <TIME_ON:4>1200 <BAND:3>20m "
                                 "<MODE:2>CW <CONTEST_ID:7>IARU-HF <OPERATOR:5>DK1XX <ITUZ:2>28 ";
    scratch_write("with.adi", scratch_text("%s<MY_ITU_ZONE:2>28 <EOR>\n", record));
    scratch_write("without.adi", scratch_text("%s<EOR>\n", record));
    struct process *with = run("log open with.adi; score");
    assert_contains(with->out.data, "\"score\":1,");
    assert_lacks(with->err.data, "own exchange");
    assert_contains(run("log open without.adi; score")->err.data, "depends on your own exchange");
    assert_contains(run("exchange 28; log open without.adi; score")->out.data, "\"score\":1,");
}

#define script_test(test) cmocka_unit_test_setup_teardown(test, set_up, scratch_teardown)

int main(void)
{
    const struct CMUnitTest tests[] = {
        script_test(an_entry_is_scored_with_no_radio_and_no_settings),
        script_test(the_header_stays_with_the_log_through_every_export),
        script_test(the_entrant_lasts_until_another_log_is_opened),
        script_test(an_import_does_not_make_a_contest_of_the_everyday_log),
        script_test(a_bad_line_or_a_full_disk_changes_nothing),
        script_test(the_rules_are_found_by_any_of_their_names),
        script_test(an_unknown_contest_is_scored_once_it_has_rules),
        script_test(the_claimed_score_follows_the_log_unless_it_is_set),
        script_test(a_correction_leaves_nothing_that_contradicts_it),
        script_test(parks_and_summits_have_their_adif_fields),
        script_test(a_contest_file_without_scoring_rules_logs_and_exports),
        script_test(a_category_that_is_set_after_an_import_changes_score_and_export),
        script_test(a_slip_in_the_last_own_call_does_not_rename_the_entry),
        script_test(an_export_under_another_call_than_the_logs_says_so),
        script_test(one_transmitter_column_gives_every_line_one),
        script_test(a_score_that_needs_the_own_zone_finds_it_or_asks_for_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
