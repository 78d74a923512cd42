/* The keyer's timing, to the microsecond, on a simulated clock. */
#include "support/check.h"

#include "support/rig.h"

/* At 20 wpm. */
#define DOT_US INT64_C(60000)

static struct rig *rig_with_line(void)
{
    struct rig *rig = rig_start("jupiter");
    rig->station.state.options.has_line[LINE_KEY] = true;
    return rig;
}

static void send(struct rig *rig, const char *text, enum keyer_join join)
{
    struct error error;
    if (!station_send(&rig->station, text, join, &(struct tx_owner){0}, &error)) {
        fail_msg("%s", error.text);
    }
}

static void finish(struct rig *rig)
{
    for (int64_t end_us = rig->now_us + 600 * US_PER_S; transmit_busy(&rig->station);
         rig_step(rig, end_us)) {
        assert_true(rig->now_us < end_us);
    }
    assert_true(rig_settle(rig));
}

/* `lengths` are marks and gaps in turn, in tenths of a dot at 20 wpm. */
static void assert_rhythm(const struct rig *rig, const int *lengths, size_t count)
{
    const struct rig_edge *edges = rig->edges[LINE_KEY];
    assert_int_equal(rig->edge_count[LINE_KEY], count + 1);
    for (size_t i = 0; i < count; i++) {
        assert_int_equal(edges[i].down, i % 2 == 0);
        assert_int_equal(edges[i + 1].at_us - edges[i].at_us, lengths[i] * DOT_US / 10);
    }
}

#define RHYTHM(...) (const int[]){__VA_ARGS__}, sizeof((const int[]){__VA_ARGS__}) / sizeof(int)

static void check(const char *text, int64_t weight, const int *lengths, size_t count)
{
    struct rig *rig = rig_with_line();
    assert_true(rig_set(rig, CTL_WEIGHT, weight));
    send(rig, text, JOIN_WORD);
    finish(rig);
    assert_rhythm(rig, lengths, count);
    rig_destroy(rig);
}

static void elements_and_gaps_have_their_standard_lengths(void **state)
{
    (void)state;
    check("an e", 50, RHYTHM(10, 10, 30, 30, 30, 10, 10, 70, 10));
    check("<ar>", 50, RHYTHM(10, 10, 30, 10, 10, 10, 30, 10, 10));
    check("e<gap>e", 50, RHYTHM(10, 50, 10));
}

static void weight_moves_the_release_and_keeps_the_speed(void **state)
{
    (void)state;
    check("ae", 60, RHYTHM(12, 8, 32, 28, 12));
}

static void speed_marks_and_cut_numbers_apply_from_where_they_stand(void **state)
{
    (void)state;
    check("e<+20>e<-20>e<10>e", 50, RHYTHM(10, 30, 5, 15, 10, 30, 20));
    check("<cut>09", 50, RHYTHM(30, 30, 30, 10, 10));
}

static void a_new_speed_takes_effect_mid_message(void **state)
{
    (void)state;
    struct rig *rig = rig_with_line();
    send(rig, "tt", JOIN_WORD);
    rig_run_ms(rig, 300);
    assert_true(rig_set(rig, CTL_WPM, 400));
    finish(rig);
    assert_rhythm(rig, RHYTHM(30, 30, 15));
    rig_destroy(rig);
}

static void type_ahead_is_a_new_word_and_pieces_add_no_gap(void **state)
{
    (void)state;
    struct rig *rig = rig_with_line();
    send(rig, "e", JOIN_WORD);
    send(rig, "t", JOIN_WORD);
    rig_run_ms(rig, 750); /* The last element is over, and its gap is not. */
    send(rig, "e", JOIN_TIGHT);
    finish(rig);
    assert_rhythm(rig, RHYTHM(10, 70, 30, 30, 10));
    rig_destroy(rig);
}

static void five_hundred_characters_do_not_drift(void **state)
{
    (void)state;
    char text[501] = "";
    memset(text, 'e', sizeof text - 1);
    struct rig *rig = rig_start("pegasus");
    rig->station.state.options.polls_continuously = true;
    assert_true(rig_set(rig, CTL_WPM, 600));
    send(rig, text, JOIN_WORD);
    while (!rig_on_air(rig)) {
        rig_step(rig, NEVER);
    }
    int64_t first_us = rig->now_us;
    while (rig_get(rig, "key-downs") < 500 && keyer_busy(&rig->station)) {
        rig_step(rig, NEVER);
    }
    assert_in_range(rig->now_us - first_us, 499 * 4 * 20000 - 1000, 499 * 4 * 20000 + 1000);
    finish(rig);
    assert_int_equal(rig_get(rig, "key-downs"), 500);
    rig_destroy(rig);
}

static void edges_do_not_wait_for_a_late_reply(void **state)
{
    (void)state;
    struct rig *rig = rig_start("pegasus");
    send(rig, "5", JOIN_WORD);
    rig_run_ms(rig, 30);
    rig_command(rig, "lose 2");
    rig_run_ms(rig, 9 * 60);
    assert_int_equal(rig_get(rig, "key-downs"), 5);
    assert_false(rig_on_air(rig));
    rig_destroy(rig);
}

static void a_stop_is_at_once_and_the_base_speed_is_back(void **state)
{
    (void)state;
    struct rig *rig = rig_with_line();
    send(rig, "<-10>tttt", JOIN_WORD);
    rig_run_ms(rig, 200);
    assert_true(rig->lines[LINE_KEY]);
    station_stop(&rig->station);
    assert_false(rig->lines[LINE_KEY]);
    rig->edge_count[LINE_KEY] = 0;
    send(rig, "e", JOIN_TIGHT);
    finish(rig);
    assert_rhythm(rig, RHYTHM(10));
    rig_destroy(rig);
}

