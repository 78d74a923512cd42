/* Sorts the words of an exchange into its fields, in whatever order they come. */
#ifndef CONTEST_ENTRY_EXCHANGE_WORDS_H
#define CONTEST_ENTRY_EXCHANGE_WORDS_H

#include "contest/entry/expected_exchange.h"

#define EXCHANGE_WORD_LIMIT 12
#define EXCHANGE_WORD_SIZE 24

/* All zeros has none. */
struct exchange_words {
    char texts[EXCHANGE_WORD_LIMIT][EXCHANGE_WORD_SIZE];
    size_t count;
};

/* False if there is no room for it. */
bool exchange_words_add(struct exchange_words *words, const char *text);

/* Whether the fields can be told apart: a `rule check` lists the values of one at least, and no
 * more than one takes just any word. Reports take no part. */
bool exchange_words_any_order(const struct expected_exchange *expected);

/* Whether a word that was typed in this field is no exchange, but the station's call again or a
 * correction of it. */
bool exchange_words_is_call(const struct expected_exchange *expected, size_t field,
                            const char *word, const char *call);

/* Writes each word to its field, a later one over an earlier one, and returns those fields as BITs.
 * `given` are the fields that have a value from elsewhere. A word that fits nowhere is written too,
 * where it was most likely meant. */
unsigned exchange_words_sort(const struct expected_exchange *expected,
                             const struct exchange_words *words, unsigned given,
                             struct received *received);

/* As contest_parse, but words that do not fit in their order are sorted, where the fields can be
 * told apart. A call among them then corrects `call`. */
bool exchange_words_parse(const struct expected_exchange *expected, const char *const *words,
                          size_t count, struct call_sign *call, struct received *received,
                          struct error *error);

#endif
