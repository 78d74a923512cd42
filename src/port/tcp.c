/* A port named tcp:HOST:PORT: a raw serial server, or a radio server. */
#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <string.h>
#include <unistd.h>

#include "base/child.h"
#include "base/fd_ops.h"
#include "base/number.h"
#include "port/host_name.h"
#include "port/stream.h"

#define CONNECT_US (5 * US_PER_S)

struct address {
    struct sockaddr_storage storage;
    socklen_t length;
};

struct tcp {
    struct stream stream;
    struct host_name host;
    struct short_text service;
    struct child lookup;
    struct buf addresses; /* of struct address: those still to try */
    struct watch attempt; /* on the socket that is connecting */
    int64_t give_up_us;
};

static bool split_name(const char *name, struct host_name *host, struct short_text *service)
{
    const char *rest = host_name_split(name, host);
    int64_t number = 0;
    bool valid = rest && number_parse_int(rest, 1, UINT16_MAX, &number);
    *service = number_text(number, 0);
    return valid;
}

static bool check_name(const char *name, struct error *error)
{
    struct host_name host;
    struct short_text service;
    return split_name(name, &host, &service) ||
           FAIL(error, FAIL_USAGE,
                "\"%s\" is not a TCP port. Write tcp:HOST:PORT with a PORT from 1 to 65535, such "
                "as tcp:shack:4001 or tcp:[::1]:4001.",
                name);
}

/* Returns 0 or a getaddrinfo error. */
static int resolve(const struct tcp *tcp, int flags, struct buf *addresses)
{
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = flags | AI_NUMERICSERV};
    struct addrinfo *found = NULL;
    int status = getaddrinfo(tcp->host.text, tcp->service.text, &hints, &found);
    if (status == 0) {
        for (const struct addrinfo *each = found; each; each = each->ai_next) {
            struct address address = {.length = each->ai_addrlen};
            memcpy(&address.storage, each->ai_addr, each->ai_addrlen);
            buf_add(addresses, &address, sizeof address);
        }
        freeaddrinfo(found);
    }
    return status;
}

static bool lookup_error(const struct tcp *tcp, const char *cause, struct error *error)
{
    return FAIL(error, FAIL_UNREACHABLE,
                "Cannot find the host \"%s\": %s. Check the name and the network.", tcp->host.text,
                cause);
}

static bool look_up(void *context, struct buf *addresses, struct error *error)
{
    const struct port *port = context;
    int status = resolve(port->state, 0, addresses);
    return status == 0 || lookup_error(port->state, gai_strerror(status), error);
}

static void end_attempt(struct tcp *tcp)
{
    if (tcp->attempt.fd >= 0) {
        close(tcp->attempt.fd);
    }
    tcp->attempt.fd = -1;
    tcp->attempt.deadline_us = NEVER;
}

/* Each address gets an equal share of the time left, so that a dead one cannot use it all. */
static bool start_attempt(struct tcp *tcp)
{
    struct address address;
    int64_t left = (int64_t)(tcp->addresses.length / sizeof address);
    memcpy(&address, tcp->addresses.data, sizeof address);
    buf_consume(&tcp->addresses, sizeof address);
    int64_t now_us = clock_now_us();
    tcp->attempt.deadline_us = now_us + (tcp->give_up_us - now_us) / left;
    tcp->attempt.fd =
        socket(address.storage.ss_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    return tcp->attempt.fd >= 0 &&
           (connect(tcp->attempt.fd, (struct sockaddr *)&address.storage, address.length) == 0 ||
            errno == EINPROGRESS);
}

/* `cause` is the errno of the attempt before. */
static void try_next(struct port *port, int cause)
{
    struct tcp *tcp = port->state;
    for (end_attempt(tcp); tcp->addresses.length > 0; end_attempt(tcp)) {
        port->asked_us = clock_now_us();
        if (start_attempt(tcp)) {
            return;
        }
        cause = errno;
    }
    struct error why;
    error_set(&why, FAIL_UNREACHABLE,
              "Cannot connect to %s: %s. Check the host and port, and that the server is running.",
              port->name, strerror(cause));
    port_fail(port, &why);
}

static void looked_up(void *context, const struct buf *addresses, const struct error *error)
{
    struct port *port = context;
    struct tcp *tcp = port->state;
    if (error) {
        end_attempt(tcp);
        port_fail(port, error);
        return;
    }
    buf_add(&tcp->addresses, addresses->data, addresses->length);
    try_next(port, EHOSTUNREACH);
}

static void connected(struct port *port)
{
    struct tcp *tcp = port->state;
    setsockopt(tcp->attempt.fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    struct error why;
    if (stream_start(port, tcp->attempt.fd, true, &why)) {
        tcp->attempt.fd = -1;
    } else {
        port_fail(port, &why);
    }
    end_attempt(tcp);
}

static void wake(void *context, short revents, int64_t now_us)
{
    (void)now_us;
    struct port *port = context;
    struct tcp *tcp = port->state;
    if (tcp->lookup.pid != 0) {
        struct error why;
        child_cancel(&tcp->lookup);
        lookup_error(tcp, "the name server does not answer", &why);
        port_fail(port, &why);
        return;
    }
    int cause = ETIMEDOUT;
    if (revents != 0) {
        getsockopt(tcp->attempt.fd, SOL_SOCKET, SO_ERROR, &cause, &(socklen_t){sizeof cause});
    }
    if (cause == 0) {
        connected(port);
    } else {
        try_next(port, cause);
    }
}

static bool open_tcp(struct port *port, struct error *error)
{
    struct tcp *tcp = port->state;
    split_name(port->name, &tcp->host, &tcp->service);
    tcp->give_up_us = clock_now_us() + CONNECT_US;
    tcp->attempt = (struct watch){
        .fd = -1, .events = POLLOUT, .deadline_us = tcp->give_up_us, .context = port, .wake = wake};
    if (resolve(tcp, AI_NUMERICHOST, &tcp->addresses) == 0) {
        try_next(port, EHOSTUNREACH);
    } else if (!child_start(&tcp->lookup, port->loop, look_up, looked_up, port, error)) {
        error->kind = FAIL_UNREACHABLE;
        return false;
    }
    loop_add(port->loop, &tcp->attempt);
    return true;
}

static void close_tcp(struct port *port)
{
    struct tcp *tcp = port->state;
    child_cancel(&tcp->lookup);
    end_attempt(tcp);
    loop_remove(port->loop, &tcp->attempt);
    buf_free(&tcp->addresses);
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
