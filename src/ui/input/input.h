/* Sends each key where it belongs: to the transmitter first, then keymap, pane or command line. */
#ifndef UI_INPUT_INPUT_H
#define UI_INPUT_INPUT_H

#include "ui/console_state.h"

/* Acts on the keys that have come, and on those whose time is up. Returns the next such time. */
int64_t input_handle(struct console *console, int64_t now_us);

/* Forgets the keys that have not acted yet. */
void input_discard(struct console *console);

#endif
