/* The Argonaut V's driver, against literal bytes and against the simulator. */
#include "support/check.h"

#include "support/driver_bench.h"

#define GOOD "<G\r"
#define QUIET ">", "-"
#define RECORD "{01 01 00 1E 06 01 25}4{01 14 A4 50 01}2{00 6D 0D F8 02}"

static const struct radio_channel sample = {
    .used = true,
    .split = true,
    .tone_on = true,
    .tone_tenths_hz = 2291,
    .filter_hz = 2400,
    .cw_filter_hz = 500,
    .vfo = {{18130000, MODE_FM, -100000}, {7147000, MODE_LSB, 0}},
};

static struct bench *connected(void **state)
{
    struct bench *bench = bench_open(state, "argonaut-v");
    assert_plays(bench, OP(CONNECT), ">?V\r", "<VER 1010-516\r", GOOD);
    return bench;
}

static struct radio_op writing(int number, struct radio_channel channel)
{
    return (struct radio_op){.kind = OP_WRITE_CHANNEL, .value = number, .channel = channel};
}

static void assert_is_sample(const struct radio_channel *channel)
{
    assert_true(channel->used && channel->split && !channel->skip && channel->tone_on);
    assert_int_equal(channel->tone_tenths_hz, sample.tone_tenths_hz);
    assert_int_equal(channel->filter_hz, sample.filter_hz);
    assert_int_equal(channel->cw_filter_hz, sample.cw_filter_hz);
    for (size_t i = 0; i < COUNT_OF(sample.vfo); i++) {
        assert_int_equal(channel->vfo[i].freq_hz, sample.vfo[i].freq_hz);
        assert_int_equal(channel->vfo[i].mode, sample.vfo[i].mode);
        assert_int_equal(channel->vfo[i].shift_hz, sample.vfo[i].shift_hz);
    }
}

static void test_the_first_query_may_fail(void **state)
{
    struct bench *bench = bench_open(state, "argonaut-v");
    assert_plays(bench, OP(CONNECT), ">?V\r", "<Z\r", ">?V\r", "<VER 107-516\rG\r");
    assert_string_equal(bench->radio.firmware, "1.07");
    assert_true(bench->radio.caps.acknowledges);
}

static void test_the_blanker_in_the_form_with_three_bytes(void **state)
{
    struct bench *bench = connected(state);
    assert_plays(bench, GET(CTL_NB), ">?K\r", "<K{03 01 00}\rG\r");
    assert_int_equal(bench->values[CTL_NB], 3);
    assert_plays(bench, SET(CTL_NB, 5), ">?K\r", "<K{03 00 01}\rG\r", ">*K{05 00 01}\r", "-",
                 ">?K\r", "<K{05 00 01}\rG\r");
}

static void test_each_set(void **state)
{
    struct bench *bench = connected(state);
    assert_plays(bench, SET(CTL_FREQ_A, 15000000), ">*A{00 E4 E1 C0}\r", GOOD);
    assert_plays(bench, SET(CTL_FILTER, 2100), ">{2A 57 1B 0D}", GOOD);
    assert_plays(bench, SET(CTL_FILTER, 1000), ">*W{10}\r", GOOD);
    assert_plays(bench, SET(CTL_SPLIT, 1), ">{2A 4F 01 0D}", GOOD);
    assert_plays(bench, SET(CTL_PBT, -500), ">{2A 50 FE 0C 0D}", GOOD);
    assert_plays(bench, SET(CTL_NB, 4), ">?K\r", "<K{00}\rG\r", ">{2A 4B 04 0D}", "-");
    assert_plays(bench, SET(CTL_NB, 5), ">{2A 4B 05 0D}", GOOD);
    assert_plays(bench, SET(CTL_ATT, 1), ">*J1\r", GOOD);
    assert_plays(bench, SET(CTL_MODE_B, MODE_CW), ">?M\r", "<M21\rG\r", ">*M23\r", GOOD, ">?W\r",
                 "<W{06}\rG\r");
    assert_plays(bench, SET(CTL_VFO, VFO_B), ">?E\r", "<EVA\rG\r", ">*EVB\r", GOOD, ">?W\r",
                 "<W{06}\rG\r");
    assert_plays(bench, SET(CTL_MEMORY_MODE, 1), ">?E\r", "<EVB\rG\r", ">*EMB\r", GOOD, ">?W\r",
                 "<W{06}\rG\r");
    assert_plays(bench, SET(CTL_TX_PERMIT, 0), ">#4\r", GOOD);
    assert_plays(bench, SET(CTL_TX_PERMIT, 1), ">#5\r", GOOD);
    assert_plays(bench, OP_WITH(STORE_CHANNEL, 13), ">*S{0D}\r", GOOD);
    assert_plays(bench, OP_WITH(RECALL_CHANNEL, 16), ">*R{10}\r", GOOD);
    assert_plays(bench, OP(RESTART), ">*X\r", "<G\r", "<  RADIO START\r");
}

