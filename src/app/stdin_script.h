/* A script on standard input. Each line runs as it arrives, so another program can converse. */
#ifndef APP_STDIN_SCRIPT_H
#define APP_STDIN_SCRIPT_H

#include "command/runner.h"

struct stdin_script {
    struct runner *runner;
    struct watch watch;
    struct buf unread; /* not yet a whole line */
    size_t total;
    int line;
    bool open;
    struct error error;
};

void stdin_script_open(struct stdin_script *input, struct runner *runner);

/* Does nothing to an all-zero input. */
void stdin_script_close(struct stdin_script *input);

#endif
