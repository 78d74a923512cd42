/* The rigctld protocol: its framing, and its commands short of transmitting. */
#include "support/check.h"

#include "base/rng.h"
#include "base/text.h"
#include "support/client_bench.h"

static struct client_bench *const bench = &client_bench;

static void input_is_a_stream_of_tokens(void **state)
{
    (void)state;
    client_bench_open("pegasus");
    DIALOGUE("f m t\n", "14025000\nCW\n600\n0\n");
    DIALOGUE("fmt\n", "14025000\nCW\n600\n0\n");
    DIALOGUE("\r\n\n# F 7000000\n\\get_freq\r\n", "14025000\n");
    DIALOGUE("F\n", "");
    DIALOGUE("70300", "");
    DIALOGUE("00\nf", "RPRT 0\n7030000\n");
    DIALOGUE("\nF7.04e6 f F 14074000.000000 f F   7050000. f\n",
             "RPRT 0\n7040000\nRPRT 0\n14074000\nRPRT 0\n7050000\n");
    client_bench_reconnect(0);
    DIALOGUE("f", "7050000\n");
}

static void extended_forms(void **state)
{
    (void)state;
    client_bench_open("pegasus");
    DIALOGUE("+F 7030000\n", "set_freq: 7030000\nRPRT 0\n");
    DIALOGUE("+f f\n", "get_freq:\nFrequency: 7030000\nRPRT 0\n7030000\n");
    DIALOGUE(";m\n", "get_mode:;Mode: CW;Passband: 600;RPRT 0\n");
    DIALOGUE("|\\get_split_vfo\n", "get_split_vfo:|Split: 0|TX VFO: VFOA|RPRT 0\n");
    DIALOGUE("+l KEYSPD\n", "get_level: KEYSPD\n20\nRPRT 0\n");
    DIALOGUE("+F 1\n", "set_freq: 1\nRPRT -1\n");
    DIALOGUE("+l ALC\n", "get_level: ALC\nRPRT -11\n");
    DIALOGUE("+\\chk_vfo\n", "ChkVFO: 0\n");
    DIALOGUE("\\get_lock_mode\n", "0\nRPRT 0\n");
    DIALOGUE("M ?\n", "LSB USB CW AM FM PKTLSB PKTUSB FM-D \nRPRT 0\n");
    DIALOGUE("+\\get_vfo_info VFOA\n", "get_vfo_info: VFOA\nFreq: 7030000\nMode: CW\nWidth: 600\n"
                                       "Split: 0\nSatMode: 0\nRPRT 0\n");
    DIALOGUE("_\n", "Pegasus 1.134\n");
    DIALOGUE("q\nF 14000000\n", "RPRT 0\n");
    assert_int_equal(bench->states[0], SESSION_OVER);
    assert_int_equal(tuning_freq(bench->station), 7030000);
}

static void bad_commands_change_nothing(void **state)
{
    (void)state;
    static const struct {
        const char *line;
        const char *reply;
    } cases[] = {
        {"w T 1\n", "RPRT -11\n"},
        {"\\halt T 1\n", "RPRT -11\n"},
        {"+\\stream_caps\n", "RPRT -11\n"},
        {"\\source /etc/passwd\n", "RPRT -11\n"},
        {"F abc\n", "RPRT -1\n"},
        {"F nan\n", "RPRT -1\n"},
        {"F 1e300\n", "RPRT -1\n"},
        {"F -7030000\n", "RPRT -1\n"},
        {"F 99999999999999999999999999999999999999999999999999999999\n", "RPRT -1\n"},
        {"F VFOC 7030000\n", "RPRT -16\n"},
        {"M RTTY 0\n", "RPRT -1\n"},
        {"M USB wide\n", "RPRT -1\n"},
        {"T 4\n", "RPRT -1\n"},
        {"L AF 1.5\n", "RPRT -1\n"},
        {"L AF -0.1\n", "RPRT -1\n"},
        {"L KEYSPD 2\n", "RPRT -1\n"},
        {"L SWR 1\n", "RPRT -11\n"},
        {"J 99999\n", "RPRT -1\n"},
        {"G BAND_UP\n", "RPRT -11\n"},
        {"U TUNER 1\n", "RPRT -11\n"},
    };
    client_bench_open("pegasus");
    uint64_t changes = bench->station->state.values.changes;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        DIALOGUE(cases[i].line, cases[i].reply);
    }
    assert_int_equal(bench->station->state.values.changes, changes);
    assert_int_equal(bench->station->state.tx.serial, 0);
}