static void test_keyer_speed_waits_while_the_keyer_is_off(void **state)
{
    struct bench *bench = connected(state);
    assert_plays(bench, SET(CTL_WPM, 130), ">#7{0D}\r", GOOD);
    assert_plays(bench, SET(CTL_WPM, 600), ">#7{28}\r", GOOD);
    assert_plays(bench, SET(CTL_KEYER, 0), ">#6\r", GOOD);
    assert_plays(bench, SET(CTL_WPM, 160), "");
    assert_plays(bench, SET(CTL_KEYER, 1), ">#7{10}\r", GOOD);
}

static void test_each_reply(void **state)
{
    static const struct bench_reading replies[] = {
        {CTL_FREQ_A, ">?A\r", "<{41 00 6D 0D F8 0D 47 0D}", 7147000},
        {CTL_FREQ_B, ">?B\r", "<B{00}G\rZ\rG\r", 0x470D5A},
        {CTL_FILTER, ">?W\r", "<{57 0D 0D 47 0D}", 850},
        {CTL_SMETER, ">?S\r", "<{53 0D 00 0D 47 0D}", 1300},
        {CTL_SMETER, ">?S\r", "<{53 07 80 0D}G\r", 750},
        {CTL_MEMORY_MODE, ">?E\r", "<EMA\rG\r", 1},
        {CTL_SPLIT, ">?O\r", "<O{01}\rG\r", 1},
        {CTL_PBT, ">?P\r", "<P{FE 0C}\rG\r", -500},
        {CTL_NB, ">?K\r", "<K4\rG\r", 4},
        {CTL_SQUELCH, ">?H\r", "<H{FF}\rG\r", 100},
        {CTL_SQUELCH, ">?H\r", "<{80}\rG\r", 50},
        {CTL_PTT, ">?C\r", "<C{FF FE}\rG\r", 0},
        {CTL_PTT, ">?C\r", "<C{00 01}\rG\r", 1},
        {CTL_DSP_LEVEL, ">?X\r", "<X{12 34 56}\rG\r", 0x1234},
        {CTL_AGC_LEVEL, ">?Y\r", "<Y{0D}\rG\r", 13},
        {CTL_FORWARD, ">?F\r", "<F{D1}\rG\r", 200},
        {CTL_REFLECTED, ">?R\r", "<R{47}\rG\r", 23},
    };
    struct bench *bench = connected(state);
    bench_check_readings(bench, replies, COUNT_OF(replies));
}

static void test_rising_speech_is_not_a_bad_antenna(void **state)
{
    struct bench *bench = connected(state);
    assert_plays(bench, GET(CTL_SWR), ">?F\r", "<F{60}\rG\r", ">?R\r", "<R{20}\rG\r");
    assert_int_equal(bench->values[CTL_SWR], 200);
    assert_plays(bench, GET(CTL_SWR), ">?F\r", "<F{22}\rG\r", ">?R\r", "<R{20}\rG\r", ">?F\r",
                 "<F{A0}\rG\r");
    assert_int_equal(bench->values[CTL_SWR], 150);
    assert_int_equal(bench->reports[CTL_SWR], 2);
}

static void test_trouble_is_followed_by_a_quiet_line(void **state)
{
    struct bench *bench = connected(state);
    assert_int_equal(bench_play(bench, GET(CTL_FREQ_A), ">?A\r", "<A{00 6D 0D F8}?G\r", QUIET),
                     OP_RETRY);
    assert_int_equal(
        bench_play(bench, GET(CTL_FREQ_A), ">?A\r", "<A{00 6D}", "-", ">", "<{0D F8}\rG\r", "-"),
        OP_RETRY);
    assert_plays(bench, GET(CTL_FILTER), ">?W\r", "<Z\r", QUIET, ">?W\r",
                 "<A{00 57 01 0D}\rG\rG\rW{02}\rG\r");
    assert_int_equal(bench->values[CTL_FILTER], 300);
    assert_int_equal(bench->reports[CTL_FREQ_A], 0);
    bench_hear(bench, "  RADIO START\r");
    assert_string_equal(buf_text(&bench->events), "[restarted]");
}

static void test_keying_is_never_repeated_and_is_undone_on_leaving(void **state)
{
    struct bench *bench = connected(state);
    assert_plays(bench, OP_WITH(CLOSE, 0), "");
    assert_plays(bench, OP_WITH(CLOSE, 1), ">#0\r", GOOD);
    assert_int_equal(bench_play(bench, OP(KEY), ">#1\r", "<Z\r", QUIET), OP_FAILED);
    assert_int_equal(bench_play(bench, OP(COMMIT_CHANNELS), ""), OP_FAILED);
    assert_int_equal(bench_play(bench, OP(UNKEY), ">#0\r", "<Z\r"), OP_RETRY);
    assert_plays(bench, OP(UNKEY), ">#0\r", GOOD);
    assert_plays(bench, OP_WITH(CLOSE, 0), ">#0\r", GOOD);
}

