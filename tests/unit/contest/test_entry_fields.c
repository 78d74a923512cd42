/* What becomes of what is typed: corrections, exchanges in any order, filled-in values, warnings
 * and matches. */
#include "support/check.h"

#include "base/rng.h"
#include "base/text.h"
#include "support/operating_seat.h"

/* The call and the fields as they would be logged, with a filled-in value in brackets. */
static const char *fields(void)
{
    struct entry entry = operating_sorted_entry(&seat.op);
    const char *text = scratch_text("%s", entry.call.text);
    for (int at = 0; at < (int)seat.contest_log.contest.field_count; at++) {
        const char *value = entry_text(&entry, at);
        if (seat.contest_log.contest.fields[at].kind != FIELD_REPORT) {
            text = entry_is_filled_in(&entry, at)
                       ? scratch_text("%s [%s]", text, value)
                       : scratch_text("%s %s", text, *value ? value : "-");
        }
    }
    return text;
}

static const char *after_typing(const char *typed)
{
    operating_begin_anew(&seat.op);
    operating_type(&seat.op, typed);
    return fields();
}

static void expect_fields(const char *const (*cases)[2], size_t count)
{
    for (size_t i = 0; i < count; i++) {
        assert_string_equal(scratch_text("%s: %s", cases[i][0], after_typing(cases[i][0])),
                            scratch_text("%s: %s", cases[i][0], cases[i][1]));
    }
}

static void log_typed(const char *typed)
{
    after_typing(typed);
    assert_true(operating_log(&seat.op, 1, &seat.error) && seat_finish_logging());
}

static void load_history(const char *text)
{
    assert_true(call_history_parse(&seat.contest_log.lookup.history, scratch_text("%s", text),
                                   &seat.error));
    seat.contest_log.lookup.histories_loaded++;
}

static void a_call_among_the_exchange_corrects_the_call(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"g3xyz 55 g3xya", "G3XYA 55"},    {"g3xyz g3xya 55", "G3XYA 55"},
        {"g3xyz g3xya", "G3XYA -"},        {"g3xyz 55 ea8/g3xyz", "EA8/G3XYZ 55"},
        {"g3xyz 55 2e0xyz", "2E0XYZ 55"},  {"g3xy 55 z", "G3XYZ 55"},
        {"g3xyz 55 /p", "G3XYZ/P 55"},     {"ea8/ 55 g3xyz", "EA8/G3XYZ 55"},
        {"vp2v 55 /k1xx", "VP2V/K1XX 55"}, {"dl 55 5xyz", "DL5XYZ 55"},
        {"xyz 55 dl5xyz", "DL5XYZ 55"},    {"g3xyz t1t", "G3XYZ T1T"},
        {"dl?xyz 55 5", "DL5XYZ 55"},      {"dl5?z", "DL5?Z -"},
    };
    expect_fields(cases, COUNT_OF(cases));
    seat_enter("");
    operating_begin_anew(&seat.op);
    seat_enter("g3xyz");
    assert_string_equal(seat_enter("55 g3xya"), "G3XYA TU N0CALL");
    assert_contains(scratch_read("log.adi"), "<CALL:5>G3XYA ");

    static const char *const words[][2] = {
        {"vp2vxx tom vp2v", "VP2VXX TOM VP2V"},
        {"vp2vxx tom fk78qk", "VP2VXX TOM FK78QK"},
        {"vp2vxx tom vp2vxy 12", "VP2VXY TOM 12"},
    };
    seat_choose("cwt", "TOM 1");
    expect_fields(words, COUNT_OF(words));
}

