/* What Enter and the message keys send and log, on a simulated clock. */
#include "support/check.h"

#include <stdio.h>

#include "contest/entry/auto_cq.h"
#include "support/operating_seat.h"

static void a_run_with_a_corrected_call(void **state)
{
    (void)state;
    assert_string_equal(seat_enter(""), "CQ TEST N0CALL N0CALL");
    assert_string_equal(seat_enter("g0x?"), "G0X?");
    operating_erase(&seat.op, -1);
    assert_string_equal(seat_enter("x"), "G0XX 5NN 001");
    assert_string_equal(seat_enter(""), "AGN?");
    assert_string_equal(seat_enter("1tn x"), "G0XXX TU N0CALL");
    assert_contains(scratch_read("log.adi"), "<CALL:5>G0XXX ");
    assert_contains(scratch_read("log.adi"), "<SRX:3>109 ");
    assert_string_equal(seat_play("exchange"), "5NN 001");
    assert_string_equal(seat_enter("g0yyy 7"), "G0YYY 5NN 002");
    assert_string_equal(seat_enter(""), "TU N0CALL");
    assert_int_equal(seat_logged(), 2);
}

static void message_keys_mixed_with_enter_keep_the_sequence(void **state)
{
    (void)state;
    operating_type(&seat.op, "g0xxx");
    seat_play("their-call");
    seat_play("exchange");
    assert_string_equal(seat_enter(" 5"), "TU N0CALL");

    assert_string_equal(seat_enter("g0yyy"), "G0YYY 5NN 002");
    seat_play("tu");
    seat_play("again");
    assert_string_equal(seat_enter("6"), "TU N0CALL");

    seat_enter("g0zzz");
    operating_type(&seat.op, "7");
    seat_play("tu");
    assert_string_equal(seat_enter(""), "");
    assert_int_equal(seat_logged(), 3);
}

static void search_and_pounce(void **state)
{
    (void)state;
    operating_switch(&seat.op, OPERATING_SEARCH);
    assert_string_equal(seat_enter("g0xxx"), "N0CALL");
    assert_string_equal(seat_enter(""), "N0CALL");
    assert_string_equal(seat_enter(" 12"), "5NN 001");

    operating_type(&seat.op, "g0yyy 13");
    seat_play("my-call");
    seat_play("exchange");
    assert_string_equal(seat_enter(""), "");
    assert_int_equal(seat_logged(), 2);

    seat_play("my-call");
    assert_true(rig_set(seat.rig, CTL_FREQ_A, 14030000));
    seat_pass_ms(20);
    assert_string_equal(seat_enter("g0zzz 14"), "N0CALL");
    assert_true(operating_return(&seat.op, &seat.error));
    assert_int_equal(tuning_freq(&seat.rig->station), 14025000);
    assert_int_equal(seat.op.style, OPERATING_RUN);
}

static void an_exchange_that_was_stopped_is_sent_again(void **state)
{
    (void)state;
    operating_type(&seat.op, "g0xxx");
    assert_true(seat_press_enter(1));
    seat_queued();
    seat_pass_ms(500);
    station_stop(&seat.rig->station);
    seat_pass_ms(1000);
    assert_string_equal(seat_enter(""), "G0XXX 5NN 001");
}

static void a_bad_exchange_sends_and_logs_nothing(void **state)
{
    (void)state;
    seat_enter("g0xxx");
    operating_type(&seat.op, "1x");
    assert_false(seat_press_enter(1));
    assert_contains(seat.error.text, "'1X' will not do for Nr");
    assert_string_equal(seat_sent(), "");
    assert_int_equal(seat_logged(), 0);
}

static void no_thanks_for_a_contact_that_is_not_in_the_file(void **state)
{
    (void)state;
    seat_enter("g0xxx");
    scratch_write("log.adi", "");
    operating_type(&seat.op, "1");
    assert_false(seat_press_enter(1));
    assert_string_equal(seat_sent(), "");
    assert_string_equal(seat.op.entry.call.text, "G0XXX");
    assert_int_equal(seat.contest_log.next_serial, 1);
}

