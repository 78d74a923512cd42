/* Runs a sweep of either kind. However it ends, the settings are put back. */
#ifndef STATION_SWEEP_SWEEPER_H
#define STATION_SWEEP_SWEEPER_H

#include "station/questions.h"

bool sweeper_start(struct station *station, int console, const struct sweep_plan *plan,
                   struct error *error);
void sweeper_stop(struct station *station);

/* Takes the next step, if one is due. Returns when to call it again at the latest. */
int64_t sweeper_tick(struct station *station);

#endif
