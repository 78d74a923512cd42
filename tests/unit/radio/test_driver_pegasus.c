/* The Pegasus's driver, against literal bytes and against the simulator. */
#include "support/check.h"

#include "base/rng.h"
#include "support/driver_bench.h"

#define TRIAL ">#0\r#9\rR{0F}\r?S\r"

/* The settings are left in the bench's `sent`. */
static void identify(struct bench *bench)
{
    assert_int_equal(bench_play(bench, OP(CONNECT), ">XX\r", "<   RADIO START\r", ">?V\r",
                                "<VER 1134\r", TRIAL, "<S0000\r"),
                     OP_SEND);
    assert_int_equal(bench_advance(bench), OP_DONE);
}

static struct bench *connected(void **state)
{
    struct bench *bench = bench_open(state, "pegasus");
    identify(bench);
    return bench;
}

static void test_tuning_vectors(void **state)
{
    static const struct {
        int64_t hz;
        enum mode mode;
        int filter;
        int pbt;
        const char *frames;
    } vectors[] = {
        {7070050, MODE_USB, 3000, 0, "N{51 5C 0A AA 67 71}\rT{51 5C 0A AA 12 21}\r"},
        {14000500, MODE_USB, 2400, 0, "N{5C 30 0D DD 64 3E}\rT{5C 30 0F FF 0F FF}\r"},
        {21200000, MODE_USB, 2100, 0, "N{67 70 00 00 62 A4}\rT{67 70 05 55 0F FF}\r"},
        {7150000, MODE_LSB, 2400, 0, "N{51 7A 32 1F 64 3E}\rT{51 7A 2F FD 0F FF}\r"},
        {7150000, MODE_LSB, 2400, 300, "N{51 7A 2B B9 67 71}\rT{51 7A 2F FD 0F FF}\r"},
        {3985000, MODE_LSB, 2700, 0, "N{4C 88 2E EC 65 D7}\rT{4C 88 2E EC 10 87}\r"},
        {7030000, MODE_CW, 450, 0, "N{51 4B 1A A9 5C C7}\rT{51 4B 09 99 07 77}\r"},
        {14058000, MODE_CW, 1050, 0, "N{5C 46 22 A8 5E 1C}\rT{5C 46 14 43 07 77}\r"},
        {10000000, MODE_AM, 6000, 0, "N{55 EF 1A A9 55 50}\rT{55 EF 1A A9 00 00}\r"},
        {29600000, MODE_FM, 8000, 0, "N{74 8F 1A A9 55 50}\rT{74 8F 1A A9 00 00}\r"},
    };
    for (size_t i = 0; i < COUNT_OF(vectors); i++) {
        struct bench *bench = bench_open(state, "pegasus");
        bench->values[CTL_FREQ_A] = vectors[i].hz;
        bench->values[CTL_MODE_A] = vectors[i].mode;
        bench->values[CTL_FILTER] = vectors[i].filter;
        bench->values[CTL_TX_FILTER] = clamp_i64(vectors[i].filter, 900, 3900);
        bench->values[CTL_PBT] = vectors[i].pbt;
        identify(bench);
        assert_true(bench_has_sent(bench, vectors[i].frames));
    }
}

static void test_starts_from_the_monitor_and_sets_the_volume_last(void **state)
{
    const char *settings =
        ">M33\rW{1B}\rC{0D}\rN{5C 39 1A A9 5C C7}\rT{5C 39 09 99 07 77}\rP{79}\rA{00}\r"
        "B0\rG2\rS{00}\rD{00}\rK00\rO1{00 06}\rY{00}\rH{00}\rR{0F}\rUG{4D}\rUA{4D}\r"
        "UH{17}\rU0\rUQ{00}\rUT{00}\rE{01 68 04 38 01 68}\r#6\r#2\rJ{4D}\rF{00}\rL{00}\r"
        "V{4D}\r#1\r";
    struct bench *bench = bench_open(state, "pegasus");
    bench->values[CTL_TX_PERMIT] = 1;
    assert_plays(bench, OP(CONNECT), ">XX\r", "<    DSP START\r", ">P1\r", "<\r\r  RADIO START\r",
                 ">?V\r", "<VER 1134\r", TRIAL, "<S0000\r", settings);
    assert_string_equal(bench->radio.firmware, "1.134");
    assert_string_equal(buf_text(&bench->events), "");
}

