/* What Enter and the message keys send and log, on a simulated clock. */
#include "support/check.h"

#include <stdio.h>

#include "base/text.h"
#include "contest/auto_cq.h"
#include "support/rig.h"
#include "support/scratch.h"

static struct {
    struct loop loop;
    struct rig *rig;
    struct contest_log contest_log;
    struct operating op;
    struct error error;
    uint64_t seen;
} bench;

static bool open_log(const char *path)
{
    enum async_status status = ASYNC_WAIT;
    while ((status = contest_log_open(&bench.contest_log, path, false, &bench.loop,
                                      &bench.error)) == ASYNC_WAIT) {
        loop_turn(&bench.loop);
    }
    if (status == ASYNC_DONE) {
        contest_log_use_opened(&bench.contest_log, path);
    }
    return status == ASYNC_DONE;
}

static bool finish_logging(void)
{
    enum async_status status = ASYNC_WAIT;
    while ((status = operating_finish_logging(&bench.op, &bench.error)) == ASYNC_WAIT) {
        loop_turn(&bench.loop);
    }
    return status == ASYNC_DONE;
}

static bool press_enter(int64_t utc_s)
{
    return operating_press(&bench.op, PRESS_ENTER, utc_s, &bench.error) && finish_logging();
}

static int set_up(void **state)
{
    scratch_setup(state);
    memset(&bench, 0, sizeof bench);
    bench.rig = rig_start("pegasus");
    bench.contest_log = (struct contest_log){
        .station = &bench.rig->station,
        .callsign = {"N0CALL"},
        .contest = {"test", "TEST", .sent = {SENT_REPORT, SENT_SERIAL}, .sent_count = 2},
    };
    cw_message_add_usual(&bench.contest_log.messages);
    operating_init(&bench.op, &bench.contest_log);
    return !(rig_set(bench.rig, CTL_MODE_A, MODE_CW) && rig_set(bench.rig, CTL_FREQ_A, 14025000) &&
             contest_add_field(&bench.contest_log.contest, "RST", FIELD_REPORT, NULL, false,
                               &bench.error) &&
             contest_add_field(&bench.contest_log.contest, "Nr", FIELD_SERIAL, NULL, false,
                               &bench.error) &&
             open_log(scratch_path("log.adi")));
}

static int tear_down(void **state)
{
    operating_forget_unsaved(&bench.op);
    contest_log_close(&bench.contest_log, &bench.error);
    cw_message_free(&bench.contest_log.messages);
    rig_destroy(bench.rig);
    loop_free(&bench.loop);
    return scratch_teardown(state);
}

static void pass_ms(int ms)
{
    for (; ms > 0; ms -= 20) {
        rig_run_ms(bench.rig, 20);
        operating_tick(&bench.op, bench.rig->now_us);
    }
}

/* What has been given to the keyer since the last call. */
static const char *queued(void)
{
    const struct keyer *keyer = &bench.rig->station.state.keyer;
    char *text = scratch_text("%s", "");
    for (size_t i = keyer->count - (size_t)(keyer->queued - bench.seen); i < keyer->count; i++) {
        text = scratch_text("%s%s", text, keyer->symbols[i].text);
    }
    bench.seen = keyer->queued;
    return text_trim(text);
}

static const char *sent(void)
{
    const char *text = queued();
    while (transmit_busy(&bench.rig->station)) {
        pass_ms(20);
    }
    return text;
}

static const char *enter(const char *typed)
{
    operating_type(&bench.op, typed);
    assert_true(press_enter(1797777120));
    return sent();
}

static const char *play(const char *name)
{
    assert_true(operating_play(&bench.op, (const char *const[]){name, NULL}, &bench.error));
    return sent();
}

static size_t logged(void)
{
    return bench.contest_log.log->book.count;
}

static void a_run_with_a_corrected_call(void **state)
{
    (void)state;
    assert_string_equal(enter(""), "CQ TEST N0CALL N0CALL");
    assert_string_equal(enter("g0x?"), "G0X?");
    operating_erase(&bench.op, -1);
    assert_string_equal(enter("x"), "G0XX 5NN 001");
    assert_string_equal(enter(""), "AGN?");
    assert_string_equal(enter("1tn x"), "G0XXX TU N0CALL");
    assert_contains(scratch_read("log.adi"), "<CALL:5>G0XXX ");
    assert_contains(scratch_read("log.adi"), "<SRX:3>109 ");
    assert_string_equal(play("exchange"), "5NN 001");
    assert_string_equal(enter("g0yyy 7"), "G0YYY 5NN 002");
    assert_string_equal(enter(""), "TU N0CALL");
    assert_int_equal(logged(), 2);
}

