/* The commands of the band map, and the state behind them. */
#ifndef COMMAND_CMD_CMD_SPOTS_H
#define COMMAND_CMD_CMD_SPOTS_H

#include "command/command.h"
#include "spots/spot_map.h"

/* The context of spots_feature. Whoever changes the map need do no more: it expires and is saved
 * from here. */
struct spots {
    struct spot_map map;
};

extern const struct feature spots_feature;

#endif
