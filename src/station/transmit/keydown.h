/* Takes an accepted transmission from waiting to keyed. */
#ifndef STATION_TRANSMIT_KEYDOWN_H
#define STATION_TRANSMIT_KEYDOWN_H

#include "station/questions.h"

/* Keys if everything before it is done and the rules allow it; gives up at the deadline. */
void keydown_try(struct station *station);
int64_t keydown_deadline_us(const struct station *station);

/* From now on, readings of CTL_PTT tell whether what was just sent has keyed the radio. */
void keydown_expect_carrier(struct station *station);
void keydown_confirmed(struct station *station);

void keydown_start_tuner(struct station *station);

/* Changes the `freq_hz` of the transmission under way. */
bool keydown_retune(struct station *station, int64_t hz, struct error *error);

#endif
