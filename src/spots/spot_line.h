/* The three forms in which a cluster node reports a station: "DX de", show/dx and CC11. */
#ifndef SPOTS_SPOT_LINE_H
#define SPOTS_SPOT_LINE_H

#include "spots/spot_map.h"

struct spot_report {
    struct spot spot; /* its spotter has no "-2" or "-#" */
    bool listed;      /* in the form of show/dx, and so an answer to a command */
    bool beacon;
};

/* False for any other line. The spot's time is never after `now_utc_s`. */
bool spot_line_parse(const char *line, int64_t now_utc_s, struct spot_report *report);

/* When a spot that nobody asked for was heard. A time long past means that a clock is wrong. */
int64_t spot_line_live_time(int64_t stated_utc_s, int64_t now_utc_s);

#endif
