/* What a station is likely to send. */
#ifndef CONTEST_EXPECTED_EXCHANGE_H
#define CONTEST_EXPECTED_EXCHANGE_H

#include "contest/contest_log.h"

/* What this station sent before, or the zone that its call is in; empty if there is no telling. */
struct adif_value expected_exchange_value(const struct contest_log *contest_log, const char *call,
                                          size_t field);

#endif
