/* The Morse symbols that wait to be sent. */
#ifndef STATION_CW_KEYER_QUEUE_H
#define STATION_CW_KEYER_QUEUE_H

#include "station/request.h"

/* A text that is in the queue on trial, until the transmit rules have been asked. */
struct keyer_addition {
    size_t first;
    struct morse_style style; /* at its end */
    bool was_busy;
    bool keys; /* false for mere silence on an idle keyer */
};

/* Whatever it returns, keyer_queue_keep or keyer_queue_drop must follow. */
bool keyer_queue_add(struct station *station, const char *text, enum keyer_join join,
                     struct keyer_addition *addition, struct error *error);
void keyer_queue_keep(struct station *station, const struct keyer_addition *addition);
void keyer_queue_drop(struct station *station, const struct keyer_addition *addition);

/* Takes back the last symbol, if it has not begun. */
bool keyer_queue_unsend(struct station *station);

/* Drops all that has not been sent. The caller unkeys. */
void keyer_queue_abort(struct station *station);

void keyer_queue_speed_set(struct station *station);

/* The radio has put back its speed after a stored message, so one set meanwhile is sent again. */
void keyer_queue_restored(struct station *station);

#endif
