/* The rigctld server's sockets. It takes turns among its clients, and keeps clear of CW edges. */
#ifndef SERVER_RIGCTLD_LISTENER_H
#define SERVER_RIGCTLD_LISTENER_H

#include "base/loop.h"
#include "server/rigctld/session.h"

#define LISTENER_CLIENT_LIMIT 32

struct listener;

struct connection {
    struct listener *server;
    struct watch watch;
    int fd;
    struct session session;
    enum session_state state;
    bool readable;
    bool hung_up;    /* it will send nothing beyond what is already here */
    int64_t drop_us; /* when a hang-up stops waiting for a q among that; else NEVER */
    int64_t since_us;
};

struct listener {
    struct loop *loop;
    struct client_tx *shared;
    struct watch watch;
    struct connection *clients[LISTENER_CLIENT_LIMIT]; /* oldest first */
    size_t count;
    size_t next; /* whose turn it is */
    bool client_waits;
    int64_t accept_us;
};

/* Takes over a listening socket. */
void listener_open(struct listener *server, struct loop *loop, struct client_tx *shared, int fd);

/* Drops every client. All zeros is a closed server. */
void listener_close(struct listener *server);

#endif
