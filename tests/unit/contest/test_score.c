/* The shipped contests, scored from every continent. Each figure is worked out from the rules. */
#include "support/check.h"

#include "base/embedded.h"
#include "base/rng.h"
#include "base/text.h"
#include "contest/score/multiplier_list.h"
#include "support/contest_data.h"

#define LINES(...) ((const char *const[]){__VA_ARGS__, NULL})
#define SOME_DAY_S INT64_C(1800000000)

static struct {
    struct contest contest;
    struct countries countries;
    struct entrant entrant;
    struct logbook book;
    struct score score;
} bench;

static int tidy(void **state)
{
    (void)state;
    country_free(&bench.countries);
    logbook_free(&bench.book);
    score_free(&bench.score);
    memset(&bench, 0, sizeof bench);
    return 0;
}

/* `rules` is the name of a shipped contest, or else the lines of one. */
static void enter(const char *rules, const char *call, const char *exchange)
{
    struct error error = {0};
    tidy(NULL);
    if (embedded_find("rules", rules)) {
        contest_data_shipped(&bench.contest, rules);
    } else if (!contest_data_try_rules(&bench.contest, rules, &error)) {
        fail_msg("%s", error.text);
    }
    assert_true(country_parse(&bench.countries, contest_data_countries, &error));
    assert_true(logbook_parse(&bench.book, "", 0, &error));
    bench.entrant = (struct entrant){&bench.contest, &bench.countries, call, exchange, ""};
}

static void catch_up(struct score *score, size_t at_a_time)
{
    while (score_advance(score, &bench.entrant, &bench.book, at_a_time)) {
    }
    assert_true(score->current);
}

/* With `index` past the end it adds one, and with no line it deletes. */
static void put(size_t index, const char *line, int64_t utc_s)
{
    struct buf record = {0};
    buf_add_text(&record, "");
    if (line) {
        contest_data_record(&record, line, utc_s);
    }
    if (index < bench.book.count) {
        logbook_replace(&bench.book, index, adif_span_of(&record), 0);
    } else {
        logbook_add(&bench.book, adif_span_of(&record), 0);
    }
    buf_free(&record);
}

/* Returns each contact's points, with a star for each new multiplier; D for a duplicate, and - for
 * one that is not scored. */
static const char *work(const char *const *lines)
{
    static char result[256];
    size_t first = bench.book.count;
    for (; *lines; lines++) {
        put(SIZE_MAX, *lines, SOME_DAY_S);
    }
    catch_up(&bench.score, 2);
    struct buf text = {0};
    for (size_t i = first; i < bench.book.count; i++) {
        const struct scored_row *row = &bench.score.rows[i];
        buf_printf(&text, "%s%s%.*s", i > first ? " " : "",
                   row->standing == STANDING_COUNTS      ? number_text(row->points, 0).text
                   : row->standing == STANDING_DUPLICATE ? "D"
                                                         : "-",
                   __builtin_popcount(row->new_multipliers), "******");
    }
    text_copy(result, sizeof result, buf_text(&text));
    buf_free(&text);
    return result;
}

static void cq_ww_from_each_continent(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"N0CALL", "0** 2* 3** 3** 3** 3** 3**"}, {"PY0XXX", "3** 3* 1** 3** 3** 3** 3**"},
        {"G0XXX", "3** 3* 3** 1** 3** 3** 3**"},  {"ZS0XXX", "3** 3* 3** 3** 1** 3** 3**"},
        {"JA0XXX", "3** 3* 3** 3** 3** 1** 3**"}, {"VK0XXX", "3** 3* 3** 3** 3** 3** 1**"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        enter("cq-ww-cw", cases[i][0], "");
        assert_string_equal(work(LINES("14025 CW K1XX 5", "14025 CW VE1XX 05", "14025 CW LU1XX 13",
                                       "14025 CW DL1XX 14", "14025 CW EA8XX 33",
                                       "14025 CW BA1XX 24", "14025 CW KH6XX 31")),
                            cases[i][1]);
    }
}