static void test_a_silent_port_gets_only_restarts(void **state)
{
    struct bench *bench = bench_open(state, "pegasus");
    assert_int_equal(bench_play(bench, OP(CONNECT), ">XX\r", "-", ">XX\r", "-"), OP_FAILED);
    assert_int_equal(bench->op.error.kind, FAIL_UNREACHABLE);
    assert_contains(bench->op.error.text, "No reply");
}

static void test_a_second_monitor_banner_draws_no_stray_program_command(void **state)
{
    struct bench *bench = bench_open(state, "pegasus");
    assert_int_equal(bench_play(bench, OP(CONNECT), ">XX\r", "<    DSP START\r", ">P1\r",
                                "<    DSP START\r", ">XX\r", "<   RADIO START\r", ">?V\r"),
                     OP_SEND);
}

static void test_each_set(void **state)
{
    static const struct {
        enum control control;
        int64_t value;
        const char *line;
    } sets[] = {
        {CTL_VOLUME, 100, ">V{FF}\r"},
        {CTL_VOLUME, 5, ">V{0E}\r"},
        {CTL_VOLUME, 5, ">"},
        {CTL_LINE_LEVEL, 0, ">L{3F}\r"},
        {CTL_RFGAIN, 0, ">A{FF}\r"},
        {CTL_RFGAIN, 100, ">A{00}\r"},
        {CTL_ATT, 1, ">B1\r"},
        {CTL_AGC, AGC_SLOW, ">G1\r"},
        {CTL_AGC, AGC_FAST, ">G3\r"},
        {CTL_SQUELCH, 100, ">S{13}\r"},
        {CTL_NB, 7, ">D{07}\r"},
        {CTL_NR, 1, ">K10\r"},
        {CTL_NOTCH, 1, ">K11\r"},
        {CTL_POWER, 5, ">P{00}\r"},
        {CTL_POWER, 10, ">P{0E}\r"},
        {CTL_POWER, 23, ">P{2F}\r"},
        {CTL_POWER, 100, ">P{FF}\r"},
        {CTL_MIC, 100, ">O1{00 0F}\r"},
        {CTL_MIC_SOURCE, 1, ">O1{01 0F}\r"},
        {CTL_PROCESSOR, 100, ">Y{7F}\r"},
        {CTL_MONITOR, 100, ">H{3F}\r"},
        {CTL_AM_CARRIER, 100, ">R{35}\r"},
        {CTL_VOX, 1, ">U1\r"},
        {CTL_VOX_GAIN, 100, ">UG{FF}\r"},
        {CTL_ANTIVOX, 0, ">UA{00}\r"},
        {CTL_VOX_HANG, 2140, ">UH{64}\r"},
        {CTL_QSK, 10, ">UQ{14}\r"},
        {CTL_AUX_HANG, 3, ">UT{03}\r"},
        {CTL_AMP_LOOP, 1, ">#3\r"},
        {CTL_KEYER, 1, ">#7\r"},
        {CTL_KEYER_SWAP, 1, ">#6\r"},
        {CTL_WPM, 400, ">E{00 B4 02 1C 00 B4}\r"},
        {CTL_WEIGHT, 60, ">E{00 D8 02 40 00 90}\r"},
        {CTL_SIDETONE, 100, ">J{FF}\r"},
        {CTL_SPOT, 50, ">F{80}\r"},
        {CTL_TX_PERMIT, 1, ">#1\r"},
        {CTL_TX_PERMIT, 0, ">#0\r"},
        {CTL_FREQ_A, 7030000, ">N{51 4B 1A A9 5C C7}\rT{51 4B 09 99 07 77}\r"},
        {CTL_FILTER, 450, ">W{1D}\rN{51 4B 1A A9 5C C7}\rT{51 4B 09 99 07 77}\r"},
        {CTL_RIT, 2500, ">N{51 4C 1A A9 5C C7}\r"},
        {CTL_XIT, -2500, ">T{51 4A 09 99 07 77}\r"},
        {CTL_MODE_B, MODE_FM, ">"},
        {CTL_SPLIT, 1, ">M34\rN{51 4C 1A A9 5C C7}\rT{5C 38 1A A9 00 00}\r"},
        {CTL_VFO, VFO_B, ">M43\rN{5C 3A 1A A9 55 50}\rT{51 4A 09 99 07 77}\r"},
    };
    struct bench *bench = connected(state);
    for (size_t i = 0; i < COUNT_OF(sets); i++) {
        assert_plays(bench, SET(sets[i].control, sets[i].value), sets[i].line);
    }
}

