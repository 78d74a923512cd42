/* Keeps a radio's saved settings on disk without making the loop wait. */
#ifndef STATION_STORE_H
#define STATION_STORE_H

#include "base/child.h"
#include "base/path.h"
#include "station/station.h"

struct store {
    struct loop *loop;
    struct station *station;
    struct watch watch;
    struct child writer;
    struct path path;
    bool writable; /* false leaves a file that could not be read as it is */
    struct buf saved;
    uint64_t changes;
};

/* Loads the settings of the station's radio, and from then on saves them soon after a change. */
void store_open(struct store *store, struct loop *loop, struct station *station, bool demo);

/* Saves what is left, waiting for the disk. Does nothing to an all-zero store. */
void store_close(struct store *store);

#endif
