/* Control lines from standard input. Each is answered by its output and "ok", or by "error: ". */
#ifndef SIM_STDIN_CONTROL_H
#define SIM_STDIN_CONTROL_H

#include "base/write_queue.h"
#include "sim/plug.h"

struct sim_stdin_control {
    struct sim_plug *plug;
    struct watch watch;
    struct write_queue output;
    struct buf line;
    struct buf answers; /* wait here until sim_stdin_control_flush */
    bool quit;
};

/* The commands that are added here to those of the sim. */
extern const char sim_stdin_control_help[];

/* Also ignores SIGTTIN, so that a read in the background fails and does not stop the radio. */
void sim_stdin_control_open(struct sim_stdin_control *control, struct sim_plug *plug);

void sim_stdin_control_flush(struct sim_stdin_control *control);
void sim_stdin_control_close(struct sim_stdin_control *control);

#endif
