/* The transmit rules, on every radio, against the simulators. */
#include "support/check.h"

#include "support/rig.h"

static const char *const transceivers[] = {"pegasus", "jupiter", "argonaut-v", "trx2-kenwood",
                                           "trx2-yaesu"};
static const struct tx_request ptt = {.kind = TX_PTT};

static void on_each(void (*check)(struct rig *rig))
{
    for (size_t i = 0; i < COUNT_OF(transceivers); i++) {
        print_message("%s\n", transceivers[i]);
        struct rig *rig = rig_start(transceivers[i]);
        rig_command(rig, "force-swr 120");
        check(rig);
        assert_int_equal(rig_get(rig, "forbidden"), 0);
        rig_destroy(rig);
    }
}

static void go_to(struct rig *rig, int64_t hz, enum mode mode)
{
    assert_true(rig_set(rig, CTL_FREQ_A, hz) && rig_set(rig, CTL_MODE_A, mode));
}

static void assert_refused(struct rig *rig, const char *cause)
{
    assert_false(rig_transmit(rig, ptt));
    assert_contains(rig->station.state.failure.text, cause);
    rig_run_ms(rig, 500);
    assert_int_equal(rig_get(rig, "key-downs"), 0);
}

static void check_edges(struct rig *rig)
{
    go_to(rig, 14349000, MODE_USB);
    assert_refused(rig, "not inside an amateur band");
    go_to(rig, 7001000, MODE_LSB);
    assert_refused(rig, "not inside an amateur band");
    go_to(rig, 7250000, MODE_LSB);
    rig->station.state.options.region = REGION_1;
    assert_refused(rig, "of region 1");
    rig->station.state.options.region = REGION_2;
    go_to(rig, 7150000, MODE_LSB);
    assert_true(rig_transmit(rig, ptt) && rig_on_air(rig));

    assert_false(rig_set(rig, CTL_FREQ_A, 7001000));
    assert_contains(rig->station.state.failure.text, "Not while transmitting");
    assert_true(rig_set(rig, CTL_FREQ_A, 7160000) && rig_on_air(rig));
}

static void the_whole_emission_stays_inside_the_band(void **state)
{
    (void)state;
    on_each(check_edges);
}

static void split_and_xit_count_and_the_guard_can_be_lifted(void **state)
{
    (void)state;
    struct rig *rig = rig_start("pegasus");
    go_to(rig, 14000200, MODE_CW);
    assert_true(rig_set(rig, CTL_XIT, -500));
    assert_refused(rig, "13999.7 kHz");
    assert_true(rig_set(rig, CTL_XIT, 0) && rig_set(rig, CTL_FREQ_B, 15000000) &&
                rig_set(rig, CTL_SPLIT, 1));
    assert_refused(rig, "15000 kHz");
    rig->station.state.options.band_guard = false;
    assert_true(rig_transmit(rig, ptt) && rig_on_air(rig));
    rig_destroy(rig);
}

static void the_microphone_of_a_pegasus_obeys_the_band_guard(void **state)
{
    (void)state;
    struct rig *rig = rig_create("pegasus", "pegasus");
    rig->station.state.options.polls_continuously = true;
    assert_true(rig_connect(rig));
    assert_int_equal(rig_get(rig, "tx-enable"), 1);
    go_to(rig, 15000000, MODE_USB);
    assert_int_equal(rig_get(rig, "tx-enable"), 0);
    rig_destroy(rig);
}

static void a_dial_turned_out_of_band_unkeys(void **state)
{
    (void)state;
    struct rig *rig = rig_start("jupiter");
    assert_true(rig_transmit(rig, ptt));
    rig_command(rig, "freq 14500000");
    rig_run_ms(rig, 2000);
    assert_false(rig_on_air(rig));
    assert_contains(rig->station.state.tx.forced.text, "14500 kHz");
    rig_destroy(rig);
}

static void check_no_tx(struct rig *rig)
{
    rig->station.state.options.no_tx = true;
    assert_refused(rig, "no-tx");
    if (controls_has(&rig->station, CTL_TX_PERMIT)) {
        int64_t enabled = 0;
        assert_true(sim_get(rig->sim, "tx-enable", &enabled) ? !enabled : rig_get(rig, "inhibit"));
    }
}

static void no_tx_refuses_and_inhibits(void **state)
{
    (void)state;
    on_each(check_no_tx);
}

