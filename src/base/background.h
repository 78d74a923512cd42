/* The queue of file work. While a radio is served, every read and write of a user's file is a task
 * here, so that the loop never waits for a file.
 *
 * Each task has a worker process of its own, so a file that never answers holds up only its own
 * task. There is one rule on when to fork: as soon as a task has work, unless the fork might not
 * end before the next keyer edge. A worker starts with a copy of the program's memory, and learns
 * of later changes only through its requests. */
#ifndef BASE_BACKGROUND_H
#define BASE_BACKGROUND_H

#include <sys/types.h>

#include "base/async.h"
#include "base/buf.h"
#include "base/error.h"
#include "base/loop.h"

#define BACKGROUND_PARTS 6

/* The usual wait for workers on the way out. */
#define BACKGROUND_PATIENCE_US (2 * US_PER_S)

/* What a worker answers. Each part arrives in a block of its own, a little on each turn of the
 * loop, so a large table can be kept without being copied. All zeros is an empty one. */
struct background_result {
    struct buf parts[BACKGROUND_PARTS];
};

/* Runs in the worker, once for each request. base/background_worker.h has what it may call. */
typedef bool background_work(void *context, const struct buf *request,
                             struct background_result *result, struct error *error);

struct background_outcome {
    const struct background_task *task;
    struct background_result result; /* the callback may take parts with buf_take */
    struct error error;              /* FAIL_NONE on success */
    bool worker_killed;              /* that is the error */
    bool awaited;                    /* an owner will get it from background_run */
};

/* Runs in the loop, once for each request and in their order. */
typedef void background_done(void *listener, struct background_outcome *outcome);

enum background_lifetime {
    BACKGROUND_WHILE_AWAITED, /* the worker is killed when its owner no longer asks */
    BACKGROUND_WHILE_RUNNING, /* it is killed when the program ends */
    BACKGROUND_TO_THE_END,    /* it does all that it was given, even if the program is killed */
};

/* Only `work` is needed. */
struct background_job {
    background_work *work;
    void *context; /* for `work`; with background_run it need only last for that call */
    void (*clean_up)(void *context); /* in the worker, after its last request */
    background_done *done;
    void *listener; /* for `done`, and for background_finish */
    enum background_lifetime lifetime;
    const char *name; /* of the process */
    const char *path; /* that the user gave, so that /dev/fd/N and the like stay within reach */
    bool urgent;      /* other workers run at a low priority */

    /* For background_run. */
    const void *lane; /* tasks with the same lane run one at a time */
    bool at_once;     /* the program is starting and serves nothing yet, so no worker is needed */
};

struct background_task {
    pid_t pid;         /* of the worker; 0 when there is none */
    size_t unanswered; /* requests */
    struct buf unsent; /* requests that the worker has not taken yet */

    /* The rest is the queue's own. */
    struct loop *loop;
    struct background_job job;
    struct watch watch;
    int socket_fd;
    int kept_fd;      /* that `path` names, or -1 */
    bool keeps_stdio; /* descriptors 0 to 2 */
    bool keeps_terminal;
    bool closed; /* no more requests will come */
    const void *owner;
    int64_t started_us;
    struct background_reply *reply;    /* on its way in */
    struct background_outcome outcome; /* for the owner */
    struct background_task *next;
};

/* A task of one request, which is empty. Call it on each turn, with the same `owner`, until it no
 * longer waits. After ASYNC_DONE the caller frees `result`, which may be NULL. */
enum async_status background_run(struct loop *loop, const void *owner,
                                 const struct background_job *job, struct background_result *result,
                                 struct error *error);

/* The owner will not ask again. Does nothing if it has no task. */
void background_forget(struct loop *loop, const void *owner);

/* Since when the owner has been waiting for a task, or NEVER if it has none. */
int64_t background_awaited_since(const struct loop *loop, const void *owner);

/* A task of any number of requests, which its worker takes in order. If the worker is killed, its
 * requests fail, and the next one starts another. */
struct background_task *background_open(struct loop *loop, const struct background_job *job);

/* Hands over a request at once, so that it outlasts the program. Never calls `done` itself. */
void background_post(struct background_task *task, const void *request, size_t length);

/* The requests so far are still done and answered, and then the task frees itself. Its context and
 * listener must last until then. Takes NULL. */
void background_close(struct background_task *task);

/* Whether a task of this listener has not ended yet. */
bool background_is_busy(const struct loop *loop, const void *listener);

/* Blocks until every request of the task is answered. Only while the program is starting. */
void background_await(struct background_task *task);

/* For the way out, after the radio is unkeyed: waits until the listener's tasks have ended, or
 * until `patience_us` after the first such call. Workers that are left go on by themselves, and
 * the listener is not called again. */
void background_finish(struct loop *loop, const void *listener, int64_t patience_us);

void background_result_free(struct background_result *result);

/* For loop_free. */
void background_free(struct loop *loop);

#endif
