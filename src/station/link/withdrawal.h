/* Gives up reading a control whose query keeps failing while the radio answers others, and tries it
 * again now and then. Its sets still go out, as on a radio that cannot be asked. */
#ifndef STATION_LINK_WITHDRAWAL_H
#define STATION_LINK_WITHDRAWAL_H

#include "station/questions.h"

enum withdrawal_scope { WITHDRAWN_NOT, WITHDRAWN_WHILE_KEYED, WITHDRAWN_ALWAYS };

/* One for each control. */
struct withdrawal {
    enum withdrawal_scope scope;
    bool proven; /* its query has been answered at some time */
    /* These three count since it was last answered. */
    int misses;
    int64_t wasted_us;
    int link_losses;
    bool lost_link_keyed; /* the last of those was while transmitting */
    int times;            /* withdrawn, or tried again in vain; each lengthens the next wait */
    int64_t retry_us;
};

/* The query failed, after `wasted_us`, and others were answered. `reply` is what came, if anything.
 */
void withdrawal_missed(struct station *station, enum control control, int64_t wasted_us,
                       const struct buf *reply);

/* The query failed, and so did all that followed. */
void withdrawal_lost_link(struct station *station, enum control control);

/* Connecting anew has met only silence, so no slow query was to blame for the loss. */
void withdrawal_link_stays_down(struct station *station);

void withdrawal_answered(struct station *station, enum control control);
void withdrawal_link_ready(struct station *station);
void withdrawal_forget_all(struct station *station);

/* Brings the radio's `withdrawn` up to date with whether it is transmitting. */
void withdrawal_tick(struct station *station);

/* A control that is due to be tried again, or CTL_COUNT; then `*next_us` may be lowered. */
enum control withdrawal_next_retry(const struct station *station, int64_t *next_us);

#endif
