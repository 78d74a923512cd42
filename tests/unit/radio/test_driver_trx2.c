/* The TRX-2's Kenwood and Yaesu drivers, against literal bytes and against the simulator. */
#include "support/check.h"

#include "base/text.h"
#include "support/driver_bench.h"

#define POLL ">{FF FF FF FF 03}"
#define AT_14025 "<{01 40 25 00 02}"
#define QUIET ">", "-"
#define SIMPLEX "<IF00014003920     -012310000020000080;"

static struct bench *kenwood(void **state)
{
    struct bench *bench = bench_open(state, "trx2-kenwood");
    assert_plays(bench, OP(CONNECT), ">;", ">ID;", "<?;", "<ID020;");
    return bench;
}

static struct bench *yaesu(void **state)
{
    struct bench *bench = bench_open(state, "trx2-yaesu");
    assert_plays(bench, OP(CONNECT), POLL, AT_14025);
    return bench;
}

static void test_kenwood_sets(void **state)
{
    struct bench *bench = kenwood(state);
    assert_plays(bench, SET(CTL_FREQ_A, 14195000), ">FA00014195000;");
    assert_plays(bench, SET(CTL_FREQ_B, 136000), ">FB00000136000;");
    assert_plays(bench, SET(CTL_MODE_A, MODE_LSB), ">MD1;");
    assert_plays(bench, SET(CTL_MODE_A, MODE_USB), ">MD2;");
    assert_plays(bench, SET(CTL_MODE_A, MODE_CW), ">MD3;");
    assert_plays(bench, SET(CTL_FILTER, 1000), ">SH00;");
    assert_plays(bench, SET(CTL_FILTER, 2205), ">SH04;");
    assert_plays(bench, SET(CTL_FILTER, 2500), ">SH06;");
    assert_plays(bench, SET(CTL_FINE, 1), ">FS1;");
    assert_plays(bench, SET(CTL_NB, 1), ">NB1;");
    assert_plays(bench, SET(CTL_PROCESSOR, 100), ">PR1;");
    assert_plays(bench, SET(CTL_RIT_SWITCH, 0), ">RT0;");
    assert_plays(bench, SET(CTL_VFO, VFO_B), ">FR1;", ">IF;", SIMPLEX);
    assert_plays(bench, SET(CTL_SPLIT, 1), ">FB;", "<FB00014195000;", ">FB00014195000;FR0;FT1;");
    assert_plays(bench, SET(CTL_SPLIT, 0), ">IF;", "<IF00014003920 0000000000020010080;",
                 ">FR0;FT0;");
    assert_plays(bench, SET(CTL_SPLIT, 0), ">IF;", SIMPLEX);
    assert_plays(bench, OP(KEY), ">TX;");
    assert_plays(bench, OP(UNKEY), ">RX;");
    assert_plays(bench, OP(INFO), ">FT;", "<FT1;");
    assert_contains(buf_text(&bench->op.report), "Transmit VFO: B");
}

