/* The radio's bytes over a descriptor that the guard shares: a device or a TCP socket. */
#ifndef PORT_STREAM_H
#define PORT_STREAM_H

#include "guard/handshake.h"
#include "port/transport.h"

/* The first member of its transport's state. */
struct stream {
    struct watch watch; /* its deadline is for looking at CTS again */
    int fd;
    bool is_socket;
    int guard_slot;
    unsigned trips; /* of the guard, when last looked at */
    bool due;       /* the loop has woken it, and it has yet to write */
    struct buf pending;
    size_t pending_unkey;   /* how many bytes at the front of `pending` are an unkey */
    int64_t handed_us;      /* when the kernel last took other bytes; 0 after a discard */
    int64_t unanswered_us;  /* when it first took some since the radio was heard, or 0 */
    int64_t unkey_until_us; /* RTS/CTS may be off until then; 0 once it is back */
    int64_t heard_us;       /* when bytes last came, or 0 */
    bool lines_dropped;     /* those of the radio, and with them RTS/CTS */
    struct handshake handshake;
};

/* Starts to serve `fd`, and reports the port as opened. */
bool stream_start(struct port *port, int fd, bool is_socket, struct error *error);

/* For struct transport. */
void stream_write(struct port *port, const uint8_t *bytes, size_t length);
void stream_arm(struct port *port);
bool stream_drained(const struct port *port);
bool stream_discard(struct port *port);
void stream_write_unkey(struct port *port, const uint8_t *bytes, size_t length);

/* Call it just after closing the descriptor. */
void stream_stop(struct port *port);

#endif
