#include "port/tcp_connect.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <string.h>
#include <unistd.h>

#define CONNECT_US (5 * US_PER_S)

struct address {
    struct sockaddr_storage storage;
    socklen_t length;
};

bool tcp_connect_parse(const char *name, struct tcp_target *target)
{
    const char *rest = host_name_split(name, &target->host);
    int64_t number = 0;
    bool valid = rest && number_parse_int(rest, 1, UINT16_MAX, &number);
    target->service = number_text(number, 0);
    return valid;
}

/* Returns 0 or a getaddrinfo error. */
static int resolve(const struct tcp_target *target, int flags, struct buf *addresses)
{
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = flags | AI_NUMERICSERV};
    struct addrinfo *found = NULL;
    int status = getaddrinfo(target->host.text, target->service.text, &hints, &found);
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

static bool lookup_error(const struct tcp_target *target, const char *cause, struct error *error)
{
    return FAIL(error, FAIL_UNREACHABLE,
                "Cannot find the host \"%s\": %s. Check the name and the network.",
                target->host.text, cause);
}

static bool look_up(void *context, struct buf *addresses, struct error *error)
{
    const struct tcp_connect *connecting = context;
    int status = resolve(&connecting->target, 0, addresses);
    return status == 0 || lookup_error(&connecting->target, gai_strerror(status), error);
}

static void end_attempt(struct tcp_connect *connecting)
{
    if (connecting->attempt.fd >= 0) {
        close(connecting->attempt.fd);
    }
    connecting->attempt.fd = -1;
    connecting->attempt.deadline_us = NEVER;
}

void tcp_connect_cancel(struct tcp_connect *connecting)
{
    if (connecting->begun) {
        connecting->begun = false;
        child_cancel(&connecting->lookup);
        end_attempt(connecting);
        loop_remove(connecting->loop, &connecting->attempt);
        buf_free(&connecting->addresses);
    }
}

static void finish(struct tcp_connect *connecting, int fd, const struct error *why)
{
    tcp_connect_cancel(connecting);
    connecting->done(connecting->context, fd, why);
}

/* Each address gets an equal share of the time left, so that a dead one cannot use it all. */
static bool start_attempt(struct tcp_connect *connecting)
{
    struct address address;
    struct watch *attempt = &connecting->attempt;
    int64_t left = (int64_t)(connecting->addresses.length / sizeof address);
    memcpy(&address, connecting->addresses.data, sizeof address);
    buf_consume(&connecting->addresses, sizeof address);
    int64_t now_us = clock_now_us();
    connecting->asked_us = now_us;
    attempt->deadline_us = now_us + (connecting->give_up_us - now_us) / left;
    attempt->fd = socket(address.storage.ss_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    return attempt->fd >= 0 &&
           (connect(attempt->fd, (struct sockaddr *)&address.storage, address.length) == 0 ||
            errno == EINPROGRESS);
}

/* `cause` is the errno of the attempt before. */
static void try_next(struct tcp_connect *connecting, int cause)
{
    for (end_attempt(connecting); connecting->addresses.length > 0; end_attempt(connecting)) {
        if (start_attempt(connecting)) {
            return;
        }
        cause = errno;
    }
    struct error why;
    error_set(&why, FAIL_UNREACHABLE,
              "Cannot connect to %s: %s. Check the host and port, and that the server is running.",
              connecting->name, strerror(cause));
    finish(connecting, -1, &why);
}

static void looked_up(void *context, const struct buf *addresses, const struct error *error)
{
    struct tcp_connect *connecting = context;
    if (error) {
        finish(connecting, -1, error);
        return;
    }
    buf_add(&connecting->addresses, addresses->data, addresses->length);
    try_next(connecting, EHOSTUNREACH);
}

static void wake(void *context, short revents, int64_t now_us)
{
    (void)now_us;
    struct tcp_connect *connecting = context;
    if (connecting->lookup.pid != 0) {
        struct error why;
        lookup_error(&connecting->target, "the name server does not answer", &why);
        finish(connecting, -1, &why);
        return;
    }
    int fd = connecting->attempt.fd;
    int cause = ETIMEDOUT;
    if (revents != 0) {
        getsockopt(fd, SOL_SOCKET, SO_ERROR, &cause, &(socklen_t){sizeof cause});
    }
    if (cause != 0) {
        try_next(connecting, cause);
        return;
    }
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    connecting->attempt.fd = -1;
    finish(connecting, fd, NULL);
}

bool tcp_connect_start(struct tcp_connect *connecting, struct error *error)
{
    connecting->give_up_us = clock_now_us() + CONNECT_US;
    connecting->attempt = (struct watch){.fd = -1,
                                         .events = POLLOUT,
                                         .deadline_us = connecting->give_up_us,
                                         .context = connecting,
                                         .wake = wake};
    bool numeric = resolve(&connecting->target, AI_NUMERICHOST, &connecting->addresses) == 0;
    if (!numeric && !child_start(&connecting->lookup, connecting->loop, look_up, looked_up,
                                 connecting, error)) {
        error->kind = FAIL_UNREACHABLE;
        return false;
    }
    connecting->begun = true;
    loop_add(connecting->loop, &connecting->attempt);
    if (numeric) {
        try_next(connecting, EHOSTUNREACH);
    }
    return true;
}