static void a_web_request_runs_nothing_however_it_is_cut(void **state)
{
    (void)state;
    static const char *const requests[] = {
        "POST / HTTP/1.1\r\nHost: localhost\r\n\r\nF 7030000\nT 1\n",
        "GET /F%207030000 HTTP/1.1\r\n\r\nT 1\n",
        "\r\nOPTIONS * HTTP/1.1\r\n\r\nT 1\n",
        "CONNECT localhost:1 HTTP/1.1\r\n\r\nT 1\n",
        "GET /\r\nT 1\n",
        "post / HTTP/1.1\r\n\r\nT 1\n",
        "\x16\x03\x01\nT 1\n",
    };
    client_bench_open("pegasus");
    for (size_t i = 0; i < COUNT_OF(requests); i++) {
        for (size_t piece = 1; piece <= strlen(requests[i]); piece++) {
            client_bench_reconnect(0);
            for (const char *at = requests[i]; *at; at += strnlen(at, piece)) {
                session_feed(&bench->sessions[0], at, strnlen(at, piece));
                DIALOGUE("", "");
            }
            assert_int_equal(bench->states[0], SESSION_OVER);
        }
    }
    assert_int_equal(tuning_freq(bench->station), 14025000);
    assert_int_equal(bench->station->state.tx.serial, 0);
}

static void the_line_limit_is_exact_and_named(void **state)
{
    (void)state;
    char line[CLIENT_TX_LINE_LIMIT + 8];
    client_bench_open("pegasus");
    text_format(line, sizeof line, "F%*d\n", CLIENT_TX_LINE_LIMIT - 1, 7030000);
    ACCEPTED(line);
    text_format(line, sizeof line, "f\nF%*d\n", CLIENT_TX_LINE_LIMIT, 7040000);
    DIALOGUE(line, "7030000\nRPRT -21\n# A line is longer than the limit of 4096 bytes (4 KiB).\n");
    assert_int_equal(bench->states[0], SESSION_OVER);
    assert_int_equal(tuning_freq(bench->station), 7030000);
}

static void a_read_shows_the_rounded_set_at_once(void **state)
{
    (void)state;
    client_bench_open("trx2-yaesu");
    int64_t start_us = bench->rig->now_us;
    DIALOGUE("F 14074056\nf\n", "RPRT 0\n14074060\n");
    assert_int_equal(bench->rig->now_us, start_us);
    client_bench_finish();
    assert_int_equal(rig_get(bench->rig, "freq"), 14074060);
}

static void a_burst_of_sets_collapses(void **state)
{
    (void)state;
    client_bench_open("argonaut-v");
    buf_truncate(&bench->rig->sent, 0);
    for (int i = 1; i <= 1000; i++) {
        char line[32];
        text_format(line, sizeof line, "F %d\n", 7000000 + i * 10);
        client_bench_feed(0, line);
    }
    assert_int_equal(strlen(client_bench_ask(0, "")), 1000 * strlen("RPRT 0\n"));
    client_bench_finish();
    assert_int_equal(rig_get(bench->rig, "freq"), 7010000);
    assert_in_range(bench->rig->sent.length, 1, 100);
}

