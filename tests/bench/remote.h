/* What the files of the benchmark's remote part share. */
#ifndef BENCH_REMOTE_H
#define BENCH_REMOTE_H

#include "bench/bench.h"
#include "support/slow_link.h"

/* The ways to work a radio, in the order of the table's columns. */
enum way { WAY_REMOTE, WAY_LOCAL, WAY_RAW_SSH, WAY_HAMLIB, WAY_COUNT };

/* A simulated radio, and all that stands between it and the operator's program. */
struct route {
    enum way way;
    const char *name;
    struct simulator radio;
    struct slow_link link; /* not for WAY_LOCAL */
};

/* Ends whatever ran before. Hamlib's way is only for the Jupiter. */
struct route route_open(enum way way, const char *radio, struct slow_link_shape shape);

/* The operator's program: rigcon with these commands, or with NULL its console; or rigctl, which
 * reads standard input. It lasts until the next call. */
const char *const *route_program(const struct route *route, const char *commands);

/* What an operator gets from a Jupiter. A figure that the way does not have is 0. */
struct live_figures {
    double start_ms;
    double readings_per_s;
    double own_bytes_per_s;
    double link_bytes_per_s;
    double meter_age_ms;
    double echo_ms;
    double tuning_ms;
    double ptt_ms;
    double unkey_ms;
};

struct live_plan {
    struct slow_link_shape shape;
    int meter_s;
    int tuning_presses;
    int transmissions;
};

struct live_figures remote_live(enum way way, const struct live_plan *plan);

#endif
