/* A client's split on each transceiver: where it transmits, in which mode, and what it leaves. */
#include "support/check.h"

#include "support/client_bench.h"

enum { WITH_VFO_B = 4, WITH_MODE_B = 3 }; /* the first so many of the transceivers */

static struct client_bench *const bench = &client_bench;
static const char *const *const radios = client_bench_transceivers;
static const char *const selecting_radios[] = {"pegasus", "argonaut-v", "trx2-kenwood"};

static void open_as_hamlib_4_6(const char *radio)
{
    client_bench_open_in_cw(radio, false);
    DIALOGUE("\\get_powerstat\n\\chk_vfo\n", "1\n0\n");
    assert_contains(client_bench_ask(0, "\\dump_state\n"), "\ntargetable_vfo=0x0\nhas_set_vfo=1\n");
    ALL_ACCEPTED("v\nf\nV VFOB\nf\nV VFOA\ns\nm\n");
}

static void hamlib_4_6_sets_the_split_mode_with_a_plain_m(void **state)
{
    (void)state;
    for (size_t i = 0; i < CLIENT_BENCH_TRANSCEIVERS; i++) {
        open_as_hamlib_4_6(radios[i]);
        ALL_ACCEPTED("F 7074000\nM PKTUSB -1\nS 1 VFOB\nV VFOB\nI 7074500\nV VFOA\nM PKTUSB -1\n");
        ACCEPTED("T 1\n");
        client_bench_assert_sending(7074500, SIM_USB);
        DIALOGUE("v\ns\nf\ni\n", "VFOA\n1\nVFOB\n7074000\n7074500\n");
        assert_contains(client_bench_ask(0, "x\n"), "PKTUSB\n");
        client_bench_unkey(7074000, SIM_USB);
        assert_int_equal(bench->station->state.failures, 0);
    }
}

static void the_mode_is_ready_for_ptt_by_other_means(void **state)
{
    (void)state;
    for (size_t i = 0; i < WITH_VFO_B; i++) {
        open_as_hamlib_4_6(radios[i]);
        ALL_ACCEPTED("F 7074000\nM USB -1\nS 1 VFOB\nV VFOB\nI 7074500\nV VFOA\nM USB -1\n");
        client_bench_finish();
        rig_command(bench->rig, "mic-ptt on");
        client_bench_run_ms(1000);
        client_bench_assert_sending(7074500, SIM_USB);
    }
}

static void a_visit_that_sets_the_mode_leaves_the_split_standing(void **state)
{
    (void)state;
    for (size_t i = 0; i < CLIENT_BENCH_TRANSCEIVERS; i++) {
        open_as_hamlib_4_6(radios[i]);
        ALL_ACCEPTED("F 7074000\nM PKTUSB -1\nS 1 VFOB\nI 7074500\nV VFOB\nM PKTUSB -1\n");
        client_bench_run_ms(200);
        assert_int_equal(tuning_freq(bench->station), 7074000);
        ALL_ACCEPTED("V VFOA\nT 1\n");
        client_bench_assert_sending(7074500, SIM_USB);
    }
}

static void a_mode_chosen_for_transmit_stays(void **state)
{
    (void)state;
    static const char *const ways[] = {"X CW -1\n", "V VFOB\nM CW -1\nV VFOA\n"};
    for (size_t i = 0; i < WITH_MODE_B * COUNT_OF(ways); i++) {
        client_bench_open_in_cw(radios[i / 2], false);
        ALL_ACCEPTED("S 1 VFOB\nI 14030000\n");
        ALL_ACCEPTED(ways[i % 2]);
        ALL_ACCEPTED("M USB -1\nT 1\n");
        client_bench_assert_sending(14030000, SIM_CW);
        client_bench_unkey(14025000, SIM_USB);
    }
}

static void the_operators_own_split_is_left_alone(void **state)
{
    (void)state;
    for (size_t i = 0; i < WITH_MODE_B; i++) {
        client_bench_open_in_cw(radios[i], false);
        assert_true(rig_set(bench->rig, CTL_SPLIT, 1));
        ALL_ACCEPTED("F 14200000\nM USB -1\nT 1\n");
        client_bench_assert_sending(3560000, SIM_LSB);
    }
}

