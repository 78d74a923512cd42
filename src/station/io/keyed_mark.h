/* A mark on disk that says "this radio may be keyed", so that a run which was killed together with
 * its guard is followed by one that unkeys. A child process does the writing and the waiting. */
#ifndef STATION_IO_KEYED_MARK_H
#define STATION_IO_KEYED_MARK_H

#include <sys/types.h>

#include "base/loop.h"
#include "base/path.h"
#include "station/station.h"

struct keyed_mark {
    struct loop *loop;
    struct station *station;
    struct watch watch; /* on the socket to the writer; -1 while there is none */
    pid_t writer;
    struct path folder; /* of this radio: a file for each run that has keyed it */
    bool marked;
    bool inherited; /* an earlier run left its mark, and the radio has yet to confirm the unkey */
    bool failed;
};

/* Call it when the port has opened. If a run that has ended left a mark in `folder`, it says so and
 * has the radio unkeyed. From then on the mark follows the station. */
void keyed_mark_open(struct keyed_mark *mark, struct loop *loop, struct station *station,
                     const struct path *folder);

/* Leaves the mark if the radio may still be keyed. Waits for the disk. Does nothing to an all-zero
 * one, and leaves it so. */
void keyed_mark_close(struct keyed_mark *mark);

#endif