static void message_keys_mixed_with_enter_keep_the_sequence(void **state)
{
    (void)state;
    operating_type(&bench.op, "g0xxx");
    play("their-call");
    play("exchange");
    assert_string_equal(enter(" 5"), "TU N0CALL");

    assert_string_equal(enter("g0yyy"), "G0YYY 5NN 002");
    play("tu");
    play("again");
    assert_string_equal(enter("6"), "TU N0CALL");

    enter("g0zzz");
    operating_type(&bench.op, "7");
    play("tu");
    assert_string_equal(enter(""), "");
    assert_int_equal(logged(), 3);
}

static void search_and_pounce(void **state)
{
    (void)state;
    operating_switch(&bench.op, OPERATING_SEARCH);
    assert_string_equal(enter("g0xxx"), "N0CALL");
    assert_string_equal(enter(""), "N0CALL");
    assert_string_equal(enter(" 12"), "5NN 001");

    operating_type(&bench.op, "g0yyy 13");
    play("my-call");
    play("exchange");
    assert_string_equal(enter(""), "");
    assert_int_equal(logged(), 2);

    play("my-call");
    assert_true(rig_set(bench.rig, CTL_FREQ_A, 14030000));
    pass_ms(20);
    assert_string_equal(enter("g0zzz 14"), "N0CALL");
    assert_true(operating_return(&bench.op, &bench.error));
    assert_int_equal(tuning_freq(&bench.rig->station), 14025000);
    assert_int_equal(bench.op.style, OPERATING_RUN);
}

static void an_exchange_that_was_stopped_is_sent_again(void **state)
{
    (void)state;
    operating_type(&bench.op, "g0xxx");
    assert_true(press_enter(1));
    queued();
    pass_ms(500);
    station_stop(&bench.rig->station);
    pass_ms(1000);
    assert_string_equal(enter(""), "G0XXX 5NN 001");
}

static void a_bad_exchange_sends_and_logs_nothing(void **state)
{
    (void)state;
    enter("g0xxx");
    operating_type(&bench.op, "1x");
    assert_false(press_enter(1));
    assert_contains(bench.error.text, "'1X' will not do for Nr");
    assert_string_equal(sent(), "");
    assert_int_equal(logged(), 0);
}

static void no_thanks_for_a_contact_that_is_not_in_the_file(void **state)
{
    (void)state;
    enter("g0xxx");
    scratch_write("log.adi", "");
    operating_type(&bench.op, "1");
    assert_false(press_enter(1));
    assert_string_equal(sent(), "");
    assert_string_equal(bench.op.entry.call.text, "G0XXX");
    assert_int_equal(bench.contest_log.next_serial, 1);
}

static void keys_that_are_typed_ahead_are_sent_after_the_thanks(void **state)
{
    (void)state;
    enter("g0xxx");
    operating_type(&bench.op, "1");
    assert_true(operating_press(&bench.op, PRESS_ENTER, 1, &bench.error));
    operating_type(&bench.op, "g0yyy");
    assert_true(operating_press(&bench.op, PRESS_ENTER, 1, &bench.error));
    assert_string_equal(queued(), "");
    assert_true(finish_logging());
    assert_string_equal(sent(), "TU N0CALL G0YYY 5NN 002");
}

static void thanks_that_wait_for_the_disk_do_not_outlast_a_stop_or_a_long_wait(void **state)
{
    (void)state;
    for (size_t round = 0; round < 2; round++) {
        enter(round == 0 ? "g0xxx" : "g0yyy");
        operating_type(&bench.op, "1");
        assert_true(operating_press(&bench.op, PRESS_ENTER, 1, &bench.error));
        if (round == 0) {
            station_stop(&bench.rig->station);
        }
        pass_ms(round == 0 ? 200 : 2100);
        assert_true(finish_logging());
        assert_string_equal(sent(), "");
        assert_int_equal(logged(), round + 1);
    }
    assert_contains(bench.rig->notices.data,
                    "G0YYY is not in the file yet. The message is not sent.");
}

static void begin_logging(const char *typed)
{
    operating_type(&bench.op, typed);
    assert_true(operating_log(&bench.op, 1, &bench.error));
}

static void a_second_contact_does_not_let_the_thanks_wait_longer(void **state)
{
    (void)state;
    enter("g0xxx");
    operating_type(&bench.op, "1");
    assert_true(operating_press(&bench.op, PRESS_ENTER, 1, &bench.error));
    pass_ms(1500);
    begin_logging("g0yyy 2");
    pass_ms(1500);
    assert_true(finish_logging());
    assert_string_equal(sent(), "");
    assert_int_equal(logged(), 2);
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
    assert_false(finish_logging());
    assert_int_equal(bench.contest_log.next_serial, 1);
    assert_string_equal(bench.op.entry.call.text, "G0XXX");
    rename_log("away.adi", "log.adi");
    begin_logging("");
    operating_wipe(&bench.op);
    assert_string_equal(bench.op.entry.call.text, "G0YYY");
    begin_logging("");
    assert_true(finish_logging());
    assert_int_equal(logged(), 2);
    assert_int_equal(bench.contest_log.log->book.rows[1].contact.serial, 2);
}

