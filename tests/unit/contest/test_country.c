/* Countries and partial calls. */
#include "support/check.h"

#include "contest/reference/call_parts.h"
#include "contest/reference/country.h"
#include "support/contest_data.h"

static const char table[] =
    "England:  14: 27: EU: 52.0:  1.0:  0.0: G:\n    2E,G,M;\n"
    "Scotland: 14: 27: EU: 56.0:  4.0:  0.0: GM:\n    GM,MM,\n    =G0XXX/LH,=GB0XXX;\n"
    "\n"
    "Canaries: 33: 36: AF: 28.0: 15.0:  0.0: EA8:\n    EA8;\n"
    "Guantanamo: 08: 11: NA: 20.0: 75.0: 5.0: KG4:\n    KG4;\n"
    "USA:      05: 08: NA: 37.0: 91.0:  5.0: K:\n"
    "    K,N,N0(4)[7],N6(3)[6],=N0CALL/P(31){OC}<21.0/157.0>~10.0~;\n";

static void calls_find_their_country(void **state)
{
    (void)state;
    static const struct {
        const char *call;
        const char *name;
        int cq_zone;
    } cases[] = {
        {"G0XXX", "England", 14},
        {"GM0XXX", "Scotland", 14},
        {"GB0XXX", "Scotland", 14},
        {"GB0XXXA", "England", 14},
        {"G0XXX/LH", "Scotland", 14},
        {"G0XXX/P", "England", 14},
        {"EA8/G0XXX", "Canaries", 33},
        {"G0XXX/EA8", "Canaries", 33},
        {"EA8/G0XXX/QRP", "Canaries", 33},
        {"MM/N0CALL", "Scotland", 14},
        {"N0CALL/M", "USA", 4},
        {"N0CALL/6", "USA", 3},
        {"N0CALL/P", "USA", 31},
        {"KG4XX", "Guantanamo", 8},
        {"KG4XXX", "USA", 5},
        {"G0XXX/", "England", 14},
        {"G0XXX/MM", NULL, 0},
        {"ZZ0XXX", NULL, 0},
        {"", NULL, 0},
        {"/", NULL, 0},
    };
    struct countries countries = {0};
    assert_null(country_find(&countries, COUNTRIES_CQ, "G0XXX"));
    assert_true(country_parse(&countries, table, &(struct error){0}));
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct country *country = country_find(&countries, COUNTRIES_CQ, cases[i].call);
        assert_string_equal(country ? country->name : "", cases[i].name ? cases[i].name : "");
        assert_int_equal(country ? country->cq_zone : 0, cases[i].cq_zone);
    }
    assert_string_equal(country_find(&countries, COUNTRIES_CQ, "N0CALL/P")->continent, "OC");
    assert_int_equal(country_find(&countries, COUNTRIES_CQ, "N0CALL")->itu_zone, 7);
    country_free(&countries);
}

static void a_suffix_moves_a_call_only_if_it_names_a_place(void **state)
{
    (void)state;
    static const struct {
        const char *call;
        const char *prefix;
        int cq_zone;
    } cases[] = {
        {"DL1XX/YOTA", "DL", 14}, {"DL1XX/QRPP", "DL", 14}, {"G0XXX/70", "G", 14},
        {"AA7V/VP2V", "VP2V", 8}, {"VP2V/AA7V", "VP2V", 8}, {"K1A/VP2V", "VP2V", 8},
        {"KH6XX/4", "K", 5},      {"NP4XX/6", "K", 3},      {"KD9XXX/AG", "K", 4},
        {"K1XX/KH6", "KH6", 31},  {"DL1XX/ZZ", "DL", 14},   {"I/DL1XX/P", "I", 15},
    };
    struct countries countries = {0};
    assert_true(country_parse(&countries, contest_data_countries, &(struct error){0}));
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct country *country = country_find(&countries, COUNTRIES_CQ, cases[i].call);
        assert_non_null(country);
        assert_string_equal(country->prefix, cases[i].prefix);
        assert_int_equal(country->cq_zone, cases[i].cq_zone);
    }
    assert_string_equal(country_find(&countries, COUNTRIES_CQ, "4U1XX")->prefix, "4U1V");
    assert_string_equal(country_find(&countries, COUNTRIES_DXCC, "4U1XX")->prefix, "OE");
    assert_string_equal(country_find(&countries, COUNTRIES_DXCC, "IT9XX")->prefix, "I");
    assert_int_equal(country_find(&countries, COUNTRIES_CQ, "IT9XX")->north_centidegrees, 3750);
    assert_int_equal(country_find(&countries, COUNTRIES_CQ, "K1XX")->east_centidegrees, -9200);
    country_free(&countries);
}

