#include "base/reaper.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>

#define GRACE_US US_PER_S
#define TERM_GRACE_US (200 * US_PER_MS)
#define CHECK_PERIOD_US (50 * US_PER_MS)

struct exiting_child {
    pid_t pid;
    int64_t since_us;
};

static void collect(void *context, short revents, int64_t now_us)
{
    (void)revents;
    struct reaper *reaper = context;
    size_t kept = 0;
    for (size_t i = 0; i < reaper->count; i++) {
        struct exiting_child child = reaper->children[i];
        if (waitpid(child.pid, NULL, WNOHANG) != 0) {
            continue;
        }
        int64_t late_us = now_us - child.since_us - GRACE_US;
        if (late_us > 0) {
            kill(child.pid, late_us > TERM_GRACE_US ? SIGKILL : SIGTERM);
        }
        reaper->children[kept++] = child;
    }
    reaper->count = kept;
    reaper->watch.deadline_us = kept > 0 ? now_us + CHECK_PERIOD_US : NEVER;
}

void reaper_open(struct reaper *reaper, struct loop *loop)
{
    *reaper = (struct reaper){
        .loop = loop,
        .watch = {.fd = -1, .deadline_us = NEVER, .context = reaper, .wake = collect},
    };
    loop_add(loop, &reaper->watch);
}

void reaper_add(struct reaper *reaper, pid_t pid)
{
    int64_t now_us = clock_now_us();
    reaper->children =
        must_grow(reaper->children, reaper->count, &reaper->capacity, sizeof *reaper->children);
    reaper->children[reaper->count++] = (struct exiting_child){.pid = pid, .since_us = now_us};
    collect(reaper, 0, now_us);
}

void reaper_close(struct reaper *reaper)
{
    while (reaper->count > 0) {
        poll(NULL, 0, 1);
        collect(reaper, 0, clock_now_us());
    }
    loop_remove(reaper->loop, &reaper->watch);
    free(reaper->children);
}

void reaper_wait(pid_t pid)
{
    while (waitpid(pid, NULL, 0) < 0 && errno == EINTR) {
    }
}
