/* Commands for the memories that the host keeps. */
#ifndef COMMAND_CMD_CMD_MEMORY_H
#define COMMAND_CMD_CMD_MEMORY_H

#include "command/shell.h"
#include "memory/memory_cache.h"

/* The feature's context, which its pane shows. */
struct memories {
    struct memory_cache book;
    char filter[128];
};

extern const struct feature memory_feature;

#endif
