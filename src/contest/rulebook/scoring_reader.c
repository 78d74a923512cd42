#include "contest/rulebook/scoring_reader.h"

#include <string.h>

#include "base/text.h"

enum { MOST_POINTS = 1000, MOST_FACTOR = 100, MOST_BONUS = 1000000 };

static const char *const fact_names[] = {
    [FACT_CALL] = "call",
    [FACT_PREFIX] = "prefix",
    [FACT_COUNTRY] = "country",
    [FACT_CONTINENT] = "continent",
    [FACT_FIELD] = "field",
    [FACT_MARITIME] = "maritime",
    [FACT_BAND] = "band",
    [FACT_MODE] = "mode",
    [FACT_MY_COUNTRY] = "my-country",
    [FACT_MY_CONTINENT] = "my-continent",
    [FACT_MY_EXCHANGE] = "my-exchange",
    [FACT_MY_POWER] = "my-power",
    NULL,
};

static bool read_band(const char *name, const struct band **band, struct error *error)
{
    *band = band_by_name(name);
    return (*band && text_equal((*band)->name, name)) ||
           FAIL(error, FAIL_INVALID, "'%s' is not a band. Give one such as 20m or 70cm.", name);
}

bool scoring_reader_bands(struct contest *contest, struct rule_words *words, struct error *error)
{
    while (words->count > 0) {
        const struct band *band = NULL;
        if (!read_band(rule_words_take(words), &band, error)) {
            return false;
        }
        contest->scoring.bands |= BIT(band - band_table);
    }
    return true;
}

bool scoring_reader_countries(struct contest *contest, struct rule_words *words,
                              struct error *error)
{
    static const char *const names[] = {[COUNTRIES_CQ] = "cq", [COUNTRIES_DXCC] = "dxcc", NULL};
    int list = 0;
    bool good = rule_words_choose(words, names, &list, error);
    contest->scoring.country_list = (enum country_list)list;
    return good;
}

bool scoring_reader_list(struct contest *contest, struct rule_words *words, struct error *error)
{
    const char *name = rule_words_take(words);
    bool good = words->count > 0 ||
                FAIL(error, FAIL_INVALID, "The list is empty. Usage: rule list NAME WORD...");
    while (good && words->count > 0) {
        good = word_sets_add_to_list(&contest->scoring.words, name, rule_words_take(words), error);
    }
    return good;
}

static bool read_fact(struct contest *contest, struct rule_words *words, struct rule_test *test,
                      struct error *error)
{
    int fact = 0;
    if (!rule_words_choose(words, fact_names, &fact, error)) {
        return false;
    }
    test->fact = (enum fact)fact;
    bool is_own = fact == FACT_MY_COUNTRY || fact == FACT_MY_CONTINENT;
    contest->scoring.needs_own_call |= is_own;
    contest->scoring.needs_countries |= is_own || fact == FACT_COUNTRY || fact == FACT_CONTINENT;
    return fact != FACT_FIELD || rule_words_field(words, contest, &test->field, error);
}

/* For a fact that has only a few values, a misspelt one is an error and not just never true. */
static bool check_values(enum fact fact, const char *values, struct error *error)
{
    static const char *const continents[] = {"AF", "AN", "AS", "EU", "NA", "OC", "SA", NULL};
    static const char *const powers[] = {"high", "low", "qrp", NULL};
    static const char *const *const known[] = {
        [FACT_CONTINENT] = continents,
        [FACT_MODE] = contest_mode_group_names,
        [FACT_MY_CONTINENT] = continents,
        [FACT_MY_POWER] = powers,
    };
    struct buf copy = {0};
    buf_add_text(&copy, values);
    char *rest = copy.data;
    bool good = true;
    for (const char *value = NULL; good && (value = strsep(&rest, ","));) {
        const struct band *band = NULL;
        int choice = 0;
        good = fact == FACT_BAND ? read_band(value, &band, error)
                                 : rule_words_choose(&(struct rule_words){&value, 1}, known[fact],
                                                     &choice, error);
    }
    buf_free(&copy);
    return good;
}

static bool read_values(struct contest *contest, struct rule_words *words, struct rule_test *test,
                        struct error *error)
{
    const uint32_t with_few_values = BIT(FACT_CONTINENT) | BIT(FACT_MY_CONTINENT) | BIT(FACT_BAND) |
                                     BIT(FACT_MODE) | BIT(FACT_MY_POWER);
    struct buf values = {0};
    buf_add_text(&values, rule_words_take(words));
    bool good = values.length > 0 ||
                FAIL(error, FAIL_INVALID,
                     "The rule ends too soon. Add values or lists, separated by commas.");
    if (good && (with_few_values & BIT(test->fact))) {
        good = check_values(test->fact, values.data, error);
        calls_make_upper(values.data);
    }
    good = good && word_sets_read(&contest->scoring.words, values.data, &test->among, error);
    buf_free(&values);
    return good;
}

static bool read_test(struct contest *contest, struct rule_words *words, struct rule_test *test,
                      struct error *error)
{
    test->negated = rule_words_accept(words, "not");
    bool same = rule_words_accept(words, "same");
    if (!read_fact(contest, words, test, error)) {
        return false;
    }
    if (!same) {
        return test->fact == FACT_MARITIME || read_values(contest, words, test, error);
    }
    contest->scoring.needs_own_call |= test->fact != FACT_FIELD;
    return test->fact == FACT_COUNTRY || test->fact == FACT_CONTINENT || test->fact == FACT_FIELD ||
           FAIL(error, FAIL_INVALID, "'same' goes with country, continent or field, not with %s.",
                fact_names[test->fact]);
}

