/* The worker's end of a background task, and the messages that pass between the two ends. */
#ifndef BASE_BACKGROUND_WORKER_H
#define BASE_BACKGROUND_WORKER_H

#include "base/background.h"

/* For a background_work to call. */

/* From now on, running out of memory in the worker, or in the loop as it takes the result, fails
 * with "Cannot VERB PATH". Until then the error names no file. */
void background_worker_name_file(const char *verb, const char *path);

/* Whether another request is already waiting. */
bool background_worker_is_behind(void);

/* Gives up BACKGROUND_TO_THE_END, for work that turns out to depend on another program. */
void background_worker_end_with_program(void);

/* For the queue. A request is its length as a size_t, and its bytes. A reply is this header, a
 * verdict unless there is nothing to tell, and the parts. */

struct background_header {
    size_t verdict_length;
    size_t part_lengths[BACKGROUND_PARTS];
};

struct background_verdict {
    struct error error;
    struct error if_memory_is_short;
};

/* The whole life of a worker. It ends when the loop's end of the socket closes. */
_Noreturn void background_worker_serve(const struct background_task *task, int socket_fd,
                                       pid_t program);

#endif
