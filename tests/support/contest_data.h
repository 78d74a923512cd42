/* Rules, countries and contacts for tests of contests. Anything that goes wrong fails the test. */
#ifndef SUPPORT_CONTEST_DATA_H
#define SUPPORT_CONTEST_DATA_H

#include "contest/rulebook/contest_rules.h"
#include "log/logbook.h"

/* A small table in the form of cty.dat, with two or more countries on each continent. */
extern const char contest_data_countries[];

/* Reads the `rule` lines of a text into an empty contest, and passes over the rest. */
bool contest_data_try_rules(struct contest *contest, const char *text, struct error *error);

/* The same for a shipped contest. */
void contest_data_shipped(struct contest *contest, const char *name);

/* Fills an empty record from "KHZ MODE CALL EXCHANGE...", with the mode as ADIF names it and the
 * exchange without its report. */
void contest_data_record(struct buf *record, const char *line, int64_t utc_s);

#endif
