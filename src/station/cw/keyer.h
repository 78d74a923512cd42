/* The keyer: a queue of Morse symbols, played on absolute deadlines. */
#ifndef STATION_CW_KEYER_H
#define STATION_CW_KEYER_H

#include "station/cw/morse.h"
#include "station/transmit/transmit.h"

/* Tenths of a word per minute. */
#define KEYER_SLOWEST 50
#define KEYER_FASTEST 600

#define KEYER_QUEUE_LIMIT 8192
#define KEYER_PIECE_LIMIT 256

enum keyer_backend {
    WAY_NONE,
    WAY_LINE,  /* DTR or RTS */
    WAY_EDGES, /* the radio's key-down and key-up commands */
    WAY_STORED,
    WAY_QUEUED,
};

struct keyer {
    struct morse_symbol *symbols; /* those before `at` have been sent, and stay to be shown */
    size_t count;
    size_t capacity;
    size_t at;
    size_t handed;   /* those before it have been given to a radio that makes its own Morse */
    size_t element;  /* within symbols[at] */
    uint64_t queued; /* symbols ever queued */
    uint64_t passed; /* symbols ever sent or dropped; a message is over when this reaches the
                      * `queued` that it left */
    struct morse_style style;
    enum keyer_backend way;
    bool running;
    bool down;
    bool in_tail;
    int64_t edge_us;
    int64_t last_up_us;
    int64_t wpm_tenths; /* the setting, untouched by what a stored message does to the radio's */
    bool speed_changed;
    struct radio_symbol piece[KEYER_PIECE_LIMIT];
};

/* How a text joins one that is still going out. */
enum keyer_join {
    JOIN_WORD,  /* a new message, after a word space */
    JOIN_TIGHT, /* the next piece of the same message */
};

enum keyer_backend keyer_backend(const struct station *station);

/* Checks the whole text and the transmit rules, then queues it. morse.h gives the syntax. */
bool keyer_send(struct station *station, const char *text, enum keyer_join join,
                const struct tx_owner *owner, struct error *error);

/* Takes back the last symbol, if it has not begun. */
bool keyer_unsend(struct station *station);

/* Whether a message is waiting or going out. */
bool keyer_busy(const struct station *station);

/* Plays an edge that is due. station_tick does so too; this is the short way to it. */
void keyer_play(struct station *station);

/* When the next edge is due, or NEVER. */
int64_t keyer_next_edge(const struct station *station);

/* The rest is for station/ itself. */
int64_t keyer_wire_edge(const struct station *station);
void keyer_begin(struct station *station, int64_t lead_us);
void keyer_abort(struct station *station);
void keyer_speed_set(struct station *station);

/* For a radio that makes its own Morse: the next piece to hand over, and how much it took. */
bool keyer_next_piece(struct station *station, struct radio_op *op);
void keyer_piece_taken(struct station *station, size_t count);
void keyer_piece_ended(struct station *station);

#endif
