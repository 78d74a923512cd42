#include "memory/memory_worker.h"

#include <signal.h>
#include <sys/prctl.h>
#include <unistd.h>

/* A fork takes long enough to be heard in CW. */
#define FORK_US (10 * US_PER_MS)

static bool work(void *context, struct buf *result, struct error *error)
{
    const struct memory_worker *worker = context;
    if (!worker->errand.vital) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        if (getppid() != worker->parent) {
            _exit(1);
        }
    }
    return worker->errand.work(worker->errand.context, result, error);
}

static void done(void *context, const struct buf *result, const struct error *error)
{
    struct memory_worker *worker = context;
    worker->error = error ? *error : (struct error){0};
    if (worker->ended) {
        worker->ended(worker->context, result, error);
    } else {
        buf_truncate(&worker->result, 0);
        buf_add(&worker->result, result->data, result->length);
    }
}

enum async_status memory_worker_run(struct memory_worker *worker, const void *owner,
                                    struct errand errand, struct error *error)
{
    if (worker->child.pid != 0 || (worker->owner && worker->owner != owner)) {
        return ASYNC_WAIT;
    }
    if (worker->owner) {
        memory_worker_forget(worker, owner);
        *error = worker->error;
        return error->kind == FAIL_NONE ? ASYNC_DONE : ASYNC_FAILED;
    }
    if (!loop_has_time(worker->loop, FORK_US, clock_now_us())) {
        return ASYNC_WAIT;
    }
    worker->errand = errand;
    worker->parent = getpid();
    if (!child_start(&worker->child, worker->loop, work, done, worker, error)) {
        return ASYNC_FAILED;
    }
    worker->owner = owner;
    return ASYNC_WAIT;
}

void memory_worker_forget(struct memory_worker *worker, const void *owner)
{
    if (worker->owner == owner) {
        worker->owner = NULL;
        loop_again(worker->loop); /* Another may be waiting its turn. */
    }
}

void memory_worker_close(struct memory_worker *worker)
{
    (worker->errand.vital ? child_finish : child_cancel)(&worker->child);
    buf_free(&worker->result);
}
