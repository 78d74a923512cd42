/* The entry and the radio: tuning, run and search, and calls that are finished on the air. */
#include "support/check.h"

#include "base/text.h"
#include "contest/entry/entry_edit.h"
#include "support/operating_seat.h"

static struct station *station(void)
{
    return &seat.rig->station;
}

static void tune(int64_t hz)
{
    assert_true(rig_set(seat.rig, CTL_FREQ_A, hz));
    seat_pass_ms(20);
}

static void short_numbers_are_kilohertz_within_the_band(void **state)
{
    (void)state;
    static const struct {
        int64_t dial_hz;
        const char *text;
        int64_t hz; /* 0 if it is refused */
    } cases[] = {
        {7010000, "030", 7030000},     {7010000, "30.5", 7030500},  {7010000, "136", 7136000},
        {7010000, "021", 7021000},     {7010000, "21", 21000000},   {7010000, "3.53", 3530000},
        {7010000, "14.025", 14025000}, {7010000, "9.580", 9580000}, {7010000, "9580", 9580000},
        {7010000, "475", 475000},      {7010000, "599", 0},         {7010000, "555", 0},
        {3510000, "599", 0},           {3510000, "525", 3525000},   {3510000, "030", 0},
        {14200000, "59", 0},           {1830000, "845", 1845000},   {28020000, "450", 28450000},
        {9580000, "030", 0},           {7010000, "0", 7000000},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        int64_t hz = 0;
        bool good =
            operating_read_frequency(cases[i].text, cases[i].dial_hz,
                                     (struct freq_range){100000, 30000000}, &hz, &seat.error);
        assert_int_equal(good ? hz : 0, cases[i].hz);
    }
    seat_enter("7010");
    seat_enter("030");
    assert_int_equal(tuning_freq(station()), 7030000);
}

static void a_mode_in_the_call_field_changes_it_and_sends_nothing(void **state)
{
    (void)state;
    seat_enter("ssb");
    assert_int_equal(tuning_mode(station()), MODE_USB);
    seat_enter("lsb");
    assert_int_equal(tuning_mode(station()), MODE_LSB);
    seat_enter("cw");
    assert_int_equal(tuning_mode(station()), MODE_CW);
    operating_type(&seat.op, "wfm");
    assert_false(seat_press_enter(1));
    assert_false(operating_press(&seat.op, PRESS_ANSWER, 1, &seat.error));
    assert_int_equal(station()->state.tx.serial, 0);
}

static void run_and_search_follow_the_dial(void **state)
{
    (void)state;
    tune(14030000);
    assert_string_equal(seat_enter(""), "CQ TEST N0CALL N0CALL");
    tune(14030100);
    assert_int_equal(seat.op.style, OPERATING_RUN);
    assert_true(station_set(station(), CTL_FREQ_A, 14033000, &seat.error));
    assert_false(operating_repeat(&seat.op, &seat.error));
    assert_string_equal(seat_enter(""), "N0CALL");
    tune(14030000);
    assert_int_equal(seat.op.style, OPERATING_RUN);

    operating_switch(&seat.op, OPERATING_SEARCH);
    seat_pass_ms(100);
    assert_int_equal(seat.op.style, OPERATING_SEARCH);
    tune(14040000);
    operating_switch(&seat.op, OPERATING_RUN);
    seat_pass_ms(100);
    assert_int_equal(seat.op.style, OPERATING_RUN);
    seat_enter("030.5");
    assert_int_equal(seat.op.style, OPERATING_SEARCH);
    seat_enter("ssb");
    assert_int_equal(seat.op.style, OPERATING_SEARCH);
}

static void a_cq_after_tuning_away_is_that_of_the_run(void **state)
{
    (void)state;
    assert_true(cw_message_set(&seat.contest_log.messages, OPERATING_RUN, "cq", "E", &seat.error));
    seat_play("cq");
    tune(14040000);
    assert_string_equal(seat_play("cq"), "E");
    assert_true(station_set(station(), CTL_FREQ_A, 14050000, &seat.error));
    operating_switch(&seat.op, OPERATING_RUN);
    seat_pass_ms(100);
    assert_int_equal(seat.op.style, OPERATING_RUN);
}

static void passing_where_no_cq_was_called_starts_no_run(void **state)
{
    (void)state;
    operating_switch(&seat.op, OPERATING_SEARCH);
    tune(14030000);
    tune(14025000);
    assert_int_equal(seat.op.style, OPERATING_SEARCH);
}

