/* Contacts from WSJT-X on their way into the open log. Each stays until it is in the file, so a
 * log that is locked, or a disk that is full, only delays it. */
#ifndef SERVER_WSJTX_WSJTX_QUEUE_H
#define SERVER_WSJTX_WSJTX_QUEUE_H

#include "command/cmd/cmd_contest.h"
#include "server/wsjtx/wsjtx_message.h"

#define WSJTX_QUEUE_LIMIT 1000

/* All zeros is an empty one. */
struct wsjtx_queue {
    struct wsjtx_contact *contacts; /* oldest first */
    size_t count;
    size_t capacity;
    bool writing;         /* the first has been handed to the log */
    int64_t retry_us;     /* after a failure */
    uint64_t log_opening; /* that of the log which failed; another is tried at once */
    struct error trouble; /* as last told */
};

/* Takes the record, and frees it if the queue is full. */
bool wsjtx_queue_add(struct wsjtx_queue *queue, struct wsjtx_contact *logged, struct error *error);

/* Call once a turn. Returns when it must be called again at the latest. */
int64_t wsjtx_queue_tick(struct wsjtx_queue *queue, struct contest_state *state, int64_t now_us);

/* For the way out: gives what is waiting to the log, if that is open and has not been failing. Its
 * closing reports how the writes went. */
void wsjtx_queue_flush(struct wsjtx_queue *queue, struct contest_state *state);

/* Fails if a contact was never handed to a log. */
bool wsjtx_queue_free(struct wsjtx_queue *queue, struct error *error);

#endif
