/* The changes that commands make to the list. Each is a memory_change on a struct memory_order. */
#ifndef COMMAND_CMD_CMD_MEMORY_EDIT_H
#define COMMAND_CMD_CMD_MEMORY_EDIT_H

#include "memory/memory_cache.h"

struct memory_order {
    const char *target;   /* a number or a name; for a store, the name to give */
    struct memory memory; /* to store */
    const char *field;    /* to set, */
    const char *value;    /* and to what */
};

extern const char *const cmd_memory_edit_fields[]; /* NULL-ended */

memory_change cmd_memory_edit_store;
memory_change cmd_memory_edit_set;
memory_change cmd_memory_edit_delete;

#endif
