/* What the readings of a sweep mean. The station runs the sweep: see station_sweep. */
#ifndef SCAN_SWEEP_H
#define SCAN_SWEEP_H

#include "station/station.h"

/* The readings of a complete pass, counted from 0; NULL unless it is among those kept. */
const int16_t *sweep_pass(const struct sweep *sweep, int64_t pass);

/* Sets `marks[i]`, of which there is one for each point, where a signal peaks or the SWR is lowest.
 * Returns the strongest of them, or the count of points if there is none. */
size_t sweep_mark(const struct sweep *sweep, bool *marks);

/* Where the dial must be for the point: for a signal, in the operator's mode. */
int64_t sweep_dial_hz(const struct sweep *sweep, size_t index);

#endif
