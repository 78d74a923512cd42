/* Starts the user's ssh, with `rigcon FLAG` as its remote command. */
#ifndef PORT_SSH_SSH_SPAWN_H
#define PORT_SSH_SSH_SPAWN_H

#include <sys/types.h>

#include "base/error.h"

struct ssh {
    pid_t pid;
    int in_fd; /* our non-blocking ends of its standard input, output and error: all sockets */
    int out_fd;
    int stderr_fd;
    bool has_terminal;
};

/* Refuses what ssh, or a shell that its configuration may run, would not take for a plain name. */
bool ssh_check_host(const char *host, struct error *error);

/* It gets the terminal only if `may_prompt` is set and we are in the foreground of one. */
bool ssh_start(struct ssh *ssh, const char *host, const char *flag, bool may_prompt,
               struct error *error);

#endif