/* Reads the condition that may end a rule, and adds the rule. */
static bool finish_rule(struct contest *contest, struct rule_words *words, struct scoring_rule rule,
                        struct error *error)
{
    struct scoring_rules *scoring = &contest->scoring;
    struct condition *condition = &rule.condition;
    for (bool more = rule_words_accept(words, "if"); more; more = rule_words_accept(words, "and")) {
        if (condition->count == TEST_LIMIT) {
            return FAIL(error, FAIL_INVALID, "A condition has at most %d tests.", TEST_LIMIT);
        }
        if (!read_test(contest, words, &condition->tests[condition->count++], error)) {
            return false;
        }
    }
    if (scoring->count == SCORING_RULE_LIMIT) {
        return FAIL(error, FAIL_INVALID,
                    "A contest has at most %d rules for points, multipliers, factors, bonuses and "
                    "checks together.",
                    SCORING_RULE_LIMIT);
    }
    scoring->rules[scoring->count++] = rule;
    return true;
}

bool scoring_reader_check(struct contest *contest, struct rule_words *words, struct error *error)
{
    struct scoring_rule rule = {.kind = RULE_CHECK, .source.fact = FACT_FIELD};
    return rule_words_field(words, contest, &rule.source.field, error) &&
           read_values(contest, words, &rule.source, error) &&
           finish_rule(contest, words, rule, error);
}

static bool read_valued_rule(struct contest *contest, struct rule_words *words,
                             enum scoring_rule_kind kind, int most, struct error *error)
{
    const char *word = rule_words_take(words);
    int64_t value = 0;
    if (!number_parse_int(word, 0, most, &value)) {
        return FAIL(error, FAIL_INVALID, "'%s' is not a whole number from 0 to %d.", word, most);
    }
    return finish_rule(contest, words, (struct scoring_rule){kind, (int)value}, error);
}

bool scoring_reader_points(struct contest *contest, struct rule_words *words, struct error *error)
{
    contest->scoring.has_points = true;
    return read_valued_rule(contest, words, RULE_POINTS, MOST_POINTS, error);
}

bool scoring_reader_factor(struct contest *contest, struct rule_words *words, struct error *error)
{
    if (!read_valued_rule(contest, words, RULE_FACTOR, MOST_FACTOR, error)) {
        return false;
    }
    const struct condition *condition =
        &contest->scoring.rules[contest->scoring.count - 1].condition;
    for (size_t i = 0; i < condition->count; i++) {
        if (condition->tests[i].fact < FACT_MY_COUNTRY) {
            return FAIL(error, FAIL_INVALID,
                        "A factor is for the whole entry, so it cannot depend on '%s'. Use one of "
                        "the tests that begin with 'my-'.",
                        fact_names[condition->tests[i].fact]);
        }
    }
    return true;
}

bool scoring_reader_bonus(struct contest *contest, struct rule_words *words, struct error *error)
{
    return read_valued_rule(contest, words, RULE_BONUS, MOST_BONUS, error);
}

/* Several rules may give the values of one multiplier. */
static bool name_multiplier(struct scoring_rules *scoring, struct multiplier_kind kind, int *index,
                            struct error *error)
{
    size_t at = 0;
    while (at < scoring->multiplier_count &&
           !text_equal(scoring->multipliers[at].name, kind.name)) {
        at++;
    }
    if (at == MULTIPLIER_LIMIT) {
        return FAIL(error, FAIL_INVALID, "A contest has at most %d multipliers.", MULTIPLIER_LIMIT);
    }
    if (at == scoring->multiplier_count) {
        scoring->multipliers[scoring->multiplier_count++] = kind;
    }
    *index = (int)at;
    return scoring->multipliers[at].scope == kind.scope ||
           FAIL(error, FAIL_INVALID,
                "An earlier rule counts %s with another 'per'. Give the same, or another name.",
                kind.name);
}

bool scoring_reader_multiplier(struct contest *contest, struct rule_words *words,
                               struct error *error)
{
    static const char *const scopes[] = {[SCOPE_CONTEST] = "contest",
                                         [SCOPE_BAND] = "band",
                                         [SCOPE_MODE] = "mode",
                                         [SCOPE_BAND_MODE] = "band-mode",
                                         NULL};
    struct scoring_rule rule = {.kind = RULE_MULTIPLIER};
    struct multiplier_kind kind = {0};
    const char *name = rule_words_take(words);
    int scope = SCOPE_CONTEST;
    if (!contest_is_made_of(name, "_-") || !text_copy(kind.name, sizeof kind.name, name)) {
        return FAIL(error, FAIL_INVALID,
                    "'%s' cannot name a multiplier. Use up to 11 letters and digits.", name);
    }
    if (!read_fact(contest, words, &rule.source, error)) {
        return false;
    }
    if (rule.source.fact > FACT_FIELD) {
        return FAIL(error, FAIL_INVALID,
                    "A multiplier is a call, prefix, country, continent or field, not '%s'.",
                    fact_names[rule.source.fact]);
    }
    if ((rule_words_accept(words, "in") && !read_values(contest, words, &rule.source, error)) ||
        (rule_words_accept(words, "per") && !rule_words_choose(words, scopes, &scope, error))) {
        return false;
    }
    kind.scope = (enum count_scope)scope;
    return name_multiplier(&contest->scoring, kind, &rule.value, error) &&
           finish_rule(contest, words, rule, error);
}
