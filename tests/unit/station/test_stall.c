/* The station behind a network that stalls or jitters, on a simulated clock. The tests play a port
 * whose far end does not time edges. */
#include "support/check.h"

#include "station/link/stall.h"
#include "station/station.h"
#include "support/rig.h"

static void run_heard(struct rig *rig, int ms)
{
    for (int done_ms = 0; done_ms < ms; done_ms += 10) {
        rig->station.stall.flow = (struct port_flow){.known = true,
                                                     .heard_us = rig->now_us,
                                                     .working_us = rig->now_us,
                                                     .received_us = rig->now_us,
                                                     .delivered_us = rig->now_us - FLOW_STALL_US};
        rig_run_ms(rig, 10);
    }
}

static struct rig *start(const char *radio, const char *settings)
{
    struct rig *rig = rig_console(radio, settings);
    run_heard(rig, 1000);
    buf_truncate(&rig->notices, 0);
    return rig;
}

static void send_text(struct rig *rig, const char *text)
{
    struct error error;
    assert_true(station_send(&rig->station, text, JOIN_WORD, &(struct tx_owner){0}, &error));
}

static void run_stalled(struct rig *rig, int ms)
{
    rig->cut = true;
    rig_run_ms(rig, ms);
    rig->cut = false;
}

static void every_radio_gets_the_set_that_the_far_end_dropped(void **state)
{
    (void)state;
    static const struct {
        const char *radio;
        int64_t hz;
    } cases[] = {{"pegasus", 7040000},      {"jupiter", 7040000},    {"argonaut-v", 7040000},
                 {"trx2-kenwood", 7040000}, {"trx2-yaesu", 7040000}, {"tx136", 137000}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig *rig = start(cases[i].radio, "");
        struct error error;
        int64_t restarts = rig_get(rig, "restarts");
        for (int stall = 0; stall < 8; stall++) { /* enough to withdraw a query, if they counted */
            int64_t hz = cases[i].hz + stall * 100;
            assert_true(station_set(&rig->station, CTL_FREQ_A, hz, &error));
            run_stalled(rig, 5500);
            stall_far_end_stalled(&rig->station);
            run_heard(rig, 1500 + 7 * stall);
            assert_in_range(rig_get(rig, "freq"), hz - 5, hz + 5);
        }
        assert_string_equal(buf_text(&rig->notices), "");
        assert_int_equal(rig_get(rig, "restarts"), restarts);
        rig_destroy(rig);
    }
}

static void a_dropped_command_that_draws_no_reply_is_reported(void **state)
{
    (void)state;
    struct rig *rig = rig_start("pegasus");
    struct job job = {0};
    run_heard(rig, 1000);
    rig->cut = true;
    assert_true(rig_job(rig, &job, &(struct radio_op){.kind = OP_TUNER, .value = TUNER_BYPASS}));
    run_stalled(rig, 2000);
    stall_far_end_stalled(&rig->station);
    assert_contains(rig->station.state.failure.text, "may not have reached the Pegasus");
    rig_destroy(rig);
}

static void a_key_line_goes_on_through_a_short_stall_only(void **state)
{
    (void)state;
    struct rig *rig = start("jupiter", "freq 14030000;mode cw");
    rig->station.state.options.has_line[LINE_KEY] = true;
    send_text(rig, "0000000000");
    run_heard(rig, 1000);
    run_stalled(rig, 1400);
    assert_true(keyer_busy(&rig->station));
    run_stalled(rig, 100);
    assert_false(keyer_busy(&rig->station) || rig->lines[LINE_KEY]);
    assert_contains(rig->station.state.failure.text, "stalled. The Morse was stopped; --remote");
    rig_destroy(rig);
}

static void a_key_down_does_not_wait_out_a_stall(void **state)
{
    (void)state;
    struct rig *rig = start("jupiter", "freq 14030000;mode cw");
    struct error error;
    run_stalled(rig, 200);
    assert_true(station_transmit(&rig->station, &(struct tx_request){.kind = TX_PTT}, &error));
    run_stalled(rig, 700);
    run_heard(rig, 5000);
    assert_contains(rig->station.state.failure.text, "stalled");
    assert_int_equal(rig_get(rig, "key-downs"), 0);
    rig_destroy(rig);
}

static void a_stall_stops_a_text_only_between_its_pieces(void **state)
{
    (void)state;
    struct rig *rig = start("tx136", "");
    send_text(rig, "00");
    while (!rig->station.tx.piece_running) {
        run_heard(rig, 10);
    }
    send_text(rig, "TEST");
    rig->station.stall.flow.working_us -= US_PER_S;
    rig_run_ms(rig, 10);
    assert_true(keyer_busy(&rig->station));
    while (!keyer_awaits_piece(&rig->station)) {
        assert_true(keyer_busy(&rig->station));
        run_heard(rig, 10);
    }
    run_stalled(rig, 700);
    assert_contains(rig->station.state.failure.text, "The Morse was stopped");
    rig_destroy(rig);
}

static void edges_bear_an_adapters_latency_but_not_a_late_reply(void **state)
{
    (void)state;
    struct rig *rig = start("pegasus", "usb-latency-ms 16;late-ms 60");
    send_text(rig, "N0CALL");
    run_heard(rig, 6000);
    assert_string_equal(buf_text(&rig->notices), "");
    assert_int_equal(rig_get(rig, "key-downs"), 21);
    send_text(rig, "N0CALL");
    run_heard(rig, 1000);
    rig_command(rig, "late 1");
    run_heard(rig, 200);
    assert_contains(rig->station.state.failure.text, "uneven");
    assert_false(keyer_busy(&rig->station) || rig_on_air(rig));
    rig_destroy(rig);
}

static void a_link_that_is_known_to_be_uneven_gets_no_edge(void **state)
{
    (void)state;
    struct rig *rig = start("pegasus", "late-ms 25");
    rig_command(rig, "late 4");
    run_heard(rig, 400);
    send_text(rig, "E");
    run_heard(rig, 5000);
    assert_contains(rig->station.state.failure.text, "uneven");
    assert_int_equal(rig_get(rig, "key-downs"), 0);
    send_text(rig, "E");
    run_heard(rig, 1000);
    assert_int_equal(rig_get(rig, "key-downs"), 1);
    rig_destroy(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_radio_gets_the_set_that_the_far_end_dropped),
        cmocka_unit_test(a_dropped_command_that_draws_no_reply_is_reported),
        cmocka_unit_test(a_key_line_goes_on_through_a_short_stall_only),
        cmocka_unit_test(a_key_down_does_not_wait_out_a_stall),
        cmocka_unit_test(a_stall_stops_a_text_only_between_its_pieces),
        cmocka_unit_test(edges_bear_an_adapters_latency_but_not_a_late_reply),
        cmocka_unit_test(a_link_that_is_known_to_be_uneven_gets_no_edge),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
