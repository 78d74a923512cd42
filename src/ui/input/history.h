/* The file of typed commands. Each line goes at once to a worker that appends it under a lock. So
 * the loop never waits for the disk, consoles lose nothing of each other's, and a console that is
 * killed has already handed its lines over. */
#ifndef UI_INPUT_HISTORY_H
#define UI_INPUT_HISTORY_H

#include "base/background.h"
#include "command/shell.h"

#define HISTORY_LINES 1000

struct history_file {
    struct shell *shell;
    struct path path;
    struct background_task *writer; /* NULL when the history is not saved */
    bool appended;                  /* only the writer's copy of this changes */
};

/* Calls `each` with every saved line, oldest first. It reads the file at once, so it is for the
 * start of the program. */
void history_file_open(struct history_file *file, struct shell *shell,
                       void (*each)(const char *line));
void history_file_add(struct history_file *file, const char *line);

/* Waits a little for the writer. One that takes longer finishes by itself. */
void history_file_close(struct history_file *file);

#endif