static void cq_ww_counts_by_band_and_by_its_own_countries(void **state)
{
    (void)state;
    enter("cq-ww-cw", "I1XX", "15");
    assert_string_equal(work(LINES("14025 CW IT9XX 15", "14026 CW IT9XX 15", "7025 CW IT9XX 15",
                                   "7025 CW I2XX 15", "7025 CW G0XXX/MM 35", "10110 CW DL1XX 14",
                                   "14200 SSB DL1XX 14", "14025 CW DL1XX 14")),
                        "1** D 1** 0* 3* - - 1**");
    const struct score_totals *totals = &bench.score.totals;
    assert_int_equal(totals->all.contacts, 8);
    assert_int_equal(totals->all.duplicates, 1);
    assert_int_equal(totals->all.unscored, 2);
    assert_int_equal(totals->score, 6 * 8);
    assert_int_equal(totals->tallies[band_at(7025000) - band_table][MODES_CW].points, 4);
}

static void cq_wpx_doubles_the_low_bands_and_counts_a_prefix_once(void **state)
{
    (void)state;
    const char *const *lines =
        LINES("14200 SSB K1XX 1", "7100 SSB K1XY 2", "14200 SSB VE1XX 3", "3700 SSB VE1XX 4",
              "21200 SSB DL1XX 5", "1850 SSB DL1XX/P 6", "28400 SSB G0XXX 7");
    enter("cq-wpx-ssb", "N0CALL", "");
    assert_string_equal(work(lines), "1* 1 2* 4 3* 6 3*");
    enter("cq-wpx-ssb", "G0XXY", "");
    assert_string_equal(work(lines), "3* 6 3* 6 1* 2 1*");
    assert_int_equal(bench.score.totals.score, 22 * 4);
}

static void cq_160_counts_states_and_other_countries(void **state)
{
    (void)state;
    const char *const *lines =
        LINES("1825 CW K1XX MA", "1825 CW VO1XX NL", "1825 CW VO1XY NF", "1825 CW KL7XX 1",
              "1825 CW DL1XX 14", "1825 CW G0XXX/MM 8", "1830 CW K1XX MA");
    enter("cq-160-cw", "N0CALL", "MN");
    assert_string_equal(work(lines), "2* 5* 5 5* 10* 5 D");
    enter("cq-160-cw", "DK1XX", "14");
    assert_string_equal(work(lines), "10* 10* 10 10* 2* 5 D");
}

static void arrl_dx_from_both_sides(void **state)
{
    (void)state;
    const char *const *lines =
        LINES("14025 CW K1XX MA", "14025 CW VE2XX PQ", "14025 CW VE2XY QC", "14025 CW KH6XX KW",
              "14025 CW IT9XX 100", "14025 CW I1XX 5", "7025 CW K1XX MA", "7025 CW K1XY XX");
    enter("arrl-dx-cw", "VE7XX", "BC");
    assert_string_equal(work(lines), "0 0 0 3* 3* 3 0 0");
    assert_true(multiplier_list_applies(&bench.entrant, 0));
    assert_false(multiplier_list_applies(&bench.entrant, 1));
    enter("arrl-dx-cw", "KL7XX", "KW");
    assert_string_equal(work(lines), "3* 3* 3 0 0 0 3* 3");
    struct multiplier_list list = {0};
    multiplier_list_fill(&list, &bench.score, &bench.entrant, 1);
    assert_int_equal(list.count, 63);
    multiplier_list_free(&list);
}

static void iaru_goes_by_zone_first_and_counts_multipliers_by_band_alone(void **state)
{
    (void)state;
    enter("iaru-hf", "JA0XXX", "045");
    assert_string_equal(
        work(LINES("14025 CW JH1XX 45", "14200 SSB JH1XX 45", "14025 CW BA1XX 44",
                   "14025 CW VK1XX 45", "14025 CW G0XXX 27", "14025 CW DL1XX DARC",
                   "14025 CW DL1XY R1", "7025 CW DL1XX DARC", "7040 RTTY G0XXX 27")),
        "1* 1 3* 1 5* 1* 1* 1* -");
}

