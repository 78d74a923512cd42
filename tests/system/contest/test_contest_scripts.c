/* Contests, the log and its exports, from scripts on the real program. */
#include "support/check.h"

#include <signal.h>
#include <unistd.h>

#include "base/embedded.h"
#include "support/process.h"
#include "support/scratch.h"
#include "support/simulator.h"

#define WPX "callsign N0CALL; contest cq-wpx-ssb; log open wpx.adi; "

static int set_up(void **state)
{
    return scratch_setup(state) || chdir(scratch_path("."));
}

static struct process *run(const char *script, int status)
{
    struct process *process = process_rigcon("--demo", "-c", script);
    if (process->status != status) {
        fail_msg("'%s' ended with %d: %s", script, process->status, process->err.data);
    }
    return process;
}

static void a_contact_in_usb_is_ssb_in_adif_and_ph_in_cabrillo(void **state)
{
    (void)state;
    struct process *process = run("freq 14200; mode usb; " WPX "log add G0XXX 59 204", 0);
    assert_string_equal(process->out.data, "");
    assert_string_equal(process->err.data, "");
    assert_contains(
        scratch_read("wpx.adi"),
        "<BAND:3>20m <FREQ:9>14.200000 <MODE:3>SSB <SUBMODE:3>USB <RST_SENT:2>59 <STX:1>1 "
        "<RST_RCVD:2>59 <SRX:3>204 <CONTEST_ID:10>CQ-WPX-SSB <STATION_CALLSIGN:6>N0CALL <EOR>\n");
    /* No radio, call or contest is needed: the log knows. */
    process = process_rigcon(
        "-c", "country-file none; log open wpx.adi; log edit 1 time 2026-03-28 14:32; cabrillo "
              "power qrp; "
              "cabrillo soapbox Fun; cabrillo soapbox More fun; log export cabrillo wpx.log");
    assert_int_equal(process->status, 0);
    assert_string_equal(
        scratch_read("wpx.log"),
        "START-OF-LOG: 3.0\nCALLSIGN: N0CALL\nCONTEST: CQ-WPX-SSB\nCATEGORY-MODE: SSB\n"
        "CATEGORY-OPERATOR: SINGLE-OP\nCATEGORY-BAND: ALL\nCATEGORY-POWER: QRP\n"
        "CATEGORY-TRANSMITTER: ONE\nSOAPBOX: Fun\nSOAPBOX: More fun\n"
        "CREATED-BY: rigcon " RIGCON_VERSION "\n"
        "QSO: 14200 PH 2026-03-28 1432 N0CALL        59  001    G0XXX         59  204\n"
        "END-OF-LOG:\n");
}

