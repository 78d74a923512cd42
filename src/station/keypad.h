/* A remote knob and keypad, such as the Ten-Tec 302. */
#ifndef STATION_KEYPAD_H
#define STATION_KEYPAD_H

#include <stdint.h>

struct station;

struct keypad {
    char entry[16]; /* the digits keyed so far */
    int64_t key_us;
};

void keypad_knob(struct station *station, int64_t steps);
void keypad_key(struct station *station, int key);

/* The frequency being keyed in, or "" when there is none. */
const char *keypad_entry(const struct station *station);

#endif
