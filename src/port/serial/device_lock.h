/* A device's node in the file system: finding it, locking it, and saying why it will not open. */
#ifndef PORT_SERIAL_DEVICE_LOCK_H
#define PORT_SERIAL_DEVICE_LOCK_H

#include <limits.h>
#include <sys/stat.h>

#include "base/error.h"

struct device_lock {
    const char *name;    /* as the user gave it */
    char path[PATH_MAX]; /* with symlinks resolved, as libserialport needs it */
    struct stat status;
};

/* Fails unless `name` leads to a character device. Opens nothing. */
bool device_lock_find(struct device_lock *node, const char *name, struct error *error);

bool device_lock_is_pty(const struct device_lock *node);

/* Opens it without waiting and takes its lock, changing no setting. Returns the descriptor or -1.
 */
int device_lock_lock(const struct device_lock *node, bool has_lines, struct error *error);

/* Sets `error` to the cause and remedy for this errno, and returns false. */
bool device_lock_error(const struct device_lock *node, int cause, struct error *error);

#endif
