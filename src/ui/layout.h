/* Shares the terminal's rows among the parts of the screen. */
#ifndef UI_LAYOUT_H
#define UI_LAYOUT_H

#include "station/station.h"
#include "ui/terminal/canvas.h"

#define LAYOUT_LEAST_WIDTH 40
#define LAYOUT_LEAST_HEIGHT 10

/* From the top. */
enum zone {
    ZONE_HEADER,
    ZONE_ABOVE_DIAL,
    ZONE_DIAL,
    ZONE_METERS,
    ZONE_ABOVE_FILTERS,
    ZONE_FILTERS,
    ZONE_SETTINGS,
    ZONE_ALERT,
    ZONE_TITLE,
    ZONE_PANE,
    ZONE_LEGEND,
    ZONE_PROMPT,
    ZONE_COUNT
};

struct layout {
    struct area areas[ZONE_COUNT]; /* one that does not fit has no rows */
};

struct layout layout_make(struct canvas *canvas, const struct station *station, bool tall_pane,
                          int alert_rows);

#endif
