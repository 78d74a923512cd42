/* The user's ssh with a rigcon at its far end, as a stream of bytes in the loop. */
#ifndef PORT_SSH_SSH_LINK_H
#define PORT_SSH_SSH_LINK_H

#include "base/buf.h"
#include "base/reaper.h"
#include "port/ssh/ssh_spawn.h"

struct ssh_link;

/* None of these may close the link. */
struct ssh_listener {
    void *context;
    void (*received)(void *context, const void *bytes, size_t length, int64_t now_us);
    void (*notice)(void *context, const char *line); /* from ssh or the login; safe to show */
    void (*ended)(void *context);                    /* nothing follows */
};

/* Runs `rigcon FLAG` on the host, whose name must outlast the link. See ssh_start. */
struct ssh_link *ssh_link_open(struct loop *loop, const char *host, const char *flag,
                               bool may_prompt, const struct ssh_listener *listener,
                               struct error *error);

bool ssh_link_has_terminal(const struct ssh_link *link);

/* Takes all that is in `bytes`, and sends it as ssh is ready for it. */
void ssh_link_send(struct ssh_link *link, struct buf *bytes);

bool ssh_link_drained(const struct ssh_link *link);

/* Ends the far rigcon's input, and calls the listener no more. The listener may call it. */
void ssh_link_hang_up(struct ssh_link *link);

/* After `ended`. `greeted` says whether the far rigcon had been heard. */
void ssh_link_explain_end(const struct ssh_link *link, bool greeted, struct error *why);

/* An ssh that has not failed is left to deliver what it holds. Returns the process that is still to
 * be reaped, or 0. */
pid_t ssh_link_close(struct ssh_link *link, bool has_failed);

#endif
