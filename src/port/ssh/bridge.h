/* `rigcon --bridge`: the far end of an ssh: port. */
#ifndef PORT_SSH_BRIDGE_H
#define PORT_SSH_BRIDGE_H

/* Serves one console on standard input and output, and returns the exit status. */
int bridge_run(void);

#endif
