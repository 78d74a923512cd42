#include "base/loop.h"

#include <stdlib.h>
#include <time.h>

#include "base/background.h"

void loop_add(struct loop *loop, struct watch *watch)
{
    loop->watches = must_grow(loop->watches, loop->count, &loop->capacity, sizeof(struct watch *));
    loop->watches[loop->count++] = watch;
}

void loop_remove(struct loop *loop, const struct watch *watch)
{
    for (size_t i = 0; i < loop->count; i++) {
        if (loop->watches[i] == watch) {
            loop->watches[i] = NULL;
        }
    }
}

static void prepare_all(struct loop *loop)
{
    static const enum loop_rank ranks[] = {RANK_INPUT, RANK_RADIO, RANK_OUTPUT};
    for (size_t pass = 0; pass < COUNT_OF(ranks); pass++) {
        for (size_t i = 0; i < loop->count; i++) {
            struct watch *watch = loop->watches[i];
            if (watch && watch->rank == ranks[pass] && watch->prepare) {
                watch->prepare(watch->context, clock_now_us());
            }
        }
    }
}

/* Drops removed watches, fills the poll set and returns the earliest deadline. */
static int64_t gather(struct loop *loop)
{
    if (loop->polled_capacity < loop->capacity) {
        loop->polled_capacity = loop->capacity;
        loop->polled = must_resize(loop->polled, loop->capacity, sizeof *loop->polled);
    }
    int64_t deadline_us = loop->again ? 0 : NEVER;
    size_t kept = 0;
    for (size_t i = 0; i < loop->count; i++) {
        struct watch *watch = loop->watches[i];
        if (watch) {
            loop->polled[kept] = (struct pollfd){.fd = watch->fd, .events = watch->events};
            loop->watches[kept++] = watch;
            deadline_us = min_i64(deadline_us, watch->deadline_us);
        }
    }
    loop->count = kept;
    loop->again = false;
    return deadline_us;
}

static void wake_one(struct watch *watch, const struct pollfd *polled)
{
    int64_t now_us = clock_now_us();
    short revents = (short)(polled->fd == watch->fd ? polled->revents : 0);
    bool due = watch->deadline_us <= now_us;
    if (due) {
        watch->deadline_us = NEVER;
    }
    if ((due || revents) && watch->wake) {
        watch->wake(watch->context, revents, now_us);
    }
}

void loop_turn(struct loop *loop)
{
    prepare_all(loop);
    int64_t deadline_us = gather(loop);
    size_t count = loop->count;
    int64_t wait_us = max_i64(deadline_us - clock_now_us(), 0);
    struct timespec wait = {.tv_sec = wait_us / US_PER_S, .tv_nsec = wait_us % US_PER_S * 1000};
    if (ppoll(loop->polled, count, deadline_us == NEVER ? NULL : &wait, NULL) < 0) {
        return;
    }
    for (size_t i = 0; i < count; i++) {
        if (loop->watches[i]) {
            wake_one(loop->watches[i], &loop->polled[i]);
        }
    }
}

void loop_again(struct loop *loop)
{
    loop->again = true;
}

bool loop_has_time(const struct loop *loop, int64_t work_us, int64_t now_us)
{
    return loop->edge_us == 0 || loop->edge_us - now_us > work_us;
}

void loop_free(struct loop *loop)
{
    background_free(loop);
    free(loop->watches);
    free(loop->polled);
    *loop = (struct loop){0};
}
