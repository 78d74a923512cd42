/* The command line: readline, fed with whole keys and drawn by us. There is one per process. */
#ifndef UI_EDITOR_H
#define UI_EDITOR_H

#include "ui/pane.h"

struct editor_listener {
    void *context;
    /* `line` is NULL for Ctrl-D on an empty line. With false, it stays on the command line. */
    bool (*line)(void *context, const char *line);
    void (*matches)(void *context, const char *words);
};

void editor_open(struct shell *shell, const struct editor_listener *listener);
void editor_close(void);

void editor_feed(const char *bytes);
void editor_insert(const char *text);
void editor_clear(void);

/* Clears the line, which Up then brings back. */
void editor_move_to_history(void);

/* Whether there is no text, and readline is not in the middle of a search or a key sequence. */
bool editor_is_empty(void);

/* Gives Esc to an inputrc that asks for vi editing. False if that has no use for it now. */
bool editor_takes_escape(void);

/* Draws prompt and text, scrolled sideways to keep the cursor in view. */
void editor_draw(struct area area, const char *prompt, bool focused);

#endif
