/* The frequency in large digits with the tuning step marked, and both VFOs. */
#ifndef UI_PANEL_DIAL_H
#define UI_PANEL_DIAL_H

#include "ui/panel/panel_view.h"

#define DIAL_LARGE_ROWS 4
#define DIAL_HUGE_ROWS 6

/* The width that a dial of so many rows needs. */
int dial_width(const struct station *station, int rows);

/* The area's height chooses the form: one or two lines of text, large digits or huge ones. */
void dial_draw(const struct panel_view *view, struct area area);

#endif
