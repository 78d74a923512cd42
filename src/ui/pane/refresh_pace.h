/* Limits how often a pane takes in something that can change many times a second. After a quiet
 * time the first few changes show at once. */
#ifndef UI_PANE_REFRESH_PACE_H
#define UI_PANE_REFRESH_PACE_H

#include "base/clock.h"
#include "base/util.h"

/* All zeros is ready. */
struct refresh_pace {
    uint64_t revision; /* that was last taken in */
    int64_t next_us;
};

bool refresh_pace_is_due(const struct refresh_pace *pace, uint64_t revision, int64_t now_us);

/* Notes that this revision has been taken in. `slow` is as in struct pane_view. */
void refresh_pace_note(struct refresh_pace *pace, uint64_t revision, bool slow, int64_t now_us);

#endif
