/* The guard's own process, and what it shares with the process that it watches. */
#ifndef GUARD_GUARD_PROCESS_H
#define GUARD_GUARD_PROCESS_H

#include <stdatomic.h>

#include "guard/panic.h"

#define GUARD_SLOT_COUNT 8

/* One descriptor that can key a transmitter: by bytes, or by a modem line. */
struct guard_shared_slot {
    atomic_bool armed;
    atomic_bool armed_for_death; /* its bytes are written if the process dies, even while unarmed */
    /* Which of `panics` is valid. The other is filled and then made current, so that a process that
     * dies while writing leaves a complete one. */
    atomic_uint current;
    struct panic panics[2];
};

/* In shared memory, so that arming and the heartbeat cost no system call. */
struct guard_shared {
    _Atomic int64_t heartbeat_us;
    atomic_uint trips; /* the only field that the guard writes while the process lives */
    struct guard_shared_slot slots[GUARD_SLOT_COUNT];
};

/* Hands the guard's process a copy of `fd` for a slot, or with -1 has it close that copy. `lines`
 * is the mask of modem lines to drop; with 0 the slot's panic bytes are written instead. */
bool guard_process_assign(int socket_fd, int slot, int fd, int lines);

/* The whole life of the forked process. It ends when the other end of the socket closes. */
_Noreturn void guard_process_run(int socket_fd, struct guard_shared *shared);

#endif