static void ptt_leads_and_trails_the_key_line(void **state)
{
    (void)state;
    struct rig *rig = rig_with_line();
    rig->station.state.options.has_line[LINE_PTT] = true;
    rig->station.state.options.ptt_lead_us = 45000;
    rig->station.state.options.ptt_tail_us = 300000;
    send(rig, "e", JOIN_WORD);
    finish(rig);
    assert_int_equal(rig->edge_count[LINE_PTT], 2);
    assert_int_equal(rig->edges[LINE_KEY][0].at_us - rig->edges[LINE_PTT][0].at_us, 45000);
    assert_int_equal(rig->edges[LINE_PTT][1].at_us - rig->edges[LINE_KEY][1].at_us, 300000);
    rig_destroy(rig);
}

static void what_cannot_be_sent_is_refused_whole(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"cq %", "'%' has no Morse code"}, {"cq <99>", "'<99>'"}, {"a<b", "'<'"}};
    struct rig *rig = rig_start("jupiter");
    struct error error;
    assert_false(station_send(&rig->station, "cq", JOIN_WORD, &(struct tx_owner){0}, &error));
    assert_contains(error.text, "--key-port");
    rig->station.state.options.has_line[LINE_KEY] = true;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_false(
            station_send(&rig->station, cases[i][0], JOIN_WORD, &(struct tx_owner){0}, &error));
        assert_contains(error.text, cases[i][1]);
    }
    rig_run_ms(rig, 1000);
    assert_int_equal(rig->edge_count[LINE_KEY], 0);
    rig_destroy(rig);
}

static void a_stored_message_is_put_back(void **state)
{
    (void)state;
    char text[301] = "";
    memset(text, 'e', sizeof text - 1);
    struct rig *rig = rig_start("tx136");
    struct job job = {0};
    rig_command(rig, "message my beacon");
    send(rig, text, JOIN_WORD);
    finish(rig);
    assert_int_equal(rig_get(rig, "key-downs"), 300);
    assert_true(rig_job(rig, &job, &(struct radio_op){.kind = OP_GET_TEXT}));
    assert_string_equal(rig->station.state.radio.text, "my beacon");
    assert_int_equal(rig_get(rig, "flash-writes"), 0);
    station_release_job(&rig->station, &job);
    rig_destroy(rig);
}

static void a_message_that_a_freeze_cut_short_never_comes_back(void **state)
{
    (void)state;
    struct rig *rig = rig_with_line();
    struct error error;
    send(rig, "paris paris", JOIN_WORD);
    rig_run_ms(rig, 300);
    rig->frozen = true;
    assert_false(station_send(&rig->station, "t", JOIN_WORD, &(struct tx_owner){0}, &error));
    rig_run_ms(rig, 2000);
    rig->edge_count[LINE_KEY] = 0;
    send(rig, "e", JOIN_WORD);
    finish(rig);
    assert_rhythm(rig, RHYTHM(10));
    rig_destroy(rig);
}

static void taking_back_the_only_character_leaves_no_ptt(void **state)
{
    (void)state;
    struct rig *rig = rig_start("trx2-kenwood");
    rig->station.state.options.has_line[LINE_KEY] = true;
    for (int ms = 0; ms < 300; ms += 5) {
        send(rig, "e", JOIN_WORD);
        rig_run_ms(rig, ms);
        station_unsend(&rig->station);
        rig_run_ms(rig, 1500);
        assert_false(transmit_busy(&rig->station) || rig_on_air(rig));
    }
    rig_destroy(rig);
}

static void a_garbled_copy_of_the_stored_message_is_never_put_back(void **state)
{
    (void)state;
    struct rig *rig = rig_start("tx136");
    rig_command(rig, "message my beacon");
    send(rig, "e", JOIN_WORD);
    while (!memmem(buf_text(&rig->sent), rig->sent.length, "?M\r", 3)) {
        rig_step(rig, NEVER);
    }
    rig_command(rig, "lose 1");
    station_receive(&rig->station, (const uint8_t *)"=Mmy bacon\n\r", 12);
    rig_run_ms(rig, 8000);
    assert_contains(rig->notices.data, "two different readings");
    assert_null(memmem(rig->sent.data, rig->sent.length, "bacon", 5));
    rig_destroy(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(elements_and_gaps_have_their_standard_lengths),
        cmocka_unit_test(weight_moves_the_release_and_keeps_the_speed),
        cmocka_unit_test(speed_marks_and_cut_numbers_apply_from_where_they_stand),
        cmocka_unit_test(a_new_speed_takes_effect_mid_message),
        cmocka_unit_test(type_ahead_is_a_new_word_and_pieces_add_no_gap),
        cmocka_unit_test(five_hundred_characters_do_not_drift),
        cmocka_unit_test(edges_do_not_wait_for_a_late_reply),
        cmocka_unit_test(a_stop_is_at_once_and_the_base_speed_is_back),
        cmocka_unit_test(ptt_leads_and_trails_the_key_line),
        cmocka_unit_test(what_cannot_be_sent_is_refused_whole),
        cmocka_unit_test(a_stored_message_is_put_back),
        cmocka_unit_test(a_message_that_a_freeze_cut_short_never_comes_back),
        cmocka_unit_test(taking_back_the_only_character_leaves_no_ptt),
        cmocka_unit_test(a_garbled_copy_of_the_stored_message_is_never_put_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
