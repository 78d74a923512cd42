/* Maidenhead locators and great circles. */
#include "support/check.h"

#include <math.h>

#include "base/locator.h"

static struct position position_of(const char *text)
{
    struct locator locator;
    struct error error;
    assert_true(locator_parse(text, &locator, &error));
    return locator_position(&locator);
}

static void a_locator_gets_one_spelling(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"fn31", "FN31"}, {"FN31PR", "FN31pr"}, {"rr99Xx99", "RR99xx99"}, {"AA00aa00", "AA00aa00"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct locator locator;
        assert_true(locator_parse(cases[i][0], &locator, &(struct error){0}));
        assert_string_equal(locator.text, cases[i][1]);
    }
}

static void anything_else_is_refused_and_changes_nothing(void **state)
{
    (void)state;
    static const char *const bad[] = {"",         "FN",    "FN3",    "FN31p",        "SN31",
                                      "FS31",     "F131",  "FNA1",   "FN31py",       "FN3112",
                                      "FN31prab", " FN31", "FN31p ", "FN31\xC3\xA9", "FN31pr42aa"};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        struct locator locator = {"JO22"};
        struct error error;
        assert_false(locator_parse(bad[i], &locator, &error));
        assert_contains(error.text, "is not a locator");
        assert_string_equal(locator.text, "JO22");
    }
}

static void a_position_is_the_middle_of_its_square(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        struct position middle;
    } cases[] = {{"JJ00", {0.5, 1}},
                 {"AA00", {-89.5, -179}},
                 {"FN31pr", {41.729167, -72.708333}},
                 {"RR99xx99", {89.997917, 179.995833}}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct position found = position_of(cases[i].text);
        assert_true(fabs(found.north_degrees - cases[i].middle.north_degrees) < 1e-5);
        assert_true(fabs(found.east_degrees - cases[i].middle.east_degrees) < 1e-5);
    }
}

/* A quarter of the earth's circumference is 10,008 km. */
static void bearings_take_the_short_path(void **state)
{
    (void)state;
    static const struct {
        struct position from;
        struct position to;
        struct bearing bearing;
    } cases[] = {
        {{0, 0}, {90, 0}, {0, 10008}},        {{0, 0}, {0, 90}, {90, 10008}},
        {{0, 0}, {-45, 0}, {180, 5004}},      {{0, 0}, {45, -90}, {315, 10008}},
        {{0, 179.5}, {0, -179.5}, {90, 111}}, {{45, 0}, {45, 180}, {0, 10008}},
        {{0, 0}, {10, -0.01}, {0, 1112}},     {{52, 5}, {52, 5}, {0, 0}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct bearing found = locator_bearing(cases[i].from, cases[i].to);
        assert_int_equal(found.degrees, cases[i].bearing.degrees);
        assert_int_equal(found.distance_km, cases[i].bearing.distance_km);
    }
    assert_int_equal(locator_bearing(position_of("JJ00"), position_of("AI09")).distance_km, 20015);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_locator_gets_one_spelling),
        cmocka_unit_test(anything_else_is_refused_and_changes_nothing),
        cmocka_unit_test(a_position_is_the_middle_of_its_square),
        cmocka_unit_test(bearings_take_the_short_path),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
