/* Keeps the score of the open log up to date, without holding up the loop. */
#ifndef CONTEST_SCORE_CONTEST_SCORE_H
#define CONTEST_SCORE_CONTEST_SCORE_H

#include "contest/contest_log.h"

/* It points into the contest log, and lasts until that changes. */
struct entrant contest_score_entrant(const struct contest_log *contest_log);

enum score_lack {
    SCORE_LACKS_NOTHING,
    SCORE_LACKS_COUNTRIES,
    SCORE_LACKS_CALL,
    SCORE_LACKS_OWN_COUNTRY,
};

/* The first thing that the rules need and do not have. */
enum score_lack contest_score_lack(const struct entrant *entrant);

/* Scores some more of an open log. Call it on each turn while the score is wanted; it asks the loop
 * for another turn if it has more to do. It is done when `score.current` holds. It fails, with
 * cause and remedy, while something that the rules need is missing. */
enum async_status contest_score_update(struct contest_log *contest_log, struct loop *loop,
                                       struct error *error);

#endif
