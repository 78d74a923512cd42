/* A run's script: every -c and -f in order, or else standard input. */
#ifndef APP_SCRIPT_H
#define APP_SCRIPT_H

#include "app/flags.h"
#include "app/stdin_script.h"

struct script {
    struct runner *runner;
    const struct flags *flags;
    size_t next_flag; /* those after "-f -" or a FIFO wait for its end */
    bool started;     /* the loop is turning, so a file is read in the background */
    int commands;
    struct stdin_script input;
    struct error error;
};

bool script_is_given(const struct flags *flags);
bool script_start(struct script *script, struct runner *runner, const struct flags *flags,
                  struct error *error);

/* Queues what has been waiting, and returns whether there is more to run. */
bool script_goes_on(struct script *script);

/* These two also take an all-zero script. */
struct error script_error(const struct script *script);
void script_close(struct script *script);

#endif
