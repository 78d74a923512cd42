/* --demo: a simulated radio on a pseudo-terminal, served by this process's own loop. */
#ifndef APP_DEMO_H
#define APP_DEMO_H

#include "command/shell.h"
#include "sim/server.h"
#include "spots/spot_map.h"

struct demo {
    struct sim *sim;
    struct sim_server *server;
    struct spot_map *spots; /* NULL until they are made */
    struct watch watch;
};

/* The simulator starts when the shell first wants a port in demo mode. */
void demo_offer(struct demo *demo, struct shell *shell);

/* In demo mode, puts the simulated band's stations on the map, and keeps them there. */
void demo_start_spots(struct demo *demo, struct shell *shell);

void demo_stop(struct demo *demo);

#endif
