/* The multipliers of one kind, worked and missing. */
#ifndef CONTEST_SCORE_MULTIPLIER_LIST_H
#define CONTEST_SCORE_MULTIPLIER_LIST_H

#include "contest/score/score.h"

/* All zeros is an empty one. */
struct multiplier_list {
    struct multiplier_status *items; /* in order, numbers by their value */
    size_t count;
    size_t capacity;
};

/* Whether this entrant can work any of that kind. */
bool multiplier_list_applies(const struct entrant *entrant, size_t multiplier);

/* Those that are worked, and those that are missing as far as a list or the country file names
 * them. The score must be current. */
void multiplier_list_fill(struct multiplier_list *list, const struct score *score,
                          const struct entrant *entrant, size_t multiplier);
void multiplier_list_free(struct multiplier_list *list);

#endif
