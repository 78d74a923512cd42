/* Finds the rules of the contest that a log names, among the user's own and the shipped ones. */
#ifndef COMMAND_RULES_SEARCH_H
#define COMMAND_RULES_SEARCH_H

#include "command/named_file.h"
#include "contest/log_import.h"

/* Appends their name, as named_file_read takes it; false if none fit. It waits for the disk. */
bool rules_search(const struct named_kind *kind, const struct contest_clues *clues,
                  struct buf *name);

#endif
