/* What goes on the wire next. An unkey and keyer edges never come here: they go out at once. Then
 * the order is: a check of the link, a key-down and its confirmation, sets and jobs as they were
 * asked for, read-backs, reads that a frontend waits for, and the stalest poll. */
#ifndef STATION_LINK_PRIORITY_H
#define STATION_LINK_PRIORITY_H

#include "station/request.h"

struct priority_item {
    bool found;
    struct radio_op op;
    struct job *job;
    bool stands_for_ptt; /* `op` reads a witness, because CTL_PTT is withdrawn */
    int64_t next_us;     /* when nothing was found: the time of the next poll */
};

struct priority_item priority_next(struct station *station);

/* The oldest queued set, unless a job is ahead of it. */
bool priority_next_set(const struct station *station, struct radio_op *op);

#endif
