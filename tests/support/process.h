/* Programs that a test starts. Each runs in a process group of its own, which is killed by
 * scratch_teardown; the program is also killed if the test program dies. */
#ifndef SUPPORT_PROCESS_H
#define SUPPORT_PROCESS_H

#include <sys/types.h>

#include "base/buf.h"

/* How long any wait here lasts before the test fails. */
#define PROCESS_PATIENCE_MS 20000

/* A list of strings that ends with NULL: WORDS("rigctl", "-m", "2"). */
#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

#define RIGCON (BUILD_DIR "/rigcon")
#define RIGCON_SIM (BUILD_DIR "/rigcon-sim")

struct process_options {
    const char *const *environment; /* "NAME=VALUE" to set, "NAME" to unset */
    const char *input;              /* standard input, which then ends; by default it is empty */
    bool keep_input;                /* standard input is a pipe, for process_write */
};

/* Lasts until the teardown. */
struct process {
    pid_t pid;
    bool ended;
    int status;     /* once ended: the exit status, or 128 plus the signal */
    struct buf out; /* all that it has written so far; `data` is never NULL */
    struct buf err;
    int fds[3];
    struct process *next;
};

/* Looks argv[0] up in PATH. `options` may be NULL. A program that cannot be run ends with 127. */
__attribute__((returns_nonnull)) struct process *
process_start(const char *const *argv, const struct process_options *options);

/* Runs a function of the test program as such a process, with `keep_input`. */
__attribute__((returns_nonnull)) struct process *process_fork(void (*run)(const void *context),
                                                              const void *context);

/* Starts a program and waits for its end. */
__attribute__((returns_nonnull)) struct process *process_run(const char *const *argv,
                                                             const struct process_options *options);

/* Runs rigcon to its end: process_rigcon("--demo", "-c", "freq")->out.data. */
#define process_rigcon(...) process_run(WORDS(RIGCON, __VA_ARGS__), NULL)

void process_write(struct process *process, const char *text);
void process_close_input(struct process *process);
void process_signal(const struct process *process, int number);

/* Collects the output of every process, waiting at most this long for some to come. */
void process_collect(int patience_ms);

/* Waits until standard output or standard error holds the text. */
void process_wait_text(struct process *process, const char *text);

/* Whether the program ends within that time. */
bool process_ends_within(struct process *process, int patience_ms);

/* Waits for the end, and returns `status`. */
int process_wait(struct process *process);

/* Kills and frees every process. */
void process_end_all(void);

/* A TCP port on 127.0.0.1 that is free now, and most likely free for UDP too. */
int process_free_port(void);

#endif
