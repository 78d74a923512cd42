/* An unkey goes by nothing that is cached or queued, and nothing stale follows it. */
#include "support/check.h"

#include "base/text.h"
#include "support/rig.h"

static const struct tx_request ptt = {.kind = TX_PTT};
static const char *const with_handshake[] = {"pegasus", "jupiter"};

static void a_stop_clears_lines_that_were_believed_low(void **state)
{
    (void)state;
    for (size_t i = 0; sim_radio_name(i); i++) {
        struct rig *rig = rig_console(sim_radio_name(i), "");
        rig->station.state.options.has_line[LINE_KEY] =
            rig->station.state.options.has_line[LINE_PTT] = true;
        rig->lines[LINE_KEY] = rig->lines[LINE_PTT] = true;
        station_escape(&rig->station);
        assert_false(rig->lines[LINE_KEY] || rig->lines[LINE_PTT]);
        rig_destroy(rig);
    }
}

static void an_unkey_passes_a_low_cts(void **state)
{
    (void)state;
    for (size_t i = 0; i < 2 * COUNT_OF(with_handshake); i++) {
        struct rig *rig = rig_console(with_handshake[i / 2], "keep-alive-ms 0");
        bool by_hand = i % 2;
        assert_true(rig_transmit(rig, ptt));
        rig_command(rig, "cts low");
        rig_run_ms(rig, 100);
        assert_true(rig_on_air(rig));
        if (by_hand) {
            station_stop(&rig->station);
        }
        rig_run_ms(rig, by_hand ? 10 : 500);
        assert_false(rig_on_air(rig));
        rig_command(rig, "cts high");
        rig_run_ms(rig, 10000);
        assert_true(link_ready(&rig->station) && !transmit_active(&rig->station));
        assert_int_equal(rig_get(rig, "key-downs"), 1);
        rig_destroy(rig);
    }
}

static void a_key_down_that_was_held_back_never_arrives(void **state)
{
    (void)state;
    for (size_t i = 0; i < 2 * COUNT_OF(with_handshake); i++) {
        struct rig *rig = rig_console(with_handshake[i / 2], "keep-alive-ms 0");
        bool by_hand = i % 2;
        while (rig->station.wire.active) {
            rig_step(rig, NEVER);
        }
        rig_command(rig, "cts low");
        buf_truncate(&rig->sent, 0);
        assert_true(station_transmit(&rig->station, &ptt, &rig->station.state.failure));
        rig_run_ms(rig, 20);
        assert_contains(rig->sent.data, "Q1\r");
        if (by_hand) {
            station_stop(&rig->station);
        }
        rig_run_ms(rig, by_hand ? 1 : 5000);
        rig_command(rig, "cts high");
        rig_run_ms(rig, 10000);
        assert_int_equal(rig_get(rig, "key-downs"), 0);
        rig_destroy(rig);
    }
}

static void a_pegasus_that_was_off_gets_nothing_stale(void **state)
{
    (void)state;
    static const int off_ms[] = {1500, 2500, 5000, 30000};
    for (size_t i = 0; i < COUNT_OF(off_ms); i++) {
        struct rig *rig = rig_console("pegasus", "cts with-power;restart-ms 0");
        rig_command(rig, "power off");
        assert_true(values_set(&rig->station, CTL_FREQ_A, 7030000, &rig->station.state.failure));
        rig_run_ms(rig, off_ms[i]);
        assert_in_range(rig_get(rig, "held-back"), 0, strlen("XX\r"));
        int64_t restarts = rig_get(rig, "restarts");
        rig_command(rig, "power on");
        rig_run_ms(rig, 10000);
        assert_int_equal(rig_get(rig, "freq"), 7030000);
        assert_int_equal(rig_get(rig, "forbidden"), 0);
        /* The power-up, "XX" and "P1", and perhaps the one "XX" that was waiting. */
        assert_in_range(rig_get(rig, "restarts") - restarts, 2, 4);
        rig_destroy(rig);
    }
}

