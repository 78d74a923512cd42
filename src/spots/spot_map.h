/* The stations that have been heard, in order of frequency. It does no I/O and is given the time.
 */
#ifndef SPOTS_SPOT_MAP_H
#define SPOTS_SPOT_MAP_H

#include "log/contact.h"

/* Beyond these the oldest goes. Only another of the operator's marks displaces one of them. */
#define SPOT_LIMIT 4000
#define SPOT_MARK_LIMIT 1000

#define SPOT_COMMENT_SIZE 32
#define SPOT_USUAL_LIFE_S (INT64_C(30) * 60)
#define SPOT_LONGEST_LIFE_S (INT64_C(48) * 3600)
#define SPOT_LOWEST_HZ 10000
#define SPOT_HIGHEST_HZ INT64_C(300000000000)

/* Reports that are this close are of one frequency. */
#define SPOT_SAME_HZ 100

enum spot_source { SPOT_OWN, SPOT_CLUSTER, SPOT_SKIMMER, SPOT_DEMO };

struct spot {
    struct call_sign call;
    int64_t freq_hz;
    int64_t heard_utc_s;
    enum spot_source source; /* of the latest report */
    enum contact_mode mode;  /* CONTACT_NO_MODE if it is not known */
    int64_t listens_hz;      /* where it listens, from a comment such as "up 2"; or 0 */
    struct call_sign spotter;
    char comment[SPOT_COMMENT_SIZE]; /* printable ASCII only */
    bool marked;                     /* one of its reports was SPOT_OWN; the map sets this */
};

/* As in the map's file, by enum spot_source; NULL-ended. */
extern const char *const spot_source_names[];

struct spot_change {
    struct spot spot;
    bool removed;
};

/* All zeros is an empty one. */
struct spot_map {
    struct spot *spots; /* only those to be shown, rising in frequency */
    size_t count;
    size_t capacity;
    uint64_t revision;     /* grows with every change */
    uint64_t edits;        /* counts the operator's marks and removals */
    int64_t life_s;        /* how long a spot stays; 0 for the default */
    int64_t cluster_utc_s; /* of the latest spot from a cluster that it has held */

    /* Optional. Told of each spot_map_add and spot_map_remove, but not of what they displace. */
    void (*changed)(void *observer, const struct spot_change *change);
    void *observer;
};

/* A station has one place on a band in each mode, so this replaces an earlier report of it, and
 * is ignored if there is a later one. An own mark replaces other calls on its frequency. */
void spot_map_add(struct spot_map *map, const struct spot *spot);
void spot_map_remove(struct spot_map *map, size_t index);

/* Repeats a change to another map, without telling the observer. A spot that has been heard since
 * is not removed. */
void spot_map_apply(struct spot_map *map, const struct spot_change *change);

/* Removes what has outlived its time. Returns the time to call it again, or NEVER. */
int64_t spot_map_expire(struct spot_map *map, int64_t now_utc_s);

/* The first index at or above `hz`; the count if there is none. */
size_t spot_map_first_from(const struct spot_map *map, int64_t hz);

/* The nearest within `within_hz`, or NULL. Both results are valid until the map changes. */
const struct spot *spot_map_nearest(const struct spot_map *map, int64_t hz, int64_t within_hz);

/* The map's entry for the same station on the same band and mode, or NULL. */
const struct spot *spot_map_find(const struct spot_map *map, const struct spot *spot);

int64_t spot_map_life_s(const struct spot_map *map);
void spot_map_free(struct spot_map *map);

#endif
