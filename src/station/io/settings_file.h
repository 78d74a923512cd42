/* Keeps what is stored for one radio, its settings and the mark of a transmission, without making
 * the loop wait. A radio is known by its model and by the adapter or the name of its port. */
#ifndef STATION_IO_SETTINGS_FILE_H
#define STATION_IO_SETTINGS_FILE_H

#include "base/child.h"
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
    struct child writer;
    bool demo;
    bool port_was_open; /* at the last turn */
    bool connected;     /* the radio of `key` has answered */
    struct radio_key key;
    struct path path;
    struct path
        source;    /* what was read: `path`, or an older file that is yet to be renamed to it */
    bool writable; /* false leaves a file that could not be read as it is */
    struct buf initial; /* the settings of a radio that has no file */
    struct buf saved;
    bool differs; /* `saved` is not what the file holds */
    uint64_t changes;
    struct keyed_mark mark;
};

/* Loads the settings of the station's radio, and from then on saves them soon after a change. If
 * the port turns out to have another adapter, that one's are loaded before it connects. */
void settings_file_open(struct settings_file *file, struct loop *loop, struct station *station,
                        bool demo);

/* Saves what is left, waiting for the disk. Does nothing to an all-zero store. */
void settings_file_close(struct settings_file *file);

#endif
