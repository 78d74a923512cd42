#include "ui/layout.h"

#include "ui/panel/dial.h"
#include "ui/panel/meters.h"

enum { TITLE_ROWS = 1, LEAST_PANE_ROWS = 3, ROWS_BEFORE_SPACING = 4 };

int layout_panel_width(const struct form *form, int screen_width)
{
    if (form->side_percent == 0) {
        return screen_width;
    }
    int64_t side = max_i64(screen_width * form->side_percent / 100, LAYOUT_LEAST_SIDE_WIDTH);
    return (int)max_i64(screen_width - side - 1, LAYOUT_FULL_PANEL_WIDTH);
}

/* Grows a zone to `rows` if that leaves the tiles `kept_rows`. */
static void grow(int *heights, int kept_rows, enum zone zone, int rows)
{
    int more = rows - heights[zone];
    if (more > 0 && heights[ZONE_TILES] - more >= kept_rows) {
        heights[zone] = rows;
        heights[ZONE_TILES] -= more;
    }
}

/* The most useful parts first. A tall pane comes before the filter table. */
static void grow_panel(int *heights, const struct layout_request *request, int kept_rows, bool tall)
{
    int filter_rows = request->filter_rows;
    grow(heights, kept_rows, ZONE_FILTERS, filter_rows > 0 && !tall ? 1 : 0);
    grow(heights, kept_rows, ZONE_METERS, 2);
    grow(heights, kept_rows, ZONE_DIAL, 2);
    grow(heights, kept_rows, ZONE_DIAL, request->large_dial_fits ? DIAL_LARGE_ROWS : 0);
    grow(heights, kept_rows, ZONE_METERS, 3);
    grow(heights, kept_rows, ZONE_METERS, METERS_MOST_ROWS);
    grow(heights, kept_rows, ZONE_SETTINGS, 1);
    grow(heights, tall ? kept_rows : kept_rows - 1, ZONE_FILTERS, filter_rows);
    grow(heights, kept_rows, ZONE_DIAL, request->huge_dial_fits ? DIAL_HUGE_ROWS : 0);
    grow(heights, kept_rows + ROWS_BEFORE_SPACING, ZONE_ABOVE_DIAL, 1);
    grow(heights, kept_rows + ROWS_BEFORE_SPACING, ZONE_ABOVE_FILTERS, filter_rows > 0 ? 1 : 0);
}

static int share(int whole, int percent)
{
    return (int)divide_rounded((int64_t)whole * percent, 100);
}

/* Whether each tile below the panel would have room for a pane, if together they had these rows. */
static bool tiles_fit(const struct form *form, int rows)
{
    for (size_t i = 0; i < arrangement_tile_count(form); i++) {
        const struct tile_plan *plan = &form->tiles[i];
        int height = share(rows, plan->bottom) - share(rows, plan->top);
        if (plan->place == BELOW_PANEL && height < TITLE_ROWS + LEAST_PANE_ROWS) {
            return false;
        }
    }
    return true;
}

static void share_rows(int *heights, const struct layout_request *request)
{
    int height = request->screen.height;
    bool single = arrangement_tile_count(request->form) == 1;
    bool tall = single && request->tall_pane;
    int64_t pane_rows = height * request->form->below_percent / 100;
    if (single) {
        pane_rows =
            tall ? max_i64(height / 2, LEAST_PANE_ROWS + 1) : max_i64(height / 3, LEAST_PANE_ROWS);
    }
    heights[ZONE_TILES] = height;
    static const enum zone always[] = {ZONE_HEADER, ZONE_DIAL, ZONE_METERS, ZONE_LEGEND,
                                       ZONE_PROMPT};
    for (size_t i = 0; i < COUNT_OF(always); i++) {
        grow(heights, 0, always[i], 1);
    }
    grow_panel(heights, request, TITLE_ROWS + (int)pane_rows, tall);

    /* An alert takes its rows from the tiles, so that nothing above it moves. */
    int kept_rows = tall ? TITLE_ROWS + LEAST_PANE_ROWS : TITLE_ROWS;
    for (int rows = 1; rows <= request->alert_rows; rows++) {
        if (!single && !tiles_fit(request->form, heights[ZONE_TILES] - 1)) {
            break;
        }
        grow(heights, kept_rows, ZONE_ALERT, rows);
    }
}

static struct tile_areas place_tile(const struct layout *layout, const struct tile_plan *plan)
{
    struct area place = plan->place == BELOW_PANEL ? layout->areas[ZONE_TILES] : layout->side;
    int top = share(place.height, plan->top);
    int left = share(place.width, plan->left);
    struct area tile = area_part(place, top, left, share(place.height, plan->bottom) - top,
                                 share(place.width, plan->right) - left);
    int divider_width = tile.left > 0 ? 1 : 0;
    return (struct tile_areas){
        .divider = area_part(tile, 0, 0, tile.height, divider_width),
        .title = area_part(tile, 0, divider_width, TITLE_ROWS, tile.width),
        .body = area_part(tile, TITLE_ROWS, divider_width, tile.height, tile.width),
    };
}

struct layout layout_make(const struct layout_request *request)
{
    struct area screen = request->screen;
    struct layout layout = {.tile_count = arrangement_tile_count(request->form)};
    int panel_width = layout_panel_width(request->form, screen.width);
    int heights[ZONE_COUNT] = {0};
    share_rows(heights, request);
    int top = 0;
    for (enum zone zone = 0; zone < ZONE_COUNT; zone++) {
        bool whole_width = zone == ZONE_HEADER || zone == ZONE_LEGEND || zone == ZONE_PROMPT;
        layout.areas[zone] =
            area_part(screen, top, 0, heights[zone], whole_width ? screen.width : panel_width);
        top += heights[zone];
    }
    int side_rows = layout.areas[ZONE_LEGEND].top - heights[ZONE_HEADER];
    layout.side = area_part(screen, heights[ZONE_HEADER], panel_width, side_rows, screen.width);
    for (size_t i = 0; i < layout.tile_count; i++) {
        layout.tiles[i] = place_tile(&layout, &request->form->tiles[i]);
    }
    return layout;
}

void layout_enlarge(struct layout *layout, const struct form *form, size_t tile)
{
    const struct tile_plan all = {form->tiles[tile].place, 0, 0, 100, 100};
    for (size_t i = 0; i < layout->tile_count; i++) {
        if (form->tiles[i].place == all.place) {
            layout->tiles[i] = (struct tile_areas){0};
        }
    }
    layout->tiles[tile] = place_tile(layout, &all);
}