static void a_set_that_an_unkey_discards_is_sent_again(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(with_handshake); i++) {
        struct rig *rig = rig_console(with_handshake[i], "");
        while (rig->station.wire.active) {
            rig_step(rig, NEVER);
        }
        rig_command(rig, "cts low");
        assert_true(values_set(&rig->station, CTL_ATT, 1, &rig->station.state.failure));
        rig_run_ms(rig, 20);
        assert_true(rig_get(rig, "held-back") > 0);
        station_stop(&rig->station);
        rig_run_ms(rig, 5);
        rig_command(rig, "cts high");
        assert_true(rig_settle(rig));
        assert_int_equal(rig_get(rig, "att"), 1);
        rig_destroy(rig);
    }
}

static struct rig *sending(const char *radio, const char *settings, enum tx_kind kind)
{
    struct rig *rig = rig_console(radio, settings);
    struct tx_request request = {.kind = kind, .rounds = BEACON_CONTINUOUS};
    if (kind == TX_CW) {
        assert_true(station_send(&rig->station, "00000 00000 00000 00000", JOIN_WORD,
                                 &request.owner, &rig->station.state.failure));
    } else {
        assert_true(rig_transmit(rig, request));
    }
    rig_run_ms(rig, 3000);
    assert_true(rig_on_air(rig));
    return rig;
}

static void a_transmitter_that_resumes_after_a_power_cut_is_stopped(void **state)
{
    (void)state;
    static const struct {
        const char *radio;
        const char *settings;
        enum tx_kind kind;
    } cases[] = {{"tx500", "freq 475000", TX_CW},
                 {"tx500", "firmware 1.15;freq 475000", TX_CW},
                 {"tx136", "", TX_CW},
                 {"tx136", "", TX_BEACON}};
    for (size_t i = 0; i < 4 * COUNT_OF(cases); i++) {
        struct rig *rig = sending(cases[i / 4].radio, cases[i / 4].settings, cases[i / 4].kind);
        rig_command(rig, "power off");
        rig_run_ms(rig, 700 + 300 * (int64_t)(i % 4));
        rig_command(rig, "power on");
        rig_run_ms(rig, 1300);
        assert_false(rig_on_air(rig));
        assert_contains(rig->notices.data, "Unkeyed: The transmitter");
        rig_destroy(rig);
    }
}

static void a_held_panel_button_or_a_lost_reply_is_no_power_cut(void **state)
{
    (void)state;
    static const char *const events[] = {"stall 1500", "lose 1", "spoil silent 3F4944"};
    for (size_t i = 0; i < COUNT_OF(events); i++) {
        struct rig *rig = sending("tx136", "", TX_BEACON);
        rig_command(rig, "%s", events[i]);
        rig_run_ms(rig, 20000);
        assert_true(rig_on_air(rig));
        assert_int_equal(rig->station.state.failures, 0);
        assert_int_equal(rig_notices_with(rig, "oddly"), 0);
        rig_destroy(rig);
    }
}

static void a_stop_that_cuts_a_frame_is_not_taken_for_an_alarm(void **state)
{
    (void)state;
    struct rig *rig = rig_console("tx500", "freq 475000");
    assert_true(
        station_send(&rig->station, "00000", JOIN_WORD, &ptt.owner, &rig->station.state.failure));
    rig_run_ms(rig, 2000);
    /* The handshake only serves to keep bytes in the host's queue, as a long text would. */
    sim_set_handshake(rig->sim, true, rig->now_us);
    rig_command(rig, "cts low");
    while (sim_held_back(rig->sim) == 0) {
        rig_step(rig, NEVER);
    }
    station_stop(&rig->station);
    rig_run_ms(rig, 10000);
    assert_false(rig_on_air(rig));
    assert_int_equal(rig_notices_with(rig, "possible alarm"), 0);
    rig_destroy(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_stop_that_cuts_a_frame_is_not_taken_for_an_alarm),
        cmocka_unit_test(a_stop_clears_lines_that_were_believed_low),
        cmocka_unit_test(an_unkey_passes_a_low_cts),
        cmocka_unit_test(a_key_down_that_was_held_back_never_arrives),
        cmocka_unit_test(a_pegasus_that_was_off_gets_nothing_stale),
        cmocka_unit_test(a_set_that_an_unkey_discards_is_sent_again),
        cmocka_unit_test(a_transmitter_that_resumes_after_a_power_cut_is_stopped),
        cmocka_unit_test(a_held_panel_button_or_a_lost_reply_is_no_power_cut),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
