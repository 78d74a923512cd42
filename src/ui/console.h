/* The console: the screen and the command line, as a frontend of the shell. */
#ifndef UI_CONSOLE_H
#define UI_CONSOLE_H

#include "command/shell.h"

struct console;

/* The screen's commands. Their context is the console, which exists before it opens so that it can
 * hold their settings. */
extern const struct feature screen_feature;

/* Becomes the shell's frontend, and takes over the terminal on the loop's next turn. */
bool console_open(struct console *console, struct error *error);

/* Gives the terminal back, without waiting long for one that has stalled. */
void console_close(struct console *console);

/* Around a stop of the process. */
void console_suspend(struct console *console);
void console_resume(struct console *console);

void console_resized(struct console *console);

/* Ctrl-C: stops every transmission and clears the line. */
void console_interrupt(struct console *console);

#endif
