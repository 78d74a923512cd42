/* Control lines from standard input. Each is answered by its output and "ok", or by "error: ". */
#ifndef SIM_CONSOLE_H
#define SIM_CONSOLE_H

#include "base/write_queue.h"
#include "sim/plug.h"

struct sim_console {
    struct sim_plug *plug;
    struct watch watch;
    struct write_queue outlet;
    struct buf line;
    struct buf answers; /* wait here until sim_console_flush */
    bool quit;
};

/* The commands that the console adds to those of the sim. */
extern const char sim_console_help[];

/* Also ignores SIGTTIN, so that a read in the background fails and does not stop the radio. */
void sim_console_open(struct sim_console *console, struct sim_plug *plug);

void sim_console_flush(struct sim_console *console);
void sim_console_close(struct sim_console *console);

#endif