static void test_kenwood_replies(void **state)
{
    static const struct bench_reading replies[] = {
        {CTL_FREQ_A, ">FA;", "<FA00014195000;", 14195000},
        {CTL_FREQ_B, ">FB;", "<TX0;?;RX0;FA00014195000;{00 FF}FB00007000001;", 7000001},
        {CTL_VFO, ">FR;", "<FR1;", VFO_B},
        {CTL_MODE_A, ">MD;", "<MD3;", MODE_CW},
        {CTL_MODE_A, ">MD;", "<MD6;", MODE_UNKNOWN},
        {CTL_FILTER, ">SH;", "<SH01;", 1000},
        {CTL_FILTER, ">SH;", "<SH04;", 2205},
        {CTL_FILTER, ">SH;", "<SH05;", 2500},
        {CTL_SMETER, ">SM0;", "<SM00015;", 900},
        {CTL_SMETER, ">SM0;", "<SM00099;", 1567},
        {CTL_PROCESSOR, ">PR;", "<PR1;", 100},
        {CTL_BUSY, ">RS;", "<RS1;", 1},
        {CTL_RIT, ">IF;", SIMPLEX, -123},
        {CTL_RIT, ">IF;", "<IF00014003920 0000000000020000080;", 0},
        {CTL_RIT, ">IF;", "<IF00014003920 0123010000020000080;", 123},
        {CTL_RIT, ">IF;", "<IF00014003920 -0123010000020000080;", -123},
        {CTL_SPLIT, ">IF;", "<IF00014003920 0000000000020010080;", 1},
        {CTL_PTT, ">IF;", "<IF00014003920     +000000000131000080;", 1},
    };
    struct bench *bench = kenwood(state);
    bench_check_readings(bench, replies, COUNT_OF(replies));
    assert_int_equal(bench->values[CTL_VFO], VFO_B);
    assert_int_equal(bench->values[CTL_MODE_A], MODE_CW);
    assert_int_equal(bench_play(bench, GET(CTL_FREQ_A), ">FA;", "<FA0001419500;"), OP_RETRY);
    assert_int_equal(bench_play(bench, GET(CTL_FREQ_A), ">FA;", "<FA000141?5000;"), OP_RETRY);
    assert_int_equal(bench_play(bench, GET(CTL_PTT), ">IF;", "<IF0001400392000080;"), OP_RETRY);
    assert_int_equal(bench->values[CTL_FREQ_A], 14195000);
}

static void test_yaesu_proves_the_framing_before_each_set(void **state)
{
    struct bench *bench = yaesu(state);
    assert_plays(bench, SET(CTL_FREQ_A, 14234560), POLL, AT_14025, ">{01 42 34 56 01}");
    assert_plays(bench, SET(CTL_MODE_A, MODE_USB), POLL, AT_14025, QUIET, ">{01 FF FF FF 07}");
    assert_plays(bench, SET(CTL_SPLIT, 1), POLL, AT_14025, QUIET, ">{FF FF FF FF 02}");
    assert_plays(bench, SET(CTL_SPLIT, 0), POLL, AT_14025, QUIET, ">{FF FF FF FF 82}");
    assert_plays(bench, SET(CTL_LOCK, 1), POLL, AT_14025, QUIET, ">{FF FF FF FF 00}");
    assert_plays(bench, SET(CTL_LOCK, 0), POLL, AT_14025, QUIET, ">{FF FF FF FF 80}");
    assert_plays(bench, OP(SWAP_VFO), POLL, AT_14025, QUIET, ">{FF FF FF FF 81}");
    assert_plays(bench, OP(KEY), POLL, AT_14025, QUIET, ">{FF FF FF FF 08}");
    assert_plays(bench, OP(UNKEY), ">{88 88 88 88 88}");
}

static void test_yaesu_replies(void **state)
{
    struct bench *bench = yaesu(state);
    assert_int_equal(bench->values[CTL_FREQ_A], 14025000);
    assert_plays(bench, GET(CTL_MODE_A), POLL, "<{00 70 30 00 06}");
    assert_int_equal(bench->values[CTL_MODE_A], MODE_UNKNOWN);
    assert_plays(bench, GET(CTL_FREQ_A), POLL, "<{14 54 32 10 01}", POLL, AT_14025, QUIET, POLL,
                 AT_14025);
    assert_int_equal(bench->values[CTL_FREQ_A], 14025000);
}

static void test_yaesu_status_of_one_byte(void **state)
{
    struct bench *bench = yaesu(state);
    assert_plays(bench, GET(CTL_SMETER), ">{FF FF FF FF E7}", "<{8F}", QUIET);
    assert_int_equal(bench->values[CTL_SMETER], 1567);
    assert_int_equal(bench->values[CTL_SQUELCHED], 1);
    assert_plays(bench, GET(CTL_PTT), ">{FF FF FF FF F7}", "<{A0}");
    assert_int_equal(bench->values[CTL_PTT], 0);
    assert_plays(bench, GET(CTL_PTT), ">{FF FF FF FF F7}", "<{6F}");
    assert_int_equal(bench->values[CTL_PTT], 1);
    assert_int_equal(bench->values[CTL_HIGH_SWR], 1);
    assert_int_equal(bench->values[CTL_FORWARD], 1000);
}

