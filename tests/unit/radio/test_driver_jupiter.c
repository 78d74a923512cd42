/* The Jupiter's driver, against literal bytes and against the simulator. */
#include "support/check.h"

#include "support/driver_bench.h"

#define NO_PBT ">?P\r", "<P{00 00}\r"

static struct bench *connected(void **state)
{
    struct bench *bench = bench_open(state, "jupiter");
    assert_plays(bench, OP(CONNECT), ">?V\r", "<VER 1291-538\r");
    return bench;
}

static void test_connecting_is_one_query(void **state)
{
    struct bench *bench = connected(state);
    assert_string_equal(bench->radio.firmware, "1.291");
    assert_plays(bench, OP(CLOSE), "");
}

static void test_silence_never_draws_a_restart(void **state)
{
    struct bench *bench = bench_open(state, "jupiter");
    assert_int_equal(bench_play(bench, OP(CONNECT), ">?V\r", "-", ">?V\r", "-", ">?V\r", "-"),
                     OP_FAILED);
    bench = bench_open(state, "jupiter");
    assert_plays(bench, OP(CONNECT), ">?V\r", "<Z\r", ">?V\r", "-", ">?V\r", "<\r\r  RADIO START\r",
                 ">?V\r", "<VER 1330-538\r");
}

static void test_firmware_without_these_commands(void **state)
{
    struct bench *bench = bench_open(state, "jupiter");
    assert_int_equal(bench_play(bench, OP(CONNECT), ">?V\r", "<VER 1150-538\r"), OP_FAILED);
    assert_contains(bench->op.error.text, "1.150");
    assert_contains(bench->op.error.text, "-r pegasus");
}

static void test_data_that_holds_cr_or_nul(void **state)
{
    struct bench *bench = connected(state);
    assert_plays(bench, SET(CTL_FREQ_A, 7147000), NO_PBT, ">*A{00 6D 0D F8}\r", NO_PBT);
    assert_plays(bench, SET(CTL_FREQ_B, 14028100), NO_PBT, ">*B{00 D6 0D 44}\r", NO_PBT);
    assert_plays(bench, SET(CTL_FILTER, 2700), NO_PBT, ">*W{0D}\r", NO_PBT);
    assert_plays(bench, GET(CTL_FREQ_A), ">?A\r", "<A{00 D6 0D 44}\r");
    assert_plays(bench, GET(CTL_FREQ_B), ">?B\r", "<B{00 6D 0D F8}\r");
    bench->values[CTL_FILTER] = 0;
    assert_plays(bench, GET(CTL_FILTER), ">?W\r", "<{57 0D 0D}");
    assert_int_equal(bench->values[CTL_FREQ_A], 14028100);
    assert_int_equal(bench->values[CTL_FREQ_B], 7147000);
    assert_int_equal(bench->values[CTL_FILTER], 2700);
}

static void test_each_set(void **state)
{
    struct bench *bench = connected(state);
    assert_plays(bench, SET(CTL_FILTER, 2100), NO_PBT, ">{2A 57 11 0D}", NO_PBT);
    assert_plays(bench, SET(CTL_FILTER, 8000), NO_PBT, ">*W{00}\r", NO_PBT);
    assert_plays(bench, SET(CTL_FILTER, 300), NO_PBT, ">*W{21}\r", NO_PBT);
    assert_plays(bench, SET(CTL_FREQ_B, 5975000), NO_PBT, ">*B{00 5B 2B D8}\r", NO_PBT);
    assert_plays(bench, SET(CTL_PBT, -500), ">{2A 50 FE 0C 0D}");
    assert_plays(bench, SET(CTL_MODE_A, MODE_LSB), ">?M\r", "<M13\r", ">*M23\r");
    assert_plays(bench, SET(CTL_MODE_B, MODE_AM), ">?M\r", "<M43\r", ">*M40\r");
    assert_plays(bench, SET(CTL_SPLIT, 1), ">{2A 4F 31 0D}");
    assert_plays(bench, SET(CTL_RFGAIN, 100), ">*I{7F}\r");
    assert_plays(bench, SET(CTL_VOLUME, 10), ">*U{0E}\r");
    assert_plays(bench, SET(CTL_SQUELCH, 6), ">*H{08}\r");
    assert_plays(bench, SET(CTL_ATT, 0), ">*J0\r");
    assert_plays(bench, SET(CTL_AGC, AGC_SLOW), ">*G1\r");
    assert_plays(bench, SET(CTL_NB, 2), ">?K\r", "<K{00 01 00}\r", ">*K{05 01 00}\r?K\r",
                 "<K{02 01 00}\r");
    assert_plays(bench, SET(CTL_NOTCH, 1), ">?K\r", "<K{06 00 00}\r", ">*K{0D 00 01}\r?K\r",
                 "<K{06 00 01}\r");
    assert_plays(bench, SET(CTL_NB, 0), ">?K\r", "<K{06 00 01}\r", ">*K{01 00 01}\r?K\r",
                 "<K{00 00 01}\r");
    assert_plays(bench, OP(KEY), ">Q1\r", ">?S\r", "<T{40 10}\r");
    assert_int_equal(bench->values[CTL_SWR], 300);
    assert_plays(bench, OP(UNKEY), ">Q0\r");
    assert_plays(bench, OP(RESTART), ">XX\r", "<\r\r  RADIO START\r");
}

