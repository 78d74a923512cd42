/* When to try a cluster node again. */
#ifndef SPOTS_CLUSTER_BACKOFF_H
#define SPOTS_CLUSTER_BACKOFF_H

#include "base/clock.h"

#define CLUSTER_DISMISSAL_LIMIT 6

/* All zeros is a fresh start. */
struct cluster_backoff {
    int64_t pause_us;
    int dismissals; /* in a row */
};

/* The pause after a connection that lasted this long, or NEVER to give up. With `dismissed`, the
 * node let us in and then hung up, as it does when our call logs in from elsewhere. */
int64_t cluster_backoff_next(struct cluster_backoff *backoff, int64_t lasted_us, bool dismissed);

#endif
