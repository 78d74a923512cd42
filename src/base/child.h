/* Child processes: a clean fork, and a question to the system or to another program, such as a
 * name lookup, whose answer the loop must not wait for. Files go through base/background.h. */
#ifndef BASE_CHILD_H
#define BASE_CHILD_H

#include <sys/types.h>

#include "base/buf.h"
#include "base/error.h"
#include "base/loop.h"

/* Forks. The child keeps only descriptors 0 to 2 and those listed, so that it never holds a port
 * or a lock, and has every signal at its default. It must end with _exit or exec. */
pid_t child_fork(const int *keep, size_t count);

/* Runs in the child, on a copy of the parent's memory. */
typedef bool child_work(void *context, struct buf *result, struct error *error);

/* Runs in the parent. `error` is NULL on success. */
typedef void child_done(void *context, const struct buf *result, const struct error *error);

/* All zeros is an idle one. */
struct child {
    pid_t pid; /* 0 when idle */
    struct loop *loop;
    struct watch watch;
    struct buf received;
    child_done *done;
    void *context;
};

/* Starts `work` in a child that outlasts a hang-up or Ctrl-C. `done` is called from the loop. */
bool child_start(struct child *child, struct loop *loop, child_work *work, child_done *done,
                 void *context, struct error *error);

/* Kills the child; `done` is not called. */
void child_cancel(struct child *child);

#endif
