/* The keymaps and contest rules that are compiled into the program. */
#ifndef BASE_EMBEDDED_H
#define BASE_EMBEDDED_H

#include <stdbool.h>

struct embedded_file {
    const char *folder; /* "keymaps" or "rules" */
    const char *name;
    const char *text;
};

/* Sorted by path and ended by a row of null pointers. */
extern const struct embedded_file embedded_files[];

/* Returns the file's text, or NULL. Names ignore case. */
const char *embedded_find(const char *folder, const char *name);

/* Whether it is only for other files to build on, which its first line says: "# Part: ...". */
bool embedded_is_part(const struct embedded_file *file);

#endif
