#include "spots/spot_map.h"

#include <stdlib.h>
#include <string.h>

#include "base/clock.h"

/* Outside the bands, how far apart two reports of a call may be and still be of one station. */
#define UNBANDED_REACH_HZ 10000

/* A station that is heard again this near still listens where it did. */
#define SPLIT_KEPT_HZ 500

const char *const spot_source_names[] = {"own", "cluster", "skimmer", "demo", NULL};

int64_t spot_map_life_s(const struct spot_map *map)
{
    return map->life_s ? map->life_s : SPOT_USUAL_LIFE_S;
}

size_t spot_map_first_from(const struct spot_map *map, int64_t hz)
{
    size_t low = 0;
    size_t high = map->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (map->spots[middle].freq_hz < hz) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

const struct spot *spot_map_nearest(const struct spot_map *map, int64_t hz, int64_t within_hz)
{
    const struct spot *nearest = NULL;
    for (size_t i = spot_map_first_from(map, hz - within_hz);
         i < map->count && map->spots[i].freq_hz <= hz + within_hz; i++) {
        const struct spot *spot = &map->spots[i];
        if (!nearest || llabs(spot->freq_hz - hz) < llabs(nearest->freq_hz - hz) ||
            (spot->freq_hz == nearest->freq_hz && spot->heard_utc_s > nearest->heard_utc_s)) {
            nearest = spot;
        }
    }
    return nearest;
}

const struct spot *spot_map_find(const struct spot_map *map, const struct spot *spot)
{
    struct freq_range range = {spot->freq_hz - UNBANDED_REACH_HZ,
                               spot->freq_hz + UNBANDED_REACH_HZ};
    const struct band *band = band_at(spot->freq_hz);
    if (band) {
        band_edges(band, REGION_ANY, &range);
    }
    const struct spot *found = NULL;
    for (size_t i = spot_map_first_from(map, range.low_hz);
         i < map->count && map->spots[i].freq_hz <= range.high_hz; i++) {
        const struct spot *other = &map->spots[i];
        if (*other->call.text != *spot->call.text ||
            strcmp(other->call.text, spot->call.text) != 0) {
            continue;
        }
        int64_t distance_hz = llabs(other->freq_hz - spot->freq_hz);
        bool modes_fit = other->mode == spot->mode || !other->mode || !spot->mode;
        if ((modes_fit || distance_hz <= SPOT_SAME_HZ) &&
            (!found || distance_hz < llabs(found->freq_hz - spot->freq_hz))) {
            found = other;
        }
    }
    return found;
}

static void take_out(struct spot_map *map, size_t index)
{
    map->count--;
    memmove(&map->spots[index], &map->spots[index + 1], (map->count - index) * sizeof *map->spots);
    map->revision++;
}

/* Keeps what the new report leaves unsaid. */
static void inherit(struct spot *spot, const struct spot *earlier)
{
    int64_t distance_hz = llabs(spot->freq_hz - earlier->freq_hz);
    if (earlier->marked && spot->source != SPOT_OWN && distance_hz <= SPOT_SAME_HZ) {
        spot->freq_hz = earlier->freq_hz; /* It was tuned in by ear on this very radio. */
    }
    if (distance_hz <= SPLIT_KEPT_HZ) {
        spot->listens_hz = spot->listens_hz ? spot->listens_hz : earlier->listens_hz;
        spot->mode = spot->mode ? spot->mode : earlier->mode;
    }
    spot->marked |= earlier->marked;
}

static void clear_frequency(struct spot_map *map, const struct spot *mark)
{
    size_t i = spot_map_first_from(map, mark->freq_hz - SPOT_SAME_HZ);
    while (i < map->count && map->spots[i].freq_hz <= mark->freq_hz + SPOT_SAME_HZ) {
        if (map->spots[i].heard_utc_s <= mark->heard_utc_s) {
            take_out(map, i);
        } else {
            i++;
        }
    }
}

static void make_room(struct spot_map *map, bool for_mark)
{
    if (!for_mark && map->count < SPOT_LIMIT) {
        return;
    }
    size_t marks = 0;
    const struct spot *oldest_mark = NULL;
    const struct spot *oldest_other = NULL;
    for (size_t i = 0; i < map->count; i++) {
        const struct spot *spot = &map->spots[i];
        const struct spot **oldest = spot->marked ? &oldest_mark : &oldest_other;
        if (!*oldest || spot->heard_utc_s < (*oldest)->heard_utc_s) {
            *oldest = spot;
        }
        marks += spot->marked;
    }
    if (for_mark && marks >= SPOT_MARK_LIMIT) {
        take_out(map, (size_t)(oldest_mark - map->spots));
    } else if (map->count >= SPOT_LIMIT) {
        take_out(map, (size_t)(oldest_other - map->spots));
    }
}

/* Returns the spot as it now is, or NULL if it was ignored. */
static const struct spot *put_in(struct spot_map *map, const struct spot *spot)
{
    struct spot added = *spot;
    added.marked |= added.source == SPOT_OWN;
    const struct spot *earlier = spot_map_find(map, &added);
    if (earlier && earlier->heard_utc_s > added.heard_utc_s) {
        if (!added.marked || earlier->marked) {
            return NULL;
        }
        added = *earlier; /* The later report stands, and gains the mark. */
        added.marked = true;
    }
    if (earlier) {
        inherit(&added, earlier);
        take_out(map, (size_t)(earlier - map->spots));
    }
    if (added.source == SPOT_OWN) {
        clear_frequency(map, &added);
    }
    make_room(map, added.marked);

    size_t index = spot_map_first_from(map, added.freq_hz + 1);
    map->spots = must_grow(map->spots, map->count, &map->capacity, sizeof *map->spots);
    memmove(&map->spots[index + 1], &map->spots[index], (map->count - index) * sizeof *map->spots);
    map->spots[index] = added;
    map->count++;
    if (added.source == SPOT_CLUSTER || added.source == SPOT_SKIMMER) {
        map->cluster_utc_s = max_i64(map->cluster_utc_s, added.heard_utc_s);
    }
    map->revision++;
    return &map->spots[index];
}

void spot_map_add(struct spot_map *map, const struct spot *spot)
{
    map->edits += spot->source == SPOT_OWN;
    const struct spot *added = put_in(map, spot);
    if (added && map->changed) {
        map->changed(map->observer, &(struct spot_change){*added});
    }
}

void spot_map_remove(struct spot_map *map, size_t index)
{
    const struct spot_change change = {map->spots[index], .removed = true};
    map->edits++;
    take_out(map, index);
    if (map->changed) {
        map->changed(map->observer, &change);
    }
}

void spot_map_apply(struct spot_map *map, const struct spot_change *change)
{
    if (!change->removed) {
        put_in(map, &change->spot);
        return;
    }
    const struct spot *found = spot_map_find(map, &change->spot);
    if (found && found->heard_utc_s <= change->spot.heard_utc_s) {
        take_out(map, (size_t)(found - map->spots));
    }
}

int64_t spot_map_expire(struct spot_map *map, int64_t now_utc_s)
{
    int64_t next_s = NEVER;
    size_t kept = 0;
    for (size_t i = 0; i < map->count; i++) {
        int64_t end_s = map->spots[i].heard_utc_s + spot_map_life_s(map);
        if (end_s > now_utc_s) {
            next_s = min_i64(next_s, end_s);
            map->spots[kept++] = map->spots[i];
        }
    }
    map->revision += kept != map->count;
    map->count = kept;
    return next_s;
}

void spot_map_free(struct spot_map *map)
{
    free(map->spots);
    *map = (struct spot_map){0};
}