static void the_letters_of_a_call_say_nothing_in_another_district(void **state)
{
    (void)state;
    struct countries countries = {0};
    assert_true(country_parse(&countries,
                              "West: 16: 29: EU: 54.0: -41.0: -4.0: UA:\n  U,UA9X;\n"
                              "East: 17: 30: AS: 56.0: -84.0: -7.0: UA9:\n  UA9;\n",
                              &(struct error){0}));
    assert_string_equal(country_find(&countries, COUNTRIES_CQ, "UA9XX")->continent, "EU");
    assert_string_equal(country_find(&countries, COUNTRIES_CQ, "UA3XX/9")->continent, "AS");
    assert_string_equal(country_find(&countries, COUNTRIES_CQ, "UA9XX/9")->continent, "EU");
    country_free(&countries);
}

static void prefixes_may_go_on_after_a_semicolon(void **state)
{
    (void)state;
    struct countries countries = {0};
    assert_true(country_parse(
        &countries, "China: 24: 44: AS: 36.0: -102.0: -8.0: BY:\n  BY9A(23);\n BA,BY;\n\n",
        &(struct error){0}));
    assert_string_equal(country_find(&countries, COUNTRIES_CQ, "BA1XX")->name, "China");
    country_free(&countries);
}

static void wpx_prefixes(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"LY1000A", "LY1000"}, {"OE25X", "OE25"},  {"3DA0XX", "3DA0"},
        {"2E0XXX", "2E0"},     {"XEXXXX", "XE0"},  {"N8XXX/KH9", "KH9"},
        {"PA/N8XXX", "PA0"},   {"F/ON4XX", "F0"},  {"K1XXX/8", "K8"},
        {"9A/W3XX", "9A0"},    {"S5/M0XXX", "S5"}, {"K1XXX/AG", "K1"},
        {"N8XXX/E", "N8"},     {"RD1X/MM", "RD1"}, {"VP2V/KD4X", "VP2"},
        {"HG19X/5", "HG15"},   {"F/RAXX", "F0"},   {"", ""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_string_equal(call_parts_wpx_prefix(cases[i][0]).text, cases[i][1]);
    }
}

static void a_broken_table_names_its_line(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"G,England,223,EU,14,27\n", "Line 1 "},
        {"England: 14: 27: EU: 0: 0: 0: G:\n G\nWales: 14: 27: EU: 0: 0: 0: GW:\n GW;\n",
         "Line 3 "},
        {"England: 14: 27: EU: 0: 0: 0: G:\n G,", "Line 2 "},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct countries countries = {0};
        struct error error;
        assert_false(country_parse(&countries, cases[i][0], &error));
        assert_contains(error.text, cases[i][1]);
    }
}

static void partial_calls_match_anywhere_and_the_exact_one_first(void **state)
{
    (void)state;
    char list[] = "# Release 1\nG0XXXA\n\n g0xxx \nN0CALL\nG0XXX\n";
    struct calls calls = {0};
    struct matches matches = {0};
    assert_true(calls_read_list(&calls, list, &(struct error){0}));
    calls_match(&calls, "G0XXX", &matches);
    assert_int_equal(matches.count, 2);
    assert_string_equal(matches.signs[0].text, "G0XXX");
    matches.count = 0;
    calls_match(&calls, "0?AL", &matches);
    calls_match(&calls, "LL?", &matches);
    calls_match(&calls, "XG", &matches);
    assert_int_equal(matches.count, 1);
    assert_string_equal(matches.signs[0].text, "N0CALL");
    calls_free(&calls);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(calls_find_their_country),
        cmocka_unit_test(a_suffix_moves_a_call_only_if_it_names_a_place),
        cmocka_unit_test(the_letters_of_a_call_say_nothing_in_another_district),
        cmocka_unit_test(prefixes_may_go_on_after_a_semicolon),
        cmocka_unit_test(wpx_prefixes),
        cmocka_unit_test(a_broken_table_names_its_line),
        cmocka_unit_test(partial_calls_match_anywhere_and_the_exact_one_first),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
