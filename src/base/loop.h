/* The poll loop: the only place where the program waits. */
#ifndef BASE_LOOP_H
#define BASE_LOOP_H

#include <poll.h>

#include "base/clock.h"
#include "base/util.h"

/* The order of the `prepare` calls, so that a key press reaches the wire before the screen. */
enum loop_rank { RANK_INPUT, RANK_RADIO, RANK_OUTPUT };

/* Lives in its owner, which may change `fd`, `events` and `deadline_us` at any time. */
struct watch {
    int fd;              /* -1 for none */
    short events;        /* POLLIN, POLLOUT; with 0, only hang-ups and errors are reported */
    int64_t deadline_us; /* NEVER for none; reset to NEVER when it fires */
    enum loop_rank rank;
    void *context;
    /* Optional. The descriptor is ready or the deadline has come (`revents` may then be 0). */
    void (*wake)(void *context, short revents, int64_t now_us);
    /* Optional. Called once a turn, just before the loop waits. */
    void (*prepare)(void *context, int64_t now_us);
};

/* All zeros is an empty loop. */
struct loop {
    struct watch **watches; /* a removed one is NULL until the next turn */
    size_t count;
    size_t capacity;
    struct pollfd *polled;
    size_t polled_capacity;
    bool again;
    struct background *background; /* the queue of file work; NULL until there is some */
    int64_t edge_us;               /* the next deadline that must be met exactly, or 0 */
};

/* Both may be called from a callback. Removing a watch that is not there does nothing. */
void loop_add(struct loop *loop, struct watch *watch);
void loop_remove(struct loop *loop, const struct watch *watch);

/* Prepares, waits for a descriptor or a deadline, and wakes the watches concerned. */
void loop_turn(struct loop *loop);

/* Asks for another turn at once, because something changed that a `prepare` may be waiting for. */
void loop_again(struct loop *loop);

/* Whether work of this length would end before the next keyer edge. If not, put it off: the loop
 * turns again at the edge. */
bool loop_has_time(const struct loop *loop, int64_t work_us, int64_t now_us);

void loop_free(struct loop *loop);

#endif
