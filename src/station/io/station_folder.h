/* The user's runtime folder, in which each running station has NAME.socket to attach to and
 * NAME.lock to describe it. A station holds a lock on that file, so one that is not locked is left
 * over. The folder is in memory, and is used directly. */
#ifndef STATION_IO_STATION_FOLDER_H
#define STATION_IO_STATION_FOLDER_H

#include "station/remote/protocol.h"

struct station_listing {
    char name[STATION_NAME_SIZE];
    char radio[32];
    char port[256];
    bool simulated;
    char host[256]; /* not empty if this is only a console that is attached to a station there */
};

struct station_claim {
    bool held;
    int folder_fd;
    int lock_fd;
    int socket_fd; /* listening; -1 for a console of a far station */
    char stem[STATION_NAME_SIZE];
};

bool station_folder_check_name(const char *name, struct error *error);

/* Lists a station under its name. Unless that is `exact`, a name that is taken gets a number. */
bool station_folder_claim(struct station_claim *claim, struct station_listing *listing, bool exact,
                          struct error *error);
void station_folder_release(struct station_claim *claim);

/* Finds the one station that the hello's settings describe. With `or_far`, and no such station on
 * this machine, a console of a far one will do. Fails with FAIL_MISSING if there is none. */
bool station_folder_pick(const struct hello *hello, bool or_far, struct station_listing *picked,
                         struct error *error);

/* Both return a non-blocking socket whose other end is the same user's, or -1. */
int station_folder_connect(const char *name, struct error *error);
int station_folder_accept(const struct station_claim *claim);

/* Waits until no other process is starting a station, and keeps others waiting until the descriptor
 * that it returns is closed. Not for the loop. */
int station_folder_begin_start(struct error *error);

#endif
