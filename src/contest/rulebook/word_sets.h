/* Sets of words for a contest's rules: states, sections, bands and the like. A word may be another
 * spelling of one in its set, and '#' at its start stands for any number. */
#ifndef CONTEST_RULEBOOK_WORD_SETS_H
#define CONTEST_RULEBOOK_WORD_SETS_H

#include "base/error.h"

#define WORD_SIZE 12
#define WORD_LIMIT 1500
#define WORD_SET_LIMIT 64

/* One bit for each of several sets, which then count as one. */
typedef uint64_t word_set;

struct listed_word {
    char text[WORD_SIZE];    /* upper case */
    char meaning[WORD_SIZE]; /* the usual spelling; the same as `text` for that one */
    word_set sets;
};

/* All zeros is an empty one. */
struct word_sets {
    size_t set_count;
    size_t count;
    char names[WORD_SET_LIMIT][24];       /* empty for the values that one rule spells out */
    struct listed_word words[WORD_LIMIT]; /* sorted */
};

/* An item is a word, WORD=OTHER=SPELLINGS, a range of numbers such as 1-40, or in lower case the
 * name of a list: the contest's own, or else one that rigcon has. */

/* Adds an item to the list with this name, and makes the list if it is new. */
bool word_sets_add_to_list(struct word_sets *sets, const char *name, const char *item,
                           struct error *error);

/* Reads items that are separated by commas. */
bool word_sets_read(struct word_sets *sets, const char *items, word_set *set, struct error *error);

/* Takes upper case. Returns the word's usual spelling, or NULL if it is not in the set. The result
 * may be `word` itself. */
const char *word_sets_find(const struct word_sets *sets, word_set set, const char *word);

/* The usual spelling of the word that is nearest to this one, or NULL if none is near. */
const char *word_sets_nearest(const struct word_sets *sets, word_set set, const char *word);

/* Steps through the usual spellings in a set, but for those with '#'. Start `*at` at 0. */
const char *word_sets_next(const struct word_sets *sets, word_set set, size_t *at);

/* The items of a list that rigcon has, separated by spaces, or NULL. In word_lists.c. */
const char *word_lists_find(const char *name);

#endif
