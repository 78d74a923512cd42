/* Typing told from bursts, on a simulated clock. */
#include "support/check.h"

#include "base/text.h"
#include "ui/input/burst.h"
#include "ui/terminal/key_decoder.h"

/* After a pause, bytes that come a fixed time apart. */
struct stretch {
    int pause_ms;
    const char *bytes;
    int gap_ms;
};

struct bench {
    struct key_decoder keys;
    struct burst burst;
    struct buf paces;
    int64_t now_us;
};

static void take_judged(struct bench *bench)
{
    enum pace pace;
    while (burst_oldest(&bench->burst) &&
           (pace = burst_judge(&bench->burst, bench->keys.input.length > 0, bench->now_us)) !=
               PACE_UNDECIDED) {
        burst_take(&bench->burst);
        buf_add_char(&bench->paces, pace == PACE_TYPED ? 't' : 'B');
    }
}

static void pass(struct bench *bench, int ms)
{
    for (int i = 0; i < ms; i++) {
        bench->now_us += US_PER_MS;
        take_judged(bench);
    }
}

static void receive(struct bench *bench, char byte)
{
    struct keystroke stroke = {0};
    struct buf bytes = {0};
    key_decoder_feed(&bench->keys, &byte, 1, bench->now_us);
    int64_t first_us = bench->keys.first_us;
    while (key_decoder_next(&bench->keys, bench->now_us, &stroke.key, &bytes) == KEYS_KEY) {
        text_copy(stroke.bytes, sizeof stroke.bytes, buf_text(&bytes));
        burst_add(&bench->burst, &stroke, first_us, bench->now_us);
        take_judged(bench);
    }
    buf_free(&bytes);
}

/* `expected` has a letter for each key: t(yped) or B(urst). */
static void assert_paces(int rate_bps, const struct stretch *stretches, const char *expected)
{
    struct bench bench = {
        .keys.piece_us = 300 * US_PER_MS, .burst.rate_bps = rate_bps, .now_us = 100 * US_PER_S};
    for (const struct stretch *stretch = stretches; stretch->bytes; stretch++) {
        for (const char *at = stretch->bytes; *at; at++) {
            pass(&bench, at == stretch->bytes ? stretch->pause_ms : stretch->gap_ms);
            receive(&bench, *at);
        }
    }
    pass(&bench, 1000);
    assert_string_equal(buf_text(&bench.paces), expected);
    buf_free(&bench.paces);
    key_decoder_free(&bench.keys);
}

#define INPUT(...) ((const struct stretch[]){__VA_ARGS__, {0}})

static void a_fast_typist_is_typing(void **state)
{
    (void)state;
    assert_paces(0, INPUT({0, "ptt on\r", 40}), "ttttttt");
    assert_paces(9600, INPUT({0, "\024", 0}), "t");
    assert_paces(1200, INPUT({0, "\033[20~", 8}), "t");
}

static void a_burst_includes_its_first_key_at_any_rate(void **state)
{
    (void)state;
    static const int rates[] = {300, 1200, 9600, 115200};
    for (size_t i = 0; i < COUNT_OF(rates); i++) {
        assert_paces(rates[i], INPUT({0, "Thanks", 10000 / rates[i]}), "BBBBBB");
    }
    assert_paces(9600, INPUT({0, "T", 0}, {16, "hanks", 0}), "BBBBBB");
    assert_paces(0, INPUT({0, "x", 0}, {500, "Thanks", 1}), "tBBBBBB");
}

static void out_of_silence_two_keys_are_a_burst(void **state)
{
    (void)state;
    assert_paces(0, INPUT({0, "q\n", 0}), "BB");
    assert_paces(0, INPUT({0, "x", 0}, {2500, "q\n", 0}), "tBB");
    assert_paces(0, INPUT({0, "\n\n\n", 0}), "BBB");
}

static void a_small_clump_amid_typing_is_typing(void **state)
{
    (void)state;
    assert_paces(0, INPUT({0, "p", 0}, {200, "tt ", 0}, {200, "on\r", 5}), "ttttttt");
    assert_paces(0, INPUT({0, "g", 0}, {200, "x\033[15~", 0}), "ttt");
    assert_paces(0, INPUT({0, "p", 0}, {200, "x\024", 0}), "tBB");
}

static void a_burst_lasts_until_a_calm_which_typing_does_not_put_off(void **state)
{
    (void)state;
    assert_paces(0, INPUT({0, "noise", 1}, {100, "abcd", 100}), "BBBBBBBtt");
    assert_paces(0, INPUT({0, "\xFF", 0}, {100, "\024", 0}, {400, "\024", 0}), "BBt");
}

static void a_held_key_is_typing_however_fast_it_repeats(void **state)
{
    (void)state;
    assert_paces(0, INPUT({0, "\024", 0}, {250, "\024\024\024\024\024\024", 15}), "ttttttt");
    assert_paces(0, INPUT({0, "e", 0}, {500, "eeeeeeeeeeee", 0}, {100, "\r", 0}), "tttttttttttttt");
    assert_paces(0, INPUT({0, "T", 0}, {500, "Thanks", 0}), "tBBBBBB");
}

static void cr_lf_is_one_enter(void **state)
{
    (void)state;
    assert_paces(9600, INPUT({0, "\r\n", 1}), "tt");
    assert_paces(9600, INPUT({0, "\r\n\r\n", 1}), "BBBB");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_fast_typist_is_typing),
        cmocka_unit_test(a_burst_includes_its_first_key_at_any_rate),
        cmocka_unit_test(out_of_silence_two_keys_are_a_burst),
        cmocka_unit_test(a_small_clump_amid_typing_is_typing),
        cmocka_unit_test(a_burst_lasts_until_a_calm_which_typing_does_not_put_off),
        cmocka_unit_test(a_held_key_is_typing_however_fast_it_repeats),
        cmocka_unit_test(cr_lf_is_one_enter),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
