#include "port/stream.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "port/guard_post.h"
#include "port/wire.h"

#define PENDING_LIMIT (64 * 1024)

static void give_up(struct port *port, const struct error *why)
{
    struct stream *stream = port->state;
    stream->watch.fd = -1;
    port_fail(port, why);
}

/* `cause` is an errno, or 0 for an orderly end. */
static void lose(struct port *port, int cause)
{
    const struct stream *stream = port->state;
    struct error why;
    if (stream->is_socket) {
        error_set(&why, FAIL_UNREACHABLE,
                  "The connection to %s was lost: %s. Check the server, and that no other program "
                  "is using its port.",
                  port->name, cause ? strerror(cause) : "the other end closed it");
    } else {
        error_set(&why, FAIL_UNREACHABLE, "The port %s has gone. Check its adapter and cable.",
                  port->name);
    }
    give_up(port, &why);
}

/* What was waiting when the guard unkeyed is stale, and may be a key-down. */
static void recover_from_panic(struct port *port)
{
    struct stream *stream = port->state;
    unsigned trips = guard_trips(port->guard);
    if (trips != stream->trips) {
        stream->trips = trips;
        stream->handshake_lifted = true;
        buf_truncate(&stream->pending, 0);
    }
    if (stream->handshake_lifted && port->settings.rts_cts) {
        wire_set_handshake(stream->fd, true);
    }
    stream->handshake_lifted = false;
}

static void flush(struct port *port)
{
    struct stream *stream = port->state;
    ssize_t written = wire_write(stream->fd, stream->is_socket, buf_text(&stream->pending),
                                 stream->pending.length);
    if (written < 0) {
        lose(port, errno);
        return;
    }
    buf_consume(&stream->pending, (size_t)written);
    stream->watch.events = stream->pending.length > 0 ? POLLIN | POLLOUT : POLLIN;
    if (stream->pending.length > PENDING_LIMIT) {
        struct error why;
        error_set(&why, FAIL_UNREACHABLE,
                  "%s takes no more data. Check that the radio is on and its cable is whole.",
                  port->name);
        give_up(port, &why);
    }
}

static void wake(void *context, short revents, int64_t now_us)
{
    struct port *port = context;
    const struct stream *stream = port->state;
    if (revents & POLLOUT) {
        recover_from_panic(port);
        flush(port);
    }
    if (revents & ~POLLOUT) {
        uint8_t bytes[4096];
        ssize_t length = read(stream->fd, bytes, sizeof bytes);
        if (length > 0) {
            port_deliver(port, bytes, (size_t)length, now_us);
        } else if (length == 0) {
            lose(port, 0);
        } else if ((errno != EAGAIN && errno != EINTR) || (revents & (POLLHUP | POLLERR))) {
            lose(port, errno);
        }
    }
}

bool stream_start(struct port *port, int fd, bool is_socket, struct error *error)
{
    struct stream *stream = port->state;
    *stream = (struct stream){
        .watch = {.fd = fd, .events = POLLIN, .deadline_us = NEVER, .context = port, .wake = wake},
        .fd = fd,
        .is_socket = is_socket,
        .post = guard_post_open(port->guard, fd, 0, error),
        .trips = guard_trips(port->guard),
    };
    if (stream->post < 0) {
        return false;
    }
    loop_add(port->loop, &stream->watch);
    port_opened(port);
    return true;
}

void stream_write(struct port *port, const uint8_t *bytes, size_t length)
{
    struct stream *stream = port->state;
    recover_from_panic(port);
    buf_add(&stream->pending, bytes, length);
    flush(port);
}

void stream_arm(struct port *port)
{
    const struct stream *stream = port->state;
    if (port->panic.length > 0) {
        guard_post_set_panic(port->guard, stream->post, &port->panic);
    }
    guard_post_arm(port->guard, stream->post, port->panic.length > 0);
}

bool stream_drained(const struct port *port)
{
    const struct stream *stream = port->state;
    return stream->pending.length == 0 && (stream->is_socket || wire_queued(stream->fd) == 0);
}

void stream_unkey(struct port *port)
{
    struct stream *stream = port->state;
    buf_truncate(&stream->pending, 0);
    stream->watch.events = POLLIN;
    stream->handshake_lifted = true;
    panic_send(stream->fd, &port->panic);
}

void stream_stop(struct port *port)
{
    struct stream *stream = port->state;
    loop_remove(port->loop, &stream->watch);
    guard_post_close(port->guard, stream->post);
    buf_free(&stream->pending);
}
