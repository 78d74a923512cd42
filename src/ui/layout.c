#include "ui/layout.h"

#include "ui/panel/dial.h"
#include "ui/panel/filters.h"
#include "ui/panel/meters.h"

enum { LEAST_PANE_ROWS = 3 };

/* Grows a zone to `rows` if the pane can spare them. */
static void grow(int *heights, int pane_rows, enum zone zone, int rows)
{
    int more = rows - heights[zone];
    if (more > 0 && heights[ZONE_PANE] - more >= pane_rows) {
        heights[zone] = rows;
        heights[ZONE_PANE] -= more;
    }
}

struct layout layout_make(struct canvas *canvas, const struct station *station, bool tall_pane,
                          int alert_rows)
{
    int heights[ZONE_COUNT] = {[ZONE_HEADER] = 1, [ZONE_DIAL] = 1,   [ZONE_METERS] = 1,
                               [ZONE_TITLE] = 1,  [ZONE_LEGEND] = 1, [ZONE_PROMPT] = 1};
    heights[ZONE_PANE] = canvas->height - 6;
    int pane_rows = (int)max_i64(LEAST_PANE_ROWS + tall_pane, canvas->height / (tall_pane ? 2 : 3));
    int table_rows = filters_rows(station, canvas->width);
    int width = canvas->width;

    /* The most useful first. */
    grow(heights, pane_rows, ZONE_FILTERS, table_rows > 0 && !tall_pane);
    grow(heights, pane_rows, ZONE_METERS, 2);
    grow(heights, pane_rows, ZONE_DIAL, 2);
    grow(heights, pane_rows, ZONE_DIAL,
         width >= dial_width(station, DIAL_LARGE_ROWS) ? DIAL_LARGE_ROWS : 0);
    grow(heights, pane_rows, ZONE_METERS, 3);
    grow(heights, pane_rows, ZONE_METERS, METERS_MOST_ROWS);
    grow(heights, pane_rows, ZONE_SETTINGS, 1);
    grow(heights, pane_rows - !tall_pane, ZONE_FILTERS, table_rows);
    grow(heights, pane_rows, ZONE_DIAL,
         width >= dial_width(station, DIAL_HUGE_ROWS) ? DIAL_HUGE_ROWS : 0);
    grow(heights, pane_rows + 4, ZONE_ABOVE_DIAL, 1);
    grow(heights, pane_rows + 4, ZONE_ABOVE_FILTERS, table_rows > 0);

    /* An alert takes its rows from the pane, so that nothing above it moves. */
    heights[ZONE_ALERT] =
        (int)min_i64(alert_rows, heights[ZONE_PANE] - (tall_pane ? LEAST_PANE_ROWS : 0));
    heights[ZONE_PANE] -= heights[ZONE_ALERT];

    struct layout layout;
    int top = 0;
    for (enum zone zone = 0; zone < ZONE_COUNT; zone++) {
        layout.areas[zone] = area_part(area_whole(canvas), top, 0, heights[zone], width);
        top += heights[zone];
    }
    return layout;
}
