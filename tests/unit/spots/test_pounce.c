/* Search and pounce on a simulated radio: what spots are worth, hopping, offers and marks. */
#include "support/check.h"

#include "app/demo_spots.h"
#include "base/text.h"
#include "contest/contest_log_edit.h"
#include "contest/score/contest_score.h"
#include "sim/band.h"
#include "spots/hop.h"
#include "spots/spot_list.h"
#include "spots/spot_signal.h"
#include "support/operating_seat.h"
#include "support/process.h"
#include "ui/pane/refresh_pace.h"

#define NOW_S 1797777120
#define pounce_test(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

static struct spot_map map;
static struct pounce pounce;

static struct station *station(void)
{
    return &seat.rig->station;
}

static void settle(void)
{
    seat_pass_ms(200);
    while (contest_score_update(&seat.contest_log, &seat.loop, &seat.error) == ASYNC_WAIT) {
    }
    pounce_follow(&pounce, NOW_S);
}

static int set_up(void **state)
{
    int failed = seat_set_up(state);
    seat_choose("cq-ww-cw", "4");
    seat.contest_log.lookup.tried[REFERENCE_COUNTRIES] = true;
    pounce_init(&pounce, &seat.op, &map);
    operating_switch(&seat.op, OPERATING_SEARCH);
    settle();
    return failed;
}

static int tear_down(void **state)
{
    pounce_free(&pounce);
    spot_map_free(&map);
    score_free(&seat.contest_log.score);
    return seat_tear_down(state);
}

static struct spot spot_of(const char *call, int64_t hz)
{
    return (struct spot){calls_fold(call), hz, NOW_S - 60, SPOT_CLUSTER};
}

static void add(const char *call, int64_t hz)
{
    struct spot spot = spot_of(call, hz);
    spot_map_add(&map, &spot);
}

static void tune(int64_t hz)
{
    assert_true(station_jump(station(), hz, &seat.error));
    settle();
}

static void type(const char *text)
{
    operating_type(&seat.op, text);
    settle();
}

static void work(int64_t hz, const char *typed)
{
    tune(hz);
    type(typed);
    assert_true(operating_log(&seat.op, NOW_S, &seat.error) && seat_finish_logging());
    settle();
}

/* Such as "multiplier 14 G". The kept verdict must be the one that is worked out afresh. */
static const char *worth(const char *call, int64_t hz)
{
    struct spot spot = spot_of(call, hz);
    struct spot_verdict kept = pounce_verdict(&pounce, &spot);
    struct spot_verdict fresh = spot_worth_of(NULL, &seat.contest_log, &spot);
    assert_int_equal(kept.worth, fresh.worth);
    assert_string_equal(kept.multipliers, fresh.multipliers);
    return text_trim(scratch_text("%s %s", spot_worth_names[kept.worth], kept.multipliers));
}

static int64_t sending_hz(void)
{
    return contest_log_now(&seat.contest_log, 0).freq_hz + station_value(station(), CTL_XIT);
}

static const char *offer(void)
{
    return operating_has_offer(&seat.op) ? seat.op.offer.call.text : "";
}

/* The call that it went to, or "". */
static const char *hop(int direction, enum spot_worth least)
{
    struct spot spot;
    enum async_status status = ASYNC_WAIT;
    while ((status = hop_find(&pounce, direction, least, &spot)) == ASYNC_WAIT) {
    }
    if (status == ASYNC_FAILED) {
        return "";
    }
    assert_true(hop_to(&pounce, &spot, NOW_S, &seat.error));
    settle();
    assert_int_equal(tuning_freq(station()), spot.freq_hz);
    return scratch_text("%s", spot.call.text);
}

static const char *listed(const struct spot *spots, size_t count)
{
    char *text = scratch_text("%s", "");
    for (size_t i = 0; i < count; i++) {
        text = scratch_text("%s %s@%s", text, spots[i].call.text,
                            number_brief(spots[i].freq_hz, 3).text);
    }
    return text_trim(text);
}

static const char *marks(void)
{
    return listed(map.spots, map.count);
}