static void every_shipped_contest_logs_and_exports(void **state)
{
    (void)state;
    static const char *const cases[][4] = {
        {"arrl-10", "599 12", "ARRL-10", "599 4      G0XXX         599 12\n"},
        {"arrl-10-dx", "599 ma", "ARRL-10", "599 001    G0XXX         599 MA\n"},
        {"arrl-fd", "2a dx", "ARRL-FD", " 4      G0XXX         2A     DX\n"},
        {"arrl-ss-cw", "7 a 5 ct", "ARRL-SS-CW",
         "001    4      G0XXX         007    A      05     CT\n"},
        {"arrl-ss-ssb", "12 q 73 mdc", "ARRL-SS-SSB", "G0XXX         012    Q      73     MDC\n"},
        {"cq-160-cw", "599 14", "CQ-160-CW", "599 4      G0XXX         599 14\n"},
        {"cq-160-ssb", "59 14", "CQ-160-SSB", "599 4      G0XXX         59  14\n"},
        {"cwt", "al 1234", "CW-OPS", " 4      G0XXX         AL     1234\n"},
        {"naqp-cw", "al dx", "NAQP-CW", " 4      G0XXX         AL     DX\n"},
        {"naqp-ssb", "al dx", "NAQP-SSB", " 4      G0XXX         AL     DX\n"},
        {"sst", "al dx", "K1USN-SST", " 4      G0XXX         AL     DX\n"},
        {"arrl-dx-cw", "5nn kw", "ARRL-DX-CW", "599 4      G0XXX         599 KW\n"},
        {"arrl-dx-ssb", "57 100", "ARRL-DX-SSB", "599 4      G0XXX         57  100\n"},
        {"cq-wpx-cw", "599 tt7", "CQ-WPX-CW", "599 001    G0XXX         599 007\n"},
        {"cq-wpx-ssb", "59 1234", "CQ-WPX-SSB", "599 001    G0XXX         59  1234\n"},
        {"cq-ww-cw", "599 5", "CQ-WW-CW", "599 4      G0XXX         599 05\n"},
        {"cq-ww-ssb", "59 14", "CQ-WW-SSB", "599 4      G0XXX         59  14\n"},
        {"general", "Al nice chat", "GENERAL", "599 G0XXX         599\n"},
        {"iaru-hf", "599 rsgb", "IARU-HF", "599 4      G0XXX         599 RSGB\n"},
        {"pota", "us-0001", "POTA", "599 G0XXX         599\n"},
        {"sota", "559 9a/dh-001", "SOTA", "599 G0XXX         559\n"},
        {"serial", "599 9", "SERIAL", "599 001    G0XXX         599 009\n"},
    };
    size_t count = 0;
    for (const struct embedded_file *file = embedded_files; file->name; file++) {
        count += strcmp(file->folder, "rules") == 0;
    }
    assert_int_equal(count, COUNT_OF(cases));
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        run(scratch_text("mode cw; callsign N0CALL; exchange 4; contest %s; log add g0xxx %s; "
                         "log export cabrillo out",
                         cases[i][0], cases[i][1]),
            0);
        assert_contains(scratch_read("out"), scratch_text("CONTEST: %s\n", cases[i][2]));
        assert_contains(scratch_read("out"), cases[i][3]);
    }
    assert_contains(scratch_read("data/rigcon/demo/logs/general.adi"),
                    "<NAME:2>Al <COMMENT:9>nice chat ");
    assert_false(scratch_exists("data/rigcon/logs"));
}

static void duplicates_follow_the_contest(void **state)
{
    (void)state;
    static const char script[] =
        "contest %s; exchange 7; freq 14025; mode cw; log add G0XXX 599 27; "
        "freq 7025; log add G0XXX 599 27; mode lsb; log add G0XXX 59 27; "
        "freq 14025; mode cw; log add G0XXX 599 27";
    const char *said = run(scratch_text(script, "iaru-hf"), 0)->err.data;
    assert_string_equal(said, "rigcon: G0XXX is logged, but is a duplicate of contact 1.\n");
    said = run(scratch_text(script, "cq-ww-cw"), 0)->err.data;
    assert_contains(said, "duplicate of contact 2");
    assert_contains(said, "Logged in SSB. Wrong mode for cq-ww-cw");
}

static void a_contest_of_the_users_own(void **state)
{
    (void)state;
    scratch_write("config/rigcon/contests/sprint",
                  "\xEF\xBB\xBFRULE cabrillo na-sprint\r\nrule send serial exchange\r\nrule field "
                  "Nr serial\r\n"
                  "rule field Name word\r\nrule field QTH word STATE\r\nrule dupe once\r\nmessage "
                  "run cq NA {mycall}\r\n");
    const char *out =
        run("mode cw; callsign N0CALL; message run tu EE; contest sprint; exchange al mn; log open "
            "s.adi; "
            "log add G0XXX 3 bo dx; log edit last name cy; message run; log export cabrillo out",
            0)
            ->out.data;
    assert_contains(out, "message run cq \"NA {mycall}\"\n");
    assert_contains(out, "message run tu EE\n");
    assert_contains(scratch_read("s.adi"), "<SRX_STRING:7>3 CY DX <STATE:2>DX ");
    assert_contains(scratch_read("out"), "001    AL MN  G0XXX         003    CY     DX\n");
}