static void sweepstakes_is_typed_in_any_order(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"123 a 73 mdc", "123 A 73 MDC"},
        {"123a 73 mdc", "123 A 73 MDC"},
        {"mdc 73 a 123", "123 A 73 MDC"},
        {"123a w3xx 73 mdc", "123 A 73 MDC"},
        {"123a73mdc", "123 A 73 MDC"},
        {"73mdc 123a", "123 A 73 MDC"},
        {"12 a 73 mdc", "12 A 73 MDC"},
        {"73 mdc 12 a", "12 A 73 MDC"},
        {"5 a 73 ne", "5 A 73 NE"},
        {"12 a 5 one", "12 A 5 ONE"},
        {"12a 73ab", "12 A 73 AB"},
        {"1tn a 73 mdc", "1TN A 73 MDC"},
        {"123a 73 mdc 74", "123 A 74 MDC"},
        {"123a 73 mdc 124", "124 A 73 MDC"},
        {"12a 73 mdc 13 a", "13 A 73 MDC"},
        {"123a 73 mdc b va", "123 B 73 VA"},
        {"73 mdc 12 a 124", "124 A 73 MDC"},
        {"mdx 123a 73", "123 A 73 MDX"},
        {"123 x 73 mdc", "123 X 73 MDC"},
        {"123a 73 mdx mdc", "123 A 73 MDC"},
        {"mdc", "- - - MDC"},
        {"12 a 13 a", "13 A - -"},
        {"123 73 a mdc", "123 A 73 MDC"},
    };
    seat_choose("arrl-ss-cw", "A 73 MDC");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_string_equal(
            scratch_text("%s: %s", cases[i][0], after_typing(scratch_text("w3xx %s", cases[i][0]))),
            scratch_text("%s: W3XX %s", cases[i][0], cases[i][1]));
    }
    assert_string_equal(after_typing("w3xx 123a w3xy 73 mdc"), "W3XY 123 A 73 MDC");
    assert_string_equal(after_typing("w3xx 1a 73 mdc 2 3 4 5 6 7 8 9 1 2 3 4 5 6"),
                        "W3XX 6 A 73 MDC");
}

static void every_order_of_an_exchange_gives_the_same(void **state)
{
    (void)state;
    struct rng rng = {1};
    const char *words[] = {"123", "A", "73", "MDC", "W3XX"};
    seat_choose("arrl-ss-cw", "A 73 MDC");
    struct expected_exchange expected = expected_exchange_of(&seat.contest_log, "W3XX");
    for (int round = 0; round < 600; round++) {
        size_t place = (size_t)rng_between(&rng, 0, COUNT_OF(words) - 1);
        const char *first = words[0];
        words[0] = words[place];
        words[place] = first;
        const char *line =
            scratch_text("W3XX %s %s %s %s %s", words[0], words[1], words[2], words[3], words[4]);
        struct call_sign call = {"W3XX"};
        struct received received = {0};
        assert_string_equal(scratch_text("%s: %s", line, after_typing(line)),
                            scratch_text("%s: W3XX 123 A 73 MDC", line));
        assert_true(
            exchange_words_parse(&expected, words, COUNT_OF(words), &call, &received, &seat.error));
        assert_string_equal(received.values[0].text, "123");
        assert_string_equal(received.values[2].text, "73");
    }
}

static void so_are_naqp_and_field_day(void **state)
{
    (void)state;
    static const char *const naqp[][2] = {
        {"w3xx tom md", "W3XX TOM MD"},      {"w3xx md tom", "W3XX TOM MD"},
        {"w3xx al md", "W3XX AL MD"},        {"w3xx md", "W3XX - MD"},
        {"w3xx tom md va", "W3XX TOM VA"},   {"w3xx md tom tim", "W3XX TIM MD"},
        {"w3xx tom mf", "W3XX TOM MF"},      {"w3xx tom mf md", "W3XX TOM MD"},
        {"w3xx tom w3xy md", "W3XY TOM MD"}, {"kp4xx md kp4", "KP4XX MD KP4"},
    };
    static const char *const field_day[][2] = {
        {"w3xx mdc 2a", "W3XX 2A MDC"},      {"w3xx 2amdc", "W3XX 2A MDC"},
        {"w3xx 2ab ab", "W3XX 2AB AB"},      {"w3xx 2a mdc 12f", "W3XX 12F MDC"},
        {"w3xx 2a ne1a mdc", "NE1A 2A MDC"}, {"w3xx 2x mdc", "W3XX 2X MDC"},
    };
    seat_choose("naqp-cw", "TOM MD");
    expect_fields(naqp, COUNT_OF(naqp));
    after_typing("w3xx al");
    operating_tab(&seat.op, 1);
    assert_string_equal(fields(), "W3XX AL -");
    seat_choose("arrl-fd", "2A MDC");
    expect_fields(field_day, COUNT_OF(field_day));
}