static void assert_stray_band_refused(void)
{
    ALL_ACCEPTED("F 7074000\nM USB -1\n");
    DIALOGUE("T 1\n", "RPRT -9\n");
    client_bench_finish();
    assert_int_equal(rig_get(bench->rig, "key-downs"), 0);
    assert_contains(bench->rig->notices.data, "Its split would transmit on 3560 kHz");
    ALL_ACCEPTED("X USB -1\nI 21074000\nT 1\n");
    client_bench_assert_sending(21074000, SIM_USB);
    client_bench_unkey(7074000, SIM_USB);
}

static void a_split_keys_on_another_band_only_by_choice(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(selecting_radios); i++) {
        client_bench_open_in_cw(selecting_radios[i], true);
        ACCEPTED("S 1 VFOA\n");
        assert_stray_band_refused();
    }
    for (size_t i = 0; i < WITH_VFO_B; i++) {
        client_bench_open_in_cw(radios[i], false);
        ACCEPTED("S 1 VFOB\n");
        assert_stray_band_refused();
        client_bench_open_in_cw(radios[i], false);
        assert_true(rig_set(bench->rig, CTL_SPLIT, 1));
        assert_stray_band_refused();
    }
    client_bench_open_in_cw("argonaut-v", true);
    rig_command(bench->rig, "freq-a 14074000");
    client_bench_run_ms(10000);
    DIALOGUE("S 1 VFOA\nF 7074000\nX USB -1\nT 1\n", "RPRT 0\nRPRT 0\nRPRT 0\nRPRT -9\n");
    client_bench_open_in_cw("trx2-yaesu", false);
    DIALOGUE("M PKTUSB -1\nS 1 VFOB\nF 7074000\nT 1\n", "RPRT 0\nRPRT 0\nRPRT 0\nRPRT -9\n");
}

static void morse_the_tuner_and_a_late_split_stay_in_the_band_too(void **state)
{
    (void)state;
    client_bench_open_in_cw("pegasus", false);
    DIALOGUE("S 1 VFOB\nX CW -1\nb E\nG TUNE\n", "RPRT 0\nRPRT 0\nRPRT -9\nRPRT -9\n");
    DIALOGUE("S 0 VFOA\nT 1\nS 1 VFOB\n", "RPRT 0\nRPRT 0\nRPRT -9\n");
    client_bench_run_ms(500);
    client_bench_assert_sending(14025000, SIM_CW);
    assert_int_equal(rig_get(bench->rig, "key-downs"), 1);
}

static void a_split_from_vfo_b_goes_on_receiving_there(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(selecting_radios); i++) {
        client_bench_open_in_cw(selecting_radios[i], true);
        ALL_ACCEPTED("M PKTUSB -1\nS 1 VFOA\n");
        client_bench_run_ms(5000);
        DIALOGUE("v\ns\nf\ni\n", "VFOB\n1\nVFOA\n14025000\n3560000\n");
        ALL_ACCEPTED("F 14074000\nV VFOA\nI 14074500\nV VFOB\nM PKTUSB -1\nT 1\n");
        client_bench_assert_sending(14074500, SIM_USB);
        client_bench_unkey(14074000, SIM_USB);
        ACCEPTED("S 0 VFOB\n");
        client_bench_run_ms(5000);
        DIALOGUE("v\nf\n", "VFOB\n14074000\n");
    }
    client_bench_open("jupiter");
    DIALOGUE("S 1 VFOA\ns\n", "RPRT -11\n0\nVFOA\n");
}

static void a_split_right_after_selecting_vfo_b_receives_there(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(selecting_radios); i++) {
        client_bench_open_in_cw(selecting_radios[i], false);
        ALL_ACCEPTED("V VFOB\nS 1 VFOA\nF 14074000\nI 14074500\nM PKTUSB -1\nT 1\n");
        client_bench_assert_sending(14074500, SIM_USB);
        client_bench_unkey(14074000, SIM_USB);
        DIALOGUE("v\ns\nf\ni\n", "VFOB\n1\nVFOA\n14074000\n14074500\n");
    }
}

