/* Every setting of the radio, browsed and changed with the arrows. */
#include <stdlib.h>

#include "base/text.h"
#include "ui/pane/panes.h"
#include "ui/panel/panel_view.h"
#include "ui/terminal/paragraph.h"

enum { COLUMN_WIDTH = 26, TIGHT_COLUMN_WIDTH = 24, LABEL_WIDTH = 12, ROWS_FOR_LONG_HELP = 12 };

struct settings {
    int selected;
    int first_column;
    int rows;
};

static bool is_listed(const struct station *station, enum control control)
{
    return controls_has(station, control) && !control_is(control, TRAIT_READING) &&
           control_table[control].group != GROUP_INTERNAL && !control_is_freq(control) &&
           !control_is_mode(control);
}

/* The receiver's and transmitter's settings come first: tuning has its own keys. */
static int list(const struct station *station, enum control controls[CTL_COUNT])
{
    int count = 0;
    for (enum control control = 0; control < CTL_COUNT; control++) {
        if (is_listed(station, control) && control_table[control].group != GROUP_TUNING) {
            controls[count++] = control;
        }
    }
    for (enum control control = 0; control < CTL_COUNT; control++) {
        if (is_listed(station, control) && control_table[control].group == GROUP_TUNING) {
            controls[count++] = control;
        }
    }
    return count;
}

static void draw_setting(const struct panel_view *panel, struct area area, enum control control,
                         bool selected)
{
    bool settable = controls_of(panel->station, control).can & CAN_SET;
    bool arrows = selected && settable;
    area_print(area, 0, 1, STYLE_PLAIN, "%s", control_table[control].label);
    area_print(area, 0, LABEL_WIDTH,
               panel_view_style(panel, control, settable ? STYLE_STRONG : STYLE_FAINT), "%s %s%s",
               arrows ? "<" : " ", panel_view_value(panel->station, control).text,
               arrows ? " >" : "");
    if (selected) {
        area_restyle(area, 0, 0, area.width, STYLE_SELECTED);
    }
}

static void draw_help(const struct station *station, struct area area, enum control control)
{
    struct buf range = {0};
    if (controls_of(station, control).can & CAN_SET) {
        controls_describe(station, control, &range);
    }
    const char *help = station_state(station)->radio.withdrawn[control]
                           ? "The radio does not report it"
                           : control_table[control].help;
    struct buf text = {0};
    buf_printf(&text, "%s: %s (%s)", control_table[control].name, help,
               range.length ? range.data : "set on the radio");
    if (area.height > 1) {
        paragraph_draw(area_part(area, 0, 1, area.height, area.width), 0, STYLE_FAINT, text.data);
    } else {
        area_print(area, 0, 1, STYLE_FAINT, "%s", text.data);
    }
    buf_free(&text);
    buf_free(&range);
}

/* A tile beside the panel is just too narrow for two usual columns. */
static int column_width(const struct pane_view *view, struct area area)
{
    bool tight =
        view->tiled && area.width < 2 * COLUMN_WIDTH && area.width >= 2 * TIGHT_COLUMN_WIDTH;
    return tight ? TIGHT_COLUMN_WIDTH : COLUMN_WIDTH;
}

static int columns_across(const struct pane_view *view, struct area area)
{
    return (int)max_i64(area.width / column_width(view, area), 1);
}

/* Kept out of focus too, so that the settings stay where they are. */
static int help_rows(const struct pane_view *view, struct area area)
{
    if (view->tiled && area.width < 3 * COLUMN_WIDTH && area.height >= ROWS_FOR_LONG_HELP) {
        return 2;
    }
    return area.height > 3 ? 1 : 0;
}

/* Scrolls sideways to the selected setting. */
static void update(const struct pane_call *call, struct area area)
{
    struct settings *settings = call->state;
    enum control controls[CTL_COUNT];
    int count = list(call->view.station, controls);
    settings->rows = area.height - help_rows(&call->view, area);
    int across = columns_across(&call->view, area);
    if (call->view.tiled) { /* Columns of equal length, where all fit. */
        settings->rows = (int)clamp_i64((count + across - 1) / across, 1, settings->rows);
    }
    settings->selected = (int)clamp_i64(settings->selected, 0, max_i64(count - 1, 0));
    int column = settings->selected / settings->rows;
    settings->first_column = (int)clamp_i64(settings->first_column, column - across + 1, column);
    if (call->view.tiled && count <= settings->rows * across) {
        settings->first_column = 0;
    }
}

static void draw(const struct pane_view *view, struct area area)
{
    const struct settings *settings = view->state;
    const struct station *station = view->station;
    const struct panel_view panel = {.shell = view->shell, .station = station};
    enum control controls[CTL_COUNT];
    int count = list(station, controls);
    if (count == 0) {
        return;
    }
    int rows = settings->rows;
    int across = columns_across(view, area);
    int width = column_width(view, area);
    int first = settings->first_column * rows;
    for (int i = first; i < count && i < first + rows * across; i++) {
        struct area cell = area_part(area, i % rows, (i - first) / rows * width, 1,
                                     across == 1 ? width + 4 : width);
        draw_setting(&panel, cell, controls[i], view->focused && i == settings->selected);
    }
    if (!view->focused) {
        int hidden = count - (int)min_i64(count - first, rows * across);
        if (hidden > 0) {
            area_print(area, rows, 1, STYLE_FAINT, "and %d more", hidden);
        }
        return;
    }
    draw_help(station, area_part(area, rows, 0, area.height - rows, area.width - 7),
              controls[settings->selected]);
    area_print(area, area.height - 1, area.width - 6, STYLE_FAINT, "%2d/%d", settings->selected + 1,
               count);
}

static void move(const struct pane_call *call, enum move move)
{
    struct settings *settings = call->state;
    enum control controls[CTL_COUNT];
    int count = list(call->shell->station, controls);
    if (count == 0) {
        return;
    }
    int to = settings->selected + pane_move_rows(move, settings->rows + 1);
    bool wraps = move == MOVE_UP || move == MOVE_DOWN;
    settings->selected = wraps ? (to + count) % count : (int)clamp_i64(to, 0, count - 1);
    const struct control_info *info = &control_table[controls[settings->selected]];
    char line[64];
    if (move == MOVE_SELECT && !info->words) {
        text_format(line, sizeof line, "prompt '%s '", info->name);
    } else if (move == MOVE_LEFT || move == MOVE_RIGHT || move == MOVE_SELECT) {
        text_format(line, sizeof line, "%s %s", info->name, move == MOVE_LEFT ? "down" : "up");
    } else {
        return;
    }
    shell_run(call->shell, line, false);
}

static const struct feature feature = {"Screen", .state_size = sizeof(struct settings)};

const struct pane settings_pane = {
    .name = "settings",
    .title = "Settings",
    .hint = "up/down choose, left/right change",
    .feature = &feature,
    .draw = draw,
    .update = update,
    .move = move,
};
