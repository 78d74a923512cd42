/* The keymaps and contest rules that are compiled into the program. */
#ifndef BASE_SHIPPED_H
#define BASE_SHIPPED_H

#include <stdbool.h>

struct shipped_file {
    const char *folder; /* "keymaps" or "rules" */
    const char *name;
    const char *text;
};

/* Sorted by path and ended by a row of null pointers. */
extern const struct shipped_file shipped_files[];

/* Returns the file's text, or NULL. Names ignore case. */
const char *shipped_find(const char *folder, const char *name);

/* Whether it is only for other files to build on, which its first line says: "# Part: ...". */
bool shipped_is_part(const struct shipped_file *file);

#endif