static void erasing_a_word_shows_what_it_covered(void **state)
{
    (void)state;
    seat_choose("arrl-ss-cw", "A 73 MDC");
    after_typing("w3xx 123a 73 mdc 7");
    operating_erase(&seat.op, -1);
    assert_string_equal(seat.op.entry.received.values[3].text, "MDC");
    operating_erase(&seat.op, -1);
    assert_string_equal(fields(), "W3XX 123 A 73 MD");
    operating_type(&seat.op, "c");
    assert_string_equal(fields(), "W3XX 123 A 73 MDC");
}

static void the_log_comes_before_the_history_and_that_before_the_zone(void **state)
{
    (void)state;
    seat_choose("cq-ww-cw", "4");
    assert_string_equal(after_typing("w3xx"), "W3XX [5]");
    load_history("!!Order!!,Call,CqZone\nW3XX,3\nW3XY,99\n");
    seat_pass_ms(20);
    assert_string_equal(fields(), "W3XX [3]");
    assert_string_equal(after_typing("w3xy"), "W3XY [5]");
    log_typed("w3xx 4");
    assert_string_equal(after_typing("w3xx"), "W3XX [4]");
    assert_string_equal(after_typing("w3xx g0xxx"), "G0XXX [14]");
    assert_string_equal(after_typing("w3xx 3 g0xxx"), "G0XXX 3");
    assert_string_equal(after_typing("7030"), "7030 -");
    after_typing("g");
    operating_erase(&seat.op, -1);
    assert_true(entry_is_empty(&seat.op.entry));

    after_typing("g0xxx ");
    operating_erase(&seat.op, -1);
    assert_string_equal(fields(), "G0XXX 1");
    operating_erase(&seat.op, -1);
    assert_string_equal(fields(), "G0XXX -");
}

static void each_contest_finds_its_columns(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"arrl-ss-cw", "w3xx", "W3XX - [A] [73] [MDC]"},
        {"arrl-ss-cw", "w3xx 73 12", "W3XX 12 [A] 73 [MDC]"},
        {"arrl-ss-cw", "w3xx 12b 74", "W3XX 12 B 74 [MDC]"},
        {"arrl-ss-cw", "w3xx/6", "W3XX/6 - - [73] -"},
        {"arrl-fd", "w3xx", "W3XX - [MDC]"},
        {"naqp-cw", "w3xx", "W3XX [TOM] [MD]"},
        {"naqp-cw", "w3xx va", "W3XX [TOM] VA"},
        {"arrl-dx-cw", "w3xx", "W3XX [MD]"},
        {"arrl-dx-cw", "g0xxx", "G0XXX [100]"},
        {"cq-160-cw", "g0xxx", "G0XXX [14]"},
        {"arrl-10", "g0xxx", "G0XXX -"},
        {"cq-wpx-cw", "w3xx", "W3XX -"},
        {"iaru-hf", "dl0xx", "DL0XX [DARC]"},
        {"iaru-hf", "w3xy", "W3XY [8]"},
        {"general", "w3xx", "W3XX [Tom] -"},
    };
    load_history("W3XX,Tom,,,MDC,MD,73,,A\nG0XXX,,,,,,-1,,,,100,14,0\nDL0XX,,,,DARC\n");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        seat_choose(cases[i][0], "X");
        assert_string_equal(after_typing(cases[i][1]), cases[i][2]);
    }
}

