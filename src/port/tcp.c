/* A port named tcp:HOST:PORT: a raw serial server, or a radio server. */
#include <sys/socket.h>
#include <unistd.h>

#include "base/fd_ops.h"
#include "port/stream.h"
#include "port/tcp_connect.h"

struct tcp {
    struct stream stream;
    struct tcp_connect connecting;
};

static bool check_name(const char *name, struct error *error)
{
    struct tcp_target target;
    return tcp_connect_parse(name, &target) ||
           FAIL(error, FAIL_USAGE,
                "\"%s\" is not a TCP port. Write tcp:HOST:PORT with a PORT from 1 to 65535, such "
                "as tcp:shack:4001 or tcp:[::1]:4001.",
                name);
}

static void connected(void *context, int fd, const struct error *why)
{
    struct port *port = context;
    const struct tcp *tcp = port->state;
    struct error error;
    port->asked_us = tcp->connecting.asked_us;
    if (fd < 0) {
        port_fail(port, why);
    } else if (!stream_start(port, fd, true, &error)) {
        close(fd);
        port_fail(port, &error);
    }
}

static bool open_tcp(struct port *port, struct error *error)
{
    struct tcp *tcp = port->state;
    tcp->connecting = (struct tcp_connect){
        .loop = port->loop, .name = port->name, .context = port, .done = connected};
    tcp_connect_parse(port->name, &tcp->connecting.target);
    return tcp_connect_start(&tcp->connecting, error);
}

static void close_tcp(struct port *port)
{
    struct tcp *tcp = port->state;
    tcp_connect_cancel(&tcp->connecting);
    if (port->opened) {
        /* The kernel would go on trying for minutes, which is wanted only for an unkey. */
        if (port->panic.length == 0 && fd_ops_retries(tcp->stream.fd) > 1) {
            fd_ops_reset(tcp->stream.fd);
        }
        fd_ops_discard_input(tcp->stream.fd);
        shutdown(tcp->stream.fd, SHUT_WR); /* The server need not wait for the guard's close. */
        close(tcp->stream.fd);
        stream_stop(port);
    }
}

const struct transport tcp_transport = {
    .prefix = "tcp:",
    .state_size = sizeof(struct tcp),
    .check_name = check_name,
    .open = open_tcp,
    .write = stream_write,
    .arm = stream_arm,
    .drained = stream_drained,
    .discard = stream_discard,
    .write_unkey = stream_write_unkey,
    .close = close_tcp,
};
