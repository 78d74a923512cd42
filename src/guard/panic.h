/* The one way that an unkey leaves by a descriptor, for the console, the guard and the bridge. */
#ifndef GUARD_PANIC_H
#define GUARD_PANIC_H

#include <sys/types.h>

#include "base/clock.h"
#include "base/util.h"

/* A radio that is busy or part-way through a frame can miss one round, so there are several. */
#define PANIC_ROUNDS 3
#define PANIC_GAP_US (150 * US_PER_MS)

/* Bytes that unkey a radio even after half a frame, with no help from replies. */
struct panic {
    size_t length; /* 0 when there is nothing to unkey */
    uint8_t bytes[256];
};

/* Throws away the output that the kernel holds for a terminal device, and returns whether any is
 * known to be lost. It comes before an unkey, because that output may hold a key-down. */
bool panic_discard(int fd);

/* Writes an unkey to a terminal device or a socket, and turns RTS/CTS off if that may hold it
 * back. Never waits. Returns how much was taken, or -1 if the other end is gone. */
ssize_t panic_send(int fd, const void *bytes, size_t length);

#endif
