/* What ssh says on its standard error: notices while it runs, and the cause when it ends. */
#ifndef PORT_COMPLAINT_H
#define PORT_COMPLAINT_H

#include "port/port.h"

/* All zeros is a fresh one. */
struct complaint {
    struct buf line; /* the one that is arriving */
    struct buf last; /* the last whole one, safe for a terminal */
};

/* Passes each whole line to the listener. Returns false at the end of the input. */
bool complaint_read(struct complaint *complaint, int fd, const struct port_listener *listener);
void complaint_end_line(struct complaint *complaint, const struct port_listener *listener);

/* For an ssh that ended, with this wait status, before the bridge had greeted. */
void complaint_explain_start(const struct complaint *complaint, const char *host, int status,
                             bool could_ask, struct error *why);

/* For one that ended later. */
void complaint_explain_loss(const struct complaint *complaint, const char *host, struct error *why);

void complaint_free(struct complaint *complaint);

#endif
