/* Keeps a band map and its file alike, through a worker. Changes go to the worker within a moment,
 * and it saves them even if the program is killed. Those of other programs come back. */
#ifndef SPOTS_SPOT_FILE_H
#define SPOTS_SPOT_FILE_H

#include "base/background.h"
#include "spots/spot_disk.h"

/* All zeros is one that is not open. */
struct spot_file {
    struct loop *loop;
    struct spot_map *map;
    bool loaded;          /* the first reading is in the map, or has failed */
    struct error warning; /* for the caller to show, and to reset to FAIL_NONE */

    struct spot_disk disk; /* only the worker's copy is used */
    struct background_task *worker;
    struct buf unsent; /* of struct spot_change */
    struct buf news;   /* likewise */
    size_t news_taken;
    bool sync_wanted;
    bool own_unsaved;     /* a mark or a removal is not known to be in the file */
    struct error trouble; /* of the latest attempt */
    int64_t send_us;
    int64_t sync_us;
};

/* Begins to read the file into the map. */
void spot_file_open(struct spot_file *file, struct loop *loop, struct spot_map *map,
                    const struct path *path);

/* Call it for each change of the map that is to be saved. */
void spot_file_note(struct spot_file *file, const struct spot_change *change);

/* Call once a turn, after the radio's. Returns when to be called again at the latest. */
int64_t spot_file_tick(struct spot_file *file, int64_t now_us);

/* Asks for saving and reading at once. They are over when it is no longer busy. */
void spot_file_sync(struct spot_file *file);
bool spot_file_is_busy(const struct spot_file *file);

/* For the way out: waits for the worker. Fails if one of the operator's changes was not saved. */
bool spot_file_close(struct spot_file *file, struct error *error);

#endif
