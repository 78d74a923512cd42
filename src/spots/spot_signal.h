/* Where the band map meets the radio's own view of the band: the last sweep for signals. */
#ifndef SPOTS_SPOT_SIGNAL_H
#define SPOTS_SPOT_SIGNAL_H

#include "spots/spot_map.h"
#include "station/station.h"

/* The station's last sweep; NULL if there is none, or it was of the SWR. */
const struct sweep *spot_signal_sweep(const struct station *station);

/* The strongest reading across the spot's signal, or SWEEP_UNREAD. */
int64_t spot_signal_level(const struct sweep *sweep, const struct spot *spot);

/* The nearest spot whose signal reaches that point of the sweep, or NULL. */
const struct spot *spot_signal_at(const struct spot_map *map, const struct sweep *sweep,
                                  size_t index);

#endif
