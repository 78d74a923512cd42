/* Warns when tmux or GNU screen holds back the Esc key, and with it the unkey. Both wait to see
 * whether an Esc begins a longer sequence. */
#ifndef UI_TERMINAL_MULTIPLEXER_H
#define UI_TERMINAL_MULTIPLEXER_H

#include "base/child.h"
#include "command/shell.h"

/* All zeros is an idle one. */
struct multiplexer_check {
    struct shell *shell;
    struct child child;
};

/* Finds the delay in a child process. Does nothing outside tmux and screen. */
void multiplexer_check_start(struct multiplexer_check *check, struct shell *shell);
void multiplexer_check_cancel(struct multiplexer_check *check);

#endif
