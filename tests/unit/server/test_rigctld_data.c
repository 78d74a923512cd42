/* What a data program needs beside its split: the filter, the audio input, and a radio that opens
 * although one of its readings fails. */
#include "support/check.h"

#include "support/client_bench.h"

static struct client_bench *const bench = &client_bench;

static int64_t filter_after(const char *command)
{
    ACCEPTED(command);
    client_bench_finish();
    return rig_get(bench->rig, "filter");
}

static void entering_or_leaving_cw_takes_that_modes_filter(void **state)
{
    (void)state;
    static const struct {
        const char *radio;
        const char *setting;
        int cw_hz;
        int voice_hz;
    } cases[] = {
        {"pegasus", NULL, 600, 2400},       {"jupiter", NULL, 600, 2400},
        {"argonaut-v", NULL, 600, 2400},    {"argonaut-v", "one-filter on", 600, 2400},
        {"trx2-kenwood", NULL, 1000, 2500},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        client_bench_open_in_cw(cases[i].radio, false);
        if (cases[i].setting) {
            rig_command(bench->rig, "%s", cases[i].setting);
            assert_true(rig_set(bench->rig, CTL_FILTER, cases[i].cw_hz));
        }
        assert_int_equal(filter_after("M PKTUSB -1\n"), cases[i].voice_hz);
        assert_int_equal(filter_after("M CW -1\n"), cases[i].cw_hz);
        int64_t chosen_hz = filter_after("M USB 2100\n");
        assert_in_range(chosen_hz, 2100, 2205);
        assert_int_equal(filter_after("M PKTLSB -1\n"), chosen_hz);
        assert_int_equal(filter_after("M CW -1\n"), cases[i].cw_hz);
        assert_int_equal(filter_after("M LSB -1\n"), chosen_hz);
    }
}

static void a_radio_that_changes_its_own_filter_keeps_its_choice(void **state)
{
    (void)state;
    client_bench_open_in_cw("argonaut-v", false);
    rig_command(bench->rig, "mode usb");
    rig_command(bench->rig, "filter 3000");
    rig_command(bench->rig, "mode cw");
    buf_truncate(&bench->rig->sent, 0);
    DIALOGUE("M PKTUSB -1\nm\n", "RPRT 0\nPKTUSB\n3000\n");
    client_bench_finish();
    assert_null(memmem(bench->rig->sent.data, bench->rig->sent.length, "*W", 2));
}

static void the_kind_of_ptt_chooses_the_input_for_one_transmission(void **state)
{
    (void)state;
    static const struct {
        const char *lines;
        enum mic_source operators;
        enum mic_source keyed;
    } cases[] = {
        {"M USB -1\nT 1\n", SOURCE_MIC, SOURCE_MIC},
        {"M USB -1\nT 1\n", SOURCE_LINE, SOURCE_LINE},
        {"M USB -1\nT 2\n", SOURCE_LINE, SOURCE_LINE},
        {"M USB -1\nT 3\n", SOURCE_MIC, SOURCE_LINE},
        {"M PKTUSB -1\nT 1\n", SOURCE_MIC, SOURCE_LINE},
        {"M PKTUSB -1\nT 2\n", SOURCE_MIC, SOURCE_LINE},
        {"M PKTUSB -1\nM USB -1\nT 1\n", SOURCE_MIC, SOURCE_MIC},
        {"M USB -1\nS 1 VFOB\nX PKTUSB -1\nT 1\n", SOURCE_MIC, SOURCE_LINE},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        client_bench_open("pegasus");
        assert_true(rig_set(bench->rig, CTL_MIC_SOURCE, cases[i].operators));
        ALL_ACCEPTED(cases[i].lines);
        client_bench_assert_sending(14025000, SIM_USB);
        assert_int_equal(rig_get(bench->rig, "mic-source"), cases[i].keyed);
        client_bench_unkey(14025000, SIM_USB);
        assert_int_equal(rig_get(bench->rig, "mic-source"), cases[i].operators);
    }
}

static void a_failing_reading_does_not_shut_a_client_out(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"jupiter", "3F57"},        {"jupiter", "3F4F"},        {"jupiter", "3F42"},
        {"argonaut-v", "3F57"},     {"argonaut-v", "3F4F"},     {"argonaut-v", "3F45"},
        {"argonaut-v", "3F42"},     {"trx2-kenwood", "53483B"}, {"trx2-kenwood", "49463B"},
        {"trx2-kenwood", "46423B"}, {"trx2-kenwood", "4D443B"}, {"trx2-yaesu", "E7"},
    };
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        client_bench_create(cases[i / 2][0]);
        rig_command(bench->rig, "mode cw");
        rig_command(bench->rig, "spoil silent %s", cases[i / 2][1]);
        client_bench_run_ms(i % 2 ? 60000 : 0); /* once it is withdrawn, and before */
        ALL_ACCEPTED("\\chk_vfo\n\\dump_state\nv\nf\ns\nm\nt\n");
        ALL_ACCEPTED("F 7074000\nM PKTUSB -1\nS 0 VFOA\n");
        assert_contains(client_bench_ask(0, "v\ns\nf\nm\n"), "VFOA\n0\nVFOA\n7074000\nPKTUSB\n");
        ACCEPTED("T 1\n");
        client_bench_assert_sending(7074000, SIM_USB);
        client_bench_unkey(7074000, SIM_USB);
        assert_true(rig_get(bench->rig, "spoiled") > 0);
    }
    DIALOGUE("l STRENGTH\n", "RPRT -11\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        client_bench_test(entering_or_leaving_cw_takes_that_modes_filter),
        client_bench_test(a_radio_that_changes_its_own_filter_keeps_its_choice),
        client_bench_test(the_kind_of_ptt_chooses_the_input_for_one_transmission),
        client_bench_test(a_failing_reading_does_not_shut_a_client_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