static void mistakes_are_named_and_log_nothing(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"log add G0XXX 59",
         "Nr is missing: give a serial number. The exchange of cq-wpx-ssb is: RST Nr"},
        {"log add G0XXX 204 59", "'204' will not do for RST"},
        {"log add G0XXX 59 1 2", "'2' is one word too many"},
        {"log add 14025 59 1", "'14025' is not a call sign"},
        {"contest cq-ww-cw; log add G0XXX 599 41", "a CQ zone from 1 to 40"},
        {"log delete 1", "no contacts"},
        {"contest cqww", "cq-ww-cw, cq-ww-ssb"},
        {"contest ./keys", "keys:2: A contest's file holds only rule and message"},
        {"rule dupe once", "belongs in a contest's file"},
        {"message run cq CQ {me}", "'{me}' is not a macro"},
        {"message run cq CQ ^", "'^' has no Morse code"},
        {"mode cw; contest cq-ww-cw; play exchange", "Give the command 'exchange TEXT'"},
        {"mode cw; no-tx; auto-cq", "forbidden by no-tx"},
        {"exchange <60>", "cannot be sent as an exchange"},
        {"cabrillo power medium", "HIGH LOW QRP"},
        {"cabrillo claimed-score 1,000", "digits only"},
        {"log export adif ./wpx.adi", "is an open log"},
        {"log export cabrillo old.adi", "Cabrillo would overwrite"},
        {"log export adif no/such", "Cannot write no/such"},
        {"log open keys", "not an ADIF log"},
        {"log open /dev/null", "not an ordinary file"},
        {"country-file keys", "keys: Line 1 is not as in cty.dat"},
        {"call-file keys", "not a list of calls"},
    };
    scratch_write("keys", "rule field Nr serial\nptt on\n");
    scratch_write("old.adi", "");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_contains(run(scratch_text(WPX "%s", cases[i][0]), 1)->err.data, cases[i][1]);
    }
    assert_lacks(scratch_read("wpx.adi"), "<EOR>");
    assert_string_equal(scratch_read("keys"), "rule field Nr serial\nptt on\n");
}

static void a_kill_loses_nothing_and_the_serial_carries_on(void **state)
{
    (void)state;
    struct process *first =
        process_start(WORDS(RIGCON, "--demo"), &(struct process_options){.keep_input = true});
    process_write(first, WPX "log add G0XXX 59 1; log add G0YYY 59 2; echo acknowledged\n");
    process_wait_text(first, "acknowledged");
    assert_contains(process_rigcon("-c", "log open wpx.adi")->err.data, "open in another program");
    assert_contains(process_rigcon("-c", "log export adif wpx.adi")->err.data, "is an open log");
    process_signal(first, SIGKILL);
    process_wait(first);

    scratch_write("wpx.adi", scratch_text("%s<CALL:5>G0ZZZ <QSO_DA", scratch_read("wpx.adi")));
    struct process *second = run(WPX "log add G0ZZZ 59 3; log list", 0);
    assert_contains(second->err.data, "is torn. Its 21 bytes are set aside in");
    assert_string_equal(scratch_read("wpx.adi.torn"), "<CALL:5>G0ZZZ <QSO_DA\n");
    assert_contains(second->out.data, "G0YYY sent 002 RST 59 Nr 2\n3 ");
    assert_contains(second->out.data, "G0ZZZ sent 003 RST 59 Nr 3\n");
}

static void a_full_disk_keeps_every_acknowledged_contact(void **state)
{
    (void)state;
    char *script = scratch_text("%s", WPX);
    for (int i = 1; i <= 30; i++) {
        script = scratch_text("%s\nlog add G%dXXX 59 1; echo", script, i);
    }
    struct process *full = process_run(
        WORDS("sh", "-c", "ulimit -f 4; exec \"$0\" --demo -c \"$1\"", RIGCON, script), NULL);
    assert_int_equal(full->status, 1);
    assert_contains(full->err.data, "Cannot write");
    assert_true(full->out.length > 0);
    struct process *after = process_rigcon("--json", "-c", "log open wpx.adi; log");
    assert_string_equal(after->err.data, "");
    assert_contains(after->out.data, scratch_text("\"contacts\":%zu,", full->out.length));
}

