#include "port/stream.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/fd_ops.h"
#include "guard/guard_slot.h"

#define PENDING_LIMIT (64 * 1024)
/* About three seconds, so that a link outlives a short break in the network. */
#define STALLED_RETRIES 4
#define CTS_CHECK_US (5 * US_PER_MS)
/* How long after its time on the wire an unkey may still be inside an adapter. */
#define UNKEY_MARGIN_US (50 * US_PER_MS)
/* A pseudo-terminal passes bytes on within this time, and tells nobody if a flush catches them. */
#define PTY_DELIVERY_US (50 * US_PER_MS)

static void give_up(struct port *port, const struct error *why)
{
    struct stream *stream = port->state;
    stream->watch.fd = -1;
    stream->watch.deadline_us = NEVER;
    port_fail(port, why);
}

/* `cause` is an errno, or 0 for an orderly end. */
static void fail_as_lost(struct port *port, int cause)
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

static bool uses_handshake(const struct port *port)
{
    const struct stream *stream = port->state;
    return port->settings.rts_cts && !stream->is_socket;
}

static void expect_unkey_to_leave(struct port *port, int64_t within_us)
{
    struct stream *stream = port->state;
    if (uses_handshake(port)) {
        stream->unkey_until_us = clock_now_us() + within_us + UNKEY_MARGIN_US;
    }
}

/* What was waiting when the guard unkeyed is stale, and may be a key-down. */
static void drop_stale_output(struct port *port)
{
    struct stream *stream = port->state;
    unsigned trips = guard_trips(port->guard);
    if (trips != stream->trips) {
        stream->trips = trips;
        buf_truncate(&stream->pending, stream->pending_unkey);
        expect_unkey_to_leave(port, PANIC_ROUNDS * PANIC_GAP_US);
    }
}

/* CTS may fall while an unkey is on its way. Once that has left, the handshake comes back. */
static void follow_unkey(struct port *port, int64_t now_us)
{
    struct stream *stream = port->state;
    if (stream->unkey_until_us == 0) {
        return;
    }
    bool waiting =
        stream->pending_unkey > 0 || (stream->handed_us == 0 && fd_ops_queued(stream->fd) > 0);
    if (waiting || now_us < stream->unkey_until_us) {
        if (loop_has_time(port->loop, HANDSHAKE_READ_US, now_us)) {
            handshake_override(stream->fd);
        }
    } else {
        stream->unkey_until_us = 0;
        handshake_set(stream->fd, !stream->lines_dropped);
    }
}

/* How much of `pending` may go to the kernel now. */
static size_t sendable(struct port *port, int64_t now_us)
{
    struct stream *stream = port->state;
    bool hurried = !loop_has_time(port->loop, HANDSHAKE_READ_US, now_us);
    bool held = uses_handshake(port) && stream->pending.length > stream->pending_unkey &&
                !handshake_allows(&stream->handshake, stream->fd, hurried, now_us);
    return held ? stream->pending_unkey : stream->pending.length;
}

static void flush(struct port *port)
{
    struct stream *stream = port->state;
    int64_t now_us = clock_now_us();
    size_t length = sendable(port, now_us);
    bool held = length < stream->pending.length;
    ssize_t written =
        length > 0 ? fd_ops_write(stream->fd, stream->is_socket, stream->pending.data, length) : 0;
    if (written < 0) {
        fail_as_lost(port, errno);
        return;
    }
    if ((size_t)written > stream->pending_unkey) {
        stream->handed_us = now_us;
        if (stream->unanswered_us == 0) {
            stream->unanswered_us = now_us;
        }
        stream->pending_unkey = 0;
    } else {
        stream->pending_unkey -= (size_t)written;
    }
    buf_consume(&stream->pending, (size_t)written);
    stream->watch.events = (size_t)written < length ? POLLIN | POLLOUT : POLLIN;
    if (stream->watch.deadline_us == NEVER && (held || stream->unkey_until_us != 0)) {
        stream->watch.deadline_us = now_us + CTS_CHECK_US;
    }
    if (stream->pending.length > PENDING_LIMIT) {
        struct error why;
        error_set(&why, FAIL_UNREACHABLE,
                  "%s takes no more data. Check that the radio is on and its cable is whole.",
                  port->name);
        give_up(port, &why);
    }
}

/* Runs after the station has had its turn, so that a stop comes before the bytes that it ends. */
static void send_more(void *context, int64_t now_us)
{
    struct port *port = context;
    struct stream *stream = port->state;
    if (stream->due && stream->watch.fd >= 0) {
        stream->due = false;
        drop_stale_output(port);
        follow_unkey(port, now_us);
        flush(port);
    }
}

static void wake(void *context, short revents, int64_t now_us)
{
    struct port *port = context;
    struct stream *stream = port->state;
    stream->due = (revents & POLLOUT) || stream->watch.deadline_us == NEVER;
    if (revents & ~POLLOUT) {
        uint8_t bytes[4096];
        ssize_t length = read(stream->fd, bytes, sizeof bytes);
        if (length > 0) {
            stream->heard_us = now_us;
            stream->unanswered_us = 0;
            handshake_heard(&stream->handshake, now_us);
            port_deliver(port, bytes, (size_t)length, now_us);
        } else if (length == 0) {
            fail_as_lost(port, 0);
        } else if ((errno != EAGAIN && errno != EINTR) || (revents & (POLLHUP | POLLERR))) {
            fail_as_lost(port, errno);
        }
    }
}

