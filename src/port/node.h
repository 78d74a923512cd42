/* A device's node in the file system: finding it, locking it, and saying why it will not open. */
#ifndef PORT_NODE_H
#define PORT_NODE_H

#include <limits.h>
#include <sys/stat.h>

#include "base/error.h"

struct node {
    const char *name;    /* as the user gave it */
    char path[PATH_MAX]; /* with symlinks resolved, as libserialport needs it */
    struct stat status;
};

/* Fails unless `name` leads to a character device. Opens nothing. */
bool node_find(struct node *node, const char *name, struct error *error);

bool node_is_pty(const struct node *node);

/* Opens it without waiting and takes its lock, changing no setting. Returns the descriptor or -1.
 */
int node_lock(const struct node *node, bool has_lines, struct error *error);

/* Sets `error` to the cause and remedy for this errno, and returns false. */
bool node_error(const struct node *node, int cause, struct error *error);

#endif
