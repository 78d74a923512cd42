#include "spots/cluster_backoff.h"

#include "base/util.h"

#define FIRST_PAUSE_US (1 * US_PER_S)
#define LONGEST_PAUSE_US (300 * US_PER_S)
/* Longer than any pause, so that two programs which evict each other never reach it. */
#define STEADY_US (2 * LONGEST_PAUSE_US)

int64_t cluster_backoff_next(struct cluster_backoff *backoff, int64_t lasted_us, bool dismissed)
{
    if (lasted_us >= STEADY_US) {
        *backoff = (struct cluster_backoff){0};
    }
    backoff->dismissals = dismissed ? backoff->dismissals + 1 : 0;
    backoff->pause_us = clamp_i64(2 * backoff->pause_us, FIRST_PAUSE_US, LONGEST_PAUSE_US);
    return backoff->dismissals < CLUSTER_DISMISSAL_LIMIT ? backoff->pause_us : NEVER;
}
