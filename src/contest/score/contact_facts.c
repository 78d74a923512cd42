#include "contest/score/contact_facts.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "contest/reference/call_parts.h"

static const struct country *country_of(const struct entrant *entrant, const char *call)
{
    return country_find(entrant->countries, entrant->contest->scoring.country_list, call);
}

void contact_facts_begin(struct contact_facts *facts, const struct entrant *entrant)
{
    *facts = (struct contact_facts){
        .entrant = entrant, .own_country = country_of(entrant, entrant->call), .continent = ""};
}

/* For a station at sea, or one whose prefix is not in the country file. */
static const char *continent_of_zone(long zone)
{
    static const struct {
        int last_zone;
        const char *continent;
    } spans[] = {{0, ""},    {8, "NA"},  {13, "SA"}, {16, "EU"}, {19, "AS"},
                 {20, "EU"}, {26, "AS"}, {32, "OC"}, {39, "AF"}, {40, "EU"}};
    for (size_t i = 0; i < COUNT_OF(spans); i++) {
        if (zone <= spans[i].last_zone) {
            return spans[i].continent;
        }
    }
    return "";
}

void contact_facts_take(struct contact_facts *facts, const char *call,
                        const struct contact *contact, const struct received *received)
{
    const struct contest *contest = facts->entrant->contest;
    facts->call = calls_fold(call);
    facts->contact = *contact;
    facts->maritime = strchr(call, '/') && call_parts_split(call).maritime;
    facts->country = country_of(facts->entrant, call);
    facts->continent = facts->country ? facts->country->continent : "";
    for (size_t i = 0; i < contest->field_count; i++) {
        struct adif_value *value = &facts->received.values[i];
        *value = received->values[i];
        if (!*value->text || !contest_tidy(&contest->fields[i], value)) {
            value->text[0] = '\0';
        }
        calls_make_upper(value->text);
        if (!facts->country && contest->fields[i].kind == FIELD_CQ_ZONE) {
            facts->continent = continent_of_zone(strtol(value->text, NULL, 10));
        }
    }
}

/* Of an exchange that has several words, the last is the place. */
static const char *last_word(const char *text)
{
    const char *space = strrchr(text, ' ');
    return space ? space + 1 : text;
}

/* In upper case; empty if it is not known. */
static struct call_sign word_of(const struct contact_facts *facts, enum fact fact, size_t field)
{
    const struct country *own = facts->own_country;
    switch (fact) {
    case FACT_CALL:
        return facts->call;
    case FACT_PREFIX:
        return call_parts_wpx_prefix(facts->call.text);
    case FACT_COUNTRY:
        return calls_fold(facts->country ? facts->country->prefix : "");
    case FACT_CONTINENT:
        return calls_fold(facts->continent);
    case FACT_FIELD:
        return calls_fold(facts->received.values[field].text);
    case FACT_MARITIME:
        return calls_fold(facts->maritime ? "MM" : "");
    case FACT_BAND:
        return calls_fold(facts->contact.band ? facts->contact.band->name : "");
    case FACT_MODE:
        return calls_fold(contest_mode_group_names[contest_mode_group(facts->contact.mode)]);
    case FACT_MY_COUNTRY:
        return calls_fold(own ? own->prefix : "");
    case FACT_MY_CONTINENT:
        return calls_fold(own ? own->continent : "");
    case FACT_MY_EXCHANGE:
        return calls_fold(last_word(facts->entrant->exchange));
    case FACT_MY_POWER:
        return calls_fold(facts->entrant->power);
    }
    return (struct call_sign){""};
}

static bool is_same_as_own(const struct contact_facts *facts, const struct rule_test *test,
                           const char *word)
{
    if (test->fact != FACT_FIELD) {
        enum fact own = test->fact == FACT_COUNTRY ? FACT_MY_COUNTRY : FACT_MY_CONTINENT;
        return strcmp(word, word_of(facts, own, 0).text) == 0;
    }
    struct adif_value sent;
    text_copy(sent.text, sizeof sent.text, last_word(facts->entrant->exchange));
    return contest_tidy(&facts->entrant->contest->fields[test->field], &sent) &&
           text_equal(word, sent.text);
}

static bool passes(const struct contact_facts *facts, const struct rule_test *test)
{
    struct call_sign word = word_of(facts, test->fact, test->field);
    bool holds = *word.text != '\0';
    if (holds && test->among) {
        holds = word_sets_find(&facts->entrant->contest->scoring.words, test->among, word.text);
    } else if (holds && test->fact != FACT_MARITIME) {
        holds = is_same_as_own(facts, test, word.text);
    }
    return holds != test->negated;
}

static bool passes_from(const struct contact_facts *facts, const struct condition *condition,
                        enum fact first)
{
    for (size_t i = 0; i < condition->count; i++) {
        if (condition->tests[i].fact >= first && !passes(facts, &condition->tests[i])) {
            return false;
        }
    }
    return true;
}

bool contact_facts_fit(const struct contact_facts *facts, const struct condition *condition)
{
    return passes_from(facts, condition, FACT_CALL);
}

bool contact_facts_may_fit(const struct contact_facts *facts, const struct condition *condition)
{
    return passes_from(facts, condition, FACT_MY_COUNTRY);
}

int contact_facts_value(const struct contact_facts *facts, enum scoring_rule_kind kind,
                        int otherwise)
{
    const struct scoring_rules *scoring = &facts->entrant->contest->scoring;
    for (size_t i = 0; i < scoring->count; i++) {
        const struct scoring_rule *rule = &scoring->rules[i];
        if (rule->kind == kind && contact_facts_fit(facts, &rule->condition)) {
            return rule->value;
        }
    }
    return otherwise;
}

struct call_sign contact_facts_multiplier(const struct contact_facts *facts, size_t multiplier)
{
    const struct scoring_rules *scoring = &facts->entrant->contest->scoring;
    for (size_t i = 0; i < scoring->count; i++) {
        const struct scoring_rule *rule = &scoring->rules[i];
        if (rule->kind != RULE_MULTIPLIER || (size_t)rule->value != multiplier) {
            continue;
        }
        struct call_sign word = word_of(facts, rule->source.fact, rule->source.field);
        const char *value = rule->source.among
                                ? word_sets_find(&scoring->words, rule->source.among, word.text)
                                : word.text;
        if (value && *value && contact_facts_fit(facts, &rule->condition)) {
            return calls_fold(value);
        }
    }
    return (struct call_sign){""};
}

word_set contact_facts_allowed(const struct contact_facts *facts, size_t field)
{
    const struct scoring_rules *scoring = &facts->entrant->contest->scoring;
    for (size_t i = 0; i < scoring->count; i++) {
        const struct scoring_rule *rule = &scoring->rules[i];
        if (rule->kind == RULE_CHECK && rule->source.field == field &&
            contact_facts_fit(facts, &rule->condition)) {
            return rule->source.among;
        }
    }
    return 0;
}