static void rit_is_cleared_by_a_run_contact_only(void **state)
{
    (void)state;
    seat_enter("");
    assert_true(rig_set(seat.rig, CTL_RIT, 400));
    seat_enter("g0xxx");
    assert_int_equal(station_value(station(), CTL_RIT), 400);
    assert_string_equal(seat_enter("1"), "TU N0CALL");
    assert_true(rig_settle(seat.rig));
    assert_int_equal(station_value(station(), CTL_RIT), 0);

    operating_switch(&seat.op, OPERATING_SEARCH);
    assert_true(rig_set(seat.rig, CTL_RIT, 100));
    seat_enter("g0yyy");
    seat_enter("2");
    assert_int_equal(seat_logged(), 2);
    assert_int_equal(station_value(station(), CTL_RIT), 100);
}

/* All that has been keyed, once the keyer is done. */
static const char *on_air(void)
{
    const struct keyer *keyer = &station()->state.keyer;
    const char *text = "";
    while (transmit_busy(station())) {
        seat_pass_ms(20);
    }
    for (size_t i = 0; i < keyer->at; i++) {
        text = scratch_text("%s%s", text, keyer->symbols[i].text);
    }
    seat.seen = keyer->queued;
    return text;
}

static void answer(const char *call, int then_ms)
{
    operating_type(&seat.op, call);
    assert_true(seat_press_enter(1));
    seat_pass_ms(then_ms);
}

static void a_call_is_finished_while_it_goes_out(void **state)
{
    (void)state;
    answer("dl5x", 300);
    operating_type(&seat.op, "y");
    seat_pass_ms(200);
    operating_type(&seat.op, "z");
    assert_string_equal(on_air(), "DL5XYZ 5NN 001");
    assert_int_equal(station()->state.tx.serial, 1);
    assert_string_equal(seat_enter("tt7"), "TU N0CALL");
    assert_contains(scratch_read("log.adi"), "<CALL:6>DL5XYZ ");
}

static void a_message_is_not_carried_to_another_frequency(void **state)
{
    (void)state;
    seat_enter("");
    tune(14040000);
    answer("", 300);
    assert_false(operating_return(&seat.op, &seat.error));
    operating_type(&seat.op, "21040");
    assert_false(seat_press_enter(1));
    assert_contains(seat.error.text, "Not while a message goes out");
    seat_sent();
    assert_int_equal(tuning_freq(station()), 14040000);
    seat_enter("");
    assert_int_equal(tuning_freq(station()), 21040000);
}

static void an_earlier_contact_does_not_join_the_call_that_goes_out(void **state)
{
    (void)state;
    seat_enter("g0xxx");
    seat_enter("1");
    answer("dl5xyz", 100);
    assert_true(entry_edit_move(&seat.op, -1, &seat.error));
    assert_true(operating_press(&seat.op, PRESS_ANSWER, 1, &seat.error));
    operating_type(&seat.op, "t");
    assert_contains(on_air(), "DL5XYZ 5NN 002");
    assert_string_equal(seat.op.entry.call.text, "G0XXX");
}

static void one_that_is_finished_too_late_goes_out_before_the_thanks(void **state)
{
    (void)state;
    answer("dl5", 2600);
    operating_type(&seat.op, "xyz");
    assert_string_equal(on_air(), "DL5 5NN 001");
    assert_string_equal(seat_enter("7"), "DL5XYZ TU N0CALL");
    seat_enter("dl6");
    assert_string_equal(seat_enter("dl6xyz 8"), "DL6XYZ TU N0CALL");
}

static void typing_after_a_stop_keys_nothing(void **state)
{
    (void)state;
    answer("dl5", 300);
    station_stop(station());
    operating_type(&seat.op, "xyz");
    seat_pass_ms(1000);
    assert_false(transmit_active(station()));
    assert_int_equal(station()->state.tx.serial, 1);
    assert_string_equal(seat.op.entry.call.text, "DL5XYZ");
}

static void an_exchange_can_still_be_typed_ahead(void **state)
{
    (void)state;
    answer("dl5xyz", 300);
    operating_type(&seat.op, " tt7");
    assert_string_equal(on_air(), "DL5XYZ 5NN 001");
    assert_string_equal(seat.op.entry.received.values[1].text, "TT7");
}

