/* Unplugging and replugging an adapter: a new pseudo-terminal each time, behind one link. */
#ifndef SIM_PLUG_H
#define SIM_PLUG_H

#include "sim/server.h"

struct sim_plug {
    struct loop *loop;
    struct sim *sim;
    const char *link;
    struct sim_server *server; /* NULL while unplugged */
};

/* Makes a pseudo-terminal and points the link at it. Replaces nothing but a symlink. */
bool sim_plug_in(struct sim_plug *plug, struct error *error);

/* Closes the pseudo-terminal, and removes the link unless it has been pointed elsewhere. */
void sim_plug_out(struct sim_plug *plug);

#endif