static void sweepstakes_counts_a_station_once(void **state)
{
    (void)state;
    enter("arrl-ss-cw", "N0CALL", "A 73 MN");
    assert_string_equal(
        work(LINES("14025 CW K1XX 1 A 05 EMA", "7025 CW K1XX 9 A 05 EMA", "7025 CW K1XY 2 U 99 ema",
                   "7025 CW VE3XX 3 Q 64 GTA", "7025 CW K1XZ 4 B 64 MA")),
        "2* D 2 2* 2");
    struct multiplier_list list = {0};
    multiplier_list_fill(&list, &bench.score, &bench.entrant, 0);
    assert_int_equal(list.count, 85);
    multiplier_list_free(&list);
}

static void arrl_10_counts_by_mode(void **state)
{
    (void)state;
    static const char *const names[] = {"arrl-10", "arrl-10-dx"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        enter(names[i], "ZS0XXX", "");
        assert_string_equal(
            work(LINES("28025 CW K1XX MA", "28400 SSB K1XX MA", "28401 SSB K1XX MA",
                       "28025 CW KH6XX HI", "28025 CW XE1XX JAL", "28025 CW IT9XX 12",
                       "28025 CW I1XX 1", "28025 CW G0XXX/MM R1", "21025 CW DL1XX 5",
                       "28074 FT8 DL1XX 6", "29600 FM DL1XX 7")),
            "4* 2* D 4* 4* 4* 4 4* - - 2*");
    }
}

static void field_day_multiplies_by_the_power(void **state)
{
    (void)state;
    static const struct {
        const char *power;
        int factor;
    } cases[] = {{"", 1}, {"HIGH", 1}, {"LOW", 2}, {"QRP", 5}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        enter("arrl-fd", "N0CALL", "1B MN");
        bench.entrant.power = cases[i].power;
        assert_string_equal(
            work(LINES("14025 CW K1XX 2A CT", "14200 SSB K1XX 2A CT", "14074 FT8 K1XX 2A CT",
                       "14080 RTTY K1XX 2A CT", "146550 FM K1XX 2A CT", "18080 CW K1XX 2A CT")),
            "2 1 2 D 1 -");
        assert_int_equal(bench.score.totals.multipliers, cases[i].factor);
        assert_int_equal(bench.score.totals.score, 6 * cases[i].factor);
    }
}

static void naqp_needs_one_station_in_north_america(void **state)
{
    (void)state;
    const char *const *lines =
        LINES("14025 CW KH6XX AL HI", "14025 CW HI8XX AL HI", "14025 CW KP4XX AL KP4",
              "14025 CW NP4XX AL FL", "14025 CW DL1XX AL DX", "7025 CW KH6XX AL HI");
    enter("naqp-cw", "N0CALL", "AL MN");
    assert_string_equal(work(lines), "1* 1* 1* 1* 1 1*");
    enter("naqp-cw", "PY0XXX", "AL DX");
    assert_string_equal(work(lines), "1* 1* 1* 1* 0 1*");
    enter("naqp-ssb", "N0CALL", "AL MN");
    assert_string_equal(work(LINES("14200 SSB CO2XX AL CO", "14200 SSB K0XX AL CO",
                                   "14200 SSB ON4XX AL ON", "14200 SSB VE3XX AL ON")),
                        "1* 1* 1 1*");
}

static void cwt_counts_calls_and_sst_places(void **state)
{
    (void)state;
    const char *const *lines = LINES("14025 CW K1XX AL MA", "7025 CW K1XX AL MA",
                                     "7025 CW K1XY AL MA", "7025 CW VK1XX AL DX");
    enter("cwt", "G0XXX", "AL 1");
    assert_string_equal(work(lines), "1* 1 1* 1*");
    enter("sst", "G0XXX", "AL DX");
    assert_string_equal(work(lines), "1* 1* 1 1*");
}

static const char state_party[] =
    "rule field RST report\nrule field QTH word\n"
    "rule dupe band-mode QTH\n"
    "rule list counties ADA BOX=BX\nrule list counties COW\n"
    "rule check QTH counties,states\n"
    "rule points 0 if not my-exchange counties and not field QTH counties\n"
    "rule points 2 if mode cw\nrule points 1\n"
    "rule multiplier County field QTH in counties per mode\n"
    "rule multiplier State field QTH in states if my-exchange counties\n"
    "rule bonus 100 if call W1XX\nrule factor 3 if my-power qrp\n";

