/* A child that waits for the disk on behalf of a log. It is forked once, before the log is read,
 * because forking a process that holds a large log would take long enough to show in the Morse. */
#ifndef LOG_LOG_WRITER_H
#define LOG_LOG_WRITER_H

#include <sys/types.h>

#include "base/error.h"
#include "base/loop.h"
#include "base/path.h"

/* Builds `draft` from the log, leaving out the bytes from `cut_at` to `resume_at` and a gap that
 * the caller has filled, then syncs it and renames it over the log. */
struct log_writer_splice {
    struct path draft;
    int64_t cut_at;
    int64_t gap;
    int64_t resume_at;
    int64_t end;
};

/* `cause` is 0 or an errno. */
typedef void log_writer_done(void *context, int cause);

struct log_writer {
    pid_t pid; /* positive while there is one */
    struct loop *loop;
    struct watch watch;
    bool busy;
    log_writer_done *done;
    void *context;
};

bool log_writer_start(struct log_writer *scribe, struct loop *loop, log_writer_done *done,
                      void *context, struct error *error);

/* One at a time. Each ends in `done`, at once if the child has gone. The child shares the two
 * descriptors, and so their locks, which therefore outlast us if we are killed meanwhile. */
void log_writer_sync(struct log_writer *scribe, const struct path *log);
void log_writer_splice(struct log_writer *scribe, const struct path *log,
                       const struct log_writer_splice *splice, int log_fd, int draft_fd);

/* For any child that works on a log: it will not take the processor from the keyer. */
void log_writer_give_way(void);

/* Waits until it is idle, and ends it. */
void log_writer_stop(struct log_writer *scribe);

#endif
