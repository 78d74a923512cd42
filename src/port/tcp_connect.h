/* Makes a TCP connection without waiting: looks the name up, and tries each of its addresses. */
#ifndef PORT_TCP_CONNECT_H
#define PORT_TCP_CONNECT_H

#include "base/child.h"
#include "base/number.h"
#include "port/host_name.h"

struct tcp_target {
    struct host_name host;
    struct short_text service;
};

/* All zeros is an idle one. */
struct tcp_connect {
    /* The caller fills these in. */
    struct loop *loop;
    struct tcp_target target;
    const char *name; /* for messages */
    void *context;
    /* Called once. It is given the socket, which does not block, or else -1 and the reason. */
    void (*done)(void *context, int fd, const struct error *why);

    int64_t asked_us; /* when the latest address was tried */
    struct child lookup;
    struct buf addresses; /* those still to try */
    struct watch attempt; /* on the socket that is connecting */
    int64_t give_up_us;
    bool begun;
};

/* Takes PREFIX:HOST:PORT, with an IPv6 address in brackets. */
bool tcp_connect_parse(const char *name, struct tcp_target *target);

/* May fork, and may call `done` before it returns. After false, `done` is never called. */
bool tcp_connect_start(struct tcp_connect *connecting, struct error *error);

/* Does nothing to one that is idle or done. */
void tcp_connect_cancel(struct tcp_connect *connecting);

#endif
