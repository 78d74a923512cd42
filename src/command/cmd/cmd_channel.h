/* Commands for the radio's own memories, its channels. */
#ifndef COMMAND_CMD_CMD_CHANNEL_H
#define COMMAND_CMD_CMD_CHANNEL_H

#include "base/path.h"
#include "command/shell.h"
#include "memory/channel_copy.h"

/* The feature's context. One command at a time uses it. */
struct channels {
    struct channel_copy copy;
    struct path restored_from;
    const struct call *user;
    int told_percent;
};

extern const struct feature channel_feature;

/* "Writing", "Checking" and so on. */
const char *cmd_channel_activity(const struct channel_copy *copy);

/* The rest is for cmd_backup.c. */

/* Connects as far as the radio needs, checks that it can do this, and claims the context. */
enum async_status cmd_channel_claim(struct call *call, enum op_kind kind);

/* Starts the task on the copy's set, and waits for it. */
enum async_status cmd_channel_copy(struct call *call, enum channel_task task);

/* Passes the result on, giving up the claim unless the call waits. */
enum async_status cmd_channel_finish(struct call *call, enum async_status result);

#endif
