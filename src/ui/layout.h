/* Shares the terminal's rows and columns among the parts of the screen. It is arithmetic only. */
#ifndef UI_LAYOUT_H
#define UI_LAYOUT_H

#include "ui/arrangement.h"

#define LAYOUT_LEAST_WIDTH 40
#define LAYOUT_LEAST_HEIGHT 10

/* The panel, a divider, and tiles beside them. */
#define LAYOUT_FULL_PANEL_WIDTH 80
#define LAYOUT_LEAST_SIDE_WIDTH 48
#define LAYOUT_LEAST_WIDTH_WITH_SIDE (LAYOUT_FULL_PANEL_WIDTH + 1 + LAYOUT_LEAST_SIDE_WIDTH)

/* Stacked in this order from the top. Header, legend and prompt have the whole width, and the
 * others that of the panel. */
enum zone {
    ZONE_HEADER,
    ZONE_ABOVE_DIAL,
    ZONE_DIAL,
    ZONE_METERS,
    ZONE_ABOVE_FILTERS,
    ZONE_FILTERS,
    ZONE_SETTINGS,
    ZONE_ALERT,
    ZONE_TILES, /* those below the panel */
    ZONE_LEGEND,
    ZONE_PROMPT,
    ZONE_COUNT
};

struct layout_request {
    struct area screen; /* at least the least size */
    const struct form *form;
    int filter_rows; /* these are what the parts need at layout_panel_width */
    int alert_rows;
    bool large_dial_fits;
    bool huge_dial_fits;
    bool tall_pane; /* the pane in focus is tall, which counts where there is only one tile */
};

struct tile_areas {
    struct area divider; /* the column left of the other two; empty at the screen's edge */
    struct area title;
    struct area body;
};

/* A part that does not fit has no rows. */
struct layout {
    struct area areas[ZONE_COUNT];
    struct area side;                    /* the tiles beside the panel, with their divider */
    struct tile_areas tiles[TILE_LIMIT]; /* in the order of the form's */
    size_t tile_count;
};

int layout_panel_width(const struct form *form, int screen_width);
struct layout layout_make(const struct layout_request *request);

/* Gives a tile the room of all that share its place, below the panel or beside it. */
void layout_enlarge(struct layout *layout, const struct form *form, size_t tile);

#endif
