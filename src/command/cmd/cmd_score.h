/* `score`. Its context is a struct contest_state. */
#ifndef COMMAND_CMD_CMD_SCORE_H
#define COMMAND_CMD_CMD_SCORE_H

#include "command/cmd/cmd_contest.h"

/* Waits until the log is open and all of it is scored. */
enum async_status cmd_score_await(struct call *call);

enum async_status cmd_score_run(struct call *call);

#endif
