/* Reads the `rule` lines of a contest's file. rigcon-contest(7) describes them. */
#ifndef CONTEST_RULEBOOK_RULE_READER_H
#define CONTEST_RULEBOOK_RULE_READER_H

#include "contest/rulebook/rule_words.h"

/* `words` begins with the kind of rule, and has at least one more. */
bool rule_reader_add(struct contest *contest, struct rule_words words, struct error *error);

#endif
