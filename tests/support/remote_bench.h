/* Consoles attached to a rig's station through simulated links, on the rig's clock. */
#ifndef SUPPORT_REMOTE_BENCH_H
#define SUPPORT_REMOTE_BENCH_H

#include "station/remote/attachment.h"
#include "station/remote/mirror_link.h"
#include "support/rig.h"

#define remote_test(test) cmocka_unit_test_teardown(test, remote_close)

/* Lets time pass until the condition holds, which must be within that many seconds. */
#define REMOTE_AWAIT(condition, seconds)                                                           \
    for (int64_t by_us = remote.rig->now_us + (seconds)*US_PER_S; !(condition);                    \
         remote_step(by_us)) {                                                                     \
        assert_true(remote.rig->now_us < by_us);                                                   \
    }

struct remote_packet {
    int64_t due_us;
    struct buf bytes;
};

/* One direction of a link. Like TCP, it loses nothing and keeps the order. */
struct remote_way {
    int64_t delay_us;
    int64_t jitter_us;
    int64_t bytes_per_s; /* 0 for no limit */
    int64_t stalled_until_us;
    size_t window;  /* it takes nothing more while this many bytes are on their way */
    size_t carried; /* bytes so far; a test may clear it */

    struct remote_packet *packets;
    size_t count;
    size_t capacity;
    size_t held;
    int64_t free_us;
};

struct remote_console {
    struct station *copy;
    const struct station_state *state; /* the copy's */
    struct mirror *mirror;
    struct attachment *attachment; /* NULL while the station has no link to it */
    struct remote_way up;
    struct remote_way down;
    struct buf notices; /* a line each; a test may truncate it */
    bool frozen;        /* its process stands still */
    int64_t clock_offset_us;
    int64_t drift_ppm;
};

struct remote_bench {
    struct rig *rig;
    struct station *station;
    struct remote_console consoles[3];
    size_t count;
    int last_id;
    uint32_t seed;
    void (*watch)(void); /* optional: called after every step */
};

extern struct remote_bench remote;

/* Replaces the bench with one around this rig, which it then owns. */
void remote_adopt(struct rig *rig);

/* The same with a radio that is connected, polled and ready to send Morse inside a band. Its own
 * watchdog is off. */
void remote_open(const char *radio);
int remote_close(void **state);

/* Adds a console, named "first", "second" or "third", that has no link yet. */
struct remote_console *remote_add(int64_t round_trip_ms);

/* Gives it a new link in place of any that it had. */
void remote_link(struct remote_console *console);

/* Both of those, and lets time pass until it has the state and knows the round trip. */
struct remote_console *remote_attach(int64_t round_trip_ms);

/* Closes the link. Unless `station_notices`, the station just hears no more. */
void remote_cut(struct remote_console *console, bool station_notices);

/* Holds up both directions from now on. */
void remote_stall(struct remote_console *console, int64_t ms);

/* Lets time pass until the next thing happens, but not beyond `limit_us`. */
void remote_step(int64_t limit_us);
void remote_run_ms(int64_t ms);

/* From 0 to below `limit`, by the bench's seed. */
int64_t remote_random(int64_t limit);

/* Names the first thing in which the copy differs from the station, or returns NULL. Meters are
 * left out, since they never stand still. */
const char *remote_difference(const struct remote_console *console);

/* Lets time pass until nothing is pending and there is no difference. */
void remote_await_same(const struct remote_console *console);

#endif