static void test_the_memory_record(void **state)
{
    struct bench *bench = connected(state);
    assert_plays(bench, writing(13, sample), ">*@{0D}" RECORD "\r", GOOD);
    assert_plays(bench, OP_WITH(READ_CHANNEL, 13), ">?@{0D}\r", "<@" RECORD "\rG\r");
    assert_is_sample(&bench->op.channel);
    assert_plays(bench, OP_WITH(READ_CHANNEL, 13), ">?@{0D}\r", "<@{0C}" RECORD "\rG\r",
                 "<@{0D}" RECORD "\rG\r");
    assert_is_sample(&bench->op.channel);
    assert_plays(bench, OP_WITH(READ_CHANNEL, 1), ">?@{01}\r",
                 "<@{00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00}\rG\r");
    assert_false(bench->op.channel.used);
    assert_int_equal(bench_play(bench, OP_WITH(READ_CHANNEL, 1), ">?@{01}\r",
                                "<@{01 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00}\rG\r",
                                QUIET),
                     OP_RETRY);
    assert_int_equal(bench_play(bench, writing(255, sample), ""), OP_FAILED);
    assert_plays(bench, OP(COMMIT_CHANNELS), ">{2A 53 FF 0D}", GOOD, ">?W\r", "-", ">?W\r",
                 "<W{02}\rG\r");
}

static void test_records_that_the_radio_cannot_hold(void **state)
{
    const struct radio_driver *driver = bench_open(state, "argonaut-v")->radio.driver;
    struct radio_channel bad[] = {sample, sample, sample, sample, sample};
    static const char *const words[] = {"159.8", "2450", "31 MHz", "RTTY", "600 kHz"};
    struct error error;
    bad[0].tone_tenths_hz = 1598;
    bad[1].cw_filter_hz = 2450;
    bad[2].vfo[1].freq_hz = 31000000;
    bad[3].vfo[0].mode = MODE_RTTY;
    bad[4].vfo[0].shift_hz = 600000;
    assert_true(driver->inspect_channel(&sample, &error));
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        assert_false(driver->inspect_channel(&bad[i], &error));
        assert_contains(error.text, words[i]);
    }
}

static void test_memories_on_the_simulator(void **state)
{
    static const char *const variants[] = {"record-reply plain;flash-ms 7000",
                                           "record-reply numbered;half-duplex on"};
    for (size_t i = 0; i < COUNT_OF(variants); i++) {
        struct bench *bench = bench_connect(state, "argonaut-v", variants[i]);
        bench_must(bench, writing(13, sample));
        assert_int_equal(bench_sim(bench, "flash-writes"), 0);
        bench_must(bench, OP(COMMIT_CHANNELS));
        bench_must(bench, OP_WITH(READ_CHANNEL, 13));
        assert_is_sample(&bench->op.channel);
        bench_must(bench, OP_WITH(RECALL_CHANNEL, 13));
        assert_int_equal(bench_read(bench, CTL_FREQ_A), 18130000);
        assert_int_equal(bench_sim(bench, "tone"), 37);
        bench_must(bench, writing(13, (struct radio_channel){0}));
        bench_must(bench, OP_WITH(READ_CHANNEL, 13));
        assert_false(bench->op.channel.used);
        assert_int_equal(bench_sim(bench, "flash-writes"), 1);
    }
}

static void test_firmware_before_the_status_query(void **state)
{
    struct bench *bench = bench_connect(state, "argonaut-v", "extras off;acknowledge off");
    assert_false(bench->radio.caps.acknowledges);
    assert_int_equal(bench_read(bench, CTL_PTT), 0);
    bench_panel(bench, "mic-ptt on");
    assert_int_equal(bench_read(bench, CTL_PTT), 1);
    bench_refusal(bench, SET(CTL_TX_PERMIT, 0), FAIL_UNSUPPORTED);
    assert_false(bench->radio.caps.controls[CTL_TX_PERMIT].can);
    assert_contains(bench_refusal(bench, OP_WITH(READ_CHANNEL, 1), FAIL_UNSUPPORTED), "1.07");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        script_test(test_the_first_query_may_fail),
        script_test(test_each_set),
        script_test(test_the_blanker_in_the_form_with_three_bytes),
        script_test(test_keyer_speed_waits_while_the_keyer_is_off),
        script_test(test_each_reply),
        script_test(test_rising_speech_is_not_a_bad_antenna),
        script_test(test_trouble_is_followed_by_a_quiet_line),
        script_test(test_keying_is_never_repeated_and_is_undone_on_leaving),
        script_test(test_the_memory_record),
        bench_test(test_records_that_the_radio_cannot_hold),
        bench_test(test_memories_on_the_simulator),
        bench_test(test_firmware_before_the_status_query),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
