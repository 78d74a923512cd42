/* The cwdaemon server's socket. */
#ifndef NET_POSTBOX_H
#define NET_POSTBOX_H

#include "base/loop.h"
#include "net/cwdaemon.h"

struct postbox {
    struct loop *loop;
    struct watch watch;
    struct cwdaemon daemon;
    bool readable;
    struct address peer; /* the latest sender, if any */
    int64_t since_us;
    int64_t announced_us;
};

/* Takes over a bound datagram socket. */
void postbox_open(struct postbox *postbox, struct loop *loop, struct hub *hub, int fd);

/* All zeros is a closed one. */
void postbox_close(struct postbox *postbox);

#endif
