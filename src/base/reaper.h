/* Collects child processes that are on their way out, without making the loop wait for them. */
#ifndef BASE_REAPER_H
#define BASE_REAPER_H

#include <sys/types.h>

#include "base/loop.h"

struct reaper {
    struct loop *loop;
    struct watch watch;
    struct exiting_child *children;
    size_t count;
    size_t capacity;
};

void reaper_open(struct reaper *reaper, struct loop *loop);

/* The child has a second to end by itself, and is then killed. */
void reaper_add(struct reaper *reaper, pid_t pid);

/* Waits for those that are left. Only for the way out. */
void reaper_close(struct reaper *reaper);

/* Waits for one child, however long it takes. */
void reaper_wait(pid_t pid);

#endif
