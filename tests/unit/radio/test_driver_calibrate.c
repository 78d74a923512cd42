/* The TRX-2's reference frequency, worked out from a counter's readings or from a beat note. */
#include "support/check.h"

#include "radio/calibrate.h"

static const int64_t at_5_mhz[] = {95000, 94900, 94900, 95000, 95000,
                                   94800, 94900, 94900, 95000, 95000};
static const int64_t at_10_mhz[] = {125000, 125100, 125100, 125000, 124900,
                                    125000, 125100, 125000, 125000, 125100};

static void test_the_two_examples_of_the_manual(void **state)
{
    (void)state;
    struct calibration result;
    struct error error;
    assert_true(calibrate_beat(CALIBRATE_NOMINAL_HZ, 5000000, at_5_mhz, 10, &result, &error));
    assert_int_equal(result.mean_centihz, 94940);
    assert_int_equal(result.reference_hz, 179998178);
    assert_int_equal(result.error_centippm, -1012);

    /* The manual gets 180004500, from a wrong mean. */
    assert_true(calibrate_beat(CALIBRATE_NOMINAL_HZ, 10000000, at_10_mhz, 10, &result, &error));
    assert_int_equal(result.mean_centihz, 125030);
    assert_int_equal(result.reference_hz, 180004505);
    assert_int_equal(result.error_centippm, 2503);
}

static void test_a_stored_reference_is_the_factor(void **state)
{
    (void)state;
    struct calibration result;
    struct error error;
    assert_true(calibrate_beat(180004505, 10000000, (int64_t[]){100000}, 1, &result, &error));
    assert_int_equal(result.reference_hz, 180004505);
    assert_true(calibrate_beat(180004505, 10000000, (int64_t[]){99900}, 1, &result, &error));
    assert_int_equal(result.reference_hz, 180004487);
}

static void test_direct(void **state)
{
    (void)state;
    struct calibration result;
    struct error error;
    assert_true(calibrate_direct((int64_t[]){2999969600, 2999969680}, 2, &result, &error));
    assert_int_equal(result.reference_hz, 179998178);
    assert_true(calibrate_direct((int64_t[]){3000333333}, 1, &result, &error));
    assert_int_equal(result.reference_hz, 180020000);
}

static void test_refusals(void **state)
{
    (void)state;
    struct calibration result;
    struct error error;
    assert_false(calibrate_direct((int64_t[]){3000333400}, 1, &result, &error));
    assert_contains(error.text, "180020004 Hz");
    assert_false(calibrate_direct((int64_t[]){3000}, 1, &result, &error));
    assert_contains(error.text, "30 Hz is not");
    assert_false(calibrate_direct(NULL, 0, &result, &error));
    assert_false(calibrate_direct((int64_t[]){INT64_MAX / 100}, 1, &result, &error));
    assert_false(calibrate_beat(CALIBRATE_NOMINAL_HZ, 0, at_5_mhz, 10, &result, &error));
    assert_false(calibrate_beat(30000000, 5000000, at_5_mhz, 10, &result, &error));
    assert_false(calibrate_beat(CALIBRATE_NOMINAL_HZ, 60000, at_10_mhz, 10, &result, &error));
    assert_int_equal(error.kind, FAIL_INVALID);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_the_two_examples_of_the_manual),
        cmocka_unit_test(test_a_stored_reference_is_the_factor),
        cmocka_unit_test(test_direct),
        cmocka_unit_test(test_refusals),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
