/* What ssh says on its standard error: notices while it runs, and the cause when it ends. */
#ifndef PORT_SSH_SSH_STDERR_H
#define PORT_SSH_SSH_STDERR_H

#include "port/ssh/ssh_link.h"

/* All zeros is a fresh one. */
struct ssh_stderr {
    struct buf line; /* the one that is arriving */
    struct buf last; /* the last whole one, safe for a terminal */
};

/* Passes each whole line to the listener. Returns false at the end of the input. */
bool ssh_stderr_read(struct ssh_stderr *output, int fd, const struct ssh_listener *listener);
void ssh_stderr_end_line(struct ssh_stderr *output, const struct ssh_listener *listener);

/* For an ssh that ended, with this wait status, before the far rigcon had greeted. */
void ssh_stderr_explain_start(const struct ssh_stderr *output, const char *host, int status,
                              bool could_ask, struct error *why);

/* For one that ended later. */
void ssh_stderr_explain_loss(const struct ssh_stderr *output, const char *host, struct error *why);

void ssh_stderr_free(struct ssh_stderr *output);

#endif
