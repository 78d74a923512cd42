/* The cwdaemon server's socket. */
#ifndef SERVER_CWDAEMON_CWDAEMON_SOCKET_H
#define SERVER_CWDAEMON_CWDAEMON_SOCKET_H

#include "base/loop.h"
#include "server/cwdaemon/cwdaemon.h"

struct cwdaemon_socket {
    struct loop *loop;
    struct watch watch;
    struct cwdaemon daemon;
    bool readable;
    struct address peer; /* the latest sender, if any */
    int64_t since_us;
    int64_t announced_us;
};

/* Takes over a bound datagram socket. */
void cwdaemon_socket_open(struct cwdaemon_socket *server, struct loop *loop,
                          struct client_tx *shared, int fd);

/* All zeros is a closed one. */
void cwdaemon_socket_close(struct cwdaemon_socket *server);

#endif
