/* What a station may send, and what it is likely to. */
#ifndef CONTEST_ENTRY_EXPECTED_EXCHANGE_H
#define CONTEST_ENTRY_EXPECTED_EXCHANGE_H

#include "contest/contest_log.h"

struct expected_exchange {
    const struct contest *contest;
    struct call_sign call;
    word_set allowed[FIELD_LIMIT]; /* by the contest's `rule check`; 0 for any value */
    /* What it sent before in this log, else what the call history has, else the zone that its call
     * is in. Empty where there is no telling. */
    struct received likely;
    unsigned lasting; /* BIT(field) of those that seldom change, and can be filled in unasked */
};

/* The call may be empty or partial, and the log need not be open. */
struct expected_exchange expected_exchange_of(const struct contest_log *contest_log,
                                              const char *call);

/* One of its `likely` values. */
struct adif_value expected_exchange_value(const struct contest_log *contest_log, const char *call,
                                          size_t field);

/* Whether the field takes the value, and its `rule check`, if it has one, lists it. */
bool expected_exchange_allows(const struct expected_exchange *expected, size_t field,
                              const char *value);

/* The first listed value that begins with the text, or NULL. */
const char *expected_exchange_completion(const struct expected_exchange *expected, size_t field,
                                         const char *text);

/* That one, as MDC is for MD, or else the listed value that is nearest, or NULL. */
const char *expected_exchange_nearest(const struct expected_exchange *expected, size_t field,
                                      const char *text);

/* The zone of the call by the country file, for a field that holds one; otherwise 0. */
int expected_exchange_zone(const struct contest_log *contest_log, const char *call, size_t field);

#endif
