/* Output to an inherited descriptor (terminal, pipe, socket or file) that never blocks the loop. */
#ifndef BASE_WRITE_QUEUE_H
#define BASE_WRITE_QUEUE_H

#include "base/buf.h"
#include "base/loop.h"

struct write_queue {
    struct loop *loop;
    struct watch watch;
    int fd;
    bool reopened; /* `fd` is our own non-blocking description */
    int error;     /* errno of the write that failed; all output is dropped from then on */
    struct buf pending;
};

/* Leaves the flags of `fd` as they are, since other processes may share it. */
void write_queue_open(struct write_queue *queue, struct loop *loop, int fd);

/* Writes what it can now and the rest from the loop. Callers watch `pending.length`. */
void write_queue_write(struct write_queue *queue, const void *bytes, size_t length);

/* Waits until all is written, or at most `patience_us` (which may be NEVER). Not for the loop. */
void write_queue_drain(struct write_queue *queue, int64_t patience_us);

/* Drops what is pending. The descriptor given to write_queue_open stays open. */
void write_queue_close(struct write_queue *queue);

#endif
