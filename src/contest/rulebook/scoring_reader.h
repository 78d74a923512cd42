/* Reads the rules that give the score, for rule_reader.c. Each gets the words after its name. */
#ifndef CONTEST_RULEBOOK_SCORING_READER_H
#define CONTEST_RULEBOOK_SCORING_READER_H

#include "contest/rulebook/rule_words.h"

bool scoring_reader_bands(struct contest *contest, struct rule_words *words, struct error *error);
bool scoring_reader_countries(struct contest *contest, struct rule_words *words,
                              struct error *error);
bool scoring_reader_list(struct contest *contest, struct rule_words *words, struct error *error);
bool scoring_reader_check(struct contest *contest, struct rule_words *words, struct error *error);
bool scoring_reader_points(struct contest *contest, struct rule_words *words, struct error *error);
bool scoring_reader_multiplier(struct contest *contest, struct rule_words *words,
                               struct error *error);
bool scoring_reader_factor(struct contest *contest, struct rule_words *words, struct error *error);
bool scoring_reader_bonus(struct contest *contest, struct rule_words *words, struct error *error);

#endif
