/* The bridge's timing of Morse edges, on a simulated clock. */
#include "support/check.h"

#include "port/ssh/edge_player.h"

/* The bridge's clock is this far ahead of the console's, the quickest way through the link added.
 */
#define AHEAD_MS 5000
#define PLAYED_MS (AHEAD_MS + 200)

static struct edge_player synchronised(void)
{
    struct edge_player player = {0};
    static const int delays_ms[] = {20, 0, 45};
    for (size_t i = 0; i < COUNT_OF(delays_ms); i++) {
        edge_player_note_clock(&player, 0, (AHEAD_MS + delays_ms[i]) * US_PER_MS);
    }
    return player;
}

static bool add(struct edge_player *player, int64_t due_ms, int64_t length_ms, int64_t delay_ms)
{
    const struct frame_edge edge = {.timing = {due_ms * US_PER_MS, length_ms * US_PER_MS, 30000}};
    return edge_player_add(player, &edge, (due_ms + AHEAD_MS + delay_ms) * US_PER_MS);
}

static enum edge_player_step take(struct edge_player *player, int64_t now_ms)
{
    struct frame_edge edge;
    return edge_player_take(player, now_ms * US_PER_MS, &edge);
}

static void edges_keep_their_spacing_whatever_their_delay(void **state)
{
    (void)state;
    static const int due_ms[] = {1000, 1060, 1120, 1300};
    struct edge_player player = synchronised();
    assert_true(add(&player, due_ms[0], 60, 90) && add(&player, due_ms[1], 0, 31) &&
                add(&player, due_ms[2], 180, 0) && add(&player, due_ms[3], 0, 200));
    for (size_t i = 0; i < COUNT_OF(due_ms); i++) {
        assert_int_equal(edge_player_next_us(&player), (due_ms[i] + PLAYED_MS) * US_PER_MS);
        assert_int_equal(take(&player, due_ms[i] + PLAYED_MS - 1), EDGE_PLAYER_WAIT);
        assert_int_equal(take(&player, due_ms[i] + PLAYED_MS), EDGE_PLAYER_PLAY);
    }
    assert_int_equal(edge_player_next_us(&player), NEVER);
}

static void a_missing_key_up_is_late_when_the_element_ends(void **state)
{
    (void)state;
    struct edge_player player = synchronised();
    assert_true(add(&player, 1000, 180, 0));
    assert_int_equal(take(&player, 1000 + PLAYED_MS), EDGE_PLAYER_PLAY);
    assert_int_equal(take(&player, 1179 + PLAYED_MS), EDGE_PLAYER_WAIT);
    assert_int_equal(take(&player, 1180 + PLAYED_MS), EDGE_PLAYER_LATE);
    edge_player_stop(&player);
    assert_int_equal(edge_player_next_us(&player), NEVER);
}

static void what_cannot_be_played_in_time_is_refused(void **state)
{
    (void)state;
    struct edge_player player = synchronised();
    assert_false(add(&player, 1000, 60, 201));
    assert_false(add(&player, 1000, 60, -2000));
    for (int i = 0; i < EDGE_PLAYER_CAPACITY; i++) {
        assert_true(add(&player, 1000 + i, 0, 0));
    }
    assert_false(add(&player, 1100, 0, 0));
    assert_int_equal(take(&player, 1031 + PLAYED_MS), EDGE_PLAYER_LATE);
}

static void a_long_stall_does_not_pass_for_the_usual_delay(void **state)
{
    (void)state;
    struct edge_player player = synchronised();
    int64_t end_us = AHEAD_MS * US_PER_MS + FRAME_DEAD_US;
    for (int64_t sent_us = 0; sent_us <= 5 * US_PER_S; sent_us += FRAME_PING_US) {
        edge_player_note_clock(&player, sent_us, end_us);
    }
    assert_int_equal(edge_player_held_us(&player, 5 * US_PER_S, end_us), US_PER_S);
}

static void an_hours_message_follows_a_drifting_clock(void **state)
{
    (void)state;
    struct edge_player player = synchronised();
    for (int64_t due_ms = 0; due_ms < 3600000; due_ms += 250) {
        int64_t drift_ms = due_ms / 10000;
        edge_player_note_clock(&player, due_ms * US_PER_MS,
                               (due_ms + AHEAD_MS + drift_ms) * US_PER_MS);
        assert_true(add(&player, due_ms, 0, drift_ms + 150));
        assert_int_equal(take(&player, edge_player_next_us(&player) / US_PER_MS + 1),
                         EDGE_PLAYER_PLAY);
    }
}

static void an_edge_is_read_from_its_literal_bytes(void **state)
{
    (void)state;
    uint8_t payload[24 + FRAME_EDGE_LIMIT + 1] =
        "\0\0\0\1\0\0\0\2\0\0\0\0\0\0\xea\x60\0\0\0\0\0\0\x75\x30Q1\r";
    struct frame_edge edge;
    for (size_t length = 0; length <= sizeof payload; length++) {
        assert_int_equal(frame_read_edge(&(struct frame){'E', payload, length}, &edge),
                         length >= 24 && length < sizeof payload);
    }
    assert_true(frame_read_edge(&(struct frame){'E', payload, 27}, &edge));
    assert_int_equal(edge.timing.due_us, 0x100000002);
    assert_int_equal(edge.timing.length_us, 60000);
    assert_int_equal(edge.timing.tolerance_us, 30000);
    assert_int_equal(edge.length, 3);
    assert_memory_equal(edge.bytes, "Q1\r", 3);
    payload[0] = 0x80;
    assert_false(frame_read_edge(&(struct frame){'E', payload, 27}, &edge));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(edges_keep_their_spacing_whatever_their_delay),
        cmocka_unit_test(a_missing_key_up_is_late_when_the_element_ends),
        cmocka_unit_test(what_cannot_be_played_in_time_is_refused),
        cmocka_unit_test(a_long_stall_does_not_pass_for_the_usual_delay),
        cmocka_unit_test(an_hours_message_follows_a_drifting_clock),
        cmocka_unit_test(an_edge_is_read_from_its_literal_bytes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
