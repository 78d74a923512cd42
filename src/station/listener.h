/* How a station reaches its host's frontend. */
#ifndef STATION_LISTENER_H
#define STATION_LISTENER_H

#include "station/request.h"

struct station_listener {
    void *context;
    void (*notice)(void *context, enum notice_level level, const char *text);
    void (*keypad_key)(void *context, int number); /* F1 to F3 of a remote keypad */
};

/* Runs first in each station_transmit and station_send of this process, and may refuse it. What it
 * sets reaches the radio before the key-down. */
struct transmit_preparer {
    void *context;
    bool (*prepare)(void *context, struct error *error); /* or NULL */
};

#endif
