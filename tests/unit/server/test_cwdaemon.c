/* The cwdaemon protocol, as the simulator's key edges show it. */
#include "support/check.h"

#include "base/rng.h"
#include "support/client_bench.h"
#include "support/process.h"

#define ESC "\033"
#define POST(...) post(WORDS(__VA_ARGS__))

static struct client_bench *const bench = &client_bench;

static void post_bytes(const void *bytes, size_t length)
{
    cwdaemon_receive(&bench->daemon, &(struct address){0}, bytes, length);
}

static void post(const char *const *datagrams)
{
    for (; *datagrams; datagrams++) {
        post_bytes(*datagrams, strlen(*datagrams));
    }
}

static void assert_heard(int wpm, const char *text)
{
    client_bench_finish();
    assert_string_equal(client_bench_heard(wpm), text);
}

/* For a text of E's alone. The list of speeds ends with 0. */
static void assert_dots_at(const int *speeds_wpm)
{
    int64_t edges_us[32];
    client_bench_finish();
    size_t count = client_bench_edges(edges_us, COUNT_OF(edges_us));
    size_t at = 0;
    for (; *speeds_wpm; speeds_wpm++, at += 2) {
        assert_true(at + 1 < count);
        assert_int_equal(divide_rounded(1200 * US_PER_MS, edges_us[at + 1] - edges_us[at]),
                         *speeds_wpm);
    }
    assert_int_equal(at, count);
}

static void tlf(void **state)
{
    (void)state;
    client_bench_open("pegasus");
    POST(ESC "0", ESC "3800", ESC "g70", ESC "230", ESC "70", ESC "8ttyS0", ESC "d2", ESC "fs");
    post_bytes("CQ N0CALL TEST\n\0junk", 20);
    assert_heard(30, "CQ N0CALL TEST");
    POST(ESC "2 8", ESC "e5", "E");
    assert_heard(8, "E");
    POST(ESC "230", "E++EE--E");
    assert_dots_at((const int[]){30, 34, 34, 30, 0});
    POST(ESC "c6");
    client_bench_run_ms(2000);
    assert_true(rig_on_air(bench->rig));
    POST(ESC "4");
    client_bench_run_ms(50);
    assert_false(rig_on_air(bench->rig));
    assert_int_equal(bench->station->state.failures, 0);
    assert_int_equal(bench->station->state.options.ptt_lead_us, 30 * US_PER_MS);
}

static void not1mm(void **state)
{
    (void)state;
    client_bench_open("pegasus");
    POST(ESC "220", "test test test");
    client_bench_run_ms(1400);
    POST(ESC "4");
    assert_heard(20, "TEST");
    POST("tu");
    POST(ESC "4", "agn");
    assert_heard(20, "AGN");
}

static void cqrlog(void **state)
{
    (void)state;
    client_bench_open("pegasus");
    POST(ESC "225");
    POST("7", "3", " ", "E", "S");
    assert_heard(25, "73 ES");
    POST(ESC "c10");
    client_bench_run_ms(3000);
    assert_true(rig_on_air(bench->rig));
    POST(ESC "c0");
    client_bench_run_ms(50);
    assert_false(rig_on_air(bench->rig));
    POST(ESC "c99");
    client_bench_run_ms(9800);
    assert_true(rig_on_air(bench->rig));
    client_bench_run_ms(600);
    assert_false(rig_on_air(bench->rig));
}

static void prosigns_and_nothing_else_are_marks(void **state)
{
    (void)state;
    client_bench_open("pegasus");
    POST("*=<(!&>");
    assert_heard(20, "<AR><BT><SK><KN><SN><AS><BK>");
    POST("<60>A%\xFF\x01{B\r\n");
    assert_heard(20, "<SK>60<BK>AB");
    POST("~EE");
    int64_t edges_us[4];
    client_bench_finish();
    assert_int_equal(client_bench_edges(edges_us, COUNT_OF(edges_us)), 4);
    assert_int_equal(divide_rounded(edges_us[2] - edges_us[1], 60 * US_PER_MS), 5);
}

static void a_change_of_speed_lasts_until_an_abort(void **state)
{
    (void)state;
    client_bench_open("pegasus");
    POST("++E", "E+", "E");
    assert_dots_at((const int[]){24, 24, 26, 0});
    POST("E");
    assert_dots_at((const int[]){26, 0});
    POST(ESC "4", "E", "++++++++++++++++++++++++++++++E-E");
    assert_dots_at((const int[]){20, 60, 58, 0});
    POST("0000");
    client_bench_run_ms(100);
    station_escape(bench->station);
    client_bench_run_ms(1500);
    client_bench_heard(58);
    POST("E");
    assert_dots_at((const int[]){20, 0});
}

