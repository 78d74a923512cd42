/* The filter table with the width in use marked, a picture of the passband, and the line of
 * receiver settings. */
#ifndef UI_PANEL_FILTERS_H
#define UI_PANEL_FILTERS_H

#include "ui/panel/panel_view.h"

/* The rows that the whole table and the picture need; 0 on a radio without filters. */
int filters_rows(const struct station *station, int width);

/* With too few rows, shows the part of the table around the width in use. */
void filters_draw(const struct panel_view *view, struct area area);

void filters_draw_settings(const struct panel_view *view, struct area area);

#endif
