/* The guard's own process, and what it shares with the process that it watches. */
#ifndef GUARD_GUARD_PROCESS_H
#define GUARD_GUARD_PROCESS_H

#include <stdatomic.h>

#include "guard/panic.h"

#define GUARD_PROCESS_POSTS 8

/* One descriptor that can key a transmitter: by bytes, or by a modem line. */
struct guard_process_post {
    atomic_bool armed;
    /* The other one is filled and then made current, so a death part-way leaves a whole one. */
    atomic_uint current;
    struct panic panics[2];
};

/* In shared memory, so that arming and the heartbeat cost no system call. */
struct guard_process_board {
    _Atomic int64_t heartbeat_us;
    atomic_uint trips; /* the only field that the sentry writes */
    struct guard_process_post posts[GUARD_PROCESS_POSTS];
};

/* Hands the sentry a copy of `fd` for a post, or with -1 has it close that copy. `lines` is the
 * mask of modem lines to drop; with 0 the post's panic bytes are written instead. */
bool guard_process_assign(int socket_fd, int post, int fd, int lines);

/* The whole life of the forked process. It ends when the other end of the socket closes. */
_Noreturn void guard_process_run(int socket_fd, struct guard_process_board *board);

#endif
