/* The command line: readline, fed with whole keys and drawn by us. There is one per process. */
#ifndef UI_INPUT_COMMAND_LINE_H
#define UI_INPUT_COMMAND_LINE_H

#include "ui/pane/pane.h"

struct command_line_listener {
    void *context;
    /* `line` is NULL for Ctrl-D on an empty line. With false, it stays on the command line. */
    bool (*line)(void *context, const char *line);
    void (*matches)(void *context, const char *words);
};

void command_line_open(struct shell *shell, const struct command_line_listener *listener);
void command_line_close(void);

void command_line_feed(const char *bytes);
void command_line_insert(const char *text);
void command_line_clear(void);

/* Clears the line, which Up then brings back. */
void command_line_move_to_history(void);

/* Whether there is no text, and readline is not in the middle of a search or a key sequence. */
bool command_line_is_empty(void);

/* Gives Esc to an inputrc that asks for vi editing. False if that has no use for it now. */
bool command_line_takes_escape(void);

/* Scrolls the text sideways, so that the cursor will be in view in this area. */
void command_line_scroll(struct area area, const char *prompt);

/* Draws prompt and text, and places the cursor. */
void command_line_draw(struct area area, const char *prompt);

#endif
