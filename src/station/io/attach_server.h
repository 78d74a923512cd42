/* Lets consoles attach to this process's station, through its socket in the runtime folder. */
#ifndef STATION_IO_ATTACH_SERVER_H
#define STATION_IO_ATTACH_SERVER_H

#include "station/io/station_io.h"

struct attach_server;

struct attach_offer {
    const char *name; /* "" for the usual one */
    bool simulated;
    /* The connection of the console that has had the station started, or -1. Such a station
     * lingers: it sets `*ending` once it has no more use. */
    int starter_fd;
    bool *ending;
};

/* The station's radio and port must have been named. Returns NULL on failure. */
struct attach_server *attach_server_open(struct station_io *io, const struct attach_offer *offer,
                                         struct error *error);

/* The station is about to end: nothing more may attach. */
void attach_server_withdraw(struct attach_server *server);

/* Tells the consoles that the station has ended. */
void attach_server_close(struct attach_server *server);

/* "user@host", for the list of consoles. */
void attach_server_own_name(char *name, size_t size);

#endif
