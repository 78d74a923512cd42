#include "guard/guard.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/child.h"
#include "base/reaper.h"
#include "guard/guard_process.h"
#include "guard/guard_slot.h"

#define BEAT_US (200 * US_PER_MS)

struct guard {
    struct loop *loop;
    struct watch watch; /* on the socket to the sentry; -1 while there is no sentry */
    pid_t pid;
    struct guard_process_board *board;
    unsigned trips_reported;
    uint32_t armed; /* a bit for each post */
    int fds[GUARD_PROCESS_POSTS];
    int lines[GUARD_PROCESS_POSTS];
    struct reaper reaper;
};

static bool spawn(struct guard *guard)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0) {
        return false;
    }
    guard->pid = child_fork(&ends[1], 1);
    if (guard->pid == 0) {
        guard_process_run(ends[1], guard->board);
    }
    int cause = errno;
    close(ends[1]);
    if (guard->pid < 0) {
        close(ends[0]);
        errno = cause;
        return false;
    }
    guard->watch.fd = ends[0];
    return true;
}

/* The sentry is killed before its socket closes, or it would take that for our death. */
static void dismiss(struct guard *guard)
{
    if (guard->watch.fd >= 0) {
        kill(guard->pid, SIGKILL);
        reaper_add(&guard->reaper, guard->pid);
        close(guard->watch.fd);
        guard->watch.fd = -1;
    }
}

static void replace(struct guard *guard)
{
    dismiss(guard);
    bool ready = spawn(guard);
    for (int post = 0; ready && post < GUARD_PROCESS_POSTS; post++) {
        ready = guard->fds[post] < 0 ||
                guard_process_assign(guard->watch.fd, post, guard->fds[post], guard->lines[post]);
    }
    if (!ready) {
        dismiss(guard);
    }
}

static void wake(void *context, short revents, int64_t now_us)
{
    (void)now_us;
    struct guard *guard = context;
    if (revents != 0 || guard->watch.fd < 0) {
        replace(guard);
    }
}

static void beat(void *context, int64_t now_us)
{
    struct guard *guard = context;
    guard->board->heartbeat_us = now_us;
    if (guard->armed == 0 && guard->watch.fd >= 0) {
        guard->watch.deadline_us = NEVER;
    } else if (guard->watch.deadline_us == NEVER) {
        guard->watch.deadline_us = now_us + BEAT_US;
    }
}

struct guard *guard_start(struct loop *loop, struct error *error)
{
    struct guard *guard = must_alloc(sizeof *guard);
    guard->loop = loop;
    guard->watch = (struct watch){
        .events = POLLIN, .deadline_us = NEVER, .context = guard, .wake = wake, .prepare = beat};
    for (int post = 0; post < GUARD_PROCESS_POSTS; post++) {
        guard->fds[post] = -1;
    }
    guard->board =
        mmap(NULL, sizeof *guard->board, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (guard->board == MAP_FAILED || !spawn(guard)) {
        error_set(error, FAIL_SYSTEM,
                  "Cannot start the process that guards the transmitter: %s. Close some programs "
                  "and try again.",
                  strerror(errno));
        if (guard->board != MAP_FAILED) {
            munmap(guard->board, sizeof *guard->board);
        }
        free(guard);
        return NULL;
    }
    loop_add(loop, &guard->watch);
    reaper_open(&guard->reaper, loop);
    return guard;
}

bool guard_tripped(struct guard *guard)
{
    unsigned trips = guard->board->trips;
    bool tripped = trips != guard->trips_reported;
    guard->trips_reported = trips;
    return tripped || guard->watch.fd < 0; /* Nothing may be keyed while there is no sentry. */
}

unsigned guard_trips(const struct guard *guard)
{
    return guard->board->trips;
}

void guard_stop(struct guard *guard)
{
    loop_remove(guard->loop, &guard->watch);
    if (guard->watch.fd >= 0) {
        shutdown(guard->watch.fd, SHUT_RDWR);
        close(guard->watch.fd);
        kill(guard->pid, SIGCONT);
        reaper_wait(guard->pid);
    }
    reaper_close(&guard->reaper);
    munmap(guard->board, sizeof *guard->board);
    free(guard);
}

static void assign(struct guard *guard, int post, int fd, int lines)
{
    guard->fds[post] = fd;
    guard->lines[post] = lines;
    if (!guard_process_assign(guard->watch.fd, post, fd, lines)) {
        replace(guard);
    }
}

int guard_slot_open(struct guard *guard, int fd, int lines, struct error *error)
{
    for (int post = 0; post < GUARD_PROCESS_POSTS; post++) {
        if (guard->fds[post] < 0) {
            assign(guard, post, fd, lines);
            return post;
        }
    }
    error_set(error, FAIL_UNREACHABLE, "No more than %d ports and keying lines can be open.",
              GUARD_PROCESS_POSTS);
    return -1;
}

void guard_slot_set_panic(struct guard *guard, int post, const struct panic *panic)
{
    struct guard_process_post *shared = &guard->board->posts[post];
    unsigned next = (shared->current + 1) % 2;
    shared->panics[next] = *panic;
    shared->current = next;
}

void guard_slot_arm(struct guard *guard, int post, bool armed)
{
    guard->armed = armed ? guard->armed | BIT(post) : guard->armed & ~BIT(post);
    beat(guard, clock_now_us()); /* First: the last beat is old if the loop has been at rest. */
    guard->board->posts[post].armed = armed;
}

void guard_slot_close(struct guard *guard, int post)
{
    guard_slot_arm(guard, post, false);
    assign(guard, post, -1, 0);
}

void guard_adopt(struct guard *guard, pid_t pid)
{
    reaper_add(&guard->reaper, pid);
}
