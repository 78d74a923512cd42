/* The band map's file, which several programs may share. Each lays only its own changes over what
 * is there, under a lock. It waits for the disk, so only a worker of base/background.h uses it. */
#ifndef SPOTS_SPOT_DISK_H
#define SPOTS_SPOT_DISK_H

#include <sys/stat.h>

#include "base/path.h"
#include "spots/spot_map.h"

/* Start with the path, and the rest zero. */
struct spot_disk {
    struct path path;
    struct buf unsaved;   /* of struct spot_change; the caller adds them */
    struct buf news;      /* the same, made by others; the caller takes them */
    struct error damage;  /* why part of the file could not be read, or FAIL_NONE */
    struct spot_map map;  /* what the file held when it was last read or written */
    struct stat identity; /* of the file at that time */
};

/* Reads what others have changed, and writes what is unsaved. With nothing to save, it neither
 * makes nor changes a file. After a failure the changes are kept for the next time. */
bool spot_disk_sync(struct spot_disk *disk, int64_t now_utc_s, struct error *error);

void spot_disk_free(struct spot_disk *disk);

#endif
