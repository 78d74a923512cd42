/* A byte stream to a radio: a serial device, a pseudo-terminal, tcp:HOST:PORT or ssh:HOST:DEVICE.
 * One struct port is one attempt; to reconnect, close it and open another. */
#ifndef PORT_PORT_H
#define PORT_PORT_H

#include "base/buf.h"
#include "base/error.h"
#include "base/loop.h"
#include "guard/guard.h"
#include "guard/panic.h"
#include "port/flow.h"

struct port;

struct port_settings {
    int baud;
    bool two_stop_bits; /* only on a device */
    bool rts_cts;
    bool dtr;        /* held high; otherwise low, as RTS is without `rts_cts` */
    bool may_prompt; /* ssh may use the terminal, for a password or a host key */
    /* port_identified will be called. Otherwise any byte from the radio counts for that. */
    bool reports_identified;
    /* Optional, and not over ssh. What the guard writes if this process dies with the port open.
     * Panic bytes that port_arm has given take its place. */
    struct panic farewell;
};

/* Called from the loop, never from inside a port_ function. A callback must not close the port. */
struct port_listener {
    void *context;
    void (*opened)(void *context, int64_t now_us);
    void (*received)(void *context, const uint8_t *bytes, size_t length, int64_t now_us);
    /* The link stalled and the far end has unkeyed and dropped what was on its way. The port works
     * again from now on. */
    void (*interrupted)(void *context, int64_t now_us);
    /* The attempt failed or the port is gone. Nothing follows. */
    void (*failed)(void *context, const struct error *why, int64_t now_us);
    /* A warning for the operator, such as a line from ssh. */
    void (*notice)(void *context, const char *text);
    /* Optional. The far end has lost bytes in a discard, which port_discard could not know yet. */
    void (*lost)(void *context, int64_t now_us);
    /* Optional. What port_write_keying wrote came too late, and the far end has unkeyed instead. It
     * drops all keying until port_write_unkey. */
    void (*refused)(void *context, int64_t now_us);
};

/* Checks only the form of the name. */
bool port_check_name(const char *name, struct error *error);

/* Whether both names lead to one device of this machine. Opens nothing. */
bool port_same_device(const char *name, const char *other);

/* Whether opening it may ask the user something on the terminal. */
bool port_may_prompt(const char *name);

/* Returns NULL when it fails at once: FAIL_BUSY, FAIL_UNREACHABLE or, for a bad name, FAIL_USAGE.
 */
struct port *port_open(struct loop *loop, struct guard *guard, const char *name,
                       const struct port_settings *settings, const struct port_listener *listener,
                       struct error *error);

/* The network's round trip, as it was while the port opened; 0 for a device. */
int64_t port_round_trip_us(const struct port *port);

/* Takes whole frames and never waits. Before `opened`, a tcp: or ssh: port drops them. */
void port_write(struct port *port, const uint8_t *bytes, size_t length);

/* Only where the flow is `timed`. Writes bytes that may key, which the far end refuses if the
 * network holds them up. With `edge`, it sends them a fixed delay after their time; other writes
 * pass them meanwhile, and an unkey cancels them. */
void port_write_keying(struct port *port, const uint8_t *bytes, size_t length,
                       const struct port_edge *edge);

struct port_flow port_flow(const struct port *port);

/* Throws away what was written and has not left, other than an unkey. Returns whether any is known
 * to be lost, in which case the radio may have had part of a frame. */
bool port_discard(struct port *port);

/* Discards, and then writes an unkey that RTS/CTS cannot hold back. If the discard may have cut a
 * frame and the port is armed, the panic bytes go first. */
void port_write_unkey(struct port *port, const uint8_t *bytes, size_t length);

/* Says that the radio may be keyed from now on and that these bytes unkey it; a length of 0 takes
 * that back. They go to the guard, or to the bridge beside the radio, ahead of later writes. */
void port_arm(struct port *port, const uint8_t *panic, size_t length);

/* Says that the radio has identified itself. Until then, lines that were raised for it are dropped
 * after some seconds, and raised again only when it raises CTS or sends bytes. */
void port_identified(struct port *port);

/* Whether what was written has left this process and, on a serial port, the kernel. */
bool port_drained(const struct port *port);

/* Never waits. If the port is still armed, its panic bytes are sent first. */
void port_close(struct port *port);

/* These two append a name for the place where a radio is plugged in that holds from run to run.
 * The first goes by the adapter, and appends nothing if that is not known, or not yet. The second
 * goes by the port's name. */
void port_add_adapter(struct buf *out, const char *name);
void port_add_lasting_name(struct buf *out, const char *name);

/* Appends a line for each serial port, without opening any. */
bool port_list(struct buf *out, struct error *error);

#endif
