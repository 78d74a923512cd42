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

#define HEARTBEAT_US (200 * US_PER_MS)

struct guard {
    struct loop *loop;
    struct watch watch; /* on the socket to the guard's process; -1 while there is none */
    pid_t pid;
    struct guard_shared *shared;
    unsigned trips_reported;
    uint32_t armed; /* a bit for each slot */
    int fds[GUARD_SLOT_COUNT];
    int lines[GUARD_SLOT_COUNT];
    struct reaper reaper;
};

static bool start_process(struct guard *guard)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0) {
        return false;
    }
    guard->pid = child_fork(&ends[1], 1);
    if (guard->pid == 0) {
        guard_process_run(ends[1], guard->shared);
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

/* It is killed before its socket closes, or it would conclude that we had died, and unkey. */
static void kill_process(struct guard *guard)
{
    if (guard->watch.fd >= 0) {
        kill(guard->pid, SIGKILL);
        reaper_add(&guard->reaper, guard->pid);
        close(guard->watch.fd);
        guard->watch.fd = -1;
    }
}

static void replace_process(struct guard *guard)
{
    kill_process(guard);
    bool ready = start_process(guard);
    for (int slot = 0; ready && slot < GUARD_SLOT_COUNT; slot++) {
        ready = guard->fds[slot] < 0 ||
                guard_process_assign(guard->watch.fd, slot, guard->fds[slot], guard->lines[slot]);
    }
    if (!ready) {
        kill_process(guard);
    }
}

static void wake(void *context, short revents, int64_t now_us)
{
    (void)now_us;
    struct guard *guard = context;
    if (revents != 0 || guard->watch.fd < 0) {
        replace_process(guard);
    }
}

static void renew_heartbeat(void *context, int64_t now_us)
{
    struct guard *guard = context;
    guard->shared->heartbeat_us = now_us;
    if (guard->armed == 0 && guard->watch.fd >= 0) {
        guard->watch.deadline_us = NEVER;
    } else if (guard->watch.deadline_us == NEVER) {
        guard->watch.deadline_us = now_us + HEARTBEAT_US;
    }
}

struct guard *guard_start(struct loop *loop, struct error *error)
{
    struct guard *guard = must_alloc(sizeof *guard);
    guard->loop = loop;
    guard->watch = (struct watch){.events = POLLIN,
                                  .deadline_us = NEVER,
                                  .context = guard,
                                  .wake = wake,
                                  .prepare = renew_heartbeat};
    for (int slot = 0; slot < GUARD_SLOT_COUNT; slot++) {
        guard->fds[slot] = -1;
    }
    guard->shared = mmap(NULL, sizeof *guard->shared, PROT_READ | PROT_WRITE,
                         MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (guard->shared == MAP_FAILED || !start_process(guard)) {
        error_set(error, FAIL_SYSTEM,
                  "Cannot start the process that guards the transmitter: %s. Close some programs "
                  "and try again.",
                  strerror(errno));
        if (guard->shared != MAP_FAILED) {
            munmap(guard->shared, sizeof *guard->shared);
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
    unsigned trips = guard->shared->trips;
    bool tripped = trips != guard->trips_reported;
    guard->trips_reported = trips;
    /* Nothing may be keyed while the guard's process is missing. */
    return tripped || guard->watch.fd < 0;
}

unsigned guard_trips(const struct guard *guard)
{
    return guard->shared->trips;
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
    munmap(guard->shared, sizeof *guard->shared);
    free(guard);
}

static void assign(struct guard *guard, int slot, int fd, int lines)
{
    guard->fds[slot] = fd;
    guard->lines[slot] = lines;
    if (!guard_process_assign(guard->watch.fd, slot, fd, lines)) {
        replace_process(guard);
    }
}

int guard_slot_open(struct guard *guard, int fd, int lines, struct error *error)
{
    for (int slot = 0; slot < GUARD_SLOT_COUNT; slot++) {
        if (guard->fds[slot] < 0) {
            assign(guard, slot, fd, lines);
            return slot;
        }
    }
    error_set(error, FAIL_UNREACHABLE, "No more than %d ports and keying lines can be open.",
              GUARD_SLOT_COUNT);
    return -1;
}

void guard_slot_set_panic(struct guard *guard, int slot, const struct panic *panic)
{
    struct guard_shared_slot *entry = &guard->shared->slots[slot];
    unsigned next = (entry->current + 1) % 2;
    entry->panics[next] = *panic;
    entry->current = next;
}

void guard_slot_arm(struct guard *guard, int slot, bool armed)
{
    if (armed) {
        guard->armed |= BIT(slot);
    } else {
        guard->armed &= ~BIT(slot);
    }
    /* First, because the heartbeat is old if the loop has been idle. */
    renew_heartbeat(guard, clock_now_us());
    guard->shared->slots[slot].armed = armed;
}

void guard_slot_arm_for_death(struct guard *guard, int slot)
{
    guard->shared->slots[slot].armed_for_death = true;
}

void guard_slot_close(struct guard *guard, int slot)
{
    guard->shared->slots[slot].armed_for_death = false;
    guard_slot_arm(guard, slot, false);
    assign(guard, slot, -1, 0);
}

void guard_adopt(struct guard *guard, pid_t pid)
{
    reaper_add(&guard->reaper, pid);
}
