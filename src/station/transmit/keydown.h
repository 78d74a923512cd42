/* Takes an accepted transmission from waiting to keyed. For station/ itself. */
#ifndef STATION_TRANSMIT_KEYDOWN_H
#define STATION_TRANSMIT_KEYDOWN_H

#include "station/station.h"

/* How old the values may be by which the rules judge a request made at `asked_us`. */
int64_t keydown_oldest_usable_us(const struct station *station, int64_t asked_us);

/* Keys if everything before it is done and the rules allow it; gives up at the deadline. */
void keydown_try(struct station *station);
int64_t keydown_deadline_us(const struct station *station);

/* From now on, readings of CTL_PTT tell whether what was just sent has keyed the radio. */
void keydown_expect_carrier(struct station *station);
void keydown_confirmed(struct station *station);

void keydown_start_tuner(struct station *station);

#endif
