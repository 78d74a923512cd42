#include "port/port.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "port/serial/device_node.h"
#include "port/transport.h"

static const struct transport *transport_of(const char *name)
{
    static const struct transport *const prefixed[] = {&tcp_transport, &ssh_transport};
    for (size_t i = 0; i < COUNT_OF(prefixed); i++) {
        if (text_starts(name, prefixed[i]->prefix)) {
            return prefixed[i];
        }
    }
    return &serial_transport;
}

bool port_is_device(const char *name)
{
    return transport_of(name) == &serial_transport;
}

bool port_same_device(const char *name, const char *other)
{
    struct device_node nodes[2];
    struct error ignored;
    return port_is_device(name) && port_is_device(other) &&
           device_node_find(&nodes[0], name, &ignored) &&
           device_node_find(&nodes[1], other, &ignored) &&
           nodes[0].status.st_rdev == nodes[1].status.st_rdev;
}

bool port_may_prompt(const char *name)
{
    return transport_of(name) == &ssh_transport;
}

bool port_check_name(const char *name, struct error *error)
{
    return transport_of(name)->check_name(name, error);
}

static bool is_working(const struct port *port)
{
    return port->opened && port->failure.kind == FAIL_NONE;
}

static void announce_opened(struct port *port, int64_t now_us)
{
    if (port->opened && !port->announced) {
        port->announced = true;
        port->listener.opened(port->listener.context, now_us);
    }
}

static void notify_listener(void *context, short revents, int64_t now_us)
{
    (void)revents;
    struct port *port = context;
    announce_opened(port, now_us);
    if (port->failure.kind != FAIL_NONE) {
        loop_remove(port->loop, &port->notify_watch);
        port->listener.failed(port->listener.context, &port->failure, now_us);
    }
}

void port_opened(struct port *port)
{
    port->opened = true;
    port->round_trip_us = port->asked_us != 0 ? clock_now_us() - port->asked_us : 0;
    port->notify_watch.deadline_us = 0;
    if (port->panic.length > 0) {
        port->transport->arm(port);
    }
}

void port_fail(struct port *port, const struct error *why)
{
    if (port->failure.kind == FAIL_NONE) {
        port->failure = *why;
        port->notify_watch.deadline_us = 0;
    }
}

void port_deliver(struct port *port, const uint8_t *bytes, size_t length, int64_t now_us)
{
    if (is_working(port)) {
        announce_opened(port, now_us);
        port->listener.received(port->listener.context, bytes, length, now_us);
    }
}

static void release(struct port *port)
{
    loop_remove(port->loop, &port->notify_watch);
    free(port->state);
    free(port->name);
    free(port);
}

struct port *port_open(struct loop *loop, struct guard *guard, const char *name,
                       const struct port_settings *settings, const struct port_listener *listener,
                       struct error *error)
{
    if (!port_check_name(name, error)) {
        return NULL;
    }
    const struct transport *transport = transport_of(name);
    struct port *port = must_alloc(sizeof *port);
    *port = (struct port){
        .transport = transport,
        .state = must_alloc(transport->state_size),
        .name = must_copy(name),
        .loop = loop,
        .guard = guard,
        .settings = *settings,
        .listener = *listener,
        .notify_watch = {.fd = -1, .deadline_us = NEVER, .context = port, .wake = notify_listener},
    };
    loop_add(loop, &port->notify_watch);
    if (!transport->open(port, error)) {
        release(port);
        return NULL;
    }
    return port;
}

int64_t port_round_trip_us(const struct port *port)
{
    return port->round_trip_us;
}

void port_write(struct port *port, const uint8_t *bytes, size_t length)
{
    if (is_working(port) && length > 0) {
        port->transport->write(port, bytes, length);
    }
}

void port_write_keying(struct port *port, const uint8_t *bytes, size_t length,
                       const struct port_edge *edge)
{
    if (is_working(port) && port->flow.timed && length > 0) {
        port->transport->write_keying(port, bytes, length, edge);
    }
}

struct port_flow port_flow(const struct port *port)
{
    return port->flow;
}

void port_arm(struct port *port, const uint8_t *panic, size_t length)
{
    if (length > sizeof port->panic.bytes) {
        abort(); /* A driver's fault. Part of an unkey would protect nothing. */
    }
    if (length == port->panic.length &&
        (length == 0 || memcmp(panic, port->panic.bytes, length) == 0)) {
        return;
    }
    port->panic.length = length;
    if (length > 0) {
        memcpy(port->panic.bytes, panic, length);
    }
    if (port->opened) {
        port->transport->arm(port);
    }
}

bool port_drained(const struct port *port)
{
    return !is_working(port) || port->transport->drained(port);
}

bool port_discard(struct port *port)
{
    return port->opened && port->transport->discard(port);
}

/* A port that has failed is tried too, since it may have failed only by filling up. */
void port_write_unkey(struct port *port, const uint8_t *bytes, size_t length)
{
    if (port->opened && length > 0) {
        port->transport->write_unkey(port, bytes, length);
    }
}

void port_identified(struct port *port)
{
    if (is_working(port) && port->transport->identified) {
        port->transport->identified(port);
    }
}

void port_unkey(struct port *port)
{
    port_write_unkey(port, port->panic.bytes, port->panic.length);
}

void port_close(struct port *port)
{
    if (!port->transport->far_end_unkeys) {
        port_unkey(port);
    }
    port->transport->close(port);
    release(port);
}
