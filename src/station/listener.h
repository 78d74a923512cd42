/* How a station reaches its host's frontend. */
#ifndef STATION_LISTENER_H
#define STATION_LISTENER_H

#include "station/request.h"

struct station_listener {
    void *context;
    void (*notice)(void *context, enum notice_level level, const char *text);
    void (*keypad_key)(void *context, int number); /* F1 to F3 of a remote keypad */
};

#endif
