/* What a port knows of the network between it and the radio. Only an ssh: port knows anything. */
#ifndef PORT_FLOW_H
#define PORT_FLOW_H

#include <stdbool.h>
#include <stdint.h>

#include "base/clock.h"

/* A key-down that the network has held up for this long would come as a surprise. */
#define FLOW_HELD_UP_US (600 * US_PER_MS)
/* After this long without a word from the other end, both ends stop transmitting. */
#define FLOW_STALL_US (1500 * US_PER_MS)

struct port_flow {
    bool known;           /* otherwise all the rest is zero */
    bool timed;           /* the far end takes port_write_keying, and confirms writes promptly */
    int64_t heard_us;     /* when anything last came */
    int64_t working_us;   /* when the link was last seen to work, in both directions if `timed` */
    int64_t received_us;  /* what the radio sent before this has come */
    int64_t delivered_us; /* what was written before this has reached the far end */
    int64_t played_us;    /* the `due_us` of the last edge that the far end is known to have sent */
};

/* An edge of Morse, for a far end that times it. */
struct port_edge {
    int64_t due_us;
    int64_t length_us;    /* of a key-down, after which the far end unkeys; 0 for a key-up */
    int64_t tolerance_us; /* how late it may be sent */
};

#endif
