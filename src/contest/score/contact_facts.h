/* Puts a contest's rules to one contact, whatever else is in the log: its points, its multipliers,
 * and whether its exchange is likely. */
#ifndef CONTEST_SCORE_CONTACT_FACTS_H
#define CONTEST_SCORE_CONTACT_FACTS_H

#include "contest/rulebook/contest_rules.h"

/* Who is entering, and by which rules. The texts may be empty, and none is NULL. */
struct entrant {
    const struct contest *contest;
    const struct countries *countries;
    const char *call;
    const char *exchange;
    const char *power; /* the category: HIGH, LOW or QRP */
};

/* It points to the entrant. */
struct contact_facts {
    const struct entrant *entrant;
    const struct country *own_country; /* this and the next are NULL if they are not known */
    const struct country *country;
    const char *continent;
    struct call_sign call;
    bool maritime;
    struct contact contact;
    struct received received; /* in the one spelling of each value */
};

/* The facts before there is a contact, as for a factor. */
void contact_facts_begin(struct contact_facts *facts, const struct entrant *entrant);

/* May be called again for another contact of the same entrant. */
void contact_facts_take(struct contact_facts *facts, const char *call,
                        const struct contact *contact, const struct received *received);

bool contact_facts_fit(const struct contact_facts *facts, const struct condition *condition);

/* Whether the condition can hold for this entrant, whoever is worked. */
bool contact_facts_may_fit(const struct contact_facts *facts, const struct condition *condition);

/* The value of the first rule of this kind that fits, or `otherwise`. */
int contact_facts_value(const struct contact_facts *facts, enum scoring_rule_kind kind,
                        int otherwise);

/* What the contact counts as for that multiplier; empty for nothing. */
struct call_sign contact_facts_multiplier(const struct contact_facts *facts, size_t multiplier);

/* The values that a `rule check` allows in the field for this contact; 0 for any. */
word_set contact_facts_allowed(const struct contact_facts *facts, size_t field);

#endif