static void a_spot_is_worth_what_the_rules_say_on_its_own_band(void **state)
{
    (void)state;
    assert_string_equal(worth("G0XXX", 14010000), "multiplier 14 G");
    assert_string_equal(worth("G0XXA", 14012000), "multiplier 14 G");
    work(14010000, "g0xxx 14");
    assert_string_equal(worth("G0XXX", 14030000), "worked");
    assert_string_equal(worth("G0XXA", 14012000), "new");
    assert_string_equal(worth("DL1XX", 14012000), "multiplier DL");
    assert_string_equal(worth("G0XXX", 7010000), "multiplier 14 G");
    assert_string_equal(worth("DL1XX", 10110000), "none");
    assert_string_equal(worth("DL1XX", 14250000), "none");
    assert_string_equal(worth("DL1XX", 14110000), "multiplier DL");
    assert_string_equal(worth("N0CALL", 14012000), "none");

    /* Another's contact costs a station that is no multiplier no second look. */
    work(14020000, "dl1xx 14");
    uint64_t judged = pounce.verdicts.judged;
    assert_string_equal(worth("G0XXA", 14012000), "new");
    assert_int_equal(pounce.verdicts.judged, judged);
    work(14012000, "g0xxa 14");
    assert_string_equal(worth("G0XXA", 14012000), "worked");
}

static void a_zone_that_was_sent_counts_before_the_country_file(void **state)
{
    (void)state;
    work(7010000, "g0xxx 33");
    assert_string_equal(worth("G0XXX", 14010000), "multiplier 33 G");
}

static void without_a_score_the_rule_for_duplicates_decides(void **state)
{
    (void)state;
    seat_choose("serial", "");
    work(14010000, "g0xxx 1");
    assert_string_equal(worth("G0XXX", 14030000), "worked");
    assert_string_equal(worth("G0XXX", 7030000), "new");
    assert_string_equal(worth("DL1XX", 14030000), "new");
    seat_choose("general", "");
    assert_string_equal(worth("G0XXX", 14030000), "worked");
    assert_string_equal(worth("G0XXX", 14230000), "new");
}

static void hops_pass_over_what_is_worked_and_stay_on_the_band(void **state)
{
    (void)state;
    work(14030000, "g0xxx 14");
    add("G0XXA", 14032000);
    add("G0XXB", 14032000);
    add("DL1XX", 14040000);
    add("PY1XX", 14250000);
    add("PY1XX", 21010000);
    add("PY1XX", 7010000);
    tune(14025000);
    assert_string_equal(hop(-1, WORTH_NEW), "");
    assert_string_equal(hop(1, WORTH_NEW), "G0XXA");
    assert_string_equal(offer(), "G0XXA");
    assert_string_equal(hop(1, WORTH_NEW), "G0XXB");
    assert_string_equal(offer(), "G0XXB");
    assert_string_equal(hop(-1, WORTH_NEW), "G0XXA");
    assert_string_equal(hop(1, WORTH_MULTIPLIER), "DL1XX");
    assert_string_equal(hop(1, WORTH_NEW), "");
    assert_string_equal(seat_queued(), "");
}

static void a_long_search_is_done_in_shares(void **state)
{
    (void)state;
    struct spot found;
    work(14001000, "g0xxx 14");
    for (int i = 0; i < 100; i++) {
        add(scratch_text("G%dX%c", i % 10, 'A' + i / 10), 14002000 + i * 200);
    }
    add("DL1XX", 14060000);
    uint64_t judged = pounce.verdicts.judged;
    assert_int_equal(hop_find(&pounce, 1, WORTH_MULTIPLIER, &found), ASYNC_WAIT);
    assert_int_equal(pounce.verdicts.judged - judged, HOP_JUDGED_AT_ONCE);
    assert_string_equal(hop(1, WORTH_MULTIPLIER), "DL1XX");
}

static void hops_keep_to_the_region_and_take_the_mode(void **state)
{
    (void)state;
    seat_choose("serial", "");
    assert_true(station_set_option(station(), STATION_REGION, REGION_1, &seat.error));
    struct spot digital = spot_of("DL1XX", 7074000);
    digital.mode = CONTACT_DATA;
    spot_map_add(&map, &digital);
    add("G0XXX", 7150000);
    add("W0XX", 7250000);
    tune(7030000);
    assert_string_equal(hop(1, WORTH_NEW), "G0XXX");
    assert_int_equal(tuning_mode(station()), MODE_LSB);
    assert_string_equal(hop(1, WORTH_NEW), "");
}

