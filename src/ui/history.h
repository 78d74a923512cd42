/* The file of typed commands. Each console adds its own lines, so two lose nothing of each other's.
 */
#ifndef UI_HISTORY_H
#define UI_HISTORY_H

#include "command/shell.h"

#define HISTORY_LINES 1000

struct history_file {
    struct shell *shell;
    struct path path;
    struct buf unsaved;
    struct watch watch;
    struct child writer;
    bool writable;
};

/* Calls `each` with every saved line, oldest first. */
void history_file_open(struct history_file *file, struct shell *shell,
                       void (*each)(const char *line));
void history_file_add(struct history_file *file, const char *line);
void history_file_close(struct history_file *file);

#endif
