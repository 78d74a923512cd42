/* The band map as the text of its file. rigcon-spots(7) gives the format. */
#ifndef SPOTS_SPOT_CSV_H
#define SPOTS_SPOT_CSV_H

#include "spots/spot_map.h"

void spot_csv_write(const struct spot_map *map, struct buf *out);

/* Adds every good row to the map, even if it fails for a bad one. The file of a later version is
 * FAIL_UNSUPPORTED. */
bool spot_csv_read(const void *bytes, size_t length, int64_t now_utc_s, struct spot_map *map,
                   struct error *error);

#endif