static void no_hop_moves_a_signal_or_a_message_that_is_due(void **state)
{
    (void)state;
    struct spot spot = spot_of("DL1XX", 14040000);
    assert_true(operating_play(&seat.op, WORDS("my-call"), &seat.error));
    assert_false(hop_to(&pounce, &spot, NOW_S, &seat.error));
    seat_sent();
    assert_string_equal(seat_enter("g0xxx"), "N0CALL");
    operating_type(&seat.op, "14");
    assert_true(operating_press(&seat.op, PRESS_ENTER, NOW_S, &seat.error));
    assert_false(keyer_busy(station()));
    assert_false(hop_to(&pounce, &spot, NOW_S, &seat.error));
    assert_true(seat_finish_logging());
    assert_string_equal(seat_sent(), "5NN 4");

    assert_true(station_transmit(station(), &(struct tx_request){TX_PTT}, &seat.error));
    assert_false(hop_to(&pounce, &spot, NOW_S, &seat.error));
    assert_int_equal(tuning_freq(station()), 14025000);
}

static void an_offer_comes_and_goes_with_the_dial_and_yields_to_typing(void **state)
{
    (void)state;
    add("G0XXX", 14030000);
    tune(14029600);
    assert_string_equal(offer(), "");
    tune(14029800);
    assert_string_equal(offer(), "G0XXX");
    add("DL1XX", 14029800);
    settle();
    assert_string_equal(offer(), "G0XXX");
    assert_false(operating_log(&seat.op, NOW_S, &seat.error));
    assert_false(operating_play(&seat.op, WORDS("their-call"), &seat.error));

    type("py");
    assert_string_equal(offer(), "");
    tune(14030000);
    assert_string_equal(seat.op.entry.call.text, "PY");
    operating_cancel(&seat.op);
    assert_string_equal(offer(), "G0XXX");
    operating_cancel(&seat.op);
    settle();
    assert_string_equal(offer(), "");
    tune(14035000);
    tune(14030000);
    type(" ");
    assert_string_equal(seat.op.entry.call.text, "G0XXX");
    assert_string_equal(entry_text(&seat.op.entry, seat.op.entry.at), "14");
    assert_string_equal(seat_queued(), "");
}

static void enter_takes_and_calls_but_never_logs_an_offer(void **state)
{
    (void)state;
    assert_string_equal(seat_enter(""), "N0CALL");
    add("G0XXX", 14025000);
    settle();
    assert_string_equal(seat_enter(""), "N0CALL");
    assert_string_equal(seat.op.entry.call.text, "G0XXX");
    assert_string_equal(seat_enter(""), "N0CALL");
    assert_int_equal(seat_logged(), 0);
    assert_string_equal(seat_enter(" "), "5NN 4");
    settle();
    assert_string_equal(offer(), "");

    tune(14030000);
    tune(14025000);
    assert_string_equal(offer(), "G0XXX");
    assert_false(seat_press_enter(NOW_S));
    assert_contains(seat.error.text, "G0XXX is a dupe");
    assert_string_equal(seat_queued(), "");
}

static void a_run_is_offered_nothing_and_keeps_one_mark(void **state)
{
    (void)state;
    add("PY1XX", 14025200);
    seat_play("cq");
    settle();
    assert_string_equal(offer(), "");
    assert_string_equal(seat_enter(""), "CQ TEST N0CALL N0CALL");
    work(14025000, "g0xxa 14");
    work(14024850, "g0xxb 14");
    work(14024700, "g0xxc 14");
    assert_string_equal(marks(), "G0XXC@14024.7 PY1XX@14025.2");

    type("dl1xx");
    tune(14040000);
    assert_string_equal(seat.op.entry.call.text, "DL1XX");
    assert_int_equal(map.count, 2);
}

static void correct_call(size_t index, const char *call)
{
    assert_true(contest_log_edit(&seat.contest_log, index, "call", call, &seat.error));
    while (logfile_changing(seat.contest_log.log)) {
        loop_turn(&seat.loop);
    }
    settle();
}

static void a_corrected_call_corrects_its_mark(void **state)
{
    (void)state;
    work(14010000, "g0xxx 14");
    correct_call(0, "g0xxa");
    assert_string_equal(marks(), "G0XXA@14010");
    assert_string_equal(offer(), "");

    /* Someone else has heard that call since, so it may be another station's. */
    struct spot spot = {{"G0XXA"}, 14020000, NOW_S + 1, SPOT_CLUSTER};
    spot_map_add(&map, &spot);
    correct_call(0, "g0xxb");
    assert_string_equal(marks(), "G0XXA@14020");

    tune(14030000);
    seat_play("cq");
    work(14030000, "dl1xx 14");
    correct_call(1, "dl1xa");
    work(14030200, "dl1xb 14");
    assert_string_equal(marks(), "G0XXA@14020 DL1XB@14030.2");
}

