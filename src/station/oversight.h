/* Watches a transmission while it lasts: its time, its band, its SWR, and whether the radio is
 * doing what it was told. For station/ itself. */
#ifndef STATION_OVERSIGHT_H
#define STATION_OVERSIGHT_H

#include "station/station.h"

/* Ends it if the time is up, or the rules no longer allow it. */
void oversight_enforce(struct station *station);

/* Takes the result of its last operation, and hands a radio that makes its own Morse the next
 * piece. */
void oversight_follow_job(struct station *station);

/* Whether CTL_PTT should be read now, to confirm the key-down. */
bool oversight_wants_read(const struct station *station);

void oversight_reported(struct station *station, enum control control, int64_t value);

#endif
