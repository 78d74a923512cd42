/* The ways of sending Morse, as a table. The rest of the station goes by a back end's row, and
 * never by its name. Another one needs a row here, a rule in keyer_backend for when it is chosen,
 * and, unless it `echoes`, a row of actions in keyer.c. */
#ifndef STATION_CW_KEYER_BACKEND_H
#define STATION_CW_KEYER_BACKEND_H

#include "station/questions.h"

enum keyer_backend {
    BACKEND_NONE,
    BACKEND_LINE,   /* DTR or RTS */
    BACKEND_EDGES,  /* the radio's key-down and key-up commands */
    BACKEND_STORED, /* the radio's stored message, a piece at a time */
    BACKEND_QUEUED, /* a queue of text in the radio */
    BACKEND_WINKEYER,
};

struct keyer_traits {
    bool takes_text;    /* it makes its own Morse, and the keyer's edges only move the display */
    bool tells_end;     /* it takes one piece at a time, and the keyer hears when that is over */
    bool borrows_speed; /* it sends within the radio's range of speeds, and changes that setting */
    bool on_radio_port; /* each edge is a command: the port is kept clear, and an unkey ends it */
    bool on_key_jack;   /* it works the radio's key jack, so PTT can be held around it */
    bool joins_ptt;     /* Morse may be added while PTT is on */
    bool echoes;        /* it takes a symbol at a time and reports each, so there are no edges */
    const char *title;  /* NULL where the radio's will do */

    /* Whether it can make the symbol's code; NULL if it makes any. */
    bool (*knows_symbol)(const struct station *station, const struct morse_symbol *symbol);
};

/* By enum keyer_backend. */
extern const struct keyer_traits keyer_backends[];

/* The one that the next message will use. */
enum keyer_backend keyer_backend(const struct station *station);

#endif