static void test_keying_tuner_and_last_words(void **state)
{
    static const char *const moves[] = {">$0\r", ">$1\r", ">$3\r", ">$4\r",
                                        ">$5\r", ">$6\r", ">$7\r", ">$8\r"};
    struct bench *bench = connected(state);
    assert_plays(bench, OP(KEY), ">{51 31 0D}");
    for (size_t i = 0; i < COUNT_OF(moves); i++) {
        assert_plays(bench, OP_WITH(TUNER, (int64_t)i), moves[i]);
    }
    assert_plays(bench, GET(CTL_PTT), ">?S\r", "<Z\r", "<T{40 00}\r");
    assert_plays(bench, OP(UNKEY), ">{51 30 0D}");
    assert_plays(bench, OP_WITH(CLOSE, 0), ">Q0\r");
    assert_plays(bench, OP_WITH(CLOSE, 1), ">Q0\rV{00}\rL{3F}\r");
}

static void test_meter_replies(void **state)
{
    struct bench *bench = connected(state);
    assert_plays(bench, GET(CTL_SMETER), ">?S\r", "<S091B\r");
    assert_int_equal(bench->values[CTL_SMETER], 911);
    assert_plays(bench, GET(CTL_SMETER), ">?S\r", "<S{0D 80}\r");
    assert_int_equal(bench->values[CTL_SMETER], 1350);

    int readings = bench->reports[CTL_SWR];
    assert_plays(bench, GET(CTL_PTT), ">?S\r", "<T{27 0D}\r");
    assert_int_equal(bench->values[CTL_PTT], 1);
    assert_int_equal(bench->values[CTL_FORWARD], 153);
    assert_int_equal(bench->values[CTL_SWR], 373);
    assert_int_equal(bench->reports[CTL_SWR], readings + 1);
    assert_plays(bench, GET(CTL_SWR), ">?S\r", "<T{5A 28}\r"); /* 90 W out and 40 W back */
    assert_int_equal(bench->values[CTL_SWR], 500);
    bench->values[CTL_METER_LAW] = LAW_VOLTAGE;
    assert_plays(bench, GET(CTL_SWR), ">?S\r", "<T{27 0D}\r");
    assert_int_equal(bench->values[CTL_SWR], 200);
    assert_plays(bench, GET(CTL_SMETER), ">?S\r", "<SFFC0\r");
    assert_int_equal(bench->values[CTL_SMETER], 0);
    assert_plays(bench, GET(CTL_SWR), ">?S\r", "<T{04 04}\r");
    assert_int_equal(bench->values[CTL_SWR], 0);
    assert_plays(bench, GET(CTL_SWR), ">?S\r", "<T{20 20}\r");
    assert_int_equal(bench->values[CTL_SWR], 9999);
    assert_plays(bench, GET(CTL_REFLECTED), ">?R\r", "<R{FF}\r");
    assert_int_equal(bench->values[CTL_REFLECTED], 1000);

    assert_plays(bench, GET(CTL_PTT), ">?S\r", "<S0F23\r");
    assert_int_equal(bench->values[CTL_PTT] + bench->values[CTL_SWR] + bench->values[CTL_REFLECTED],
                     0);
    assert_plays(bench, GET(CTL_FORWARD), ">?F\r", "<F{0D}\r");
    assert_int_equal(bench->values[CTL_FORWARD], 51);
}

