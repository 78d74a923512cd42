/* The protocol between an ssh: port and `rigcon --bridge`.
 *
 * The bridge speaks first, with FRAME_GREETING and one byte for its version; whatever a login
 * script printed before that is skipped. All the rest is frames: a type, the payload's length in
 * two bytes, and the payload. Numbers have their high byte first.
 *
 * The bridge sends a ping every FRAME_PING_US and the console answers each, so a break in either
 * direction is noticed at both ends, however long the round trip.
 *
 * The first release of this version knew none of the frames marked "extended", and ends the link on
 * one. It ignores unknown flags and the payloads of FRAME_OPENED and FRAME_PONG, so those carry
 * what is needed to agree on them.
 *
 * A time is eight bytes: microseconds on the console's clock. A console that sends FRAME_CLOCK
 * sends whatever may key as FRAME_KEY or FRAME_EDGE, which the bridge refuses if they come late.
 * While it is not armed, the bridge sits out a stall and drops nothing. For a console that gives no
 * times, it reports the stall after all if FRAME_ARM is among what was held up. */
#ifndef PORT_SSH_BRIDGE_PROTOCOL_H
#define PORT_SSH_BRIDGE_PROTOCOL_H

#include "port/port.h"

#define FRAME_GREETING "\nrigcon bridge, protocol "
#define FRAME_VERSION '1'
#define FRAME_TAKES_EXTENDED '+'
#define FRAME_PAYLOAD_LIMIT 8192
#define FRAME_EDGE_LIMIT 32 /* of the radio's bytes in one edge */

#define FRAME_PING_US (250 * US_PER_MS)
#define FRAME_STALL_US FLOW_STALL_US /* without a pong, the bridge unkeys */
#define FRAME_DEAD_US (6 * US_PER_S) /* of silence, and both ends give up */

enum frame_type {
    FRAME_DATA = 'D', /* either way: the radio's bytes */

    /* From the console. */
    FRAME_OPEN = 'O',       /* baud in four bytes, a byte of flags, and the device's name */
    FRAME_ARM = 'A',        /* the panic bytes, or none */
    FRAME_PONG = 'P',       /* before FRAME_OPEN: the identity that the device must have */
    FRAME_RESUME = 'R',     /* answers FRAME_STALLED: what follows is fresh */
    FRAME_DISCARD = 'X',    /* extended: as port_discard */
    FRAME_UNKEY = 'U',      /* extended: as port_write_unkey */
    FRAME_IDENTIFIED = 'I', /* extended: as port_identified */
    FRAME_CLOCK = 'C',      /* extended: the time; follows FRAME_OPENED and each pong */
    FRAME_KEY = 'K',        /* extended: the time, and bytes that may key */
    FRAME_EDGE = 'E', /* extended: the three numbers of a struct port_edge as times, and bytes */

    /* From the bridge. */
    FRAME_OPENED = 'o',  /* FRAME_TAKES_EXTENDED and the device's identity, or nothing */
    FRAME_LOST = 'l',    /* extended: a discard has lost bytes */
    FRAME_CHANGED = 'c', /* extended: the failure that follows is that of another identity */
    FRAME_ECHO = 'e',    /* extended: the time of a FRAME_CLOCK, at once */
    FRAME_PLAYED = 'y',  /* extended: the time of a key-up that was sent with no edge behind it */
    /* Extended. Keying came late: it has unkeyed, and drops all keying until FRAME_UNKEY. */
    FRAME_REFUSED = 'r',
    FRAME_PING = 'p',
    FRAME_STALLED = 's', /* it has unkeyed, and drops all data until FRAME_RESUME */
    FRAME_BUSY = 'b',    /* these two carry a message, and are the last frame */
    FRAME_FAILED = 'f',
};

struct frame {
    enum frame_type type;
    const uint8_t *payload;
    size_t length;
};

struct frame_edge {
    struct port_edge timing;
    uint8_t bytes[FRAME_EDGE_LIMIT];
    size_t length;
};

/* Appends one frame, or several of the same type if the payload is over the limit. */
void frame_add(struct buf *out, enum frame_type type, const void *payload, size_t length);

/* Reads the frame at `*offset` and advances, or returns false if it has not all come. */
bool frame_next(const struct buf *in, size_t *offset, struct frame *frame);

void frame_add_open(struct buf *out, const char *device, const struct port_settings *settings);

/* Appends the device's name to `device`. Returns false if the frame is malformed. */
bool frame_read_open(const struct frame *frame, struct buf *device, struct port_settings *settings);

void frame_add_time(struct buf *payload, int64_t time_us);

/* Takes a time off the front of the payload. Returns false if there is none, or an absurd one. */
bool frame_take_time(struct frame *frame, int64_t *time_us);

/* Returns false if the frame is malformed. */
bool frame_read_edge(const struct frame *frame, struct frame_edge *edge);

#endif
