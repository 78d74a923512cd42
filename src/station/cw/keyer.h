/* Plays the queue of Morse symbols through a back end, on absolute deadlines. */
#ifndef STATION_CW_KEYER_H
#define STATION_CW_KEYER_H

#include "station/cw/keyer_backend.h"

#define KEYER_PIECE_LIMIT 256

/* The private half of struct keyer. */
struct keyer_work {
    size_t capacity;
    size_t handed;  /* symbols before it have been given to a back end that makes its own Morse */
    size_t element; /* within symbols[at] */
    struct morse_style style;
    enum keyer_backend backend; /* of the latest message */
    bool down;
    bool in_tail;
    int64_t began_us;
    int64_t lead_end_us; /* PTT has been on for long enough */
    int64_t edge_us;
    int64_t dot_us;  /* of the latest element */
    int64_t mark_us; /* its length */
    int64_t last_up_us;
    int64_t wpm_tenths; /* the setting, untouched by what a stored message does to the radio's */
    bool speed_changed;
    struct radio_symbol piece[KEYER_PIECE_LIMIT];
};

/* Plays an edge that is due. station_tick does so too; this is the short way to it. */
void keyer_play(struct station *station);

/* When the next edge is due, or NEVER. */
int64_t keyer_next_edge(const struct station *station);

/* The same, if edges go through the radio's port. */
int64_t keyer_wire_edge(const struct station *station);

/* Whether a message is running whose edges go through the radio's port. */
bool keyer_uses_radio_port(const struct station *station);

/* Whether a back end that takes text has run out of it, while there is more to send. */
bool keyer_awaits_piece(const struct station *station);

void keyer_begin(struct station *station, int64_t lead_us);

/* The symbol at `at` has been sent. */
void keyer_next_symbol(struct station *station);

/* For a back end that takes text: gives it the next piece, if there is one, and hears how much of
 * that it took and when it has been sent. */
void keyer_hand_over(struct station *station);
void keyer_piece_taken(struct station *station, size_t count);
void keyer_piece_ended(struct station *station);

#endif