static void no_contact_is_logged_past_a_failure_that_is_not_yet_reported(void **state)
{
    (void)state;
    rename_log("log.adi", "away.adi");
    begin_logging("g0xxx 1");
    while (logfile_appending(bench.contest_log.log)) {
        loop_turn(&bench.loop);
    }
    rename_log("away.adi", "log.adi");
    operating_type(&bench.op, "g0yyy 2");
    operating_log(&bench.op, 1, &bench.error);
    assert_false(finish_logging());
    assert_string_equal(bench.op.entry.call.text, "G0XXX");
    assert_string_equal(bench.op.wiped.entry.call.text, "G0YYY");
    assert_int_equal(logged(), 0);
}

static void on_phone_enter_only_moves_on_and_logs(void **state)
{
    (void)state;
    assert_true(rig_set(bench.rig, CTL_MODE_A, MODE_USB));
    enter("14200");
    enter("");
    enter("g0xxx");
    assert_int_equal(logged(), 0);
    enter("5");
    assert_int_equal(bench.rig->station.state.tx.serial, 0);
    assert_contains(scratch_read("log.adi"),
                    "<FREQ:9>14.200000 <MODE:3>SSB <SUBMODE:3>USB <RST_SENT:2>59 ");
}

static void start_auto_cq(void)
{
    assert_true(auto_cq_start(&bench.op, &bench.error));
    assert_string_equal(sent(), "CQ TEST N0CALL N0CALL");
    pass_ms(2500);
    assert_string_equal(queued(), "");
}

static void expect_no_more_calls(void)
{
    pass_ms(10000);
    assert_string_equal(queued(), "");
    assert_int_equal(bench.op.auto_cq.left, 0);
}

static void auto_cq_repeats_until_anything_happens(void **state)
{
    (void)state;
    start_auto_cq();
    pass_ms(1000);
    assert_string_equal(sent(), "CQ TEST N0CALL N0CALL");
    auto_cq_key_pressed(&bench.op);
    expect_no_more_calls();

    start_auto_cq();
    station_stop(&bench.rig->station);
    expect_no_more_calls();

    start_auto_cq();
    assert_true(rig_set(bench.rig, CTL_FREQ_A, 14026000));
    expect_no_more_calls();
}

static void auto_cq_ends_by_itself(void **state)
{
    (void)state;
    assert_true(
        cw_message_set(&bench.contest_log.messages, OPERATING_RUN, "cq", "E", &bench.error));
    assert_true(auto_cq_start(&bench.op, &bench.error));
    pass_ms(AUTO_CQ_LIMIT * 5000);
    assert_int_equal(bench.rig->station.state.tx.serial, AUTO_CQ_LIMIT);
    assert_contains(buf_text(&bench.rig->notices), "Auto-CQ has ended");
}

static void the_rate_counts_the_last_hour(void **state)
{
    (void)state;
    static const int64_t now_s = 1797777120;
    static const int ages_s[] = {4000, 1800, 600, 60};
    for (size_t i = 0; i < COUNT_OF(ages_s); i++) {
        operating_type(&bench.op, "g0xxx 1");
        assert_true(operating_log(&bench.op, now_s - ages_s[i], &bench.error) && finish_logging());
    }
    struct logbook_rate rate = logbook_rate(&bench.contest_log.log->book, now_s);
    assert_int_equal(rate.last_hour, 3);
    assert_int_equal(rate.last_ten, 4);
}

#define bench_test(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        bench_test(a_run_with_a_corrected_call),
        bench_test(message_keys_mixed_with_enter_keep_the_sequence),
        bench_test(search_and_pounce),
        bench_test(an_exchange_that_was_stopped_is_sent_again),
        bench_test(a_bad_exchange_sends_and_logs_nothing),
        bench_test(no_thanks_for_a_contact_that_is_not_in_the_file),
        bench_test(keys_that_are_typed_ahead_are_sent_after_the_thanks),
        bench_test(thanks_that_wait_for_the_disk_do_not_outlast_a_stop_or_a_long_wait),
        bench_test(a_second_contact_does_not_let_the_thanks_wait_longer),
        bench_test(two_contacts_that_fail_together_come_back_in_their_order),
        bench_test(no_contact_is_logged_past_a_failure_that_is_not_yet_reported),
        bench_test(on_phone_enter_only_moves_on_and_logs),
        bench_test(auto_cq_repeats_until_anything_happens),
        bench_test(auto_cq_ends_by_itself),
        bench_test(the_rate_counts_the_last_hour),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