static void typing_replaces_a_query_that_has_been_sent(void **state)
{
    (void)state;
    assert_string_equal(seat_enter("dl5?"), "DL5?");
    assert_string_equal(seat_enter("xyz"), "DL5XYZ 5NN 001");
    operating_cancel(&seat.op);
    assert_string_equal(seat_enter("d?5x?z"), "D?5X?Z");
    assert_string_equal(seat_enter("l"), "DL5X?Z");
    assert_string_equal(seat_enter("y"), "DL5XYZ 5NN 001");
    operating_cancel(&seat.op);
    seat_enter("dl5?");
    assert_string_equal(seat_enter("dl5xyz"), "DL5XYZ 5NN 001");
    operating_cancel(&seat.op);
    seat.op.enter_sends = false;
    seat_enter("dl5?");
    seat_enter("xyz");
    assert_string_equal(seat.op.entry.call.text, "DL5XYZ");
}

static void enter_does_not_call_a_dupe(void **state)
{
    (void)state;
    operating_switch(&seat.op, OPERATING_SEARCH);
    seat_enter("g0xxx");
    seat_enter("1");
    operating_type(&seat.op, "g0xxx");
    assert_false(seat_press_enter(1));
    assert_contains(seat.error.text, "G0XXX is a dupe");
    assert_string_equal(seat_sent(), "");
    assert_string_equal(seat_play("my-call"), "N0CALL");
    assert_string_equal(seat_enter(" 2"), "5NN 002");
    tune(7010000);
    assert_string_equal(seat_enter("g0xxx"), "N0CALL");
}

static const char *press(const char *typed, enum operating_key key)
{
    operating_type(&seat.op, typed);
    assert_true(operating_press(&seat.op, key, 1, &seat.error) && seat_finish_logging());
    return seat_sent();
}

static const char *repeat(void)
{
    assert_true(operating_repeat(&seat.op, &seat.error));
    return seat_sent();
}

static void answer_thank_and_repeat(void **state)
{
    (void)state;
    seat.op.enter_sends = false;
    assert_false(operating_repeat(&seat.op, &seat.error));
    assert_string_equal(press("g0xx", PRESS_ANSWER), "G0XX 5NN 001");
    assert_string_equal(repeat(), "G0XX 5NN 001");
    assert_false(operating_press(&seat.op, PRESS_THANK, 1, &seat.error));
    assert_string_equal(press("5 x", PRESS_THANK), "G0XXX TU N0CALL");
    assert_string_equal(repeat(), "G0XXX TU N0CALL");
    assert_int_equal(seat_logged(), 1);

    assert_true(rig_set(seat.rig, CTL_MODE_A, MODE_USB));
    assert_string_equal(press("g0yyy", PRESS_ANSWER), "");
    assert_string_equal(press("6", PRESS_THANK), "");
    assert_int_equal(seat_logged(), 2);
}

static void messages_can_take_the_exchange_apart(void **state)
{
    (void)state;
    seat_choose("arrl-ss-cw", "A  73 MDC");
    assert_true(cw_message_set(&seat.contest_log.messages, OPERATING_RUN, "exchange",
                               "{exchange3} {exchange1} {exchange2}", &seat.error));
    assert_string_equal(seat_play("exchange"), "MDC A 73");
    seat_choose("arrl-ss-cw", "A 73");
    assert_false(operating_repeat(&seat.op, &seat.error));
    assert_contains(seat.error.text, "needs a third word");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        seat_test(short_numbers_are_kilohertz_within_the_band),
        seat_test(a_mode_in_the_call_field_changes_it_and_sends_nothing),
        seat_test(run_and_search_follow_the_dial),
        seat_test(a_cq_after_tuning_away_is_that_of_the_run),
        seat_test(passing_where_no_cq_was_called_starts_no_run),
        seat_test(rit_is_cleared_by_a_run_contact_only),
        seat_test(a_call_is_finished_while_it_goes_out),
        seat_test(one_that_is_finished_too_late_goes_out_before_the_thanks),
        seat_test(a_message_is_not_carried_to_another_frequency),
        seat_test(an_earlier_contact_does_not_join_the_call_that_goes_out),
        seat_test(typing_after_a_stop_keys_nothing),
        seat_test(an_exchange_can_still_be_typed_ahead),
        seat_test(typing_replaces_a_query_that_has_been_sent),
        seat_test(enter_does_not_call_a_dupe),
        seat_test(answer_thank_and_repeat),
        seat_test(messages_can_take_the_exchange_apart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
