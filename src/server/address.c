#include "server/address.h"

#include <arpa/inet.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/number.h"
#include "base/text.h"

enum { BACKLOG = 64, LOOPBACK_NET = 127 };

static bool read_host(char *host, uint16_t port, struct address *address)
{
    size_t length = strlen(host);
    if (length > 2 && host[0] == '[' && host[length - 1] == ']') {
        host[length - 1] = '\0';
        address->as.v6 = (struct sockaddr_in6){.sin6_family = AF_INET6, .sin6_port = htons(port)};
        address->length = sizeof address->as.v6;
        return inet_pton(AF_INET6, host + 1, &address->as.v6.sin6_addr) == 1;
    }
    address->as.v4 = (struct sockaddr_in){.sin_family = AF_INET, .sin_port = htons(port)};
    address->length = sizeof address->as.v4;
    return inet_pton(AF_INET, text_equal(host, "localhost") ? "127.0.0.1" : host,
                     &address->as.v4.sin_addr) == 1;
}

bool address_parse(const char *text, struct address *address, struct error *error)
{
    const char *colon = strrchr(text, ':');
    const char *digits = colon ? colon + 1 : text;
    int64_t port = 0;
    if (!text_is_digit(*digits) || !number_parse_int(digits, 1, UINT16_MAX, &port)) {
        return FAIL(error, FAIL_INVALID,
                    "'%s' names no port. Give [ADDRESS:]PORT with a port from 1 to 65535.", text);
    }
    char host[64] = "localhost";
    bool fits = !colon || text_format(host, sizeof host, "%.*s", (int)(colon - text), text);
    *address = (struct address){0};
    return (fits && read_host(host, (uint16_t)port, address)) ||
           FAIL(error, FAIL_INVALID,
                "'%s' has no numeric address. Give one such as 192.168.1.5:%s or [::1]:%s, or "
                "the port alone.",
                text, digits, digits);
}

struct address_text address_text(const struct address *address)
{
    struct address_text out;
    char host[INET6_ADDRSTRLEN] = "";
    if (address->as.any.sa_family == AF_INET6) {
        inet_ntop(AF_INET6, &address->as.v6.sin6_addr, host, sizeof host);
        text_format(out.text, sizeof out.text, "[%s]:%d", host, ntohs(address->as.v6.sin6_port));
    } else {
        inet_ntop(AF_INET, &address->as.v4.sin_addr, host, sizeof host);
        text_format(out.text, sizeof out.text, "%s:%d", host, ntohs(address->as.v4.sin_port));
    }
    return out;
}

bool address_equal(const struct address *a, const struct address *b)
{
    return a->length == b->length && memcmp(&a->as.any, &b->as.any, a->length) == 0;
}

bool address_is_loopback(const struct address *address)
{
    if (address->as.any.sa_family == AF_INET6) {
        return IN6_IS_ADDR_LOOPBACK(&address->as.v6.sin6_addr);
    }
    return ntohl(address->as.v4.sin_addr.s_addr) >> 24 == LOOPBACK_NET;
}

static const char *remedy(int cause)
{
    switch (cause) {
    case EADDRINUSE:
        return "Stop the program that has the port, or choose another.";
    case EACCES:
        return "Choose a port above 1023.";
    default:
        return "Give an address of this machine, or the port alone.";
    }
}

int address_bind(const struct address *address, int type, struct error *error)
{
    int fd = socket(address->as.any.sa_family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    /* On a datagram socket this would let two servers share the port. */
    int reuse = type == SOCK_STREAM;
    if (fd >= 0 && setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &reuse, sizeof reuse) == 0 &&
        bind(fd, &address->as.any, address->length) == 0 &&
        (type != SOCK_STREAM || listen(fd, BACKLOG) == 0)) {
        return fd;
    }
    int cause = errno;
    if (fd >= 0) {
        close(fd);
    }
    error_set(error, FAIL_SYSTEM, "Cannot listen on %s: %s. %s", address_text(address).text,
              strerror(cause), remedy(cause));
    return -1;
}
