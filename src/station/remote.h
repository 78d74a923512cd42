/* A remote knob and keypad, such as the Ten-Tec 302. */
#ifndef STATION_REMOTE_H
#define STATION_REMOTE_H

#include <stdint.h>

struct station;

struct remote {
    char entry[16]; /* the digits keyed so far */
    int64_t key_us;
};

void remote_knob(struct station *station, int64_t steps);
void remote_key(struct station *station, int key);

/* The frequency being keyed in, or "" when there is none. */
const char *remote_entry(const struct station *station);

#endif