static void check_time_out(struct rig *rig)
{
    assert_true(rig_transmit(rig, ptt));
    rig_run_ms(rig, 100000);
    assert_true(rig_transmit(rig, ptt)); /* Asking again buys no time. */
    rig_run_ms(rig, 79000);
    assert_true(rig_on_air(rig) && rig->armed);
    rig_run_ms(rig, 1500);
    assert_false(rig_on_air(rig) || rig->armed);
    assert_contains(rig->station.state.tx.forced.text, "Time-out after 180 s");
    rig_run_ms(rig, 5000);
    assert_int_equal(rig_get(rig, "key-downs"), 1);
}

static void the_time_out_ends_a_transmission_for_good(void **state)
{
    (void)state;
    on_each(check_time_out);
}

static void check_high_swr(struct rig *rig)
{
    if (controls_has(&rig->station, CTL_SWR) || controls_has(&rig->station, CTL_HIGH_SWR)) {
        assert_true(rig_transmit(rig, ptt));
        rig_run_ms(rig, 2000);
        assert_true(rig_on_air(rig));
        rig_command(rig, "force-swr 900");
        rig_run_ms(rig, 3000);
        assert_false(rig_on_air(rig));
        assert_contains(rig->station.state.tx.forced.text, "SWR");
    }
}

static void high_swr_unkeys(void **state)
{
    (void)state;
    on_each(check_high_swr);
}

static void a_tune_lasts_ten_seconds_and_puts_everything_back(void **state)
{
    (void)state;
    struct rig *rig = rig_start("pegasus");
    go_to(rig, 14200000, MODE_USB);
    int64_t level = rig_get(rig, "power-level");
    assert_true(rig_transmit(rig, (struct tx_request){.kind = TX_TUNE}));
    rig_run_ms(rig, 9900);
    assert_true(rig_on_air(rig));
    assert_int_equal(rig_get(rig, "tx-mode"), SIM_CW);
    assert_true(rig_get(rig, "power-level") < level);
    assert_int_equal(values_own(&rig->station, CTL_MODE_A), MODE_USB);
    rig_run_ms(rig, 200);
    assert_false(rig_on_air(rig));
    assert_int_equal(rig_get(rig, "mode"), SIM_USB);
    assert_int_equal(rig_get(rig, "power-level"), level);
    rig_destroy(rig);
}

static void check_repeated_unkey(struct rig *rig)
{
    assert_true(rig_transmit(rig, ptt));
    rig_command(rig, "ignore 3");
    station_stop(&rig->station);
    assert_true(rig_settle(rig));
    rig_run_ms(rig, 1);
    assert_false(rig_on_air(rig) || rig->armed);
}

static void an_ignored_unkey_is_repeated(void **state)
{
    (void)state;
    on_each(check_repeated_unkey);
}

static void check_flurry(struct rig *rig)
{
    struct error error;
    for (int gap_ms = 0; gap_ms <= 16; gap_ms += 2) {
        for (int i = 0; i < 2; i++) {
            assert_true(station_transmit(&rig->station, &ptt, &error));
            rig_run_ms(rig, gap_ms);
            station_stop(&rig->station);
            rig_run_ms(rig, gap_ms);
        }
        rig_run_ms(rig, 1000);
        assert_false(rig_on_air(rig) || transmit_busy(&rig->station));
    }
}

static void on_off_on_off_within_50_ms_ends_unkeyed(void **state)
{
    (void)state;
    on_each(check_flurry);
}

static void check_order(struct rig *rig)
{
    struct error error;
    assert_true(values_set(&rig->station, CTL_FREQ_A, 7030000, &error));
    assert_true(station_transmit(&rig->station, &ptt, &error));
    for (int64_t end_us = rig->now_us + 5 * US_PER_S; !rig_on_air(rig); rig_step(rig, end_us)) {
        assert_true(rig->now_us < end_us);
    }
    assert_int_equal(rig_get(rig, "freq"), 7030000);
}

static void a_key_down_waits_for_the_sets_before_it(void **state)
{
    (void)state;
    on_each(check_order);
}

static void a_set_that_was_ignored_cancels_the_key_down(void **state)
{
    (void)state;
    struct rig *rig = rig_start("argonaut-v");
    struct error error;
    rig_command(rig, "ignore 3");
    assert_true(values_set(&rig->station, CTL_FREQ_A, 7030000, &error));
    assert_refused(rig, "ignored 'freq 7030000'");
    rig_destroy(rig);
}

