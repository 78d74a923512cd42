/* Chooses the arrangement and the pane that each of its tiles shows, and draws the panes.
 *
 * The focus (console->pane) moves in the same way at every size of terminal, and alone decides what
 * a key does. Nothing here changes it. */
#ifndef UI_TILES_H
#define UI_TILES_H

#include "ui/console_state.h"

/* The one named by `layout`, or the one that `layout auto` takes now. */
const struct arrangement *tiles_arrangement(const struct console *console);

/* Fills in console->tiles, once console->form and console->layout are set. */
void tiles_choose(struct console *console);

/* Whether a pane in view has changed since it was drawn. */
bool tiles_changed(const struct console *console);

/* Each updates panes and then draws them: all that are in view, or those that have changed. */
void tiles_paint_all(struct console *console, int64_t now_us);
void tiles_paint_changed(struct console *console, int64_t now_us);

#endif