static void test_yaesu_acknowledgement_is_not_taken_for_status(void **state)
{
    struct bench *bench = yaesu(state);
    assert_plays(bench, OP(UNKEY), ">{88 88 88 88 88}");
    assert_plays(bench, GET(CTL_PTT), POLL, "<{00 00 70 30 00}", ">", "<{02}", "-",
                 ">{FF FF FF FF F7}", "<{A0}", ">", "<{00 00 00 00}");
    assert_int_equal(bench->values[CTL_FREQ_A], 7030000);
    assert_int_equal(bench->values[CTL_PTT], 0);
}

static void test_yaesu_late_reply_is_no_proof_of_framing(void **state)
{
    struct bench *bench = yaesu(state);
    assert_int_equal(bench_play(bench, SET(CTL_FREQ_A, 7008000), POLL, "-", ">{FF}", POLL, AT_14025,
                                QUIET, POLL, "-", ">{FF}", POLL),
                     OP_SEND);
}

static void test_yaesu_stray_bytes_never_key(void **state)
{
    static const char *const strays[] = {"3F", "3F 56", "3F 56 0D", "3F 56 0D 0A"};
    static const int64_t keying_hz[] = {14000080, 7008000, 10800000, 21000000};
    static const char *const variants[] = {"", "frame-timeout-ms 200", "unknown-reply complain"};
    for (size_t i = 0; i < COUNT_OF(strays) * COUNT_OF(variants); i++) {
        struct bench *bench = bench_open(state, "trx2-yaesu");
        bench_attach(bench, "trx2-yaesu", variants[i / 4]);
        bench_panel(bench, "tx-disable off;stray %s", strays[i % 4]);
        bench_must(bench, OP(CONNECT));
        bench_panel(bench, "stray %s", strays[i % 4]);
        bench_must(bench, SET(CTL_FREQ_A, keying_hz[i % 4]));
        assert_int_equal(bench_sim(bench, "freq"), keying_hz[i % 4]);
        assert_int_equal(bench_sim(bench, "key-downs"), 0);
        assert_int_equal(bench_sim(bench, "lock") + bench_sim(bench, "split"), 0);

        bench_must(bench, OP(KEY));
        bench_panel(bench, "stray %s", strays[i % 4]);
        assert_int_equal(bench_sim(bench, "ptt"), 1);
        bench_must(bench, OP(UNKEY));
        assert_int_equal(bench_sim(bench, "ptt"), 0);
        assert_int_equal(bench_read(bench, CTL_PTT), 0);
    }
}

static void test_yaesu_split_bit_must_earn_trust(void **state)
{
    for (int follows = 0; follows < 2; follows++) {
        struct bench *bench =
            bench_connect(state, "trx2-yaesu", follows ? "split-bit manual" : "split-bit ft817");
        for (int split = 1; split >= 0; split--) {
            assert_int_equal(bench->reports[CTL_SPLIT], 0);
            bench_must(bench, SET(CTL_SPLIT, split));
            bench_must(bench, GET(CTL_PTT));
        }
        bench_panel(bench, "split on");
        bench_must(bench, GET(CTL_PTT));
        assert_int_equal(bench->values[CTL_SPLIT], follows);
        assert_int_equal(!!(bench->radio.caps.controls[CTL_SPLIT].can & CAN_GET), follows);
    }
}

static void test_cw_goes_out_below_the_dial(void **state)
{
    struct bench *bench = kenwood(state);
    struct freq_range offsets = {0};
    bench->values[CTL_PITCH] = 800;
    bench->radio.driver->emission(&bench->radio, MODE_CW, &offsets);
    assert_true(offsets.low_hz == -800 && offsets.high_hz == 0);
    bench->radio.driver->emission(&bench->radio, MODE_USB, &offsets);
    assert_true(offsets.low_hz == 0 && offsets.high_hz == 2600);
}

