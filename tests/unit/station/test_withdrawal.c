/* What one surprising control costs: itself and a notice, and never the link or a safety rule. */
#include "support/check.h"

#include "base/text.h"
#include "support/rig.h"

static const struct tx_request ptt = {.kind = TX_PTT};

static void an_odd_control_is_withdrawn_once_and_tried_rarely(void **state)
{
    (void)state;
    static const struct {
        const char *radio;
        const char *spoil;
        enum control control;
        const char *notice;
    } cases[] = {
        {"pegasus", "x-reply silent", CTL_DSP_LEVEL,
         "does not answer in time when asked for 'dsp-level'"},
        {"jupiter", "spoil refused 3F47", CTL_AGC, "answers oddly (5A 0D) when asked for 'agc'"},
        {"jupiter", "late-ms 2000;spoil late 3F47", CTL_AGC, "in time when asked for 'agc'"},
        {"argonaut-v", "spoil long 3F4A", CTL_ATT,
         "answers oddly (4A 30 7E 0D 47 0D) when asked for 'att'"},
        {"trx2-kenwood", "spoil short 46533B", CTL_FINE,
         "answers oddly (46 53 3B) when asked for 'fine'"},
        {"trx2-yaesu", "spoil silent E7", CTL_SMETER, "asked for 'smeter'"},
        {"tx136", "spoil silent 3F43", CTL_CONVERTER, "asked for 'converter'"},
        {"tx500", "spoil long 3F4942", CTL_SUPPLY, "asked for 'supply'"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig *rig = rig_console(cases[i].radio, cases[i].spoil);
        struct error error;
        rig_run_ms(rig, 15000);
        assert_contains(rig->notices.data, cases[i].notice);
        assert_int_equal(station_ask(&rig->station, cases[i].control, 0, &error), ASYNC_FAILED);
        assert_contains(error.text, "does not report");
        int64_t tries = rig_get(rig, "spoiled");
        rig_run_ms(rig, 600000);
        assert_in_range(rig_get(rig, "spoiled") - tries, 0, 4);
        assert_int_equal(rig_notices_with(rig, cases[i].notice), 1);
        rig_command(rig, "spoil off");
        if (cases[i].control == CTL_DSP_LEVEL) {
            rig_command(rig, "x-reply hex");
        }
        rig_run_ms(rig, 610000);
        assert_int_equal(rig_notices_with(rig, "' again."), 1);
        assert_true(values_confirmed(&rig->station, cases[i].control));
        assert_int_equal(rig->station.state.failures, 0);
        rig_destroy(rig);
    }
}

static void a_noisy_line_withdraws_nothing(void **state)
{
    (void)state;
    for (size_t i = 0; sim_radio_name(i); i++) {
        struct rig *rig = rig_console(sim_radio_name(i), "");
        rig_command(rig, "lose-percent 2");
        rig_run_ms(rig, 600000);
        assert_int_equal(rig_notices_with(rig, "does without"), 0);
        rig_destroy(rig);
    }
}

static void a_radio_that_is_slow_in_everything_loses_nothing(void **state)
{
    (void)state;
    static const char *const settings[] = {"usb-latency-ms 16", "latency-us 350000",
                                           "latency-us 500000"};
    for (size_t i = 0; sim_radio_name(i / COUNT_OF(settings)); i++) {
        struct rig *rig =
            rig_console(sim_radio_name(i / COUNT_OF(settings)), settings[i % COUNT_OF(settings)]);
        int64_t hz = rig->station.state.values.now[CTL_FREQ_A] + 100;
        assert_true(rig_set(rig, CTL_FREQ_A, hz));
        rig_run_ms(rig, 60000);
        assert_int_equal(rig_get(rig, "freq"), hz);
        assert_int_equal(rig_notices_with(rig, "does without"), 0);
        assert_int_equal(rig->station.state.failures, 0);
        rig_destroy(rig);
    }
}

static void the_band_is_checked_as_far_as_it_can_be_known(void **state)
{
    (void)state;
    struct rig *rig = rig_console("jupiter", "spoil silent 3F41");
    assert_false(rig_transmit(rig, ptt));
    assert_contains(rig->station.state.failure.text,
                    "does not report 'freq', so the band cannot be checked");
    assert_true(rig_set(rig, CTL_FREQ_A, 15000000));
    assert_false(rig_transmit(rig, ptt));
    assert_true(rig_set(rig, CTL_FREQ_A, 14030000));
    rig_command(rig, "freq 15000000");
    assert_true(rig_transmit(rig, ptt));
    assert_int_equal(rig_get(rig, "tx-freq"), 14030000);
    rig_destroy(rig);

    rig = rig_console("argonaut-v", "freq-b 15000000;split on;spoil silent 3F4F");
    assert_false(rig_transmit(rig, ptt));
    assert_contains(rig->station.state.failure.text, "15000 kHz");
    assert_true(rig_set(rig, CTL_SPLIT, 0));
    assert_true(rig_transmit(rig, ptt));
    assert_int_equal(rig_get(rig, "tx-freq"), 14025000);
    rig_destroy(rig);

    rig = rig_console("jupiter", "freq 14349000;mode usb;spoil silent 3F4D");
    assert_false(rig_transmit(rig, ptt));
    assert_false(rig_transmit(rig, (struct tx_request){.kind = TX_TUNE}));
    assert_int_equal(rig_get(rig, "key-downs"), 0);
    rig_destroy(rig);
}

static void a_meter_that_stalls_while_keyed_is_left_alone_only_then(void **state)
{
    (void)state;
    struct rig *rig = rig_console("argonaut-v", "spoil-keyed-only on;spoil silent 3F52");
    assert_true(rig_transmit(rig, ptt));
    rig_run_ms(rig, 10000);
    assert_contains(rig->notices.data, "while transmitting. The SWR limit cannot act.");
    int64_t tries = rig_get(rig, "spoiled");
    rig_run_ms(rig, 5000);
    assert_int_equal(rig_get(rig, "spoiled"), tries);
    assert_true(rig_on_air(rig));
    station_stop(&rig->station);
    assert_true(rig_settle(rig));
    assert_int_equal(rig_read(rig, CTL_SWR), 0);
    rig_destroy(rig);
}

static void an_unkey_that_cannot_be_confirmed_goes_three_times(void **state)
{
    (void)state;
    static const char *const cases[][2] = {{"pegasus", "keep-alive-ms 0;spoil silent 3F53"},
                                           {"jupiter", "keep-alive-ms 0;transmit-form off"},
                                           {"argonaut-v", "spoil silent 3F43"},
                                           {"trx2-kenwood", "spoil silent 49463B"},
                                           {"trx2-yaesu", "spoil silent F7"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig *rig = rig_console(cases[i][0], cases[i][1]);
        assert_true(rig_transmit(rig, ptt));
        rig_run_ms(rig, 5000);
        assert_true(rig_on_air(rig));
        rig_command(rig, "ignore 2");
        station_stop(&rig->station);
        assert_true(rig_settle(rig));
        assert_false(rig_on_air(rig));
        assert_false(transmit_active(&rig->station));
        rig_destroy(rig);
    }
}

static void a_jupiter_without_the_transmit_form_says_so_once(void **state)
{
    (void)state;
    struct rig *rig = rig_console("jupiter", "transmit-form off");
    for (int over = 0; over < 2; over++) {
        assert_true(rig_transmit(rig, ptt));
        rig_run_ms(rig, 10000);
        assert_true(rig_on_air(rig));
        assert_false(radio_has(&rig->station.radio, CTL_SWR));
        station_stop(&rig->station);
        assert_true(rig_settle(rig));
        assert_false(rig_on_air(rig));
    }
    assert_int_equal(rig_notices_with(rig, "without power meters"), 1);
    rig_destroy(rig);
}

static void each_form_of_the_argonauts_blanker_just_works(void **state)
{
    (void)state;
    static const char *const forms[] = {"spoil silent 2A4B", "k-reply three",
                                        "k-reply three;k-command three;spoil silent 2A4B"};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        struct rig *rig = rig_console("argonaut-v", forms[i]);
        buf_truncate(&rig->notices, 0);
        for (int64_t level = 5; level < 8; level++) {
            int64_t start_us = rig->now_us;
            assert_true(rig_set(rig, CTL_NB, level));
            assert_int_equal(rig_get(rig, "nb"), level);
            assert_in_range(rig->now_us - start_us, 0, (level == 5 ? 3 : 1) * US_PER_S);
        }
        assert_string_equal(buf_text(&rig->notices), "");
        rig_destroy(rig);
    }
}

static void a_radio_that_has_never_shown_transmit_cannot_confirm_an_unkey(void **state)
{
    (void)state;
    struct rig *rig = rig_console("jupiter", "keep-alive-ms 0;transmit-form off");
    assert_true(station_transmit(&rig->station, &ptt, &rig->station.state.failure));
    rig_run_ms(rig, 300);
    assert_true(rig_on_air(rig));
    rig_command(rig, "ignore 2");
    station_stop(&rig->station);
    assert_true(rig_settle(rig));
    assert_false(rig_on_air(rig));

    assert_true(rig_transmit(rig, ptt));
    rig->cut = true;
    rig_run_ms(rig, 6000);
    rig->cut = false;
    rig_command(rig, "ignore 2");
    rig_run_ms(rig, 20000);
    assert_false(rig_on_air(rig));
    rig_destroy(rig);
}

static void a_recall_outdates_a_frequency_that_cannot_be_read(void **state)
{
    (void)state;
    static const char *const radios[] = {"jupiter", "argonaut-v"};
    for (size_t i = 0; i < COUNT_OF(radios); i++) {
        struct rig *rig = rig_console(radios[i], "freq 15000000;spoil silent 3F41");
        struct job job = {0};
        assert_true(rig_job(rig, &job, &(struct radio_op){.kind = OP_STORE_CHANNEL, .value = 1}));
        station_release_job(&rig->station, &job);
        assert_true(rig_set(rig, CTL_FREQ_A, 14030000));
        assert_true(rig_job(rig, &job, &(struct radio_op){.kind = OP_RECALL_CHANNEL, .value = 1}));
        station_release_job(&rig->station, &job);
        assert_false(rig_transmit(rig, ptt));
        assert_int_equal(rig_get(rig, "key-downs"), 0);
        rig_destroy(rig);
    }
}

static void lose_the_link_at_two_key_downs(struct rig *rig, int outage_ms)
{
    for (int over = 0; over < 2; over++) {
        assert_true(station_transmit(&rig->station, &ptt, &rig->station.state.failure));
        while (!rig_on_air(rig)) {
            rig_step(rig, rig->now_us + 100);
        }
        rig->cut = true;
        while (link_ready(&rig->station)) {
            rig_step(rig, NEVER);
        }
        rig_run_ms(rig, outage_ms);
        rig->cut = false;
        rig_run_ms(rig, 20000);
    }
}

static void a_link_that_dies_at_key_down_does_not_end_the_swr_limit(void **state)
{
    (void)state;
    static const char *const radios[] = {"pegasus", "jupiter"};
    for (size_t i = 0; i < 2 * COUNT_OF(radios); i++) {
        struct rig *rig = rig_console(radios[i / 2], "");
        bool brief = i % 2; /* and so no different from a query that holds up the radio */
        lose_the_link_at_two_key_downs(rig, brief ? 0 : 9000);
        assert_int_equal(rig_notices_with(rig, "The SWR limit cannot act."), brief);
        rig_run_ms(rig, brief ? 600000 : 0);
        rig_command(rig, "force-swr 900");
        rig_transmit(rig, (struct tx_request){.kind = TX_TUNE});
        rig_run_ms(rig, 2000);
        assert_contains(rig->notices.data, "is over the limit");
        rig_destroy(rig);
    }
}

static void a_keyer_type_that_cannot_be_read_leaves_the_key_line_usable(void **state)
{
    (void)state;
    struct rig *rig = rig_console("tx500", "freq 475000;spoil silent 3F4B");
    rig->station.state.options.has_line[LINE_KEY] = true;
    assert_true(
        station_send(&rig->station, "E", JOIN_WORD, &ptt.owner, &rig->station.state.failure));
    rig_run_ms(rig, 5000);
    assert_int_equal(rig->edge_count[LINE_KEY], 2);
    rig_destroy(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_odd_control_is_withdrawn_once_and_tried_rarely),
        cmocka_unit_test(a_noisy_line_withdraws_nothing),
        cmocka_unit_test(a_radio_that_is_slow_in_everything_loses_nothing),
        cmocka_unit_test(the_band_is_checked_as_far_as_it_can_be_known),
        cmocka_unit_test(a_meter_that_stalls_while_keyed_is_left_alone_only_then),
        cmocka_unit_test(an_unkey_that_cannot_be_confirmed_goes_three_times),
        cmocka_unit_test(a_jupiter_without_the_transmit_form_says_so_once),
        cmocka_unit_test(each_form_of_the_argonauts_blanker_just_works),
        cmocka_unit_test(a_radio_that_has_never_shown_transmit_cannot_confirm_an_unkey),
        cmocka_unit_test(a_recall_outdates_a_frequency_that_cannot_be_read),
        cmocka_unit_test(a_link_that_dies_at_key_down_does_not_end_the_swr_limit),
        cmocka_unit_test(a_keyer_type_that_cannot_be_read_leaves_the_key_line_usable),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