static void data_modes_stand_on_plain_ones(void **state)
{
    (void)state;
    struct error error;
    client_bench_open("jupiter");
    DIALOGUE("M PKTUSB 3000\nm\n", "RPRT 0\nPKTUSB\n3000\n");
    client_bench_finish();
    assert_int_equal(rig_get(bench->rig, "mode"), SIM_USB);
    assert_string_equal(client_bench_ask(1, "m\n"), "PKTUSB\n3000\n");
    DIALOGUE("M USB -1\nm\nM LSB-D -1\nm\n", "RPRT 0\nUSB\n3000\nRPRT 0\nPKTLSB\n3000\n");
    assert_true(station_set(bench->station, CTL_MODE_A, MODE_CW, &error));
    DIALOGUE("m\n", "CW\n3000\n");
    assert_true(station_set(bench->station, CTL_MODE_A, MODE_LSB, &error));
    DIALOGUE("m\n", "LSB\n3000\n");
}

static void widths(void **state)
{
    (void)state;
    client_bench_open("pegasus");
    DIALOGUE("M USB 0\nm\n", "RPRT 0\nUSB\n2400\n");
    DIALOGUE("M AM -1\nm\n", "RPRT 0\nAM\n2400\n");
    DIALOGUE("M CW -1\nm\n", "RPRT 0\nCW\n600\n");
    DIALOGUE("M CW 510\nm\n", "RPRT 0\nCW\n525\n");
    DIALOGUE("M FM 15000\nm\n", "RPRT 0\nFM\n8000\n");
}

static void a_visit_to_the_other_vfo_leaves_the_receiver_alone(void **state)
{
    (void)state;
    client_bench_open("pegasus");
    ACCEPTED("F VFOB 7030000\n");
    client_bench_finish();
    ACCEPTED("V VFOB\n");
    client_bench_run_ms(100);
    DIALOGUE("v\nf\n", "VFOB\n7030000\n");
    assert_string_equal(client_bench_ask(1, "v\nf\n"), "VFOA\n14025000\n");
    assert_int_equal(rig_get(bench->rig, "freq"), 14025000);
    ACCEPTED("V Main\n");
    client_bench_run_ms(1000);
    assert_int_equal(rig_get(bench->rig, "freq"), 14025000);
    ACCEPTED("V Sub\n");
    client_bench_run_ms(1000);
    assert_int_equal(rig_get(bench->rig, "freq"), 7030000);
    DIALOGUE("V VFOA\nq\n", "RPRT 0\nRPRT 0\n");
    client_bench_reconnect(0);
    client_bench_finish();
    assert_int_equal(rig_get(bench->rig, "freq"), 14025000);
}

static void vfo_operations(void **state)
{
    (void)state;
    client_bench_open("pegasus");
    DIALOGUE("K 7074000 LSB 0\nk\n", "RPRT 0\n7074000\nLSB\n600\n");
    DIALOGUE("G XCHG\nf i\n", "RPRT 0\n7074000\n14025000\n");
    DIALOGUE("G CPY\nG TOGGLE\nv f\n", "RPRT 0\nRPRT 0\nVFOB\n7074000\n");
    DIALOGUE("S 1 VFOB\nv s\n", "RPRT 0\nVFOA\n1\nVFOB\n");
    DIALOGUE("U LOCK 1\nF 7000000\nG XCHG\n\\get_lock_mode\n",
             "RPRT 0\nRPRT -9\nRPRT -9\n0\nRPRT 0\n");
}

static void levels_in_hamlibs_units(void **state)
{
    (void)state;
    client_bench_open("pegasus");
    DIALOGUE("L RFPOWER 0.25\nL AGC 2\nL ATT 12\nL KEYSPD 28\nU NB 1\n",
             "RPRT 0\nRPRT 0\nRPRT 0\nRPRT 0\nRPRT 0\n");
    const int64_t *values = bench->station->state.values.now;
    assert_int_equal(values[CTL_POWER], 25);
    assert_int_equal(values[CTL_AGC], AGC_FAST);
    assert_int_equal(values[CTL_ATT], 1);
    assert_int_equal(values[CTL_WPM], 280);
    assert_int_equal(values[CTL_NB], 4);
    DIALOGUE("l RFPOWER\nl AGC\nl ATT\nu NB\n", "0.250000\n2\n20\n1\n");
    DIALOGUE("2 0.5 14074000 USB\n4 25000 14074000 USB\n", "50000\n0.250000\n");
    rig_command(bench->rig, "force-smeter 700");
    client_bench_run_ms(500);
    DIALOGUE("l STRENGTH\nl SWR\n", "-12\n0.000000\n");
}

