/* What looks wrong about a contact that could be logged all the same. */
#ifndef CONTEST_ENTRY_ENTRY_WARNING_H
#define CONTEST_ENTRY_ENTRY_WARNING_H

#include "contest/entry/entry.h"

/* The most urgent first. */
enum warning_kind { WARNING_NONE, WARNING_UNLISTED, WARNING_ZONE, WARNING_MODE, WARNING_BAND };

struct entry_warning {
    enum warning_kind kind;
    char text[160];
    int field;                 /* with WARNING_UNLISTED and WARNING_ZONE */
    struct adif_value nearest; /* with WARNING_UNLISTED; empty if no listed value is near */
};

/* The most urgent warning about a contact made now. A value in the field `unfinished` draws none
 * while it may still grow into a good one; give AT_CALL if all are finished. */
struct entry_warning entry_warning_of(const struct contest_log *contest_log,
                                      const struct expected_exchange *expected,
                                      const struct received *received, int unfinished);

/* Gives notice of each warning about a contact that is about to be logged, but for the mode, of
 * which the log itself tells. */
void entry_warning_tell(const struct contest_log *contest_log, const char *call,
                        const struct received *received);

#endif
