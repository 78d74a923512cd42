/* The top line, and the lines under the meters that say what is wrong. */
#ifndef UI_PANEL_HEADER_H
#define UI_PANEL_HEADER_H

#include "ui/panel/panel_view.h"

void header_draw(const struct panel_view *view, struct area area);

/* Why the link is down, or why the last transmission was cut short; empty when all is well. */
void header_alert(const struct station *station, struct buf *out);

#endif
