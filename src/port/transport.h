/* The inside of a port: what port.c and the three kinds of port ask of each other. */
#ifndef PORT_TRANSPORT_H
#define PORT_TRANSPORT_H

#include "guard/panic.h"
#include "port/port.h"

struct transport {
    const char *prefix; /* of its names */
    size_t state_size;
    bool (*check_name)(const char *name, struct error *error);
    /* Leaves nothing to close when it fails. */
    bool (*open)(struct port *port, struct error *error);
    /* The next seven are called only after port_opened. */
    void (*write)(struct port *port, const uint8_t *bytes, size_t length);
    /* Only of a port whose flow may be `timed`. */
    void (*write_keying)(struct port *port, const uint8_t *bytes, size_t length,
                         const struct port_edge *edge);
    void (*arm)(struct port *port); /* `port->panic` has changed */
    bool (*drained)(const struct port *port);
    bool (*discard)(struct port *port);
    void (*write_unkey)(struct port *port, const uint8_t *bytes, size_t length);
    void (*identified)(struct port *port); /* optional */
    bool far_end_unkeys;                   /* by itself, when the port closes armed */
    void (*close)(struct port *port);
};

extern const struct transport serial_transport;
extern const struct transport tcp_transport;
extern const struct transport ssh_transport;

struct port {
    const struct transport *transport;
    void *state; /* the transport's own, zeroed at first */
    char *name;
    struct loop *loop;
    struct guard *guard;
    struct port_settings settings;
    struct port_listener listener;
    struct panic panic;

    int64_t asked_us; /* when a remote port sent the request whose answer opens it, or 0 */
    int64_t round_trip_us;
    struct port_flow flow;
    bool opened;
    bool announced;            /* the listener knows that it has opened */
    struct error failure;      /* FAIL_NONE until it has failed */
    struct watch notify_watch; /* tells the listener from the loop */
};

bool port_is_device(const char *name);

/* These two may be called from anywhere: the listener is told later, from the loop. Only the first
 * failure is kept. */
void port_opened(struct port *port);
void port_fail(struct port *port, const struct error *why);

/* Only from the loop. */
void port_deliver(struct port *port, const uint8_t *bytes, size_t length, int64_t now_us);

/* Sends one round of the panic bytes, if the port is armed. */
void port_unkey(struct port *port);

#endif