static int64_t ms_until(struct rig *rig, bool on_air)
{
    int64_t start_us = rig->now_us;
    while (rig_on_air(rig) != on_air && rig->now_us < start_us + US_PER_S) {
        rig_step(rig, start_us + US_PER_S);
    }
    return (rig->now_us - start_us) / US_PER_MS;
}

/* On the simulated clock: the longest exchange is 92 ms, and the command itself 25 ms. */
static void ptt_goes_ahead_of_slow_polls(void **state)
{
    (void)state;
    struct rig *rig = rig_start("argonaut-v");
    struct error error;
    rig->station.state.options.polls_continuously = true;
    assert_true(rig_transmit(rig, ptt));
    for (int phase_ms = 0; phase_ms < 1500; phase_ms += 13) {
        rig_run_ms(rig, 300 + phase_ms);
        station_stop(&rig->station);
        assert_in_range(ms_until(rig, false), 0, 118);
        rig_run_ms(rig, 3000 + phase_ms);
        assert_true(station_transmit(&rig->station, &ptt, &error));
        assert_in_range(ms_until(rig, true), 0, 118);
    }
    rig_destroy(rig);
}

static void check_reconnect(struct rig *rig)
{
    assert_true(rig_transmit(rig, ptt));
    rig->cut = true;
    rig_run_ms(rig, 9000);
    assert_false(link_ready(&rig->station) || values_confirmed(&rig->station, CTL_FREQ_A));
    assert_contains(rig->station.state.tx.forced.text, "link");
    rig->cut = false;
    rig_run_ms(rig, 12000);
    assert_true(link_ready(&rig->station));
    assert_false(rig_on_air(rig) || transmit_busy(&rig->station));
    assert_int_equal(rig_get(rig, "key-downs"), 1);
}

static void after_a_reconnect_nothing_is_resumed(void **state)
{
    (void)state;
    on_each(check_reconnect);
}

static void check_deaf_host(struct rig *rig)
{
    assert_true(rig_transmit(rig, ptt));
    rig_command(rig, "lose-percent 100");
    rig_run_ms(rig, 8000);
    assert_false(rig_on_air(rig));
    assert_true(rig->station.state.tx.may_be_keyed); /* It cannot know. */
}

static void a_radio_that_hears_but_is_not_heard_is_unkeyed(void **state)
{
    (void)state;
    on_each(check_deaf_host);
}

static void a_freeze_ends_it_and_refuses_what_piled_up(void **state)
{
    (void)state;
    struct rig *rig = rig_start("jupiter");
    assert_true(rig_transmit(rig, ptt));
    rig->frozen = true;
    assert_false(rig_transmit(rig, ptt));
    rig_run_ms(rig, 1100);
    assert_false(rig_on_air(rig));
    assert_true(rig_transmit(rig, ptt));
    rig_destroy(rig);
}

static void a_ptt_line_keys_under_the_same_rules(void **state)
{
    (void)state;
    struct rig *rig = rig_start("trx2-kenwood");
    rig->station.state.options.has_line[LINE_PTT] = true;
    rig->station.state.options.tx_timeout_us = 2 * US_PER_S;
    assert_true(rig_transmit(rig, ptt) && rig->lines[LINE_PTT] && rig->armed);
    rig_run_ms(rig, 2100);
    assert_false(rig->lines[LINE_PTT]);
    go_to(rig, 15000000, MODE_USB);
    assert_refused(rig, "not inside");
    assert_int_equal(rig->edge_count[LINE_PTT], 2);
    rig_destroy(rig);
}

static void a_beacon_outlasts_the_time_out_but_not_the_program(void **state)
{
    (void)state;
    struct rig *rig = rig_start("tx136");
    assert_true(
        rig_transmit(rig, (struct tx_request){.kind = TX_BEACON, .rounds = BEACON_CONTINUOUS}));
    rig_run_ms(rig, 200000);
    assert_true(rig_on_air(rig));
    station_leave(&rig->station, false);
    rig_run_ms(rig, 1000);
    assert_false(rig_on_air(rig));
    assert_int_equal(rig->station.state.link.leaving, LEAVING_DONE);
    rig_destroy(rig);
}

static void a_beacon_text_may_not_leave_the_band(void **state)
{
    (void)state;
    struct rig *rig = rig_start("tx136");
    rig_command(rig, "message vvv \\F150000 vvv");
    assert_false(rig_transmit(rig, (struct tx_request){.kind = TX_BEACON, .rounds = 1}));
    assert_contains(rig->station.state.failure.text, "150 kHz");
    assert_int_equal(rig_get(rig, "key-downs"), 0);
    rig_destroy(rig);
}