static void a_call_that_is_left_is_marked_and_can_be_brought_back(void **state)
{
    (void)state;
    type("g0xxx");
    tune(14025400);
    assert_string_equal(marks(), "");
    tune(14026000);
    assert_string_equal(marks(), "G0XXX@14025");
    assert_true(entry_is_empty(&seat.op.entry));
    operating_wipe(&seat.op);
    settle();
    assert_string_equal(seat.op.entry.call.text, "G0XXX");

    seat_play("exchange");
    settle();
    tune(14030000);
    assert_string_equal(seat.op.entry.call.text, "G0XXX");
    operating_cancel(&seat.op);
    type("g0x?");
    tune(14040000);
    assert_string_equal(seat.op.entry.call.text, "G0X?");
    assert_string_equal(marks(), "G0XXX@14026");
}

static void tuning_keeps_a_typed_exchange_and_a_hop_does_not(void **state)
{
    (void)state;
    add("DL1XX", 14040000);
    type("g0xxx 15");
    tune(14030000);
    assert_string_equal(marks(), "G0XXX@14025 DL1XX@14040");
    assert_string_equal(seat.op.entry.call.text, "G0XXX");
    assert_string_equal(hop(1, WORTH_NEW), "DL1XX");
    assert_string_equal(offer(), "DL1XX");
    assert_string_equal(marks(), "G0XXX@14025 DL1XX@14040");
}

static void going_back_to_the_run_marks_the_call_but_a_wipe_does_not(void **state)
{
    (void)state;
    tune(14020000);
    operating_switch(&seat.op, OPERATING_RUN);
    seat_play("cq");
    tune(14030000);
    type("dl1xx");
    operating_cancel(&seat.op);
    settle();
    tune(14035000);
    type("g0xxx");
    assert_true(operating_return(&seat.op, &seat.error));
    settle();
    assert_string_equal(marks(), "G0XXX@14035");
    assert_int_equal(seat.op.style, OPERATING_RUN);
}

static void a_script_keeps_its_fields_and_is_offered_only_what_it_asks_for(void **state)
{
    (void)state;
    seat.op.attended = false;
    add("DL1XX", 14030000);
    type("g0xxx");
    tune(14030000);
    assert_string_equal(seat.op.entry.call.text, "G0XXX");
    operating_cancel(&seat.op);
    assert_string_equal(offer(), "");
    tune(14020000);
    assert_string_equal(hop(1, WORTH_NEW), "DL1XX");
    assert_string_equal(offer(), "DL1XX");
}

static void a_split_is_set_on_request_and_ends_with_the_station(void **state)
{
    (void)state;
    struct spot spot = spot_of("PY1XX", 14030000);
    spot.listens_hz = 14032000;
    spot_map_add(&map, &spot);
    add("DL1XX", 14040000);
    assert_string_equal(hop(1, WORTH_NEW), "PY1XX");
    assert_int_equal(contest_log_now(&seat.contest_log, 0).freq_hz, 14030000);
    assert_true(hop_toggle_split(&pounce, &seat.error));
    type(" ");
    assert_int_equal(contest_log_now(&seat.contest_log, 0).freq_hz, 14032000);

    /* Listening to the pile-up is not leaving. */
    for (int i = 0; i < 2; i++) {
        assert_true(station_copy_vfo(station(), true, &seat.error));
        settle();
    }
    assert_string_equal(seat.op.entry.call.text, "PY1XX");
    assert_int_equal(station_value(station(), CTL_SPLIT), 1);

    assert_string_equal(hop(1, WORTH_NEW), "DL1XX");
    assert_int_equal(contest_log_now(&seat.contest_log, 0).freq_hz, 14040000);
    assert_false(hop_toggle_split(&pounce, &seat.error));
    assert_string_equal(hop(-1, WORTH_NEW), "PY1XX");
    assert_true(hop_toggle_split(&pounce, &seat.error));
    tune(14050000);
    assert_int_equal(contest_log_now(&seat.contest_log, 0).freq_hz, 14050000);
}

static void split_for(const char *call, int64_t hz, int64_t listens_hz)
{
    struct spot spot = spot_of(call, hz);
    spot.listens_hz = listens_hz;
    spot_map_add(&map, &spot);
    assert_true(hop_to(&pounce, &spot, NOW_S, &seat.error));
    assert_true(hop_toggle_split(&pounce, &seat.error));
    settle();
    assert_int_equal(sending_hz(), listens_hz);
}

