/* The `pounce` commands, which go from station to station on the band map. */
#ifndef COMMAND_CMD_CMD_POUNCE_H
#define COMMAND_CMD_CMD_POUNCE_H

#include "command/shell.h"
#include "spots/pounce.h"

/* It must be added after the features of the contest and of the spots. */
extern const struct feature pounce_feature;

struct pounce *cmd_pounce_state(const struct shell *shell);

/* From now on the log is opened and scored, so that the stations can be judged by it. */
void cmd_pounce_want_log(struct shell *shell);

#endif