static void test_each_reply(void **state)
{
    static const struct bench_reading replies[] = {
        {CTL_FREQ_B, ">?B\r", "<{42 00 D6 C9 5F 0D}", 14076255},
        {CTL_MODE_B, ">?M\r", "<M23\r", MODE_CW},
        {CTL_FILTER, ">?W\r", "<W{26}\r", 150},
        {CTL_PBT, ">?P\r", "<P{FE 0C}\r", -500},
        {CTL_AGC, ">?G\r", "<G{03}\r", AGC_FAST},
        {CTL_AGC, ">?G\r", "<G1\r", AGC_SLOW},
        {CTL_SQUELCH, ">?H\r", "<H{7F}\r", 100},
        {CTL_ATT, ">?J\r", "<J1\r", 1},
        {CTL_ATT, ">?J\r", "<J{00}\r", 0},
        {CTL_NR, ">?K\r", "<K{05 01 00}\r", 1},
        {CTL_VOLUME, ">?U\r", "<U{C0}\r", 50},
        {CTL_SPLIT, ">?O\r", "<O1\r", 1},
        {CTL_SMETER, ">?S\r", "<S0356\r", 334},
        {CTL_SMETER, ">?S\r", "<S0F23\r", 1514},
    };
    struct bench *bench = connected(state);
    bench_check_readings(bench, replies, COUNT_OF(replies));
}

static void test_a_late_volume_is_no_key(void **state)
{
    struct bench *bench = connected(state);
    assert_int_equal(bench_play(bench, GET(CTL_VOLUME), ">?U\r", "-"), OP_RETRY);
    assert_plays(bench, GET(CTL_VOLUME), ">?U\r", "<U{11}\r");
    assert_plays(bench, GET(CTL_ATT), ">?J\r", "<U{11}\rA{00 4A 30 0D}\rJ1\r");
    assert_int_equal(bench->values[CTL_ATT], 1);
    assert_int_equal(bench->reports[CTL_FREQ_A], 0);
    assert_string_equal(buf_text(&bench->events), "");
    bench_hear(bench, "U{11}\r");
    assert_string_equal(buf_text(&bench->events), "[key 256]");
}

static void test_every_percentage_reads_back_as_set(void **state)
{
    struct bench *bench = bench_connect(state, "jupiter", "");
    for (int percent = 0; percent <= 100; percent++) {
        bench_must(bench, SET(CTL_VOLUME, percent));
        assert_int_equal(bench_read(bench, CTL_VOLUME), percent);
    }
}

static void test_pbt_survives_tuning(void **state)
{
    struct bench *bench = bench_connect(state, "jupiter", "pbt-resets on;pbt -400");
    bench_must(bench, SET(CTL_FREQ_A, 7147000));
    bench_must(bench, SET(CTL_FREQ_B, 7150000));
    bench_must(bench, SET(CTL_FILTER, 2700));
    bench_must(bench, SET(CTL_FILTER, 150));
    assert_int_equal(bench_sim(bench, "pbt"), -400);
    assert_int_equal(bench_sim(bench, "filter"), 150);
}

static void test_what_early_firmware_lacks_is_withdrawn(void **state)
{
    struct bench *bench =
        bench_connect(state, "jupiter", "has-ptt off;has-split off;has-narrow off;filter 2400");
    const struct radio_caps *caps = &bench->radio.caps;
    assert_contains(bench_refusal(bench, GET(CTL_SPLIT), FAIL_UNSUPPORTED), "no split");
    assert_false(caps->controls[CTL_SPLIT].can);
    assert_contains(bench_refusal(bench, SET(CTL_FILTER, 180), FAIL_UNSUPPORTED), "300 Hz");
    assert_int_equal(caps->controls[CTL_FILTER].value_count, 34);
    assert_int_equal(bench_read(bench, CTL_FILTER), 2400);
    assert_contains(bench_refusal(bench, OP(KEY), FAIL_UNSUPPORTED), "--ptt-port");
    assert_false(caps->ops & BIT(OP_KEY));
    bench_must(bench, OP(UNKEY));
    assert_int_equal(bench_read(bench, CTL_PTT), 0);
}

static void test_memories(void **state)
{
    struct bench *bench = bench_connect(state, "jupiter", "channel-13 z;freq-a 3560000");
    bench_must(bench, OP_WITH(STORE_CHANNEL, 16));
    assert_true(bench_has_sent(bench, "*S{10}\r"));
    bench_panel(bench, "freq-a 21060000");
    int64_t start_us = bench->now_us;
    bench_must(bench, OP_WITH(RECALL_CHANNEL, 16));
    assert_true(bench->now_us - start_us >= 300 * US_PER_MS);
    assert_int_equal(bench_read(bench, CTL_FREQ_A), 3560000);
    assert_contains(bench_refusal(bench, OP_WITH(RECALL_CHANNEL, 13), FAIL_REFUSED), "memory 13");
    assert_contains(bench_refusal(bench, OP_WITH(STORE_CHANNEL, 128), FAIL_INVALID), "0 to 127");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        script_test(test_connecting_is_one_query),
        script_test(test_silence_never_draws_a_restart),
        script_test(test_firmware_without_these_commands),
        script_test(test_data_that_holds_cr_or_nul),
        script_test(test_each_set),
        script_test(test_each_reply),
        script_test(test_a_late_volume_is_no_key),
        bench_test(test_every_percentage_reads_back_as_set),
        bench_test(test_pbt_survives_tuning),
        bench_test(test_what_early_firmware_lacks_is_withdrawn),
        bench_test(test_memories),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
