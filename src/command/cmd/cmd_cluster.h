/* The commands of the DX cluster, whose spots go into the map of spots_feature. */
#ifndef COMMAND_CMD_CMD_CLUSTER_H
#define COMMAND_CMD_CMD_CLUSTER_H

#include "command/command.h"

extern const struct feature cluster_feature;

struct cluster_summary {
    const char *text; /* for the header; empty while no cluster is wanted */
    bool online;
};

struct cluster_summary cmd_cluster_summary(const struct shell *shell);

#endif
