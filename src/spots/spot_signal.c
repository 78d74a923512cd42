#include "spots/spot_signal.h"

#include <stdlib.h>

enum { VOICE_WIDTH_HZ = 3000, SPOT_ERROR_HZ = 300 };

const struct sweep *spot_signal_sweep(const struct station *station)
{
    const struct sweep *sweep = &station_state(station)->sweep;
    return sweep->levels && sweep->plan.kind == &sweep_scope ? sweep : NULL;
}

/* The points at which the spot's signal may show. One whose mode is not known may be a sideband. */
static struct freq_range span_of(const struct sweep *sweep, const struct spot *spot)
{
    int64_t margin_hz = sweep->plan.grid.step_hz / 2 + SPOT_ERROR_HZ;
    struct freq_range span = {spot->freq_hz - margin_hz, spot->freq_hz + margin_hz};
    if (spot->mode == CONTACT_CW || spot->mode == CONTACT_FM || spot->mode == CONTACT_RTTY) {
        return span;
    }
    if (spot->mode != CONTACT_DATA && band_sideband(spot->freq_hz) == MODE_LSB) {
        span.low_hz -= VOICE_WIDTH_HZ;
    } else {
        span.high_hz += VOICE_WIDTH_HZ;
    }
    return span;
}

int64_t spot_signal_level(const struct sweep *sweep, const struct spot *spot)
{
    const struct grid *grid = &sweep->plan.grid;
    struct freq_range span = span_of(sweep, spot);
    int64_t level = SWEEP_UNREAD;
    for (size_t i = grid_nearest(grid, span.low_hz);
         i < grid->count && grid_hz(grid, i) <= span.high_hz; i++) {
        if (grid_hz(grid, i) >= span.low_hz) {
            level = max_i64(level, sweep->levels[i]);
        }
    }
    return level;
}

const struct spot *spot_signal_at(const struct spot_map *map, const struct sweep *sweep,
                                  size_t index)
{
    int64_t hz = grid_hz(&sweep->plan.grid, index);
    int64_t reach_hz = sweep->plan.grid.step_hz / 2 + SPOT_ERROR_HZ + VOICE_WIDTH_HZ;
    const struct spot *nearest = NULL;
    int64_t least_hz = INT64_MAX;
    for (size_t i = spot_map_first_from(map, hz - reach_hz);
         i < map->count && map->spots[i].freq_hz <= hz + reach_hz; i++) {
        struct freq_range span = span_of(sweep, &map->spots[i]);
        int64_t off_hz = llabs((span.low_hz + span.high_hz) / 2 - hz);
        if (hz >= span.low_hz && hz <= span.high_hz && off_hz < least_hz) {
            nearest = &map->spots[i];
            least_hz = off_hz;
        }
    }
    return nearest;
}
