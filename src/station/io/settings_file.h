/* Keeps what is stored for one radio, its settings and the mark of a transmission, without making
 * the loop wait. A radio is known by its model and by the adapter or the name of its port. */
#ifndef STATION_IO_SETTINGS_FILE_H
#define STATION_IO_SETTINGS_FILE_H

#include "base/background.h"
#include "base/path.h"
#include "station/io/keyed_mark.h"

/* MODEL@PLACE, fit for a file's name. */
struct radio_key {
    char text[200];
};

struct settings_file {
    struct loop *loop;
    struct station *station;
    struct watch watch;
    struct background_task *writer; /* NULL unless a save is under way */
    struct path renamed;            /* an older file that the writer is taking over */
    bool demo;
    bool port_was_open; /* at the last turn */
    bool connected;     /* the radio of `key` has answered */
    struct radio_key key;
    struct path path;
    struct path source; /* what was read: `path`, or an older file yet to be renamed to it */
    bool writable;      /* false leaves a file that could not be read as it is */
    struct buf initial; /* the settings of a radio that has no file */
    struct buf saved;
    uint64_t changes;
    struct keyed_mark mark;
};

/* Loads the settings of the station's radio, and from then on saves them soon after a change. If
 * the port turns out to have another adapter, that one's are loaded before it connects. A file
 * is read at once, since its radio is not served yet, and written in the background. */
void settings_file_open(struct settings_file *file, struct loop *loop, struct station *station,
                        bool demo);

/* Saves what is left, waiting a little for the disk. Does nothing to an all-zero one. */
void settings_file_close(struct settings_file *file);

#endif