static void keys_that_are_typed_ahead_are_sent_after_the_thanks(void **state)
{
    (void)state;
    seat_enter("g0xxx");
    operating_type(&seat.op, "1");
    assert_true(operating_press(&seat.op, PRESS_ENTER, 1, &seat.error));
    operating_type(&seat.op, "g0yyy");
    assert_true(operating_press(&seat.op, PRESS_ENTER, 1, &seat.error));
    assert_string_equal(seat_queued(), "");
    assert_true(seat_finish_logging());
    assert_string_equal(seat_sent(), "TU N0CALL G0YYY 5NN 002");
}

static void thanks_that_wait_for_the_disk_do_not_outlast_a_stop_or_a_long_wait(void **state)
{
    (void)state;
    for (size_t round = 0; round < 2; round++) {
        seat_enter(round == 0 ? "g0xxx" : "g0yyy");
        operating_type(&seat.op, "1");
        assert_true(operating_press(&seat.op, PRESS_ENTER, 1, &seat.error));
        if (round == 0) {
            station_stop(&seat.rig->station);
        }
        seat_pass_ms(round == 0 ? 200 : 2100);
        assert_true(seat_finish_logging());
        assert_string_equal(seat_sent(), "");
        assert_int_equal(seat_logged(), round + 1);
    }
    assert_contains(seat.rig->notices.data,
                    "G0YYY is not in the file yet. The message is not sent.");
}

static void begin_logging(const char *typed)
{
    operating_type(&seat.op, typed);
    assert_true(operating_log(&seat.op, 1, &seat.error));
}

static void a_second_contact_does_not_let_the_thanks_wait_longer(void **state)
{
    (void)state;
    seat_enter("g0xxx");
    operating_type(&seat.op, "1");
    assert_true(operating_press(&seat.op, PRESS_ENTER, 1, &seat.error));
    seat_pass_ms(1500);
    begin_logging("g0yyy 2");
    seat_pass_ms(1500);
    assert_true(seat_finish_logging());
    assert_string_equal(seat_sent(), "");
    assert_int_equal(seat_logged(), 2);
}

/* Writing fails while the log does not have its name. */
static void rename_log(const char *from, const char *to)
{
    assert_int_equal(rename(scratch_path(from), scratch_path(to)), 0);
}

static void two_contacts_that_fail_together_come_back_in_their_order(void **state)
{
    (void)state;
    rename_log("log.adi", "away.adi");
    begin_logging("g0xxx 1");
    begin_logging("g0yyy 2");
    assert_false(seat_finish_logging());
    assert_int_equal(seat.contest_log.next_serial, 1);
    assert_string_equal(seat.op.entry.call.text, "G0XXX");
    rename_log("away.adi", "log.adi");
    begin_logging("");
    operating_wipe(&seat.op);
    assert_string_equal(seat.op.entry.call.text, "G0YYY");
    begin_logging("");
    assert_true(seat_finish_logging());
    assert_int_equal(seat_logged(), 2);
    assert_int_equal(seat.contest_log.log->book.rows[1].contact.serial, 2);
}

static void no_contact_is_logged_past_a_failure_that_is_not_yet_reported(void **state)
{
    (void)state;
    rename_log("log.adi", "away.adi");
    begin_logging("g0xxx 1");
    while (logfile_appending(seat.contest_log.log)) {
        loop_turn(&seat.loop);
    }
    rename_log("away.adi", "log.adi");
    operating_type(&seat.op, "g0yyy 2");
    operating_log(&seat.op, 1, &seat.error);
    assert_false(seat_finish_logging());
    assert_string_equal(seat.op.entry.call.text, "G0XXX");
    assert_string_equal(seat.op.wiped.entry.call.text, "G0YYY");
    assert_int_equal(seat_logged(), 0);
}

