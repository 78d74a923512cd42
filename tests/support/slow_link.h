/* A distant network for a scratch_test: a process that passes loopback TCP connections on to
 * another loopback port, late. Bytes keep their order, and only a cut loses any. */
#ifndef SUPPORT_SLOW_LINK_H
#define SUPPORT_SLOW_LINK_H

#include <stdint.h>

enum slow_link_way {
    SLOW_LINK_OUT = 1,  /* from the client to the server */
    SLOW_LINK_BACK = 2, /* from the server to the client */
    SLOW_LINK_BOTH = SLOW_LINK_OUT | SLOW_LINK_BACK,
};

/* All zeros is a link without delay. */
struct slow_link_shape {
    int round_trip_ms;
    int jitter_ms; /* a round trip is up to this much longer or shorter, half of it each way */
    int baud;      /* each way, at ten bits a byte, for all connections together; 0 is no limit */
    uint64_t seed; /* of the jitter */
};

/* Lasts until the teardown. */
struct slow_link {
    struct process *process;
    int port; /* where clients connect, on 127.0.0.1 */
};

struct slow_link slow_link_start(int server_port, struct slow_link_shape shape);

/* Each of the rest has taken effect when it returns. */

/* For the bytes that are sent from now on. */
void slow_link_reshape(const struct slow_link *link, struct slow_link_shape shape);

/* Holds back all that goes that way, also what is under way and the closing of a connection. */
void slow_link_stall(const struct slow_link *link, enum slow_link_way ways);

/* Lets it go on. What is overdue arrives at once. */
void slow_link_release(const struct slow_link *link, enum slow_link_way ways);

/* Closes every connection at both ends, and each new one too until slow_link_restore. */
void slow_link_cut(const struct slow_link *link);
void slow_link_restore(const struct slow_link *link);

/* The bytes that have entered the link so far, whether or not they have arrived. */
int64_t slow_link_bytes(const struct slow_link *link, enum slow_link_way ways);

#endif