static void a_state_party_needs_only_its_file(void **state)
{
    (void)state;
    const char *const *lines = LINES("14025 CW K1XX ADA", "14025 CW K1XX BX", "14025 CW K1XX ADA",
                                     "14200 SSB W1XX BOX", "7025 CW W1XX BOX", "7025 CW K6XX CA");
    enter(state_party, "N0CALL", "MN");
    assert_string_equal(work(lines), "2* 2* D 1* 2 0");
    assert_int_equal(bench.score.totals.score, 7 * 3 + 100);
    enter(state_party, "N0CALL", "COW");
    bench.entrant.power = "QRP";
    assert_string_equal(work(lines), "2* 2* D 1* 2 2*");
    assert_int_equal(bench.score.totals.score, 9 * 4 * 3 + 100);
}

static void a_station_can_count_again_on_the_next_day(void **state)
{
    (void)state;
    enter("rule field Nr serial\nrule dupe band day\nrule points 1", "N0CALL", "");
    assert_string_equal(work(LINES("7025 CW K1XX 1", "7025 CW K1XX 2")), "1 D");
    put(SIZE_MAX, "7025 CW K1XX 3", SOME_DAY_S + S_PER_DAY);
    catch_up(&bench.score, 1);
    assert_int_equal(bench.score.totals.score, 2);
}

static uint32_t bands_of(const char *const *names)
{
    uint32_t bands = 0;
    for (; *names; names++) {
        bands |= BIT(band_by_name(*names) - band_table);
    }
    return bands;
}

static void an_appraisal_says_where_station_and_multiplier_are_needed(void **state)
{
    (void)state;
    struct contact_facts facts;
    const struct contact now = {.band = band_at(21025000), .mode = CONTACT_CW};
    enter("cq-ww-cw", "N0CALL", "4");
    work(LINES("14025 CW DL1XX 14", "7025 CW DK1XX 14", "21025 CW G0XXX 14"));
    contact_facts_begin(&facts, &bench.entrant);
    contact_facts_take(&facts, "DL1XX", &now, &(struct received){{{""}, {"A4"}}});
    struct appraisal appraisal = score_appraise(&bench.score, &facts);
    assert_int_equal(appraisal.points, 3);
    assert_int_equal(appraisal.needed_bands, bands_of(LINES("160m", "80m", "40m", "15m", "10m")));
    assert_string_equal(appraisal.multipliers[0].value.text, "14");
    assert_false(appraisal.multipliers[0].is_new);
    assert_string_equal(appraisal.multipliers[1].value.text, "DL");
    assert_true(appraisal.multipliers[1].is_new);
    assert_int_equal(appraisal.multipliers[1].needed_bands,
                     bands_of(LINES("160m", "80m", "15m", "10m")));

    struct multiplier_list list = {0};
    multiplier_list_fill(&list, &bench.score, &bench.entrant, 0);
    assert_int_equal(list.count, 40);
    assert_string_equal(list.items[13].value.text, "14");
    assert_int_equal(list.items[13].bands[MODES_CW], bands_of(LINES("40m", "20m", "15m")));
    multiplier_list_fill(&list, &bench.score, &bench.entrant, 1);
    assert_int_equal(list.count, 25);
    multiplier_list_free(&list);
}

static void a_bad_rule_is_refused_with_its_remedy(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"rule points many", "'many' is not a whole number"},
        {"rule points 1 if", "ends too soon"},
        {"rule points 1 when band 20m", "'when' does not belong"},
        {"rule points 1 if band 20", "'20' is not a band"},
        {"rule points 1 if continent EUR", "is not one of: AF"},
        {"rule points 1 if mode ssb", "cw phone digital"},
        {"rule points 1 if same band", "'same' goes with"},
        {"rule points 1 if country k", "write it in capitals"},
        {"rule points 1 if field Zone 1", "There is no field 'Zone'"},
        {"rule points 1 if country K,", "cannot be in a list"},
        {"rule multiplier A band", "A multiplier is a call"},
        {"rule multiplier A call\nrule multiplier a prefix per band", "another 'per'"},
        {"rule factor 2 if band 20m", "for the whole entry"},
        {"rule list big 1-2000", "at most 1500 words"},
        {"rule list Counties A", "begin in lower case"},
        {"rule list a TWELVELETTERS", "1 to 11 characters"},
        {"rule bands 20m 11m", "'11m' is not a band"},
        {"rule dupe band week", "There is no field 'week'"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error error;
        tidy(NULL);
        assert_false(contest_data_try_rules(&bench.contest, cases[i][0], &error));
        assert_contains(error.text, cases[i][1]);
    }
}