static void on_phone_enter_only_moves_on_and_logs(void **state)
{
    (void)state;
    assert_true(rig_set(seat.rig, CTL_MODE_A, MODE_USB));
    seat_enter("14200");
    seat_enter("");
    seat_enter("g0xxx");
    assert_int_equal(seat_logged(), 0);
    seat_enter("5");
    assert_int_equal(seat.rig->station.state.tx.serial, 0);
    assert_contains(scratch_read("log.adi"),
                    "<FREQ:9>14.200000 <MODE:3>SSB <SUBMODE:3>USB <RST_SENT:2>59 ");
}

static void start_auto_cq(void)
{
    assert_true(auto_cq_start(&seat.op, &seat.error));
    assert_string_equal(seat_sent(), "CQ TEST N0CALL N0CALL");
    seat_pass_ms(2500);
    assert_string_equal(seat_queued(), "");
}

static void expect_no_more_calls(void)
{
    seat_pass_ms(10000);
    assert_string_equal(seat_queued(), "");
    assert_int_equal(seat.op.auto_cq.left, 0);
}

static void auto_cq_repeats_until_anything_happens(void **state)
{
    (void)state;
    start_auto_cq();
    seat_pass_ms(1000);
    assert_string_equal(seat_sent(), "CQ TEST N0CALL N0CALL");
    auto_cq_key_pressed(&seat.op);
    expect_no_more_calls();

    start_auto_cq();
    station_stop(&seat.rig->station);
    expect_no_more_calls();

    start_auto_cq();
    assert_true(rig_set(seat.rig, CTL_FREQ_A, 14026000));
    expect_no_more_calls();
}

static void auto_cq_ends_by_itself(void **state)
{
    (void)state;
    assert_true(cw_message_set(&seat.contest_log.messages, OPERATING_RUN, "cq", "E", &seat.error));
    assert_true(auto_cq_start(&seat.op, &seat.error));
    seat_pass_ms(AUTO_CQ_LIMIT * 5000);
    assert_int_equal(seat.rig->station.state.tx.serial, AUTO_CQ_LIMIT);
    assert_contains(buf_text(&seat.rig->notices), "Auto-CQ has ended");
}

static void the_rate_counts_the_last_hour(void **state)
{
    (void)state;
    static const int64_t now_s = 1797777120;
    static const int ages_s[] = {4000, 1800, 600, 60};
    for (size_t i = 0; i < COUNT_OF(ages_s); i++) {
        operating_type(&seat.op, "g0xxx 1");
        assert_true(operating_log(&seat.op, now_s - ages_s[i], &seat.error) &&
                    seat_finish_logging());
    }
    struct logbook_rate rate = logbook_rate(&seat.contest_log.log->book, now_s);
    assert_int_equal(rate.last_hour, 3);
    assert_int_equal(rate.last_ten, 4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        seat_test(a_run_with_a_corrected_call),
        seat_test(message_keys_mixed_with_enter_keep_the_sequence),
        seat_test(search_and_pounce),
        seat_test(an_exchange_that_was_stopped_is_sent_again),
        seat_test(a_bad_exchange_sends_and_logs_nothing),
        seat_test(no_thanks_for_a_contact_that_is_not_in_the_file),
        seat_test(keys_that_are_typed_ahead_are_sent_after_the_thanks),
        seat_test(thanks_that_wait_for_the_disk_do_not_outlast_a_stop_or_a_long_wait),
        seat_test(a_second_contact_does_not_let_the_thanks_wait_longer),
        seat_test(two_contacts_that_fail_together_come_back_in_their_order),
        seat_test(no_contact_is_logged_past_a_failure_that_is_not_yet_reported),
        seat_test(on_phone_enter_only_moves_on_and_logs),
        seat_test(auto_cq_repeats_until_anything_happens),
        seat_test(auto_cq_ends_by_itself),
        seat_test(the_rate_counts_the_last_hour),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
