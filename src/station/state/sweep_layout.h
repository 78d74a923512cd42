/* Where a sweep takes its readings, and with what. state/sweeps.h declares the public part. */
#ifndef STATION_STATE_SWEEP_LAYOUT_H
#define STATION_STATE_SWEEP_LAYOUT_H

#include "station/questions.h"

/* What an SWR sweep sends at each point. */
extern const struct tx_request sweep_layout_carrier;

/* The narrowest filter that leaves no gap between the steps, or else the widest. */
int64_t sweep_layout_filter(const struct station *station, int64_t step_hz);

#endif
