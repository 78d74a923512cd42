/* Every setting of the radio, browsed and changed with the arrows. */
#include <stdlib.h>

#include "base/text.h"
#include "ui/pane/panes.h"
#include "ui/panel/panel_view.h"

enum { COLUMN_WIDTH = 26, LABEL_WIDTH = 12 };

struct settings {
    int selected;
    int first_column;
    int rows;
};

/* The receiver's and transmitter's settings come first: tuning has its own keys. */
static int list(const struct station *station, enum control controls[CTL_COUNT])
{
    int count = 0;
    for (int i = 0; i < CTL_PTT; i++) {
        enum control control = (enum control)((i + CTL_VOLUME) % CTL_PTT);
        if (control > CTL_MODE_B && control_table[control].group != GROUP_INTERNAL &&
            controls_has(station, control)) {
            controls[count++] = control;
        }
    }
    return count;
}

static void draw_setting(const struct panel_view *scene, struct area area, enum control control,
                         bool selected)
{
    bool settable = controls_of(scene->station, control).can & CAN_SET;
    bool arrows = selected && settable;
    area_print(area, 0, 1, STYLE_PLAIN, "%s", control_table[control].label);
    area_print(area, 0, LABEL_WIDTH,
               panel_view_style(scene, control, settable ? STYLE_STRONG : STYLE_FAINT), "%s %s%s",
               arrows ? "<" : " ", panel_view_value(scene->station, control).text,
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
    area_print(area, 0, 1, STYLE_FAINT, "%s: %s (%s)", control_table[control].name, help,
               range.length ? range.data : "set on the radio");
    buf_free(&range);
}

static void draw(const struct view *view, struct area area)
{
    struct settings *settings = view->context;
    const struct station *station = view->shell->station;
    const struct panel_view scene = {.shell = view->shell, .station = station};
    enum control controls[CTL_COUNT];
    int count = list(station, controls);
    if (count == 0 || area.height == 0) {
        return;
    }
    int rows = settings->rows = area.height > 3 ? area.height - 1 : area.height;
    int across = (int)max_i64(area.width / COLUMN_WIDTH, 1);
    settings->selected = (int)min_i64(settings->selected, count - 1);
    int at = settings->selected / rows;
    settings->first_column = (int)clamp_i64(settings->first_column, at - across + 1, at);
    int first = settings->first_column * rows;
    for (int i = first; i < count && i < first + rows * across; i++) {
        struct area cell = area_part(area, i % rows, (i - first) / rows * COLUMN_WIDTH, 1,
                                     COLUMN_WIDTH + (across == 1) * 4);
        draw_setting(&scene, cell, controls[i], i == settings->selected);
    }
    draw_help(station, area_part(area, rows, 0, 1, area.width - 7), controls[settings->selected]);
    area_print(area, area.height - 1, area.width - 6, STYLE_FAINT, "%2d/%d", settings->selected + 1,
               count);
}

static void move(const struct view *view, enum move move)
{
    struct settings *settings = view->context;
    enum control controls[CTL_COUNT];
    int count = list(view->shell->station, controls);
    if (count == 0) {
        return;
    }
    int to = settings->selected + pane_move_rows(move, settings->rows + 1);
    settings->selected =
        move <= MOVE_DOWN ? (to + count) % count : (int)clamp_i64(to, 0, count - 1);
    const struct control_info *info = &control_table[controls[settings->selected]];
    char line[64];
    if (move == MOVE_SELECT && !info->words) {
        text_format(line, sizeof line, "prompt '%s '", info->name);
    } else if (move == MOVE_LEFT || move == MOVE_RIGHT || move == MOVE_SELECT) {
        text_format(line, sizeof line, "%s %s", info->name, move == MOVE_LEFT ? "down" : "up");
    } else {
        return;
    }
    shell_run(view->shell, line, false);
}

static const struct feature feature = {"Screen", .state_size = sizeof(struct settings)};

const struct pane settings_pane = {
    .name = "settings",
    .title = "Settings",
    .hint = "up/down choose, left/right change",
    .feature = &feature,
    .draw = draw,
    .move = move,
};
