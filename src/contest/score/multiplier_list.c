#include "contest/score/multiplier_list.h"

#include <stdlib.h>
#include <string.h>

static bool gives(const struct scoring_rule *rule, const struct contact_facts *own,
                  size_t multiplier)
{
    return rule->kind == RULE_MULTIPLIER && (size_t)rule->value == multiplier &&
           contact_facts_may_fit(own, &rule->condition);
}

bool multiplier_list_applies(const struct entrant *entrant, size_t multiplier)
{
    const struct scoring_rules *scoring = &entrant->contest->scoring;
    struct contact_facts own;
    contact_facts_begin(&own, entrant);
    for (size_t i = 0; i < scoring->count; i++) {
        if (gives(&scoring->rules[i], &own, multiplier)) {
            return true;
        }
    }
    return false;
}

static void add(struct multiplier_list *list, const struct score *score, size_t multiplier,
                const char *value)
{
    list->items = must_grow(list->items, list->count, &list->capacity, sizeof *list->items);
    list->items[list->count++] = score_multiplier_status(score, multiplier, value);
}

/* Each country that the rules would count, if it were worked with no exchange. */
static void add_countries(struct multiplier_list *list, const struct score *score,
                          struct contact_facts facts, size_t multiplier)
{
    const struct countries *countries = facts.entrant->countries;
    bool with_starred = facts.entrant->contest->scoring.country_list == COUNTRIES_CQ;
    for (size_t i = 0; i < countries->count; i++) {
        facts.country = &countries->prefixes[i].country;
        facts.continent = facts.country->continent;
        if (countries->prefixes[i].is_first && (with_starred || !facts.country->starred)) {
            struct call_sign value = contact_facts_multiplier(&facts, multiplier);
            if (*value.text) {
                add(list, score, multiplier, value.text);
            }
        }
    }
}

static int compare(const void *first, const void *second)
{
    return strverscmp(((const struct multiplier_status *)first)->value.text,
                      ((const struct multiplier_status *)second)->value.text);
}

static void sort_and_drop_repeats(struct multiplier_list *list)
{
    size_t kept = 0;
    if (list->count > 0) {
        qsort(list->items, list->count, sizeof *list->items, compare);
    }
    for (size_t i = 0; i < list->count; i++) {
        if (kept == 0 || compare(&list->items[kept - 1], &list->items[i]) != 0) {
            list->items[kept++] = list->items[i];
        }
    }
    list->count = kept;
}

void multiplier_list_fill(struct multiplier_list *list, const struct score *score,
                          const struct entrant *entrant, size_t multiplier)
{
    const struct scoring_rules *scoring = &entrant->contest->scoring;
    struct contact_facts own;
    contact_facts_begin(&own, entrant);
    list->count = 0;
    for (size_t i = 0; i < score->multipliers.capacity; i++) {
        const struct worked_entry *entry = &score->multipliers.entries[i];
        if (entry->slots != 0 && entry->key.kind == multiplier) {
            add(list, score, multiplier, entry->key.word.text);
        }
    }
    for (const struct scoring_rule *rule = scoring->rules; rule < scoring->rules + scoring->count;
         rule++) {
        if (!gives(rule, &own, multiplier)) {
            continue;
        }
        size_t at = 0;
        for (const char *word = NULL;
             (word = word_sets_next(&scoring->words, rule->source.among, &at));) {
            add(list, score, multiplier, word);
        }
        if (rule->source.fact == FACT_COUNTRY) {
            add_countries(list, score, own, multiplier);
        }
    }
    sort_and_drop_repeats(list);
}

void multiplier_list_free(struct multiplier_list *list)
{
    free(list->items);
    *list = (struct multiplier_list){0};
}
