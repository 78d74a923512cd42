/* What a spotted station is worth, by the open log and its rules. */
#ifndef SPOTS_SPOT_WORTH_H
#define SPOTS_SPOT_WORTH_H

#include "contest/contest_log.h"
#include "spots/spot_map.h"

enum spot_worth {
    WORTH_MULTIPLIER,
    WORTH_NEW,
    WORTH_WORKED,
    WORTH_NOTHING, /* on a band or in a mode that is not the contest's, or our own call */
};

/* By that enum: "multiplier", "new", "worked" and "none". */
extern const char *const spot_worth_names[];

struct spot_verdict {
    enum spot_worth worth;
    int multiplier_count;
    char multipliers[16]; /* their values, such as "25 JA", cut to fit */
};

/* Judging searches the log and the reference files, so verdicts are kept here for as long as they
 * hold. All zeros is an empty one. */
struct spot_verdicts {
    struct kept_verdict *table;
    size_t count;
    uint64_t judged; /* counts those that were worked out, so that a caller can limit its work */
};

/* The spot's own mode; else that of its part of the band; else the contest's, or the radio's. */
enum contact_mode spot_worth_mode(const struct contest_log *contest_log, const struct spot *spot);

/* Without a log every station is new. Multipliers need a current score: see contest_score_update.
 * Until then the earlier verdict stands, or else the rule for duplicates decides alone. `verdicts`
 * may be NULL. */
struct spot_verdict spot_worth_of(struct spot_verdicts *verdicts,
                                  const struct contest_log *contest_log, const struct spot *spot);

/* Changes whenever a verdict may have. */
uint64_t spot_worth_revision(const struct contest_log *contest_log);

void spot_worth_free(struct spot_verdicts *verdicts);

#endif
