/* Finds the HOST in a port named tcp:HOST:PORT or ssh:HOST:DEVICE. */
#ifndef PORT_HOST_NAME_H
#define PORT_HOST_NAME_H

#include "base/util.h"

struct host_name {
    char text[256];
};

/* Takes the host from after the name's first colon, without the brackets around an IPv6 address.
 * Returns what follows the host's own colon, or NULL if either part is missing. */
const char *host_name_split(const char *name, struct host_name *host);

#endif
