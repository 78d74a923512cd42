/* The file that a trace is appended to, by a background task. */
#ifndef STATION_IO_TRACE_FILE_H
#define STATION_IO_TRACE_FILE_H

#include "base/background.h"

/* All zeros has no file. */
struct trace_file {
    struct loop *loop;
    struct background_task *writer;  /* NULL until a file is open */
    struct background_task *opening; /* takes the writer's place once it has opened its file */
    const void *opener;              /* who waits for that */
    struct error open_error;
    int fd; /* only a worker's copy of this changes */
};

/* Call it on each turn, with the same `owner`, until it no longer waits. The file in use stays so
 * until then, and after a failure. With `at_once`, for the start of the program, it never waits. */
enum async_status trace_file_open(struct trace_file *file, struct loop *loop, const void *owner,
                                  const char *path, bool at_once, struct error *error);

/* The owner will not ask again. */
void trace_file_forget(struct trace_file *file, const void *owner);

/* Drops the text if the file has fallen far behind. */
void trace_file_write(struct trace_file *file, const char *text, size_t length);

/* For the way out: waits a little for what is unwritten. */
void trace_file_close(struct trace_file *file);

#endif
