/* The rigctld server's sockets. It takes turns among its clients, and keeps clear of CW edges. */
#ifndef NET_SERVER_H
#define NET_SERVER_H

#include "base/loop.h"
#include "net/rigctld.h"

#define SERVER_CLIENT_LIMIT 32

struct server;

struct connection {
    struct server *server;
    struct watch watch;
    int fd;
    struct rigctld session;
    enum rigctld_state state;
    bool readable;
    bool hung_up;    /* it will send nothing beyond what is already here */
    int64_t drop_us; /* when a hang-up stops waiting for a goodbye among that; else NEVER */
    int64_t since_us;
};

struct server {
    struct loop *loop;
    struct hub *hub;
    struct watch watch;
    struct connection *clients[SERVER_CLIENT_LIMIT]; /* oldest first */
    size_t count;
    size_t next; /* whose turn it is */
    bool knocked;
    int64_t accept_us;
};

/* Takes over a listening socket. */
void server_open(struct server *server, struct loop *loop, struct hub *hub, int fd);

/* Drops every client. All zeros is a closed server. */
void server_close(struct server *server);

#endif