static void a_split_ends_before_a_message_that_comes_with_the_tuning(void **state)
{
    (void)state;
    split_for("PY1XX", 14030000, 14032000);
    assert_true(station_jump(station(), 14050000, &seat.error));
    assert_true(operating_play(&seat.op, WORDS("my-call"), &seat.error));
    assert_int_equal(sending_hz(), 14050000);
    assert_string_equal(seat_sent(), "N0CALL");

    split_for("PY1XX", 14030000, 14032000);
    assert_true(operating_play(&seat.op, WORDS("my-call"), &seat.error));
    assert_true(station_set(station(), CTL_FREQ_A, 14050000, &seat.error));
    assert_false(operating_play(&seat.op, WORDS("cq"), &seat.error));
    assert_contains(seat.error.text, "where PY1XX listens");
    assert_int_equal(sending_hz(), 14032000);
}

static void a_split_ends_however_near_the_next_station_or_the_callers_are(void **state)
{
    (void)state;
    split_for("PY1XX", 14230000, 14231000);
    tune(14250000);
    assert_int_equal(sending_hz(), 14250000);

    add("DL1XX", 14030400);
    split_for("PY1XX", 14030000, 14032000);
    tune(14030100);
    assert_int_equal(sending_hz(), 14032000);
    tune(14030400);
    assert_string_equal(offer(), "DL1XX");
    assert_int_equal(sending_hz(), 14030400);

    /* With the VFOs swapped, the answer would go out on top of the station that was left. */
    split_for("PY1XX", 14030000, 14032000);
    assert_true(station_copy_vfo(station(), true, &seat.error));
    tune(14034000);
    assert_int_equal(sending_hz(), 14030000);
    tune(14060000);
    assert_int_equal(sending_hz(), 14060000);
}

static void a_radio_without_split_uses_xit_until_the_station_is_left(void **state)
{
    (void)state;
    station()->radio.caps.controls[CTL_SPLIT].can = 0;
    station()->state.radio.caps = station()->radio.caps;
    split_for("PY1XX", 14030000, 14032000);
    assert_int_equal(station_value(station(), CTL_XIT), 2000);
    assert_true(hop_toggle_split(&pounce, &seat.error));
    assert_int_equal(sending_hz(), 14030000);
    split_for("PY1XX", 14030000, 14029000);
    tune(14031000);
    assert_int_equal(sending_hz(), 14031000);
}

static void a_hop_ends_an_xit_unless_it_is_small(void **state)
{
    (void)state;
    add("G0XXX", 14030000);
    add("DL1XX", 14040000);
    assert_true(rig_set(seat.rig, CTL_XIT, 2000));
    assert_string_equal(hop(1, WORTH_NEW), "G0XXX");
    assert_int_equal(sending_hz(), 14030000);
    assert_true(rig_set(seat.rig, CTL_XIT, 50));
    assert_string_equal(hop(1, WORTH_NEW), "DL1XX");
    assert_int_equal(sending_hz(), 14040050);
}

static void a_sweep_gives_levels_and_unknown_peaks_and_leaves_the_fields(void **state)
{
    (void)state;
    struct sweep_plan plan = {&sweep_scope, .passes = 1, .settle_us = -1};
    struct spot_list list = {0};
    add("G0XXX", 14010000);
    add("DL1XX", 14018000);
    add("PY1XX", 14060000);
    type("w0xx");
    while (station_ask_stepping(station(), 0, &seat.error) == ASYNC_WAIT) {
        settle();
    }
    assert_true(sweep_scope.lay_out(station(), (struct freq_range){14005000, 14030000}, 1000,
                                    &plan.grid, &seat.error));
    assert_true(station_sweep(station(), &plan, &seat.error));
    while (station_state(station())->sweep.stepper.running) {
        settle();
        assert_int_equal(pounce_dial_hz(station()), 14025000);
    }
    settle();
    assert_string_equal(seat.op.entry.call.text, "W0XX");

    const struct sweep *sweep = spot_signal_sweep(station());
    assert_in_range(spot_signal_level(sweep, &map.spots[0]), 600, 900);
    assert_in_range(spot_signal_level(sweep, &map.spots[1]), 0, 400);
    assert_int_equal(spot_signal_level(sweep, &map.spots[2]), SWEEP_UNREAD);
    spot_list_take_band(&list, &pounce, hop_range(station()));
    assert_string_equal(listed(list.spots, list.count),
                        "G0XXX@14010 DL1XX@14018 @14025 PY1XX@14060");
    spot_list_free(&list);
}

