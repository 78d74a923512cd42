/* The part of a contest's rules that gives the score, as data. rule_reader.h fills it in. */
#ifndef CONTEST_RULEBOOK_SCORING_RULES_H
#define CONTEST_RULEBOOK_SCORING_RULES_H

#include "contest/reference/country.h"
#include "contest/rulebook/word_sets.h"

#define TEST_LIMIT 6
#define SCORING_RULE_LIMIT 64
#define MULTIPLIER_LIMIT 6

/* Something about a contact, as a word. */
enum fact {
    FACT_CALL,
    FACT_PREFIX,
    FACT_COUNTRY, /* its main prefix in the country file */
    FACT_CONTINENT,
    FACT_FIELD,
    FACT_MARITIME,
    FACT_BAND,
    FACT_MODE,
    /* The rest are the same for every contact. */
    FACT_MY_COUNTRY,
    FACT_MY_CONTINENT,
    FACT_MY_EXCHANGE,
    FACT_MY_POWER,
};

struct rule_test {
    enum fact fact;
    size_t field; /* with FACT_FIELD */
    bool negated;
    word_set among; /* 0 asks whether the fact is the same as our own, or just whether it holds */
};

/* It holds if all its tests do. */
struct condition {
    struct rule_test tests[TEST_LIMIT];
    size_t count;
};

enum scoring_rule_kind { RULE_POINTS, RULE_MULTIPLIER, RULE_FACTOR, RULE_BONUS, RULE_CHECK };

struct scoring_rule {
    enum scoring_rule_kind kind;
    int value;               /* the points, factor or bonus; or the index of the multiplier */
    struct rule_test source; /* of a multiplier or check; `among` is 0 for any value */
    struct condition condition;
};

/* In which of these a station, or a multiplier, counts anew. */
enum count_scope { SCOPE_CONTEST = 0, SCOPE_BAND = 1, SCOPE_MODE = 2, SCOPE_BAND_MODE = 3 };

struct multiplier_kind {
    char name[12];
    enum count_scope scope;
};

/* All zeros has no rules, and then nothing is scored. */
struct scoring_rules {
    uint32_t bands; /* BIT(index in band_table); 0 for all */
    enum country_list country_list;
    bool has_points;
    bool needs_countries;
    bool needs_own_call;
    struct multiplier_kind multipliers[MULTIPLIER_LIMIT];
    size_t multiplier_count;
    struct scoring_rule rules[SCORING_RULE_LIMIT]; /* of those of one kind, the first that fits */
    size_t count;
    struct word_sets words;
};

#endif
