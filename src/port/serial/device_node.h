/* A device's node in the file system: finding it, locking it, and saying why it will not open. */
#ifndef PORT_SERIAL_DEVICE_NODE_H
#define PORT_SERIAL_DEVICE_NODE_H

#include <limits.h>
#include <sys/stat.h>

#include "base/error.h"

struct device_node {
    const char *name;    /* as the user gave it */
    char path[PATH_MAX]; /* with symlinks resolved, as libserialport needs it */
    struct stat status;
};

/* Fails unless `name` leads to a character device. Opens nothing. */
bool device_node_find(struct device_node *node, const char *name, struct error *error);

bool device_node_is_pty(const struct device_node *node);

/* Opens and locks it, without waiting or changing a setting. Returns the descriptor or -1. */
int device_node_lock(const struct device_node *node, bool has_lines, struct error *error);

/* Sets `error` to the cause and remedy for this errno, and returns false. */
bool device_node_error(const struct device_node *node, int cause, struct error *error);

#endif
