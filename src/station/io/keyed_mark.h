/* A mark on disk that says "this radio may be keyed", so that a run which was killed together with
 * its guard is followed by one that unkeys. A background task does the writing. */
#ifndef STATION_IO_KEYED_MARK_H
#define STATION_IO_KEYED_MARK_H

#include "base/background.h"
#include "base/path.h"
#include "station/station.h"

struct keyed_mark {
    struct loop *loop; /* NULL unless it is open */
    struct station *station;
    struct watch watch;
    struct background_task *writer;
    struct path folder; /* of this radio: a file for each run that has keyed it */
    bool marked;
    bool inherited; /* an earlier run left its mark, and the radio has yet to confirm the unkey */
    bool failed;

    /* Only the writer's copy of these changes. */
    struct path own_file;
    int own_fd;
    bool says_keyed;
};

/* Call it when the port has opened, before the radio is connected: it reads the folder at once. If
 * a run that has ended left a mark in `folder`, it says so and has the radio unkeyed. From then on
 * the mark follows the station. */
void keyed_mark_open(struct keyed_mark *mark, struct loop *loop, struct station *station,
                     const struct path *folder);

/* Leaves the mark if the radio may still be keyed. The writer finishes in the background,
 * with `mark` as its listener. Does nothing to one that is all zeros, or closed. */
void keyed_mark_close(struct keyed_mark *mark);

#endif
