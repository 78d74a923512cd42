/* Bytes to keys, and held keys told from tapped ones. */
#include "support/check.h"

#include "base/rng.h"
#include "ui/input/key_repeat.h"
#include "ui/terminal/key_decoder.h"

#define START_US (100 * US_PER_S)

/* Feeds each byte `gap_ms` after the one before, and lists the keys that come out. */
static void assert_keys(const char *bytes, int gap_ms, bool no_alt, const char *expected)
{
    struct key_decoder keys = {
        .alt_us = 20 * US_PER_MS, .piece_us = 300 * US_PER_MS, .no_alt = no_alt};
    struct buf names = {0};
    struct buf raw = {0};
    struct key key;
    key_decoder_learn(&keys, "\033[[A", "F1");
    key_decoder_learn(&keys, "\033Ow", "F9");
    int64_t next_byte_us = START_US;
    while (*bytes || key_decoder_deadline_us(&keys) != NEVER) {
        int64_t now_us = min_i64(*bytes ? next_byte_us : NEVER, key_decoder_deadline_us(&keys));
        if (*bytes && now_us == next_byte_us) {
            key_decoder_feed(&keys, bytes++, 1, now_us);
            next_byte_us += gap_ms * US_PER_MS;
        }
        for (enum key_decoder_event event;
             (event = key_decoder_next(&keys, now_us, &key, &raw)) != KEYS_NONE;) {
            const char *name = key.name[0] ? key.name : key.text;
            buf_printf(&names, "%s|", event == KEYS_PASTE ? buf_text(&keys.paste) : name);
        }
    }
    assert_string_equal(buf_text(&names), expected);
    buf_free(&names);
    buf_free(&raw);
    key_decoder_free(&keys);
}

static void sequences_are_one_key_however_they_are_cut(void **state)
{
    (void)state;
    for (int gap_ms = 0; gap_ms < 300; gap_ms += 50) {
        assert_keys("\033[C\033OP\033[20~\033[1;2D\033[[A\xC3\xA9", gap_ms, false,
                    "Right|F1|F9|Shift-Left|F1|\xC3\xA9|");
    }
}

static void the_keypad_is_itself_whatever_terminfo_calls_it(void **state)
{
    (void)state;
    for (int gap_ms = 0; gap_ms < 300; gap_ms += 100) {
        assert_keys("\033Op\033Oq\033Or\033Os\033Ot\033Ou\033Ov\033Ow\033Ox\033Oy", gap_ms, false,
                    "0|1|2|3|4|5|6|7|8|9|");
        assert_keys("\033On\033Ol\033Oj\033Ok\033Om\033Oo\033OX\033OM", gap_ms, true,
                    ".|,|*|+|-|/|=|Enter|");
    }
    assert_keys("\033?w", 0, false, "Alt-?|w|");
}

static void rxvt_gives_the_modifier_in_the_last_byte(void **state)
{
    (void)state;
    assert_keys("\033[5^\033[6$\033[11^\033[3@x", 0, false, "Ctrl-PgUp|Shift-PgDn|Ctrl-F1||x|");
}

static void a_sequence_that_comes_very_late_types_nothing(void **state)
{
    (void)state;
    assert_keys("\033[C", 500, false, "Esc|Right|");
}

static void an_escape_is_never_lost_in_what_follows(void **state)
{
    (void)state;
    assert_keys("\033b", 0, false, "Alt-b|");
    assert_keys("\033b", 100, false, "Esc|b|");
    assert_keys("\033b", 0, true, "Esc|b|");
    assert_keys("\033\033\033[A\033\r", 0, false, "Esc|Esc|Up|Esc|Enter|");
    assert_keys("\033OK1", 80, false, "Esc|O|K|1|");
}

static void a_paste_is_one_line_even_if_its_end_is_lost(void **state)
{
    (void)state;
    assert_keys("\033[200~a\r\nb\tc\033[201~x", 1, false, "a b c|x|");
    assert_keys("\033[200~a\rb", 1, false, "a b|");
    assert_keys("\033[200~a\033[20", 1, false, "a|");
}

static void noise_never_wedges_the_decoder(void **state)
{
    (void)state;
    static const char alphabet[] = "\033\033\033[[O0125;~AP\r\xC3\xE2\x82\xFF";
    struct key_decoder keys = {.piece_us = 300 * US_PER_MS};
    struct buf raw = {0};
    struct key key;
    struct rng rng = {7};
    int64_t now_us = START_US;
    for (int i = 0; i < 100000; i++) {
        key_decoder_feed(&keys, &alphabet[rng_between(&rng, 0, sizeof alphabet - 1)], 1, now_us);
        now_us += rng_between(&rng, 0, 400) * US_PER_MS;
        while (key_decoder_next(&keys, now_us, &key, &raw) != KEYS_NONE) {
        }
        assert_true(keys.input.length <= 40 && key_decoder_deadline_us(&keys) > now_us);
    }
    buf_free(&raw);
    key_decoder_free(&keys);
}

/* Presses at these times, and lists each R(un) and U(nkey). */
static void assert_verdicts(const int *times_ms, size_t count, const char *expected)
{
    struct key_repeat repeat = {0};
    struct buf verdicts = {0};
    size_t next = 0;
    for (int ms = 0; ms < times_ms[count - 1] + 1000; ms++) {
        int64_t now_us = START_US + ms * US_PER_MS;
        bool pressed = next < count && times_ms[next] == ms;
        enum key_repeat_verdict verdict =
            pressed ? key_repeat_press(&repeat, "F9", now_us) : key_repeat_judge(&repeat, now_us);
        next += pressed;
        buf_add(&verdicts, &" RU"[verdict], verdict != REPEAT_IGNORE);
    }
    assert_string_equal(verdicts.data, expected);
    buf_free(&verdicts);
}

static void a_held_key_counts_once_and_a_tap_always(void **state)
{
    (void)state;
    int held[62] = {0};
    for (int i = 1; i < 60; i++) {
        held[i] = 470 + 30 * i + (i > 30 ? 1500 : 0); /* with a stall in the link */
    }
    held[60] = held[59] + 400;
    held[61] = held[60] + 3000;
    assert_verdicts(held, 60, "R");
    assert_verdicts(held, 62, "RUR");
    assert_verdicts((const int[]){0, 300}, 2, "RR");
    assert_verdicts((const int[]){0, 15, 30, 45}, 4, "RU");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sequences_are_one_key_however_they_are_cut),
        cmocka_unit_test(the_keypad_is_itself_whatever_terminfo_calls_it),
        cmocka_unit_test(rxvt_gives_the_modifier_in_the_last_byte),
        cmocka_unit_test(a_sequence_that_comes_very_late_types_nothing),
        cmocka_unit_test(an_escape_is_never_lost_in_what_follows),
        cmocka_unit_test(a_paste_is_one_line_even_if_its_end_is_lost),
        cmocka_unit_test(noise_never_wedges_the_decoder),
        cmocka_unit_test(a_held_key_counts_once_and_a_tap_always),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
