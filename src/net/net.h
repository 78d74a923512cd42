/* The servers that share the radio with other programs. `context` is the feature's. */
#ifndef NET_NET_H
#define NET_NET_H

#include "command/command.h"

extern const struct feature net_feature;

/* Appends a short line of who is connected; nothing if nobody is. */
void net_summary(const void *context, struct buf *out);

#endif