static void a_filled_in_zone_is_logged_only_for_a_station_that_came_back(void **state)
{
    (void)state;
    seat_choose("cq-ww-cw", "4");
    assert_string_equal(seat_enter("g0xxx"), "G0XXX 5NN 4");
    assert_string_equal(seat_enter(""), "TU N0CALL");
    assert_contains(scratch_read("log.adi"), "<CQZ:2>14 ");

    operating_switch(&seat.op, OPERATING_SEARCH);
    assert_string_equal(seat_enter("ja1xx"), "N0CALL");
    assert_string_equal(seat_enter(""), "N0CALL");
    assert_string_equal(seat_enter(" "), "5NN 4");
    assert_contains(scratch_read("log.adi"), "<CQZ:2>25 ");

    seat.op.enter_sends = false;
    seat_enter("vk2xx");
    assert_int_equal(seat_logged(), 2);
    seat_enter("");
    seat_enter("py1xx  ");
    assert_int_equal(seat_logged(), 4);
}

static const char *warning_after(const char *typed)
{
    after_typing(typed);
    return scratch_text("%s", operating_warning(&seat.op).text);
}

static void odd_zones_and_bands_draw_a_warning(void **state)
{
    (void)state;
    seat_choose("cq-ww-cw", "4");
    assert_string_equal(warning_after("g0xxx 15"),
                        "Zone 15 does not fit G0XXX, which is in zone 14.");
    assert_string_equal(warning_after("g0xxx 1"), "");
    assert_contains(warning_after("g0xxx 1 "), "Zone 1 does not fit");
    assert_string_equal(warning_after("g0xxx/mm 33"), "");
    log_typed("w3xx 3");
    assert_int_equal(rig_notices_with(seat.rig, "Zone 3 does not fit W3XX"), 1);
    assert_string_equal(warning_after("w3xx 03"), "");

    assert_true(rig_set(seat.rig, CTL_FREQ_A, 10110000));
    assert_string_equal(warning_after(""),
                        "Wrong band for cq-ww-cw: a contact on 30m does not score.");
    log_typed("g0xxx");
    assert_int_equal(rig_notices_with(seat.rig, "Wrong band"), 1);
    assert_true(rig_set(seat.rig, CTL_FREQ_A, 9000000));
    assert_contains(warning_after(""), "on 9000.0 kHz");
}

static void enter_stops_once_at_an_unknown_section(void **state)
{
    (void)state;
    seat_choose("arrl-ss-cw", "A 73 MDC");
    assert_string_equal(warning_after("w3xx md"), "");
    assert_contains(warning_after("w3xx md "), "the nearest is MDC");
    assert_string_equal(warning_after("w3xx mdx"), "Sect MDX is not known; the nearest is MDC.");
    operating_begin_anew(&seat.op);
    seat_enter("w3xx");
    operating_type(&seat.op, "mdx 1a 73");
    assert_false(seat_press_enter(1));
    assert_string_equal(seat_sent(), "");
    assert_true(operating_take_offer(&seat.op, &seat.error));
    assert_string_equal(seat_enter(""), "TU N0CALL");
    assert_contains(scratch_read("log.adi"), "<ARRL_SECT:3>MDC ");

    seat_enter("w3xy");
    operating_type(&seat.op, "2a 73 md");
    assert_false(seat_press_enter(1));
    assert_string_equal(seat_enter(""), "TU N0CALL");
    assert_contains(scratch_read("log.adi"), "<ARRL_SECT:2>MD ");
}

static void a_wipe_is_undone_only_until_the_next_contact(void **state)
{
    (void)state;
    seat_enter("g0xxx");
    operating_wipe(&seat.op);
    operating_wipe(&seat.op);
    assert_string_equal(fields(), "G0XXX -");
    operating_wipe(&seat.op);
    log_typed("g0yyy 1");
    operating_wipe(&seat.op);
    assert_true(entry_is_empty(&seat.op.entry));

    after_typing("g0xxx");
    operating_cancel(&seat.op);
    assert_true(contest_log_add(&seat.contest_log, &(struct call_sign){"G0ZZZ"},
                                &(struct received){{{"599"}, {"2"}}}, 1, &seat.error));
    assert_true(seat_finish_logging());
    operating_wipe(&seat.op);
    assert_true(entry_is_empty(&seat.op.entry));
}