static void test_test_mode_dumps(void **state)
{
    static const char *const endings[] = {"lfcr", "crlf", "lf", "cr"};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        const char *name = i % 2 ? "trx2-kenwood" : "trx2-yaesu";
        struct bench *bench = bench_open(state, name);
        bench_attach(bench, name, "port-mode test;freq-b 7060000;mode-b lsb");
        bench_panel(bench, "line-ending %s", endings[i]);
        bench_must(bench, OP(DUMP_SETTINGS));
        assert_string_equal(buf_text(&bench->sent), "Iu");
        assert_contains(buf_text(&bench->op.report), "Reference Oscillator: 180000000 Hz\n");
        assert_contains(buf_text(&bench->op.report), "\nFrequency Display: Fixed B: 12.34568\n");
        size_t lines = 0;
        for (char *rest = bench->op.report.data; text_next_line(&rest);) {
            lines++;
        }
        assert_int_equal(lines, 30);

        bench_must(bench, OP_WITH(READ_CHANNEL, 1));
        assert_string_equal(buf_text(&bench->sent), "IU");
        bench_must(bench, OP_WITH(READ_CHANNEL, 2));
        assert_int_equal(bench->op.channel.vfo[0].freq_hz, 7060000);
        assert_int_equal(bench->op.channel.vfo[0].mode, MODE_LSB);
        bench_must(bench, OP_WITH(READ_CHANNEL, 26));
        assert_int_equal(bench->op.channel.vfo[0].freq_hz, 24940000);
        assert_int_equal(bench->sent.length, 0);
        bench_refusal(bench, OP_WITH(READ_CHANNEL, 27), FAIL_INVALID);
    }
}

static void test_dumps_need_test_mode(void **state)
{
    struct bench *bench = bench_connect(state, "trx2-kenwood", "");
    assert_contains(bench_refusal(bench, OP(DUMP_SETTINGS), FAIL_REFUSED), "set RS-232 to Test");
    assert_int_equal(bench->sent.length, 0);

    bench = bench_open(state, "trx2-yaesu");
    bench_attach(bench, "trx2-yaesu", "");
    assert_contains(bench_refusal(bench, OP(DUMP_SETTINGS), FAIL_UNREACHABLE), "RS-232 to Test");
    assert_string_equal(buf_text(&bench->sent), "I");
}

static void test_an_incomplete_dump_is_asked_for_again(void **state)
{
    struct bench *bench = bench_open(state, "trx2-yaesu");
    const char *part = "<VFO-A: 3.70000 MHz LSB\n\rVFO-B: 7.06";
    assert_int_equal(bench_play(bench, OP_WITH(READ_CHANNEL, 1), ">I",
                                "<~~~~~[COMMAND TABLE]~~~~~\n\r", "-", ">U", part, "-", ">U", part,
                                "-", ">U", part, "-"),
                     OP_FAILED);
    assert_contains(bench->op.error.text, "incomplete");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        script_test(test_kenwood_sets),
        script_test(test_kenwood_replies),
        script_test(test_yaesu_proves_the_framing_before_each_set),
        script_test(test_yaesu_replies),
        script_test(test_yaesu_status_of_one_byte),
        script_test(test_yaesu_acknowledgement_is_not_taken_for_status),
        script_test(test_yaesu_late_reply_is_no_proof_of_framing),
        bench_test(test_yaesu_stray_bytes_never_key),
        bench_test(test_yaesu_split_bit_must_earn_trust),
        bench_test(test_cw_goes_out_below_the_dial),
        bench_test(test_test_mode_dumps),
        bench_test(test_dumps_need_test_mode),
        bench_test(test_an_incomplete_dump_is_asked_for_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