static void test_remote_frames_between_a_query_and_its_reply(void **state)
{
    struct bench *bench = connected(state);
    assert_plays(bench, GET(CTL_SMETER), ">?S\r", "<{55 0D 0D}U{8D}\r{21 FF FF 00 0D}S091B\rU7\r");
    assert_int_equal(bench->values[CTL_SMETER], 911);
    bench_hear(bench, "U{11}\rU{13}\rU.\r!{00 0D 31}\r");
    assert_string_equal(buf_text(&bench->events),
                        "[key 13][knob -1][key 55][key 256][key 258][key 46][knob 13]");
}

static void test_late_and_garbled_replies(void **state)
{
    struct bench *bench = connected(state);
    assert_int_equal(bench_play(bench, GET(CTL_SMETER), ">?S\r", "<S09?B\r"), OP_RETRY);
    assert_int_equal(bench_play(bench, GET(CTL_SMETER), ">?S\r", "<S09", "-"), OP_RETRY);
    assert_plays(bench, GET(CTL_SMETER), ">?S\r", "<1B\rX1234\rF{53}\r{FE 80}S0300\r");
    assert_int_equal(bench->values[CTL_SMETER], 300);
    assert_int_equal(bench->reports[CTL_DSP_LEVEL], 0);
}

static void test_either_banner_is_a_restart(void **state)
{
    struct bench *bench = connected(state);
    bench_hear(bench, "S0    DSP START\r   RADIO START\r");
    assert_string_equal(buf_text(&bench->events), "[restarted][restarted]");
}

static void test_each_layout_of_the_dsp_level(void **state)
{
    static const char *const replies[] = {"<X1A0D\r", "<X{1A 0D}\r", "<X1A0D", "<X{1A 0D}"};
    for (size_t i = 0; i < COUNT_OF(replies); i++) {
        struct bench *bench = connected(state);
        if (i >= 2) {
            assert_plays(bench, GET(CTL_DSP_LEVEL), ">?X\r", replies[i], "-", ">?X\r", replies[i],
                         "-");
        }
        assert_plays(bench, GET(CTL_DSP_LEVEL), ">?X\r", replies[i]);
        assert_int_equal(bench->values[CTL_DSP_LEVEL], 0x1A0D);
    }
}

static void test_only_a_refusal_shows_that_a_query_is_missing(void **state)
{
    struct bench *bench = connected(state);
    assert_int_equal(bench_play(bench, GET(CTL_DSP_LEVEL), ">?X\r", "-"), OP_RETRY);
    assert_int_equal(
        bench_play(bench, GET(CTL_DSP_LEVEL), ">?X\r", "<X{01 02 03}\r", "-", ">?X\r", "-"),
        OP_RETRY);
    assert_true(bench->radio.caps.controls[CTL_DSP_LEVEL].can);
    assert_plays(bench, GET(CTL_SMETER), ">?S\r", "<S0100\r");
    assert_int_equal(
        bench_play(bench, GET(CTL_DSP_LEVEL), ">?X\r", "<Z\r", ">?X\r", "<Z\r", ">?X\r", "<Z\r"),
        OP_FAILED);
    assert_int_equal(bench->op.error.kind, FAIL_UNSUPPORTED);
    assert_false(bench->radio.caps.controls[CTL_DSP_LEVEL].can);
}

static void test_each_layout_of_the_one_byte_replies(void **state)
{
    static const char *const replies[] = {"<!{55}\r", "<{55}\r", "<!{55}", "<{55}"};
    for (size_t i = 0; i < COUNT_OF(replies); i++) {
        struct bench *bench = connected(state);
        assert_plays(bench, GET(CTL_AUX_PORT), ">?!\r", replies[i], "-");
        assert_int_equal(bench->values[CTL_AUX_PORT], 0x55);
        assert_plays(bench, GET(CTL_AGC_LEVEL), ">?Y\r", "<Y{0D}\r", "-");
        assert_int_equal(bench->values[CTL_AGC_LEVEL], 13);
        assert_string_equal(buf_text(&bench->events), "");
    }
}

static void test_emission_follows_the_transmit_filter(void **state)
{
    struct bench *bench = connected(state);
    struct freq_range offsets = {0};
    bench->values[CTL_TX_FILTER] = 3900;
    bench->radio.driver->emission(&bench->radio, MODE_USB, &offsets);
    assert_int_equal(offsets.high_hz, 4100);
    bench->values[CTL_TX_FILTER] = 900;
    bench->radio.driver->emission(&bench->radio, MODE_LSB, &offsets);
    assert_int_equal(offsets.low_hz, -1950);
}