static void the_guard_holds_while_a_microphone_defies_the_unkey(void **state)
{
    (void)state;
    struct rig *rig = rig_start("jupiter");
    struct error error;
    rig->station.state.options.polls_continuously = true;
    rig_command(rig, "mic-ptt on");
    rig_run_ms(rig, 2000);
    station_stop(&rig->station);
    rig_run_ms(rig, 3000);
    assert_contains(rig->notices.data, "STILL TRANSMITTING");
    assert_false(values_set(&rig->station, CTL_FREQ_A, 14400000, &error));
    rig_destroy(rig);
}

static void a_set_while_keyed_does_not_lean_on_an_unconfirmed_one(void **state)
{
    (void)state;
    struct rig *rig = rig_start("argonaut-v");
    struct error error;
    assert_true(rig_set(rig, CTL_FREQ_B, 14400000) && rig_transmit(rig, ptt));
    assert_true(values_set(&rig->station, CTL_FREQ_B, 14210000, &error));
    assert_false(values_set(&rig->station, CTL_SPLIT, 1, &error));
    assert_true(rig_settle(rig) && rig_set(rig, CTL_SPLIT, 1));
    rig_destroy(rig);
}

static void a_panel_change_just_before_the_key_down_is_caught_at_once(void **state)
{
    (void)state;
    struct rig *rig = rig_start("jupiter");
    rig->station.state.options.polls_continuously = true;
    assert_true(rig_set(rig, CTL_FREQ_B, 14400000));
    for (int phase_ms = 0; phase_ms < 1000; phase_ms += 90) {
        rig_command(rig, "split off");
        rig_run_ms(rig, 3000 + phase_ms);
        rig_command(rig, "split on");
        rig_transmit(rig, ptt);
        rig_run_ms(rig, 20);
        assert_false(rig_on_air(rig));
    }
    rig_destroy(rig);
}

static void one_false_reading_does_not_abandon_a_beacon(void **state)
{
    (void)state;
    struct rig *rig = rig_start("tx136");
    assert_true(rig_transmit(rig, (struct tx_request){.kind = TX_BEACON, .rounds = 1}));
    for (int i = 0; i < 3; i++) {
        rig_run_ms(rig, 1500);
        radio_report(&rig->station.radio, CTL_PTT, 0);
    }
    rig_run_ms(rig, 1000);
    assert_true(rig->armed && rig_on_air(rig));
    rig_destroy(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_whole_emission_stays_inside_the_band),
        cmocka_unit_test(split_and_xit_count_and_the_guard_can_be_lifted),
        cmocka_unit_test(the_microphone_of_a_pegasus_obeys_the_band_guard),
        cmocka_unit_test(a_dial_turned_out_of_band_unkeys),
        cmocka_unit_test(no_tx_refuses_and_inhibits),
        cmocka_unit_test(the_time_out_ends_a_transmission_for_good),
        cmocka_unit_test(high_swr_unkeys),
        cmocka_unit_test(a_tune_lasts_ten_seconds_and_puts_everything_back),
        cmocka_unit_test(an_ignored_unkey_is_repeated),
        cmocka_unit_test(on_off_on_off_within_50_ms_ends_unkeyed),
        cmocka_unit_test(a_key_down_waits_for_the_sets_before_it),
        cmocka_unit_test(a_set_that_was_ignored_cancels_the_key_down),
        cmocka_unit_test(ptt_goes_ahead_of_slow_polls),
        cmocka_unit_test(after_a_reconnect_nothing_is_resumed),
        cmocka_unit_test(a_radio_that_hears_but_is_not_heard_is_unkeyed),
        cmocka_unit_test(a_freeze_ends_it_and_refuses_what_piled_up),
        cmocka_unit_test(a_ptt_line_keys_under_the_same_rules),
        cmocka_unit_test(a_beacon_outlasts_the_time_out_but_not_the_program),
        cmocka_unit_test(a_beacon_text_may_not_leave_the_band),
        cmocka_unit_test(the_guard_holds_while_a_microphone_defies_the_unkey),
        cmocka_unit_test(a_set_while_keyed_does_not_lean_on_an_unconfirmed_one),
        cmocka_unit_test(a_panel_change_just_before_the_key_down_is_caught_at_once),
        cmocka_unit_test(one_false_reading_does_not_abandon_a_beacon),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
