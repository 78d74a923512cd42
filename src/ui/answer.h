/* What a command prints while the contest pane has the keys. It is laid over the log, and if need
 * be the panel, until the next key. The focus stays, so that no key changes its meaning. */
#ifndef UI_ANSWER_H
#define UI_ANSWER_H

#include "ui/pane/pane.h"

struct console;

struct answer {
    bool open;
    size_t first;    /* the count of messages before it */
    int scroll;      /* rows back from its end */
    int shown_rows;  /* as last drawn; 0 for one row, or if the messages' tile has room for it */
    int hidden_rows; /* likewise */
};

/* Unless one is open, the next message begins one. */
void answer_open(struct console *console);

/* Call for each key. Up and Down scroll an answer that does not fit, and are then used up. Any
 * other key closes it, and still acts, except that Esc does not also wipe the fields. */
bool answer_takes_key(struct console *console, const struct key *key);

/* Returns whether one was in view. */
bool answer_close(struct console *console);

/* Once the tiles are painted. */
void answer_paint(struct console *console);

#endif