static void a_mode_set_while_keyed_holds_for_the_next_transmission(void **state)
{
    (void)state;
    static const char *const ways[] = {"M USB -1\nT 1\nS 1 VFOB\n",
                                       "M LSB -1\nS 1 VFOB\nT 1\nM USB -1\n"};
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        client_bench_open_in_cw("trx2-kenwood", false);
        ALL_ACCEPTED("F 14200000\nI 14205000\n");
        ALL_ACCEPTED(ways[i]);
        client_bench_finish();
        ACCEPTED("T 0\n");
        client_bench_run_ms(5000);
        assert_contains(client_bench_ask(0, "x\n"), "USB\n");
        ACCEPTED("T 1\n");
        client_bench_assert_sending(14205000, SIM_USB);
        client_bench_unkey(14200000, SIM_USB);
    }
}

static void a_trx2_in_split_takes_a_mode_on_both_vfos(void **state)
{
    (void)state;
    client_bench_open_in_cw("trx2-kenwood", false);
    assert_true(rig_set(bench->rig, CTL_MODE_A, MODE_USB));
    assert_int_equal(rig_get(bench->rig, "mode-b"), SIM_LSB);
    assert_true(rig_set(bench->rig, CTL_SPLIT, 1));
    buf_truncate(&bench->rig->sent, 0);
    assert_true(rig_set(bench->rig, CTL_MODE_A, MODE_CW));
    assert_contains(bench->rig->sent.data, "IF;FR0;FT0;FR1;MD3;FR0;MD3;FT1;");
    assert_int_equal(rig_get(bench->rig, "mode-b"), SIM_CW);
    assert_int_equal(rig_get(bench->rig, "split"), 1);

    ACCEPTED("T 1\n");
    buf_truncate(&bench->rig->sent, 0);
    ALL_ACCEPTED("M CW -1\nX CW -1\n");
    client_bench_finish();
    assert_lacks(bench->rig->sent.data, "FR1;");
    client_bench_unkey(14025000, SIM_CW);

    rig_command(bench->rig, "split off");
    assert_true(rig_set(bench->rig, CTL_MODE_A, MODE_USB));
    assert_int_equal(rig_get(bench->rig, "split"), 0);
}

static void without_a_second_vfo_voice_and_cw_are_refused_at_once(void **state)
{
    (void)state;
    client_bench_open_in_cw("trx2-yaesu", false);
    DIALOGUE("S 1 VFOB\nI 14026000\nV VFOB\ns\n", "RPRT -11\nRPRT -11\nRPRT -11\n0\nVFOA\n");
    DIALOGUE("M USB -1\nS 1 VFOB\n", "RPRT 0\nRPRT -11\n");
    client_bench_finish();
    assert_int_equal(rig_get(bench->rig, "split"), 0);
    assert_contains(bench->rig->notices.data, "split needs a data mode");
}

static void open_dial_split(void)
{
    client_bench_open_in_cw("trx2-yaesu", false);
    ALL_ACCEPTED("F 14074000\nM PKTUSB -1\nS 1 VFOB\nI 14074504\n");
}

static void a_dial_split_moves_only_its_own_transmissions(void **state)
{
    (void)state;
    open_dial_split();
    DIALOGUE("i\nT 1\nf\nF 14074000\nF 14075000\n",
             "14074500\nRPRT 0\n14074000\nRPRT 0\nRPRT -9\n");
    client_bench_assert_sending(14074500, SIM_USB);
    DIALOGUE("I 14073500\nI 15000000\n", "RPRT 0\nRPRT -9\n");
    client_bench_finish();
    client_bench_assert_sending(14073500, SIM_USB);
    DIALOGUE("T 0\nF 14080000\nb E\n", "RPRT 0\nRPRT 0\nRPRT -11\n");
    assert_string_equal(client_bench_ask(1, "s\nT 1\n"), "0\nVFOA\nRPRT 0\n");
    DIALOGUE("T 1\n", "RPRT -9\n");
    client_bench_assert_sending(14080000, SIM_USB);
    client_bench_unkey(14080000, SIM_USB);
    ALL_ACCEPTED("S 0 VFOA\nT 1\n");
    client_bench_assert_sending(14080000, SIM_USB);
    assert_int_equal(rig_get(bench->rig, "freq-b"), 3560000);
}

