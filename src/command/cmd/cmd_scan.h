/* `scan`, which belongs to the sweep feature. */
#ifndef COMMAND_CMD_CMD_SCAN_H
#define COMMAND_CMD_CMD_SCAN_H

#include "command/command.h"

enum async_status cmd_scan_run(struct call *call);
void cmd_scan_complete(struct completion *completion);
void cmd_scan_cancel(struct call *call);

#endif
