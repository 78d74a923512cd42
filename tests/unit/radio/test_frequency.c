/* Frequencies as they are typed, and the band tables. */
#include "support/check.h"

#include "base/number.h"
#include "base/rng.h"
#include "radio/band.h"
#include "radio/frequency.h"

static const struct freq_range hf = {100000, 30000000};
static const struct freq_range wide = {100000, 1500000000};

static int64_t parsed(const char *text, struct freq_range range)
{
    int64_t hz = 0;
    struct error error;
    if (!frequency_parse(text, range, &hz, &error)) {
        fail_msg("%s", error.text);
    }
    return hz;
}

static void every_usual_spelling_is_taken(void **state)
{
    (void)state;
    static const char *const spellings[] = {"14025",         "14.025",   "14,025",     "14.025.000",
                                            "14,025,000",    "14025000", "14025k",     "14025.",
                                            "14.025 MHz",    "14.025m",  "14,025 kHz", "14,025.0",
                                            "14.025.000 Hz", "14025 KHZ"};
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        assert_int_equal(parsed(spellings[i], hf), 14025000);
    }
    assert_int_equal(parsed("14025.5", hf), 14025500);
    assert_int_equal(parsed("14.025.5", hf), 14025500);
    assert_int_equal(parsed("7,0255", hf), 7025500);
    assert_int_equal(parsed("475", hf), 475000);
    assert_int_equal(parsed(".475", hf), 475000);
    assert_int_equal(parsed("7", hf), 7000000);
}

static void of_two_units_the_amateur_band_wins(void **state)
{
    (void)state;
    int64_t hz = 0;
    struct error error;
    assert_int_equal(parsed("145", wide), 145000000);
    assert_int_equal(parsed("475", wide), 475000);
    assert_false(frequency_parse("200", wide, &hz, &error));
    assert_contains(error.text, "200 MHz or 200 kHz");
}

static void the_rest_is_refused_with_the_cause(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"45", "100 to 30000 kHz"},     {"14 GHz", "out of range"},
        {"14.0.25", "not a frequency"}, {"14x", "not a frequency"},
        {"", "not a frequency"},        {"999999999999999999999", "out of range"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        int64_t hz = 0;
        struct error error;
        assert_false(frequency_parse(cases[i][0], hf, &hz, &error));
        assert_contains(error.text, cases[i][1]);
    }
}

static void whatever_is_shown_reads_back(void **state)
{
    (void)state;
    struct rng rng = {1};
    for (int i = 0; i < 20000; i++) {
        int64_t hz = rng_between(&rng, hf.low_hz, hf.high_hz);
        assert_int_equal(parsed(number_dial(hz).text, hf), hz);
        assert_int_equal(parsed(number_text(hz, 0).text, hf), hz);
        assert_int_equal(parsed(number_brief(hz, 3).text, hf), hz);
        assert_int_equal(parsed(number_brief(hz, 6).text, hf), hz);
    }
}

static void band_edges_follow_the_region(void **state)
{
    (void)state;
    const struct freq_range upper_40m = {7247000, 7250000};
    const struct freq_range us_channel = {5403500, 5406500};
    assert_true(band_allows(REGION_ANY, upper_40m));
    assert_true(band_allows(REGION_2, upper_40m));
    assert_false(band_allows(REGION_1, upper_40m));
    assert_false(band_allows(REGION_3, upper_40m));
    assert_false(band_allows(REGION_US, us_channel));
    assert_int_equal(band_channel_centre(REGION_US, us_channel.low_hz), 5405000);
    assert_true(band_channel_allows(5405000, MODE_USB, us_channel));
    assert_int_equal(band_channel_centre(REGION_2, us_channel.low_hz), 0);
    assert_false(band_allows(REGION_ANY, (struct freq_range){14348000, 14351000}));
    for (size_t i = 0; i < BAND_COUNT; i++) {
        assert_ptr_equal(band_at(band_table[i].cw_hz), &band_table[i]);
        assert_ptr_equal(band_at(band_table[i].phone_hz), &band_table[i]);
    }
    assert_int_equal(band_sideband(5360000), MODE_USB);
    assert_int_equal(band_sideband(7100000), MODE_LSB);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_usual_spelling_is_taken),
        cmocka_unit_test(of_two_units_the_amateur_band_wins),
        cmocka_unit_test(the_rest_is_refused_with_the_cause),
        cmocka_unit_test(whatever_is_shown_reads_back),
        cmocka_unit_test(band_edges_follow_the_region),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
