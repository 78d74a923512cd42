/* Numeric socket addresses. Names are never looked up, since that could hold the loop. */
#ifndef SERVER_ADDRESS_H
#define SERVER_ADDRESS_H

#include <netinet/in.h>

#include "base/error.h"

/* All zeros is no address. */
struct address {
    union {
        struct sockaddr any;
        struct sockaddr_in v4;
        struct sockaddr_in6 v6;
    } as;
    socklen_t length;
};

struct address_text {
    char text[INET6_ADDRSTRLEN + sizeof "[]:65535"];
};

/* Reads [ADDRESS:]PORT. The address is numeric or "localhost", and 127.0.0.1 if left out. */
bool address_parse(const char *text, struct address *address, struct error *error);

/* "127.0.0.1:4532" or "[::1]:4532". */
struct address_text address_text(const struct address *address);

bool address_equal(const struct address *a, const struct address *b);
bool address_is_loopback(const struct address *address);

/* Returns a non-blocking socket that listens (SOCK_STREAM) or receives (SOCK_DGRAM), or -1. */
int address_bind(const struct address *address, int type, struct error *error);

#endif