static void another_loggers_file_is_corrected_continued_and_exported(void **state)
{
    (void)state;
    scratch_write(
        "old.adi",
        "Other\r\n<eoh>\r\n"
        "<call:5>G0XXX<qso_date:8>20260102<time_on:4>0900<band:3>40M<mode:2>CW<stx_string:2>41"
        "<srx_string:5>599 7<app_other_id:3>a\xE9z<eor>\r\n"
        "<call:5>G0YYY<qso_date:8>20260101<time_on:4>2300<freq:6>50.313<mode:3>FT8<stx:2>40<eor>");
    static const char open[] = "callsign N0CALL; contest serial; log open old.adi; ";
    assert_contains(run(scratch_text("%slog export cabrillo out", open), 1)->err.data,
                    "Contact 2 (G0YYY) has no usable Nr. Give it with 'log edit 2 Nr VALUE'");
    assert_false(scratch_exists("out"));
    run(scratch_text(
            "%slog edit 2 nr 9; log edit 1 call g0zzz; log add G0AAA 59 1; log export cabrillo out",
            open),
        0);
    assert_contains(scratch_read("old.adi"), "Other\r\n<eoh>\r\n<CALL:5>G0ZZZ <qso_date:8>");
    assert_contains(scratch_read("old.adi"), "<app_other_id:3>a\xE9z<eor>\r\n");
    assert_contains(scratch_read("old.adi"), "<SRX:1>9 <eor>\r\n<CALL:5>G0AAA ");
    assert_contains(scratch_read("old.adi"), "<STX:2>42 ");
    assert_contains(scratch_read("out"), "CATEGORY-MODE: MIXED\n");
    assert_contains(
        scratch_read("out"),
        "QSO:    50 DG 2026-01-01 2300 N0CALL        599 040    G0YYY         599 009\n"
        "QSO:  7000 CW 2026-01-02 0900 N0CALL        599 041    G0ZZZ         599 007\n");
    assert_contains(run("log open old.adi; contest general; log add G0BBB \xD0\xAF", 1)->err.data,
                    "not in UTF-8");
}

static void split_and_the_low_bands_are_logged_as_adif_has_them(void **state)
{
    (void)state;
    run("log open a.adi; vfo b; freq 14027; mode cw; vfo a; freq 14025; mode cw; split on; log add "
        "G0XXX",
        0);
    assert_contains(scratch_read("a.adi"), "<FREQ:9>14.027000 <FREQ_RX:9>14.025000 <MODE:2>CW ");
    assert_int_equal(
        process_rigcon("--demo", "-r", "tx136", "-c", "freq 136.5k; log open a.adi; log add G0YYY")
            ->status,
        0);
    assert_contains(scratch_read("a.adi"), "<BAND:5>2190m <FREQ:8>0.136500 <MODE:2>CW ");
}

static void a_log_named_in_the_config_is_opened_only_when_needed(void **state)
{
    (void)state;
    scratch_write("config/rigcon/config", "log open ~/mine.adi\ncontest serial\n");
    const char *port = simulator_start("jupiter", NULL).port;
    assert_int_equal(process_rigcon("-r", "jupiter", "-p", port, "-c", "freq")->status, 0);
    assert_false(scratch_exists("mine.adi"));
    assert_int_equal(
        process_rigcon("-r", "jupiter", "-p", port, "-c", "log serial 100; log add G0XXX 59 1")
            ->status,
        0);
    assert_contains(scratch_read("mine.adi"), "<STX:3>100 ");
}

static void auto_cq_repeats_in_a_script_and_ends_with_it(void **state)
{
    (void)state;
    struct simulator sim = simulator_start("pegasus", NULL);
    struct process *process = process_start(WORDS(RIGCON, "-r", "pegasus", "-p", sim.port),
                                            &(struct process_options){.keep_input = true});
    process_write(process, "freq 7025; mode cw; message run cq E; cq-pause 0.5; auto-cq\n");
    for (int i = 0; i < 200 && simulator_edges(&sim, NULL, 0) < 6; i++) {
        process_collect(100);
    }
    assert_true(simulator_edges(&sim, NULL, 0) >= 6);
    process_close_input(process);
    assert_int_equal(process_wait(process), 0);
    simulator_wait(&sim, "keyed", 0);
}

#define script_test(test) cmocka_unit_test_setup_teardown(test, set_up, scratch_teardown)

int main(void)
{
    const struct CMUnitTest tests[] = {
        script_test(a_contact_in_usb_is_ssb_in_adif_and_ph_in_cabrillo),
        script_test(every_shipped_contest_logs_and_exports),
        script_test(duplicates_follow_the_contest),
        script_test(a_contest_of_the_users_own),
        script_test(mistakes_are_named_and_log_nothing),
        script_test(a_kill_loses_nothing_and_the_serial_carries_on),
        script_test(a_full_disk_keeps_every_acknowledged_contact),
        script_test(another_loggers_file_is_corrected_continued_and_exported),
        script_test(split_and_the_low_bands_are_logged_as_adif_has_them),
        script_test(a_log_named_in_the_config_is_opened_only_when_needed),
        script_test(auto_cq_repeats_in_a_script_and_ends_with_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
