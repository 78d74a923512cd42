/* The contest pane: a table of the last contacts, whose last row is the one being typed. */
#ifndef UI_PANE_PANE_CONTEST_H
#define UI_PANE_PANE_CONTEST_H

#include "command/cmd/cmd_contest.h"
#include "ui/pane/pane.h"

/* Draws the table in `area`, with the cursor in its last row. A log must be open. */
void pane_contest_table(const struct pane_view *view, struct area area);

#endif
