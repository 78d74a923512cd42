/* Finds a keymap or a contest by name: a path, else the user's own, else the shipped one. */
#ifndef COMMAND_NAMED_FILE_H
#define COMMAND_NAMED_FILE_H

#include "base/buf.h"
#include "base/error.h"
#include "base/path.h"

struct named_kind {
    const char *noun;           /* "keymap" */
    const char *shipped_folder; /* as in base/embedded.h */
    const char *config_folder;  /* under the config home */
};

struct named_file {
    struct path origin;
    struct buf text;
};

/* Fills an all-zero `file`, waiting for the disk. A file equal to `not_this` is passed over, so
 * that a user's file can build on the shipped one of the same name. */
bool named_file_read(const struct named_kind *kind, const char *name, const char *not_this,
                     struct named_file *file, struct error *error);

#endif
