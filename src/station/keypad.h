/* A remote knob and keypad, such as the Ten-Tec 302. */
#ifndef STATION_KEYPAD_H
#define STATION_KEYPAD_H

#include "station/questions.h"

void keypad_knob(struct station *station, int64_t steps);
void keypad_key(struct station *station, int key);

#endif
