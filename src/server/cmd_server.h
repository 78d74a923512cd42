/* The servers that share the radio with other programs. `context` is the feature's. */
#ifndef SERVER_CMD_SERVER_H
#define SERVER_CMD_SERVER_H

#include "command/command.h"

extern const struct feature server_feature;

/* Appends a short line of who is connected; nothing if nobody is. */
void cmd_server_summary(const void *context, struct buf *out);

#endif