static void escape_overrides_word_mode_and_later_pieces(void **state)
{
    (void)state;
    client_bench_open("pegasus");
    POST(ESC "6", "TEST TEST", ESC "4");
    client_bench_run_ms(1400);
    station_escape(bench->station);
    for (int i = 0; i < 10; i++) {
        POST("T");
        client_bench_run_ms(300);
    }
    assert_heard(20, "TEST");
}

static void echoes(void **state)
{
    (void)state;
    client_bench_open("pegasus");
    POST(ESC "htag", "TEST", "TU^");
    client_bench_run_ms(1000);
    assert_string_equal(buf_text(&bench->echoes), "");
    client_bench_run_ms(500);
    assert_string_equal(buf_text(&bench->echoes), "htag\r\n");
    assert_heard(20, "TESTTU");
    POST("E");
    assert_heard(20, "E");
    POST("TEST^", ESC "4");
    assert_string_equal(buf_text(&bench->echoes), "htag\r\nTU\r\nbreak\r\n");
}

static void ptt_needs_a_lead_and_gives_no_carrier_in_cw(void **state)
{
    (void)state;
    client_bench_open("pegasus");
    POST(ESC "d99", ESC "a1");
    assert_heard(20, "");
    assert_int_equal(bench->station->state.options.ptt_lead_us, 50 * US_PER_MS);
    DIALOGUE("F 14200000\nM USB 0\n", "RPRT 0\nRPRT 0\n");
    POST(ESC "d0", ESC "a1");
    assert_heard(20, "");
    POST(ESC "d10", ESC "b1", ESC "a1");
    client_bench_finish();
    assert_true(rig_on_air(bench->rig));
    assert_int_equal(rig_get(bench->rig, "mic-source"), 1);
    POST(ESC "a0");
    client_bench_finish();
    assert_false(rig_on_air(bench->rig));
}

static void bad_values_and_refusals(void **state)
{
    (void)state;
    static char huge[CLIENT_TX_LINE_LIMIT + 1];
    client_bench_open("pegasus");
    POST(ESC, ESC "2", ESC "24", ESC "261", ESC "2x", ESC "751", ESC "c-1", ESC "5", "",
         ESC "7-20");
    assert_int_equal(bench->station->state.values.now[CTL_WPM], 200);
    assert_int_equal(bench->station->state.values.now[CTL_WEIGHT], 40);
    post_bytes(memset(huge, 'E', sizeof huge), sizeof huge);
    assert_contains(bench->rig->notices.data, "limit of 4096 bytes");
    ACCEPTED("F 15000000\n");
    client_bench_finish();
    POST("CQ^");
    assert_heard(20, "");
    assert_contains(bench->rig->notices.data, "cwdaemon: CW on 15000 kHz is not inside");
    assert_string_equal(buf_text(&bench->echoes), "break\r\n");
}

static void a_radio_that_makes_its_own_morse(void **state)
{
    (void)state;
    client_bench_open("tx136");
    POST(ESC "220", "TEST%*");
    assert_heard(20, "TEST<AR>");
}

static void random_datagrams_end_with_an_abort(void **state)
{
    (void)state;
    static const char alphabet[] = ESC ESC ESC "0123456789abcdh+-~^<>*E \xC3\xA4\xF0\n";
    client_bench_open("pegasus");
    struct rng rng = {6789};
    for (int i = 0; i < 20000; i++) {
        char bytes[6];
        for (size_t j = 0; j < sizeof bytes; j++) {
            bytes[j] = alphabet[rng_next(&rng) % sizeof alphabet];
        }
        post_bytes(bytes, rng_next(&rng) % (sizeof bytes + 1));
        client_bench_run_ms(rng_between(&rng, 0, 9));
    }
    assert_true(rig_get(bench->rig, "key-downs") > 100);
    POST(ESC "0", ESC "4");
    client_bench_run_ms(100);
    assert_false(rig_on_air(bench->rig));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        client_bench_test(tlf),
        client_bench_test(not1mm),
        client_bench_test(cqrlog),
        client_bench_test(prosigns_and_nothing_else_are_marks),
        client_bench_test(a_change_of_speed_lasts_until_an_abort),
        client_bench_test(escape_overrides_word_mode_and_later_pieces),
        client_bench_test(echoes),
        client_bench_test(ptt_needs_a_lead_and_gives_no_carrier_in_cw),
        client_bench_test(bad_values_and_refusals),
        client_bench_test(a_radio_that_makes_its_own_morse),
        client_bench_test(random_datagrams_end_with_an_abort),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
