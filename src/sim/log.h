/* The log. Each line starts with the simulator's time in microseconds. */
#ifndef SIM_LOG_H
#define SIM_LOG_H

#include "sim/sim.h"

void sim_log(struct sim *sim, const char *format, ...) PRINTF_LIKE(2);

/* The event, a second time, and bytes in hexadecimal. */
void sim_log_bytes(struct sim *sim, const char *event, int64_t other_us, const void *bytes,
                   size_t length);

/* A line for each value that has changed since the last call. */
void sim_log_changes(struct sim *sim);

#endif
