/* Runs text in the command language, one statement after another, without blocking the loop. */
#ifndef COMMAND_RUNNER_H
#define COMMAND_RUNNER_H

#include "base/background.h"
#include "command/shell.h"

#define SOURCE_DEPTH_LIMIT 8
#define SCRIPT_LIMIT_MIB 1

enum run_mode {
    RUN_TYPED,
    RUN_KEY,
    RUN_SCRIPT, /* each command is confirmed before the next, and a station failure ends it */
    RUN_LOAD,   /* a file of settings, run to its end at once */
    RUN_LATER,  /* the rest of a console's config: it waits for the radio however long it takes */
};

struct source {
    char *origin; /* NULL for a typed line */
    int line;
    char *text;
    char *rest;            /* lines not yet begun */
    const char *line_rest; /* statements of the current line not yet begun */
    int depth;
    struct source *next;
};

/* With RUN_LOAD: says what becomes of a statement. It may set the error and fail. */
enum filter_result { FILTER_RUN, FILTER_SKIP, FILTER_FAIL };
typedef enum filter_result statement_filter(void *context, const struct call *call,
                                            const struct source *source, struct error *error);

struct runner {
    struct shell *shell;
    enum run_mode mode;
    bool detached; /* destroys itself at its end */
    statement_filter *filter;
    void *filter_context;
    struct source *sources; /* the current one first */
    struct statement statement;
    struct call call;
    bool begun;
    bool calling;
    bool settling;
    char place[320]; /* "FILE:LINE: " of the statement */
    int64_t link_wait_us;
    uint64_t failures;
    uint64_t stops;
    bool transmitting;  /* whether this console was, when the runner last looked */
    struct error error; /* FAIL_NONE unless it has failed */
    struct runner *next;
};

/* The shell steps it on every turn of the loop. */
struct runner *runner_create(struct shell *shell, enum run_mode mode);
void runner_destroy(struct runner *runner);

/* Queues a copy of `text` behind what is there. Its first line has the number `line`. */
void runner_add(struct runner *runner, const char *origin, int line, const char *text);

/* Moves what `other` has not begun to the end of the queue. */
void runner_take_over(struct runner *runner, struct runner *other);

/* For `source`: reads the file and runs it next. */
enum async_status runner_include(struct call *call, const char *path);

/* Reads a script's text into `text` as background_run does its job. */
enum async_status runner_read_script(struct loop *loop, const void *owner, const char *path,
                                     bool at_once, struct buf *text, struct error *error);

/* background_run for a command. The call is the owner, and is forgotten when it ends. In the
 * config file, before anything is served, the job is done at once. */
enum async_status runner_await_file(struct call *call, struct background_job job,
                                    struct background_result *result);

/* What NEEDS_RADIO does, for a command that needs the radio only for some words. */
enum async_status runner_await_link(struct call *call);

/* Runs what it can now, and leaves the runner to report its own failure and go. */
void runner_detach(struct runner *runner);

void runner_cancel(struct runner *runner);

/* Whether it has run out of statements, or failed. */
bool runner_idle(const struct runner *runner);

/* Runs `text` to its end at once. Commands that would wait must be filtered out. */
bool runner_load(struct shell *shell, const char *origin, const char *text,
                 statement_filter *filter, void *context, struct error *error);

/* Returns when to be called again at the latest. */
int64_t runner_step_all(struct shell *shell, int64_t now_us);

#endif
