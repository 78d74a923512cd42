/* The passing of time: bytes that arrive and timers that run out, each at its own moment. */
#ifndef SIM_EVENT_H
#define SIM_EVENT_H

#include "sim/sim.h"

/* Runs every event up to `now_us`. */
void sim_event_advance(struct sim *sim, int64_t now_us);

/* When the radio next acts by itself, or NEVER. */
int64_t sim_event_timer_us(const struct sim *sim);

/* Ends an event: brings the readings up to date, logs, and sends what the radio has said. */
void sim_event_finish(struct sim *sim);

#endif
