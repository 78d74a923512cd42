/* Steps over a range or over memories, and pauses on each signal. */
#ifndef STATION_SWEEP_SCANNER_H
#define STATION_SWEEP_SCANNER_H

#include "station/questions.h"

struct scanner {
    struct scan_plan plan;
    struct scan_point *points; /* to visit, or in a range to pass over */
    size_t point_count;
    size_t count; /* steps in a pass */
    size_t at;
    int64_t passes;
    enum mode first_mode;
    int64_t resume_us; /* 0 unless it is pausing */

    /* In a range, a signal is followed to its top and then passed whole. */
    bool climbing;
    bool leaving;
    size_t top_at;
    int64_t level; /* at the top; while leaving, the lowest since */
};

bool scanner_start(struct station *station, int console, const struct scan_plan *plan,
                   const struct scan_point *points, size_t point_count, struct error *error);
void scanner_stop(struct station *station, bool stay);

/* Takes the next step, if one is due. Returns when to call it again at the latest. */
int64_t scanner_tick(struct station *station);

#endif
