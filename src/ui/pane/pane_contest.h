/* The contest pane: a table of the last contacts, whose last row is the one being typed. */
#ifndef UI_PANE_PANE_CONTEST_H
#define UI_PANE_PANE_CONTEST_H

#include "command/cmd/cmd_contest.h"
#include "ui/pane/pane.h"

/* Draws the table in `area`, with the cursor in its last row. A log must be open. */
void pane_contest_table(const struct pane_view *view, struct area area);

/* Each of these draws one row. The first has the style of operating, the score and the rate. */
void pane_contest_status(const struct pane_view *view, struct area area);

/* Of the call being typed: its worth, earlier contacts and country. Returns the column
 * after them. */
int pane_contest_station(const struct pane_view *view, struct area area, bool with_bearing);

/* The bands on which that station and its multipliers would still count, and its bearing. */
void pane_contest_needs(const struct pane_view *view, struct area area);

/* The band map's part: pane_contest_spots.c. The last two draw one row each. */
extern const struct feature contest_spots_feature;
void pane_contest_update_spots(const struct pane_call *call);
uint64_t pane_contest_spots_revision(const struct pane_view *view);
void pane_contest_offer(const struct pane_view *view, struct area area);
void pane_contest_neighbours(const struct pane_view *view, struct area area);

#endif
