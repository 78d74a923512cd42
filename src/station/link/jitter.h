/* Judges by the round trips of recent queries whether a network is steady enough for Morse whose
 * edges reach the radio as they arrive. */
#ifndef STATION_LINK_JITTER_H
#define STATION_LINK_JITTER_H

#include "base/clock.h"
#include "base/util.h"

#define JITTER_TRIPS 16

/* All zeros is an empty one. */
struct jitter {
    struct {
        int64_t ended_us; /* 0 for none */
        int64_t length_us;
    } trips[JITTER_TRIPS];
    size_t next;
};

void jitter_add(struct jitter *jitter, int64_t trip_us, int64_t now_us);

/* The longest round trip that Morse with such a dot can bear. With no recent trip to go by, the
 * quickest is taken to be `usual_us`. */
int64_t jitter_longest_trip_us(const struct jitter *jitter, int64_t dot_us, int64_t usual_us,
                               int64_t now_us);

/* Whether the recent trips are too uneven for a message that began at `began_us`. */
bool jitter_spoils(const struct jitter *jitter, int64_t dot_us, int64_t began_us, int64_t now_us);

#endif
