/* Clients of a rigctld server on loopback, each asking for f, m and t five times a second. */
#ifndef BENCH_LOAD_H
#define BENCH_LOAD_H

#include "bench/bench.h"

#define LOAD_MOST_CLIENTS 32

struct poller {
    int fd;
    size_t asked; /* of the round's three questions; 0 between rounds */
    int lines_due;
    int64_t round_us; /* when this round began, or the next will */
};

struct load {
    struct poller pollers[LOAD_MOST_CLIENTS];
    size_t count;
    struct samples rounds_ms;
};

/* Waits for the server to listen. */
int load_connect(int port);
void load_send(int fd, const char *text);

void load_start(struct load *load, int port, size_t count);
void load_run_until(struct load *load, int64_t end_us);
void load_stop(struct load *load);

#endif