static void another_client_cannot_move_a_dial_split_that_is_keyed(void **state)
{
    (void)state;
    open_dial_split();
    ACCEPTED("T 1\n");
    assert_string_equal(client_bench_ask(1, "F 14200000\n"), "RPRT -9\n");
    client_bench_run_ms(1000);
    client_bench_assert_sending(14074500, SIM_USB);
    client_bench_unkey(14074000, SIM_USB);
    assert_string_equal(client_bench_ask(1, "F 14200000\n"), "RPRT 0\n");
}

static void nor_can_the_operator_until_the_dial_is_back(void **state)
{
    (void)state;
    struct error error;
    open_dial_split();
    ACCEPTED("T 1\n");
    assert_false(station_set(bench->station, CTL_FREQ_A, 14200000, &error));
    assert_int_equal(error.kind, FAIL_REFUSED);
    assert_contains(error.text, "until the unkey");
    assert_false(station_jump(bench->station, 14200000, &error));
    client_bench_run_ms(1000);
    client_bench_assert_sending(14074500, SIM_USB);
    station_stop(bench->station);
    assert_false(station_set(bench->station, CTL_FREQ_A, 14200000, &error));
    client_bench_unkey(14074000, SIM_USB);
    assert_true(station_set(bench->station, CTL_FREQ_A, 14200000, &error));
    client_bench_run_ms(1000);
    assert_int_equal(rig_get(bench->rig, "freq"), 14200000);
}

static void the_dial_comes_back_however_it_ends(void **state)
{
    (void)state;
    open_dial_split();
    DIALOGUE("I 14349000\nT 1\n", "RPRT 0\nRPRT -9\n");
    client_bench_finish();
    assert_int_equal(rig_get(bench->rig, "key-downs"), 0);
    assert_int_equal(rig_get(bench->rig, "freq"), 14074000);
    ALL_ACCEPTED("I 14074500\nT 1\n");
    station_escape(bench->station);
    ACCEPTED("F 14076000\n");
    client_bench_unkey(14076000, SIM_USB);
    ACCEPTED("T 1\n");
    client_bench_reconnect(0);
    client_bench_finish();
    assert_false(rig_on_air(bench->rig));
    assert_int_equal(rig_get(bench->rig, "freq"), 14076000);
    DIALOGUE("s\n", "0\nVFOA\n");
}

static void the_dial_comes_back_after_a_lost_link(void **state)
{
    (void)state;
    open_dial_split();
    ACCEPTED("T 1\n");
    bench->rig->cut = true;
    client_bench_run_ms(15000);
    assert_false(link_ready(bench->station));
    bench->rig->cut = false;
    client_bench_run_ms(15000);
    assert_false(rig_on_air(bench->rig));
    assert_int_equal(rig_get(bench->rig, "freq"), 14074000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        client_bench_test(hamlib_4_6_sets_the_split_mode_with_a_plain_m),
        client_bench_test(the_mode_is_ready_for_ptt_by_other_means),
        client_bench_test(a_visit_that_sets_the_mode_leaves_the_split_standing),
        client_bench_test(a_mode_chosen_for_transmit_stays),
        client_bench_test(the_operators_own_split_is_left_alone),
        client_bench_test(a_split_keys_on_another_band_only_by_choice),
        client_bench_test(morse_the_tuner_and_a_late_split_stay_in_the_band_too),
        client_bench_test(a_split_from_vfo_b_goes_on_receiving_there),
        client_bench_test(a_split_right_after_selecting_vfo_b_receives_there),
        client_bench_test(a_mode_set_while_keyed_holds_for_the_next_transmission),
        client_bench_test(a_trx2_in_split_takes_a_mode_on_both_vfos),
        client_bench_test(without_a_second_vfo_voice_and_cw_are_refused_at_once),
        client_bench_test(a_dial_split_moves_only_its_own_transmissions),
        client_bench_test(another_client_cannot_move_a_dial_split_that_is_keyed),
        client_bench_test(nor_can_the_operator_until_the_dial_is_back),
        client_bench_test(the_dial_comes_back_however_it_ends),
        client_bench_test(the_dial_comes_back_after_a_lost_link),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
