/* `memory backup` and `memory restore`, which belong to the channel feature. */
#ifndef COMMAND_CMD_CMD_BACKUP_H
#define COMMAND_CMD_CMD_BACKUP_H

#include "command/command.h"

enum async_status cmd_backup_save(struct call *call);
enum async_status cmd_backup_restore(struct call *call);

#endif
