/* A script on standard input. Each line runs as it arrives, so another program can converse. */
#ifndef APP_FEED_H
#define APP_FEED_H

#include "command/runner.h"

struct feed {
    struct runner *runner;
    struct watch watch;
    struct buf unread; /* not yet a whole line */
    size_t total;
    int line;
    bool open;
    struct error error;
};

void feed_open(struct feed *feed, struct runner *runner);

/* Does nothing to an all-zero feed. */
void feed_close(struct feed *feed);

#endif
