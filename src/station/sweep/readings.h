/* Keeps a sweep's readings in the state. */
#ifndef STATION_SWEEP_READINGS_H
#define STATION_SWEEP_READINGS_H

#include "station/questions.h"

/* Forgets those of the sweep before. */
void readings_begin(struct sweep *sweep, const struct sweep_plan *plan);
void readings_record(struct sweep *sweep, int64_t level);
void readings_close_pass(struct sweep *sweep);
void readings_free(struct sweep *sweep);

#endif
