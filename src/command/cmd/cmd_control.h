/* Reading, setting and stepping one control, for the commands that are built on that. */
#ifndef COMMAND_CMD_CMD_CONTROL_H
#define COMMAND_CMD_CMD_CONTROL_H

#include "command/completion.h"

/* NAME, NAME VALUE, NAME +N, NAME -N, NAME up|down [N], NAME toggle. */
enum async_status cmd_control_run(struct call *call, enum control control);
void cmd_control_complete(struct completion *completion);

#endif