static void the_needed_are_found_on_every_band(void **state)
{
    (void)state;
    struct spot_list list = {0};
    int64_t from_hz = 0;
    int shares = 1;
    work(14001000, "g0xxx 14");
    for (int i = 0; i < 100; i++) {
        add(scratch_text("G%dX%c", i % 10, 'A' + i / 10), 14002000 + i * 200);
    }
    add("G0XXX", 7010000);
    add("DL1XX", 10110000);
    add("DL1XX", 21010000);
    while (!spot_list_add_needed(&list, &pounce, WORTH_MULTIPLIER, &from_hz)) {
        shares++;
    }
    assert_int_equal(shares, 5);
    assert_string_equal(listed(list.spots, list.count), "G0XXX@7010 DL1XX@21010");
    spot_list_free(&list);
}

static void the_demo_keeps_its_signals_spotted_for_a_day(void **state)
{
    (void)state;
    size_t count = 0;
    const struct sim_signal *signals = sim_band_signals(&count);
    demo_spots_renew(&map, NOW_S);
    const char *at_first = marks();
    assert_int_equal(map.count, 40);
    for (size_t i = 0, signal = 0; i < map.count; i++) {
        while (signal + 1 < count && signals[signal].hz < map.spots[i].freq_hz) {
            signal++;
        }
        assert_int_equal(signals[signal].hz, map.spots[i].freq_hz);
    }
    for (int64_t now_s = NOW_S; now_s < NOW_S + S_PER_DAY; now_s += 60) {
        spot_map_expire(&map, now_s);
        assert_int_equal(map.count, 40);
        demo_spots_renew(&map, now_s);
    }
    assert_string_equal(marks(), at_first);
}

static void a_flood_is_taken_in_at_the_pace_of_the_line(void **state)
{
    (void)state;
    for (int slow = 0; slow <= 1; slow++) {
        struct refresh_pace pace = {0};
        int taken = 0;
        for (int64_t ms = 1; ms <= 60000; ms++) {
            if (refresh_pace_is_due(&pace, (uint64_t)ms, ms * US_PER_MS)) {
                refresh_pace_note(&pace, (uint64_t)ms, slow, ms * US_PER_MS);
                taken++;
            }
        }
        assert_in_range(taken, slow ? 6 : 60, slow ? 10 : 64);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pounce_test(a_spot_is_worth_what_the_rules_say_on_its_own_band),
        pounce_test(a_zone_that_was_sent_counts_before_the_country_file),
        pounce_test(without_a_score_the_rule_for_duplicates_decides),
        pounce_test(hops_pass_over_what_is_worked_and_stay_on_the_band),
        pounce_test(a_long_search_is_done_in_shares),
        pounce_test(hops_keep_to_the_region_and_take_the_mode),
        pounce_test(no_hop_moves_a_signal_or_a_message_that_is_due),
        pounce_test(an_offer_comes_and_goes_with_the_dial_and_yields_to_typing),
        pounce_test(enter_takes_and_calls_but_never_logs_an_offer),
        pounce_test(a_run_is_offered_nothing_and_keeps_one_mark),
        pounce_test(a_corrected_call_corrects_its_mark),
        pounce_test(a_call_that_is_left_is_marked_and_can_be_brought_back),
        pounce_test(tuning_keeps_a_typed_exchange_and_a_hop_does_not),
        pounce_test(going_back_to_the_run_marks_the_call_but_a_wipe_does_not),
        pounce_test(a_script_keeps_its_fields_and_is_offered_only_what_it_asks_for),
        pounce_test(a_split_is_set_on_request_and_ends_with_the_station),
        pounce_test(a_split_ends_before_a_message_that_comes_with_the_tuning),
        pounce_test(a_split_ends_however_near_the_next_station_or_the_callers_are),
        pounce_test(a_radio_without_split_uses_xit_until_the_station_is_left),
        pounce_test(a_hop_ends_an_xit_unless_it_is_small),
        pounce_test(a_sweep_gives_levels_and_unknown_peaks_and_leaves_the_fields),
        pounce_test(the_needed_are_found_on_every_band),
        pounce_test(the_demo_keeps_its_signals_spotted_for_a_day),
        cmocka_unit_test(a_flood_is_taken_in_at_the_pace_of_the_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