static void set_at_random(struct bench *bench, struct rng *rng, enum control control)
{
    const struct control_caps *caps = &bench->radio.caps.controls[control];
    int64_t value = caps->values ? caps->values[rng_between(rng, 0, (int64_t)caps->value_count - 1)]
                                 : rng_between(rng, caps->min, caps->max);
    bench_must(bench, SET(control, value));
}

static void test_the_simulator_listens_within_a_hertz_of_the_dial(void **state)
{
    static const enum control controls[] = {CTL_FREQ_A, CTL_FILTER, CTL_PBT,  CTL_TX_FILTER,
                                            CTL_RIT,    CTL_XIT,    CTL_PITCH};
    static const enum mode modes[] = {MODE_AM, MODE_USB, MODE_LSB, MODE_CW, MODE_FM};
    struct bench *bench = bench_connect(state, "pegasus", "");
    struct rng rng = {550};
    for (int round = 0; round < 3000; round++) {
        int64_t mode = rng_between(&rng, SIM_AM, SIM_FM);
        bench_must(bench, SET(CTL_MODE_A, modes[mode]));
        for (size_t i = 0; i < COUNT_OF(controls); i++) {
            set_at_random(bench, &rng, controls[i]);
        }
        int64_t dial = bench->values[CTL_FREQ_A];
        assert_in_range(bench_sim(bench, "freq") - dial - bench->values[CTL_RIT] + 1, 0, 2);
        assert_in_range(bench_sim(bench, "tx-freq") - dial - bench->values[CTL_XIT] + 1, 0, 2);
        assert_int_equal(bench_sim(bench, "mode"), mode);
        assert_int_equal(bench_sim(bench, "filter"), bench->values[CTL_FILTER]);
    }
    assert_int_equal(bench_sim(bench, "forbidden") + bench_sim(bench, "key-downs"), 0);
}

static void test_early_firmware_gets_only_the_commands_of_the_guide(void **state)
{
    struct bench *bench = bench_connect(state, "pegasus", "extras off");
    assert_false(bench_has_sent(bench, "UQ"));
    assert_false(bench->radio.caps.controls[CTL_QSK].can);
    assert_int_equal(bench_sim(bench, "mic-source"), 0);
    bench_must(bench, SET(CTL_MIC, 100));
    assert_true(bench_has_sent(bench, "O0{0F}\r"));
    assert_int_equal(bench_sim(bench, "mic-gain"), 15);
}

static void test_a_jupiter_stands_in_with_a_notice(void **state)
{
    struct bench *bench = bench_open(state, "pegasus");
    bench_attach(bench, "jupiter", "");
    bench_must(bench, OP(CONNECT));
    assert_contains(buf_text(&bench->events), "disables its front panel");
    assert_string_equal(bench->radio.firmware, "1.291");
    bench_must(bench, SET(CTL_FREQ_A, 7030000));
    assert_int_equal(bench_sim(bench, "freq"), 7030000);
    assert_int_equal(bench_sim(bench, "pegasus-control"), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        bench_test(test_tuning_vectors),
        script_test(test_starts_from_the_monitor_and_sets_the_volume_last),
        bench_test(test_a_silent_port_gets_only_restarts),
        script_test(test_a_second_monitor_banner_draws_no_stray_program_command),
        bench_test(test_each_set),
        script_test(test_keying_tuner_and_last_words),
        script_test(test_meter_replies),
        script_test(test_remote_frames_between_a_query_and_its_reply),
        script_test(test_late_and_garbled_replies),
        script_test(test_either_banner_is_a_restart),
        script_test(test_each_layout_of_the_dsp_level),
        script_test(test_only_a_refusal_shows_that_a_query_is_missing),
        script_test(test_each_layout_of_the_one_byte_replies),
        bench_test(test_emission_follows_the_transmit_filter),
        bench_test(test_the_simulator_listens_within_a_hertz_of_the_dial),
        bench_test(test_early_firmware_gets_only_the_commands_of_the_guide),
        bench_test(test_a_jupiter_stands_in_with_a_notice),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
