/* The lines in which a node reports a station, and what their comments say. */
#include "support/check.h"

#include "spots/spot_comment.h"
#include "spots/spot_line.h"

#define MIDNIGHT_S 1792540800 /* at the start of 21 October 2026 */
#define NOW_S (MIDNIGHT_S + 12 * 3600 + 35 * 60)

static struct spot_report parse_at(const char *line, int64_t now_s)
{
    struct spot_report report;
    if (!spot_line_parse(line, now_s, &report)) {
        fail_msg("Not taken: %s", line);
    }
    return report;
}

static void each_form_gives_the_same_spot(void **state)
{
    (void)state;
    static const char *const lines[] = {
        "DX de DL1AAA:    14025.0  JA1BBB       up 2                   1230Z JO62",
        "DX de DL1AAA-2:14025.000 ja1bbb up   2 1230Z",
        "DX de DL1AAA:     14025.00  JA1BBB up 21230Z 25",
        "  14025.0 JA1BBB      21-Oct-2026 1230Z up 2              <DL1AAA>",
        "14025.0 JA1BBB 21-Oct-2026 1230Z up 2<DL1AAA-2>",
        "CC11^14025.0^JA1BBB^21-Oct-2026^1230Z^up 2^DL1AAA^339^230^",
        "DX de DL1AAA  : 14025.0 JA1BBB up 2 1230Z",
    };
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        struct spot_report report = parse_at(lines[i], NOW_S);
        assert_string_equal(report.spot.call.text, "JA1BBB");
        assert_string_equal(report.spot.spotter.text, "DL1AAA");
        assert_string_equal(report.spot.comment, "up 2");
        assert_int_equal(report.spot.freq_hz, 14025000);
        assert_int_equal(report.spot.listens_hz, 14027000);
        assert_int_equal(report.spot.heard_utc_s, NOW_S - 300);
        assert_int_equal(report.spot.source, SPOT_CLUSTER);
        assert_int_equal(report.listed, i == 3 || i == 4);
        assert_false(report.beacon);
    }
}

static void skimmers_and_beacons_are_told_apart(void **state)
{
    (void)state;
    struct spot_report report =
        parse_at("DX de K1AAA-1-#:  7003.15  OH2BBB      17 dB 25 WPM CQ     1234Z", NOW_S);
    assert_int_equal(report.spot.source, SPOT_SKIMMER);
    assert_string_equal(report.spot.spotter.text, "K1AAA");
    assert_int_equal(report.spot.freq_hz, 7003150);
    assert_int_equal(report.spot.mode, CONTACT_CW);
    assert_true(
        parse_at("DX de K1AAA-#: 14100.0 G0XXX CW 9 dB 22 WPM NCDXF B 1234Z", NOW_S).beacon);
    assert_true(parse_at("DX de K1AAA-#: 28200.0 G0XXX CW 9 dB BEACON 1234Z", NOW_S).beacon);
    assert_true(parse_at("DX de K1AAA: 28200.0 G0XXX/B 1234Z", NOW_S).beacon);
}

static void the_last_time_counts_and_may_be_of_yesterday(void **state)
{
    (void)state;
    struct spot spot = parse_at("DX de K1AAA: 7003.1 OH2BBB QRT 1300Z   1231Z MA", NOW_S).spot;
    assert_string_equal(spot.comment, "QRT 1300Z");
    assert_int_equal(spot.heard_utc_s, NOW_S - 240);
    spot = parse_at("DX de K1AAA: 7003.1 OH2BBB 2359Z", MIDNIGHT_S + 180).spot;
    assert_int_equal(spot.heard_utc_s, MIDNIGHT_S - 60);
    spot = parse_at("7003.1 OH2BBB  1-Oct-2026 0000Z <K1AAA>", NOW_S).spot;
    assert_int_equal(spot.heard_utc_s, MIDNIGHT_S - 20 * S_PER_DAY);
}

static void a_wrong_clock_loses_no_live_spot(void **state)
{
    (void)state;
    static const char *const lines[] = {
        "DX de K1AAA: 7003.1 OH2BBB 1236Z", "DX de K1AAA: 7003.1 OH2BBB 1035Z",
        "DX de K1AAA: 7003.1 OH2BBB", "7003.1 OH2BBB 22-Oct-2026 0000Z <K1AAA>"};
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        assert_int_equal(parse_at(lines[i], NOW_S).spot.heard_utc_s, NOW_S);
    }
}

