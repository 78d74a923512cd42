/* Watches a transmission while it lasts: its time, its band, its SWR, and whether the radio is
 * doing what it was told. */
#ifndef STATION_TRANSMIT_TX_MONITOR_H
#define STATION_TRANSMIT_TX_MONITOR_H

#include "station/questions.h"

/* Ends it if the time is up, or the rules no longer allow it. */
void tx_monitor_enforce(struct station *station);

/* Takes the result of its last operation, and hands a radio that makes its own Morse the next
 * piece. */
void tx_monitor_follow_job(struct station *station);

/* Whether CTL_PTT should be read now, to confirm the key-down. */
bool tx_monitor_wants_read(const struct station *station);

void tx_monitor_reported(struct station *station, enum control control, int64_t value);

#endif
