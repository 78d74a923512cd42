/* The contest pane: a table of the last contacts, whose last row is the one being typed. */
#ifndef UI_PANE_PANE_CONTEST_H
#define UI_PANE_PANE_CONTEST_H

#include "command/cmd/cmd_contest.h"
#include "ui/pane/pane.h"

extern const struct pane contest_pane;

/* Draws the table in `area`, with the cursor in its last row. The desk has an open log. */
void pane_contest_table(const struct view *view, struct area area);

#endif
