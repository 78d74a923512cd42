/* The radio's bytes over a descriptor that the guard shares: a device or a TCP socket. */
#ifndef PORT_STREAM_H
#define PORT_STREAM_H

#include "port/transport.h"

/* The first member of its transport's state. */
struct stream {
    struct watch watch;
    int fd;
    bool is_socket;
    int post;
    unsigned trips;        /* of the guard, when last looked at */
    bool handshake_lifted; /* a panic may have turned RTS/CTS off */
    struct buf pending;
};

/* Starts to serve `fd`, and reports the port as opened. */
bool stream_start(struct port *port, int fd, bool is_socket, struct error *error);

/* For struct transport. */
void stream_write(struct port *port, const uint8_t *bytes, size_t length);
void stream_arm(struct port *port);
bool stream_drained(const struct port *port);
void stream_unkey(struct port *port);

/* Call it just after closing the descriptor. */
void stream_stop(struct port *port);

#endif