static void a_client_waits_for_the_first_connection(void **state)
{
    (void)state;
    client_bench_create("argonaut-v");
    assert_string_equal(client_bench_ask(1, "\\chk_vfo\n"), "0\n");
    assert_false(link_ready(bench->station));
    DIALOGUE("\\get_powerstat\nF 7030000\nf\n", "1\nRPRT 0\n7030000\n");
}

static void no_old_value_is_served(void **state)
{
    (void)state;
    client_bench_open("jupiter");
    ACCEPTED("F 7030000\n");
    client_bench_finish();
    bench->rig->cut = true;
    client_bench_run_ms(8000);
    DIALOGUE("f\nm\nt\nl AF\nl KEYSPD\nF 7040000\nT 1\nT 0\n\\get_powerstat\n",
             "RPRT -6\nRPRT -6\nRPRT -6\nRPRT -6\nRPRT -6\nRPRT -6\nRPRT -6\nRPRT -6\nRPRT -6\n");
    rig_command(bench->rig, "freq-a 21030000");
    bench->rig->cut = false;
    while (!link_ready(bench->station)) {
        client_bench_run_ms(1);
    }
    DIALOGUE("f\n", "21030000\n");
}

static void a_radio_that_is_off_at_the_start_gives_errors(void **state)
{
    (void)state;
    client_bench_create("jupiter");
    bench->rig->cut = true;
    DIALOGUE("f\n", "RPRT -6\n");
}

static void random_input_never_leaves_a_radio_keyed(void **state)
{
    (void)state;
    static const char *const radios[] = {"pegasus", "argonaut-v", "trx2-kenwood", "trx2-yaesu",
                                         "tx136"};
    static const char *const words[] = {
        "T",
        "F",
        "M",
        "L",
        "S",
        "V",
        "G",
        "b",
        "l",
        "U",
        "K",
        "\n",
        "\n",
        "1",
        "0",
        "-1",
        "CW",
        "USB",
        "AF",
        "VFOB",
        "XCHG",
        "+",
        "\\dump_state",
        "?",
        "#",
        "1e9",
        "\xFF",
        "\x8B",
        "<",
        "AGC",
        "TX",
        "475e3",
        "7.03e6",
        "m",
        "I",
        "VFOA",
        "PKTUSB",
        "TUNE",
        "2",
    };
    for (uint64_t seed = 0; seed < 40; seed++) {
        struct rng rng = {seed};
        client_bench_open(radios[seed % COUNT_OF(radios)]);
        for (int i = 0; i < 1500; i++) {
            client_bench_feed(0, words[rng_next(&rng) % COUNT_OF(words)]);
            client_bench_feed(0, rng_next(&rng) % 8 ? " " : "");
            client_bench_run_ms(rng_between(&rng, 0, 5));
            buf_truncate(&bench->sessions[0].output, 0);
        }
        bench->sessions[0].quit = false;
        client_bench_reconnect(0);
        client_bench_run_ms(3000);
        assert_false(rig_on_air(bench->rig));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        client_bench_test(input_is_a_stream_of_tokens),
        client_bench_test(extended_forms),
        client_bench_test(bad_commands_change_nothing),
        client_bench_test(a_web_request_runs_nothing_however_it_is_cut),
        client_bench_test(the_line_limit_is_exact_and_named),
        client_bench_test(a_read_shows_the_rounded_set_at_once),
        client_bench_test(a_burst_of_sets_collapses),
        client_bench_test(data_modes_stand_on_plain_ones),
        client_bench_test(widths),
        client_bench_test(a_visit_to_the_other_vfo_leaves_the_receiver_alone),
        client_bench_test(vfo_operations),
        client_bench_test(levels_in_hamlibs_units),
        client_bench_test(a_client_waits_for_the_first_connection),
        client_bench_test(no_old_value_is_served),
        client_bench_test(a_radio_that_is_off_at_the_start_gives_errors),
        client_bench_test(random_input_never_leaves_a_radio_keyed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
