/* Strings, numbers and encodings. */
#include "support/check.h"

#include "base/encoding.h"
#include "base/number.h"
#include "base/text.h"

static void numbers_take_either_decimal_mark_and_round(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        int decimals;
        int64_t value;
    } cases[] = {{"7", 2, 700}, {"7.5", 2, 750}, {"-7,505", 2, -751},
                 {"+.5", 1, 5}, {"2.4", 0, 2},   {"2.5", 0, 3}};
    int64_t value = 0;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_true(number_parse(cases[i].text, cases[i].decimals, &value));
        assert_int_equal(value, cases[i].value);
    }
    static const char *const bad[] = {"", "-", ".", "1.2.3", "1x", "1e3", "99999999999999999999"};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        assert_false(number_parse(bad[i], 1, &value));
    }
}

static void numbers_print_in_three_ways(void **state)
{
    (void)state;
    assert_string_equal(number_text(-5, 2).text, "-0.05");
    assert_string_equal(number_brief(750, 2).text, "7.5");
    assert_string_equal(number_brief(0, 2).text, "0");
    assert_string_equal(number_dial(14025000).text, "14.025.000");
    assert_string_equal(number_dial(475000).text, "475.000");
}

static void controls_never_reach_a_terminal(void **state)
{
    (void)state;
    struct buf out = {0};
    text_add_safe(&out, "a\033[2J\xC2\x9B\xFF\xC3\xA9", false);
    text_add_safe(&out, "\xC3\xA9", true);
    text_add_json(&out, "\"\n\xC3\xA9");
    assert_string_equal(out.data, "a?[2J??\xC3\xA9?\"\\\"\\u000a\\u00e9\"");
    buf_free(&out);
}

static void a_copy_never_ends_in_half_a_character(void **state)
{
    (void)state;
    char out[4];
    assert_false(text_copy(out, sizeof out, "ab\xC3\xA9"));
    assert_string_equal(out, "ab");
}

#define SAVED(bytes)                                                                               \
    {                                                                                              \
        bytes, sizeof(bytes) - 1                                                                   \
    }

static void every_saved_form_reads_like_a_clean_one(void **state)
{
    (void)state;
    static const struct {
        const char *bytes;
        size_t length;
    } forms[] = {
        SAVED("\xEF\xBB\xBFn \xC3\xA9\r\n"),
        SAVED("n\xA0\xE9\r\x1A"),
        SAVED("\xFF\xFEn\0 \0\xE9\0\r\0\n\0"),
        SAVED("\xFE\xFF\0n\0 \0\xE9\0\n"),
        SAVED("n\0 \0\xE9\0\n\0"),
        SAVED("n \xC3\xA9\r\r\n"),
    };
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        struct buf out = {0};
        struct error error;
        assert_true(encoding_to_utf8(forms[i].bytes, forms[i].length, &out, &error));
        encoding_tidy(&out);
        assert_string_equal(out.data, "n \xC3\xA9\n");
        buf_free(&out);
    }
}

static void what_is_not_text_is_named(void **state)
{
    (void)state;
    struct buf out = {0};
    struct error error;
    assert_false(encoding_to_utf8("PK\3\4....", 8, &out, &error));
    assert_contains(error.text, "workbook");
    assert_false(encoding_to_utf8("abc\0def", 7, &out, &error));
    assert_contains(error.text, "NUL");
    assert_false(encoding_to_utf8("\xC3\xA9\xC3\xA9\n\xE9", 6, &out, &error));
    assert_contains(error.text, "line 2");
    buf_free(&out);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_take_either_decimal_mark_and_round),
        cmocka_unit_test(numbers_print_in_three_ways),
        cmocka_unit_test(controls_never_reach_a_terminal),
        cmocka_unit_test(a_copy_never_ends_in_half_a_character),
        cmocka_unit_test(every_saved_form_reads_like_a_clean_one),
        cmocka_unit_test(what_is_not_text_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
