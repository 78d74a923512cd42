#include "ui/pane/refresh_pace.h"

#define FAST_INTERVAL_US (1 * US_PER_S)
#define SLOW_INTERVAL_US (10 * US_PER_S)

enum { SAVED_UP = 3 };

bool refresh_pace_is_due(const struct refresh_pace *pace, uint64_t revision, int64_t now_us)
{
    return revision != pace->revision && now_us >= pace->next_us;
}

void refresh_pace_note(struct refresh_pace *pace, uint64_t revision, bool slow, int64_t now_us)
{
    int64_t interval_us = slow ? SLOW_INTERVAL_US : FAST_INTERVAL_US;
    int64_t earliest_us = now_us - SAVED_UP * interval_us;
    if (revision != pace->revision) {
        pace->next_us =
            (pace->next_us ? clamp_i64(pace->next_us, earliest_us, now_us) : earliest_us) +
            interval_us;
    }
    pace->revision = revision;
}
