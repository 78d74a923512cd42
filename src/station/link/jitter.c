#include "station/link/jitter.h"

#define RECENT_US (4 * US_PER_S)
/* A USB adapter alone can delay a reply by anything up to 16 ms, so less than this says nothing. */
#define LEAST_SLOW_US (20 * US_PER_MS)
#define LEAST_VERY_SLOW_US (30 * US_PER_MS)

/* So many slow trips spoil a message, and so does one very slow one. */
enum { SLOW_TRIPS = 3 };

void jitter_add(struct jitter *jitter, int64_t trip_us, int64_t now_us)
{
    jitter->trips[jitter->next].ended_us = now_us;
    jitter->trips[jitter->next].length_us = trip_us;
    jitter->next = (jitter->next + 1) % JITTER_TRIPS;
}

static bool is_recent(const struct jitter *jitter, size_t i, int64_t now_us)
{
    return jitter->trips[i].ended_us != 0 && now_us - jitter->trips[i].ended_us < RECENT_US;
}

static int64_t quickest_us(const struct jitter *jitter, int64_t now_us)
{
    int64_t least_us = NEVER;
    for (size_t i = 0; i < JITTER_TRIPS; i++) {
        if (is_recent(jitter, i, now_us)) {
            least_us = min_i64(least_us, jitter->trips[i].length_us);
        }
    }
    return least_us;
}

static int64_t very_slow_us(int64_t dot_us)
{
    return max_i64(dot_us / 2, LEAST_VERY_SLOW_US);
}

int64_t jitter_longest_trip_us(const struct jitter *jitter, int64_t dot_us, int64_t usual_us,
                               int64_t now_us)
{
    int64_t least_us = quickest_us(jitter, now_us);
    return (least_us == NEVER ? usual_us : least_us) + very_slow_us(dot_us);
}

bool jitter_spoils(const struct jitter *jitter, int64_t dot_us, int64_t began_us, int64_t now_us)
{
    int64_t least_us = quickest_us(jitter, now_us);
    int slow = 0;
    for (size_t i = 0; i < JITTER_TRIPS; i++) {
        if (!is_recent(jitter, i, now_us)) {
            continue;
        }
        int64_t excess_us = jitter->trips[i].length_us - least_us;
        if (excess_us > very_slow_us(dot_us) && jitter->trips[i].ended_us > began_us) {
            return true;
        }
        slow += excess_us > max_i64(dot_us / 4, LEAST_SLOW_US);
    }
    return slow >= SLOW_TRIPS;
}
