/* `multipliers`. Its context is a struct contest_state. */
#ifndef COMMAND_CMD_CMD_MULTIPLIERS_H
#define COMMAND_CMD_CMD_MULTIPLIERS_H

#include "command/cmd/cmd_contest.h"

enum async_status cmd_multipliers_run(struct call *call);
void cmd_multipliers_complete(struct completion *completion);

#endif
