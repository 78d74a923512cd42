/* Plays the queue of Morse symbols through a WinKeyer, and hears what its operator does.
 *
 * Each symbol is handed over shortly before the keyer needs it, so that it can be taken back for as
 * long as possible. That time is worked out from the speed, and corrected by each echo. */
#ifndef STATION_CW_WINKEYER_FEED_H
#define STATION_CW_WINKEYER_FEED_H

#include "station/questions.h"

/* "The first" is the oldest symbol that the keyer has, and has not echoed. */
struct winkeyer_feed {
    int64_t first_end_us;   /* the earliest that it and the gap after it can be over */
    int64_t overdue_us;     /* when its echo has failed to come */
    int wpm;                /* by which those two were worked out */
    bool half_echoed;       /* it is a pair of characters, and one has come back */
    int64_t text_left_us;   /* when the latest symbol had crossed the line */
    int64_t paced_end_us;   /* when all of it would be over by the speed alone, whatever the echo */
    int64_t last_end_us;    /* the latest that an echo of it can come, even after an abort */
    int64_t stale_until_us; /* until then one echo may belong to the message before */
    int64_t began_us;       /* of the message that all this is about */
};

void winkeyer_feed_receive(struct station *station, const uint8_t *bytes, size_t length);

/* Returns when it must be called again. */
int64_t winkeyer_feed_tick(struct station *station);

#endif