static void other_lines_are_no_spots(void **state)
{
    (void)state;
    static const char *const lines[] = {
        "",
        "WWV de W0XXX <18>:   SFI=150, A=5, K=1",
        "To ALL de G0XXX: DX de G0XXX: 21025.0 G0YYY 1234Z",
        "DX de K1AAA: 7003.1",
        "DX de K1AAA: -7003.1 OH2BBB 1234Z",
        "DX de K1AAA: 0.0 OH2BBB 1234Z",
        "DX de K1AAA: 99999999999999999999 OH2BBB 1234Z",
        "DX de K1AAA: 7003.1 OH2BBB;ptt 1234Z",
        "DX de K1AAA: 7003.1 =OH2BBB 1234Z",
        "DX de K1AAA: 7003.1 OH2BBBBBBBBBBBBBBBBBBBBBBB 1234Z",
        "DX de =K1AAA: 7003.1 OH2BBB 1234Z",
        "7003.1 OH2BBB 32-Oct-2026 1234Z <K1AAA>",
        "7003.1 OH2BBB 21-Oct-2026 1234Z",
        "CC11^7003.1^OH2BBB^21-Oct-2026",
    };
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        if (spot_line_parse(lines[i], NOW_S, &(struct spot_report){0})) {
            fail_msg("Taken: %s", lines[i]);
        }
    }
}

static void a_comment_is_short_and_printable(void **state)
{
    (void)state;
    const char *line = "DX de K1AAA: 7003.1 OH2BBB \033]0;x\a\233 01234567890123456789012345 1234Z";
    assert_string_equal(parse_at(line, NOW_S).spot.comment, "?]0;x?? 01234567890123456789012");
}

static void comments_say_where_a_station_listens(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        int64_t hz;
    } cases[] = {
        {"up 2", 14197000},
        {"UP1.5", 14196500},
        {"dn 5", 14190000},
        {"DOWN5", 14190000},
        {"QSX 14205", 14205000},
        {"qsx 14.205", 14205000},
        {"QSX 205", 14205000},
        {"QSX 14205.25", 14205250},
        {"up 1-3", 14196000},
        {"5-10 up", 14200000},
        {"59 tnx, 5 up", 14200000},
        {"QSX up 2", 14197000},
        {"up 1,5", 14196500},
        {"up .5", 14195500},
        {"up 500 Hz", 14195500},
        {"up2kHz", 14197000},
        {"59 up 5", 14200000},
        {"up", 0},
        {"59 up", 0},
        {"up 200", 0},
        {"QSX 7205", 0},
        {"setup 2", 0},
        {"op DN1AA", 0},
        {"DN13", 0},
        {"up 10 dB", 0},
        {"K1UP 5", 0},
        {"FT8 up", 0},
        {"up 99999999999999999999", 0},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        int64_t hz = spot_comment_read(cases[i].text, 14195000).listens_hz;
        if (hz != cases[i].hz) {
            fail_msg("'%s' gave %lld", cases[i].text, (long long)hz);
        }
    }
    assert_int_equal(spot_comment_read("dn 5", 14002000).listens_hz, 0);
}

static void comments_name_the_mode(void **state)
{
    (void)state;
    assert_int_equal(spot_comment_read("RTTY 12 dB 45 BPS CQ", 14085000).mode, CONTACT_RTTY);
    assert_int_equal(spot_comment_read("12 dB 45 BPS", 14085000).mode, CONTACT_RTTY);
    assert_int_equal(spot_comment_read("PSK31 12 dB 31 BPS", 14070000).mode, CONTACT_DATA);
    assert_int_equal(spot_comment_read("FT8 -12 dB CQ", 14074000).mode, CONTACT_DATA);
    assert_int_equal(spot_comment_read("usb", 14200000).mode, CONTACT_PHONE);
    assert_int_equal(spot_comment_read("FT1000 via FT5XX or K1CW", 14200000).mode, CONTACT_NO_MODE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_form_gives_the_same_spot),
        cmocka_unit_test(skimmers_and_beacons_are_told_apart),
        cmocka_unit_test(the_last_time_counts_and_may_be_of_yesterday),
        cmocka_unit_test(a_wrong_clock_loses_no_live_spot),
        cmocka_unit_test(other_lines_are_no_spots),
        cmocka_unit_test(a_comment_is_short_and_printable),
        cmocka_unit_test(comments_say_where_a_station_listens),
        cmocka_unit_test(comments_name_the_mode),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
