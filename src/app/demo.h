/* --demo: a simulated radio on a pseudo-terminal, served by this process's own loop. */
#ifndef APP_DEMO_H
#define APP_DEMO_H

#include "command/shell.h"
#include "sim/server.h"

struct demo {
    struct sim *sim;
    struct sim_server *server;
};

/* The simulator starts when the shell first wants a port in demo mode. */
void demo_offer(struct demo *demo, struct shell *shell);
void demo_stop(struct demo *demo);

#endif
