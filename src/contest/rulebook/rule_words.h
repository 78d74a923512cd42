/* The words of one `rule` line, as they are read. */
#ifndef CONTEST_RULEBOOK_RULE_WORDS_H
#define CONTEST_RULEBOOK_RULE_WORDS_H

#include "contest/rulebook/contest_rules.h"

struct rule_words {
    const char *const *next;
    size_t count; /* still to be read */
};

/* Returns "" past the end. */
const char *rule_words_take(struct rule_words *words);

/* Takes the next word if it is this one. */
bool rule_words_accept(struct rule_words *words, const char *word);

/* Takes one of a NULL-ended list. */
bool rule_words_choose(struct rule_words *words, const char *const *names, int *choice,
                       struct error *error);

/* Takes the label of a field that an earlier line has made. */
bool rule_words_field(struct rule_words *words, const struct contest *contest, size_t *field,
                      struct error *error);

#endif
