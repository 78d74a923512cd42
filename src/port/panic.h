/* The last resort: unkeying through a bare descriptor, with no help from replies. */
#ifndef PORT_PANIC_H
#define PORT_PANIC_H

#include "base/clock.h"
#include "base/util.h"

/* A radio that is busy or part-way through a frame can miss one round, so there are several. */
#define PANIC_ROUNDS 3
#define PANIC_GAP_US (150 * US_PER_MS)

struct panic {
    size_t length; /* 0 when there is nothing to unkey */
    uint8_t bytes[256];
};

/* Writes one round to a terminal device or a socket, past any backlog or a stuck CTS. Never waits.
 * Returns false if the other end is gone. */
bool panic_send(int fd, const struct panic *panic);

#endif