static const char *matches_of(const char *typed)
{
    struct likely_calls likely;
    const char *text = "";
    after_typing(typed);
    operating_matches(&seat.op, &likely);
    for (size_t i = 0; i < likely.count; i++) {
        const struct likely_call *call = &likely.calls[i];
        text = scratch_text("%s%s%s%s%s", text, i > 0 ? " " : "",
                            call->likeness == LIKE_ONE_OFF ? "~" : "", call->sign.text,
                            call->list == MATCHES_IN_LOG ? "*" : "");
    }
    return text;
}

static void the_likeliest_calls_come_first(void **state)
{
    (void)state;
    struct calls *known = &seat.contest_log.lookup.calls;
    assert_true(calls_read_list(
        known, scratch_text("2W1XXX\nK1XY\nW1XXX\nW1XY\nW1XYA\nW1XYZ\nW1Y\nW1YX\nW2YX\n"),
        &seat.error));
    load_history("W1XYA,TOM\n");
    log_typed("w1xyz 1");
    assert_string_equal(matches_of("w1"), "W1XYZ* W1XYA W1Y W1XY W1YX W1XXX 2W1XXX");
    assert_string_equal(matches_of("w1xy"), "W1XY W1XYZ* W1XYA ~W1Y ~K1XY ~W1YX");
    assert_string_equal(matches_of("w?yx"), "W1YX W2YX");
    for (int i = 0; i < 2 * MATCH_LIMIT; i++) {
        struct call_sign call =
            calls_fold(scratch_text(i < MATCH_LIMIT ? "AK%dX" : "K1%dX", 100 + i));
        calls_put(known, known->count, &call);
    }
    assert_lacks(matches_of("k1"), "AK1");
}

static void no_sequence_of_keys_leaves_the_cursor_outside_its_field(void **state)
{
    (void)state;
    static const char *const contests[] = {"arrl-ss-cw", "naqp-cw", "cq-ww-cw", "general"};
    static const char *const texts[] = {" ", " ", "w3xx", "g",  "?",
                                        "/", "7", "a",    "md", "\xC3\xA9"};
    struct rng rng = {2};
    const struct entry *entry = &seat.op.entry;
    load_history("W3XX,Ren\xC3\xA9,,,MDC,MD,73,,A\n");
    for (int turn = 0; turn < 20000; turn++) {
        int direction = rng_between(&rng, 0, 1) ? 1 : -1;
        int64_t key = rng_between(&rng, 0, COUNT_OF(texts) + 4);
        if (turn % 5000 == 0) {
            seat_choose(contests[turn / 5000], "X");
        }
        if (turn % 50 == 0) {
            operating_begin_anew(&seat.op);
        } else if (key < (int64_t)COUNT_OF(texts)) {
            operating_type(&seat.op, texts[key]);
        } else if (key == COUNT_OF(texts)) {
            operating_tab(&seat.op, direction);
        } else if (key == COUNT_OF(texts) + 1) {
            entry_move(&seat.op.entry, direction);
        } else if (key == COUNT_OF(texts) + 2) {
            operating_take_offer(&seat.op, &seat.error);
        } else {
            operating_erase(&seat.op, direction);
        }
        assert_true(entry->cursor <= strlen(entry_text(entry, entry->at)));
        assert_true(adif_can_hold(ENCODING_UTF8, entry_text(entry, entry->at)));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        seat_test(a_call_among_the_exchange_corrects_the_call),
        seat_test(sweepstakes_is_typed_in_any_order),
        seat_test(every_order_of_an_exchange_gives_the_same),
        seat_test(so_are_naqp_and_field_day),
        seat_test(erasing_a_word_shows_what_it_covered),
        seat_test(the_log_comes_before_the_history_and_that_before_the_zone),
        seat_test(each_contest_finds_its_columns),
        seat_test(a_filled_in_zone_is_logged_only_for_a_station_that_came_back),
        seat_test(odd_zones_and_bands_draw_a_warning),
        seat_test(enter_stops_once_at_an_unknown_section),
        seat_test(a_wipe_is_undone_only_until_the_next_contact),
        seat_test(the_likeliest_calls_come_first),
        seat_test(no_sequence_of_keys_leaves_the_cursor_outside_its_field),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
