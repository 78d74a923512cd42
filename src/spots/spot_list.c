#include "spots/spot_list.h"

#include <stdlib.h>

#include "scan/sweep.h"
#include "spots/hop.h"
#include "spots/spot_signal.h"

enum { LOOKED_AT_ONCE = 400 };

static void add(struct spot_list *list, const struct spot *spot)
{
    list->spots = must_grow(list->spots, list->count, &list->capacity, sizeof *list->spots);
    list->spots[list->count++] = *spot;
}

static void add_up_to(struct spot_list *list, const struct spot_map *map, size_t *next, int64_t hz)
{
    for (; *next < map->count && map->spots[*next].freq_hz <= hz; ++*next) {
        add(list, &map->spots[*next]);
    }
}

void spot_list_take_band(struct spot_list *list, const struct pounce *pounce,
                         struct freq_range range)
{
    const struct sweep *sweep = spot_signal_sweep(pounce->op->contest_log->station);
    size_t next = spot_map_first_from(pounce->map, range.low_hz);
    list->count = 0;
    if (sweep) {
        bool *peaks = must_alloc(sweep->plan.grid.count * sizeof *peaks);
        sweep_mark(sweep, peaks);
        for (size_t i = 0; i < sweep->plan.grid.count; i++) {
            int64_t hz = peaks[i] ? sweep_dial_hz(sweep, i) : 0;
            if (peaks[i] && hz >= range.low_hz && hz <= range.high_hz &&
                !spot_signal_at(pounce->map, sweep, i)) {
                add_up_to(list, pounce->map, &next, hz);
                add(list, &(struct spot){.freq_hz = hz});
            }
        }
        free(peaks);
    }
    add_up_to(list, pounce->map, &next, range.high_hz);
}

bool spot_list_add_needed(struct spot_list *list, struct pounce *pounce, enum spot_worth least,
                          int64_t *from_hz)
{
    const struct spot_map *map = pounce->map;
    uint64_t most_judged = pounce->verdicts.judged + HOP_JUDGED_AT_ONCE;
    size_t first = spot_map_first_from(map, *from_hz);
    for (size_t i = first; i < map->count; i++) {
        const struct spot *spot = &map->spots[i];
        bool has_done_share = pounce->verdicts.judged >= most_judged || i - first >= LOOKED_AT_ONCE;
        /* The map may change before the next call, so only a frequency can tell the place. */
        if (has_done_share && spot->freq_hz != spot[-1].freq_hz) {
            *from_hz = spot->freq_hz;
            return false;
        }
        if (pounce_verdict(pounce, spot).worth <= least && hop_can_work(pounce, spot)) {
            add(list, spot);
        }
    }
    return true;
}

size_t spot_list_first_from(const struct spot_list *list, int64_t hz)
{
    return spot_map_first_from(&(struct spot_map){.spots = list->spots, .count = list->count}, hz);
}

size_t spot_list_find(const struct spot_list *list, const struct spot *spot)
{
    for (size_t i = spot_list_first_from(list, spot->freq_hz - SPOT_SAME_HZ);
         i < list->count && list->spots[i].freq_hz <= spot->freq_hz + SPOT_SAME_HZ; i++) {
        if (pounce_is_same(&list->spots[i], spot)) {
            return i;
        }
    }
    return list->count;
}

void spot_list_free(struct spot_list *list)
{
    free(list->spots);
    *list = (struct spot_list){0};
}