static const char *pick(struct rng *rng, const char *const *words, size_t count)
{
    return words[rng_between(rng, 0, (int64_t)count - 1)];
}

static void change_at_random(struct rng *rng)
{
    static const char *const places[] = {"1825 CW",  "7025 CW",   "14025 CW", "14200 SSB",
                                         "28025 CW", "28400 SSB", "10110 CW"};
    static const char *const calls[] = {"K1XX",  "W1XX",  "VE7XX", "KH6XX",    "DL1XX",
                                        "IT9XX", "JA1XX", "PY1XX", "G0XXX/MM", "ZZ9XX"};
    static const char *const words[] = {"5", "14", "MA", "BC", "EMA", "ADA", "DARC", "A"};
    char line[80];
    text_format(line, sizeof line, "%s %s", pick(rng, places, COUNT_OF(places)),
                pick(rng, calls, COUNT_OF(calls)));
    for (int i = 0; i < 4; i++) {
        size_t length = strlen(line);
        text_format(line + length, sizeof line - length, " %s", pick(rng, words, COUNT_OF(words)));
    }
    int64_t action = bench.book.count == 0 ? 0 : rng_between(rng, 0, 4);
    size_t index =
        action < 3 ? SIZE_MAX : (size_t)rng_between(rng, 0, (int64_t)bench.book.count - 1);
    put(index, action == 4 ? NULL : line, SOME_DAY_S + rng_between(rng, 0, 2 * S_PER_DAY));
}

/* The running score is often left part of the way through when the next change comes. */
static void the_running_score_equals_a_full_rescoring(void **state)
{
    (void)state;
    struct rng rng = {14};
    int64_t points = 0;
    for (const struct embedded_file *file = embedded_files; file->name; file++) {
        if (!text_equal(file->folder, "rules")) {
            continue;
        }
        enter(file->name, rng_between(&rng, 0, 1) ? "N0CALL" : "G0XXX", "14");
        for (int step = 0; step < 150; step++) {
            change_at_random(&rng);
            score_advance(&bench.score, &bench.entrant, &bench.book,
                          (size_t)rng_between(&rng, 0, 40));
            if (rng_between(&rng, 0, 2) == 0) {
                struct score full = {0};
                catch_up(&full, SIZE_MAX);
                catch_up(&bench.score, 7);
                assert_memory_equal(&bench.score.totals, &full.totals, sizeof full.totals);
                assert_memory_equal(bench.score.rows, full.rows, full.count * sizeof *full.rows);
                points += full.totals.all.points;
                score_free(&full);
            }
        }
    }
    assert_true(points > 1000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cq_ww_from_each_continent),
        cmocka_unit_test(cq_ww_counts_by_band_and_by_its_own_countries),
        cmocka_unit_test(cq_wpx_doubles_the_low_bands_and_counts_a_prefix_once),
        cmocka_unit_test(cq_160_counts_states_and_other_countries),
        cmocka_unit_test(arrl_dx_from_both_sides),
        cmocka_unit_test(iaru_goes_by_zone_first_and_counts_multipliers_by_band_alone),
        cmocka_unit_test(sweepstakes_counts_a_station_once),
        cmocka_unit_test(arrl_10_counts_by_mode),
        cmocka_unit_test(field_day_multiplies_by_the_power),
        cmocka_unit_test(naqp_needs_one_station_in_north_america),
        cmocka_unit_test(cwt_counts_calls_and_sst_places),
        cmocka_unit_test(a_state_party_needs_only_its_file),
        cmocka_unit_test(a_station_can_count_again_on_the_next_day),
        cmocka_unit_test(an_appraisal_says_where_station_and_multiplier_are_needed),
        cmocka_unit_test(a_bad_rule_is_refused_with_its_remedy),
        cmocka_unit_test(the_running_score_equals_a_full_rescoring),
    };
    return cmocka_run_group_tests(tests, NULL, tidy);
}
