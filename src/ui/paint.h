/* Decides what must be drawn again, and draws it on the canvas. */
#ifndef UI_PAINT_H
#define UI_PAINT_H

#include "ui/console_state.h"

/* Brings the terminal up to date as far as its line allows. Returns when to be called again. */
int64_t paint_update(struct console *console, int64_t now_us);

#endif
