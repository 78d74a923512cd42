/* The S-meter, the power and SWR bars, and the Morse that is going out. */
#ifndef UI_PANEL_METERS_H
#define UI_PANEL_METERS_H

#include "ui/panel/panel_view.h"

#define METERS_MOST_ROWS 4

/* With one row, shows the S-meter in receive and the power in transmit; each further row adds. */
void meters_draw(const struct panel_view *view, struct area area);

#endif
