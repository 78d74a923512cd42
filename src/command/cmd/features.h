/* The sets of commands that need no screen. */
#ifndef COMMAND_CMD_FEATURES_H
#define COMMAND_CMD_FEATURES_H

#include "command/command.h"

extern const struct feature tuning_feature;
extern const struct feature control_feature;
extern const struct feature transmit_feature;
extern const struct feature beacon_feature;
extern const struct feature radio_feature;
extern const struct feature calibrate_feature;
extern const struct feature setup_feature;
extern const struct feature keymap_feature;
extern const struct feature script_feature;

#endif