bool stream_start(struct port *port, int fd, bool is_socket, struct error *error)
{
    struct stream *stream = port->state;
    *stream = (struct stream){
        .watch = {.fd = fd,
                  .events = POLLIN,
                  .deadline_us = NEVER,
                  .rank = RANK_RADIO,
                  .context = port,
                  .wake = wake,
                  .prepare = send_more},
        .fd = fd,
        .is_socket = is_socket,
        .guard_slot = guard_slot_open(port->guard, fd, 0, error),
        .trips = guard_trips(port->guard),
    };
    if (stream->guard_slot < 0) {
        return false;
    }
    if (port->settings.farewell.length > 0) {
        guard_slot_set_panic(port->guard, stream->guard_slot, &port->settings.farewell);
        guard_slot_arm_for_death(port->guard, stream->guard_slot);
    }
    loop_add(port->loop, &stream->watch);
    port_opened(port);
    return true;
}

void stream_write(struct port *port, const uint8_t *bytes, size_t length)
{
    struct stream *stream = port->state;
    drop_stale_output(port);
    buf_add(&stream->pending, bytes, length);
    flush(port);
}

void stream_arm(struct port *port)
{
    const struct stream *stream = port->state;
    if (port->panic.length > 0) {
        guard_slot_set_panic(port->guard, stream->guard_slot, &port->panic);
    }
    guard_slot_arm(port->guard, stream->guard_slot, port->panic.length > 0);
}

bool stream_drained(const struct port *port)
{
    const struct stream *stream = port->state;
    return stream->pending.length == 0 && (stream->is_socket || fd_ops_queued(stream->fd) == 0);
}

/* While the radio may be keyed the connection is kept, stale bytes and all: the unkey behind them
 * will still arrive if the network returns after this process has ended. */
static bool discard_from_socket(struct port *port)
{
    const struct stream *stream = port->state;
    if (port->panic.length > 0 || fd_ops_retries(stream->fd) < STALLED_RETRIES) {
        return false;
    }
    struct error why;
    error_set(&why, FAIL_UNREACHABLE,
              "The connection to %s stalled, and was ended so that nothing arrives late. Check the "
              "network and the server.",
              port->name);
    fd_ops_reset(stream->fd);
    give_up(port, &why);
    return true;
}

/* A device that shows no queue may be a pseudo-terminal with bytes in delivery. Those are left to
 * arrive, unless there is a sign that its other end is holding earlier ones back. */
static bool discard_from_device(struct port *port, bool backed_up)
{
    struct stream *stream = port->state;
    int64_t settled_us = clock_now_us() - PTY_DELIVERY_US;
    bool in_delivery = stream->handed_us > settled_us && fd_ops_queued(stream->fd) == 0;
    bool held_back = uses_handshake(port) && stream->handshake.cts == CTS_UNKNOWN &&
                     stream->unanswered_us != 0 && stream->unanswered_us <= settled_us;
    stream->handed_us = stream->unanswered_us = 0;
    if (in_delivery && !backed_up && !held_back) {
        return false;
    }
    return panic_discard(stream->fd) || in_delivery;
}

/* An unkey that is still on its way is left alone, unless other bytes have followed it. */
bool stream_discard(struct port *port)
{
    struct stream *stream = port->state;
    bool lost = stream->pending.length > stream->pending_unkey;
    buf_truncate(&stream->pending, stream->pending_unkey);
    if (stream->handed_us != 0) {
        lost |= stream->is_socket ? discard_from_socket(port) : discard_from_device(port, lost);
    }
    return lost;
}

void stream_write_unkey(struct port *port, const uint8_t *bytes, size_t length)
{
    struct stream *stream = port->state;
    struct buf unkey = {0};
    bool cut = stream_discard(port) || stream->pending.length > 0;
    bool is_panic = length == port->panic.length && memcmp(bytes, port->panic.bytes, length) == 0;
    if (cut && !is_panic) {
        buf_add(&unkey, port->panic.bytes, port->panic.length); /* The radio may be in a frame. */
    }
    buf_add(&unkey, bytes, length);
    ssize_t written = panic_send(stream->fd, unkey.data, unkey.length);
    int cause = errno;
    expect_unkey_to_leave(port, clock_wire_us(unkey.length, port->settings.baud));
    buf_free(&stream->pending);
    stream->pending = unkey;
    if (written < 0) {
        fail_as_lost(port, cause);
        return;
    }
    buf_consume(&stream->pending, (size_t)written);
    stream->pending_unkey = stream->pending.length;
    stream->handshake.trusted_until_us = 0;
    flush(port);
}

void stream_stop(struct port *port)
{
    struct stream *stream = port->state;
    loop_remove(port->loop, &stream->watch);
    guard_slot_close(port->guard, stream->guard_slot);
    buf_free(&stream->pending);
}
