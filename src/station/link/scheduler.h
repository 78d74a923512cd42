/* Runs the driver's operations on the wire, one exchange at a time, in the order that priority.h
 * chooses. It paces itself by the baud rate, so that no queue builds up ahead of an unkey. */
#ifndef STATION_LINK_SCHEDULER_H
#define STATION_LINK_SCHEDULER_H

#include "station/questions.h"

int64_t scheduler_tick(struct station *station);
void scheduler_received(struct station *station, const uint8_t *bytes, size_t length);
void scheduler_answered(struct station *station, enum outcome outcome);

void scheduler_reported(struct station *station, enum control control, int64_t value);

/* When the reply that is awaited will be late, or NEVER. */
int64_t scheduler_overdue_us(const struct station *station);

#endif
