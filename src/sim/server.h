/* A simulated radio on a pseudo-terminal, which clients may open and close as they like. */
#ifndef SIM_SERVER_H
#define SIM_SERVER_H

#include "base/loop.h"
#include "sim/sim.h"

struct sim_server;

/* The sim runs on clock_now_us and must outlive the server. NULL on failure. */
struct sim_server *sim_server_start(struct loop *loop, struct sim *sim, struct error *error);

/* The path for a client to open. */
const char *sim_server_device(const struct sim_server *server);

/* Takes in what the client has written and sends what is due, without waiting for the loop. */
void sim_server_serve(struct sim_server *server);

/* Closes the pseudo-terminal, so that a client sees a hang-up. Takes NULL too. */
void sim_server_stop(struct sim_server *server);

#endif
