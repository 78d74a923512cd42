#include "ui/pane/plot.h"

#include <string.h>

#include "scan/sweep.h"

enum { EIGHTHS = 8, FULL_BLOCK = 0x2588, LABEL_ROOM = 5 };

int plot_column(const struct plot *plot, struct area area, size_t index)
{
    int64_t count = (int64_t)plot->grid->count;
    int64_t first = (int64_t)index * area.width / count;
    int64_t last = ((int64_t)index + 1) * area.width / count - 1;
    return (int)max_i64(first, (first + last) / 2);
}

int64_t plot_level(const struct plot *plot, struct area area, const int16_t *levels, int column)
{
    /* The points that begin in this column; if none does, the one that runs through it. */
    int64_t count = (int64_t)plot->grid->count;
    int64_t end = ((column + 1) * count + area.width - 1) / area.width;
    int64_t level = -1;
    for (int64_t i = min_i64((column * count + area.width - 1) / area.width, end - 1); i < end;
         i++) {
        if (levels[i] >= 0 && (level < 0 || (levels[i] < level) == plot->valleys)) {
            level = levels[i];
        }
    }
    return level;
}

/* What has been read always shows, however low it is. */
static int eighths_of(const struct plot *plot, struct area area, int64_t level)
{
    int64_t notch = plot->coarse && area.height > 2 ? EIGHTHS / 2 : 1;
    int64_t notches = area.height * EIGHTHS / notch;
    int64_t filled = divide_rounded((level - plot->bottom) * notches, plot->top - plot->bottom);
    return level < 0 ? 0 : (int)(clamp_i64(filled, 1, notches) * notch);
}

int plot_bar_rows(const struct plot *plot, struct area area, int64_t level)
{
    return (eighths_of(plot, area, level) + EIGHTHS - 1) / EIGHTHS;
}

void plot_bar(const struct plot *plot, struct area area, int column, int64_t level,
              enum style style)
{
    static const char plain[EIGHTHS] = {'_', '_', '.', '.', ':', ':', '#', '#'};
    int row = area.height;
    for (int left = eighths_of(plot, area, level); left > 0; left -= EIGHTHS) {
        int part = (int)min_i64(left, EIGHTHS);
        area_repeat(area, --row, column, style, (uint32_t)(FULL_BLOCK - EIGHTHS + part),
                    plain[part - 1], 1);
    }
}

void plot_scale(const struct plot *plot, struct area area, const struct plot_label *labels)
{
    for (int row = 0; row < area.height; row++) {
        const struct plot_label *label = labels;
        while (label->text && (label->level < plot->bottom || label->level > plot->top ||
                               area.height - plot_bar_rows(plot, area, label->level) != row)) {
            label++;
        }
        area_print(area, row, 0, STYLE_FAINT, "%*s", area.width - 1,
                   label->text ? label->text : "");
        area_repeat(area, row, area.width - 1, STYLE_FAINT, label->text ? 0x2524 : 0x2502,
                    label->text ? '+' : '|', 1);
    }
}

void plot_axis(const struct plot *plot, struct area area)
{
    const struct grid *grid = plot->grid;
    int64_t high_hz = grid_hz(grid, grid->count - 1);
    int64_t span_hz = (int64_t)grid->count * grid->step_hz;
    int room = (int)strlen(number_brief(high_hz / 1000, 0).text) + LABEL_ROOM;
    int64_t tick_hz = sweep_round_step(span_hz, max_i64(area.width / room, 1));
    int free_from = 0;
    area_repeat(area, 0, 0, STYLE_FAINT, 0x2500, '-', area.width);
    for (int64_t hz = (grid->low_hz + tick_hz - 1) / tick_hz * tick_hz; hz <= high_hz;
         hz += tick_hz) {
        int column = (int)((hz - grid->low_hz + grid->step_hz / 2) * area.width / span_hz);
        if ((hz - grid->low_hz) % grid->step_hz == 0) {
            column = plot_column(plot, area, grid_nearest(grid, hz));
        }
        struct short_text label = number_brief(hz, 3);
        int length = (int)strlen(label.text);
        int start = column + length < area.width ? column + 1 : column - length;
        if (start > free_from) {
            area_repeat(area, 0, column, STYLE_FAINT, 0x2534, '+', 1);
            free_from = area_print(area, 0, start, STYLE_PLAIN, "%s", label.text);
        }
    }
}

void plot_shades(const struct plot *plot, struct area area, int row, const int16_t *levels)
{
    static const struct {
        uint32_t fancy;
        char plain;
    } shades[] = {{' ', ' '}, {0x2591, '.'}, {0x2592, ':'}, {0x2593, '+'}, {FULL_BLOCK, '#'}};
    /* Shades count from the quietest column, so that the band's noise is blank. */
    int64_t floor = plot->top;
    for (int column = 0; column < area.width; column++) {
        floor = min_i64(floor, plot_level(plot, area, levels, column));
    }
    int64_t last = COUNT_OF(shades) - 1;
    for (int column = 0; column < area.width; column++) {
        int64_t above = plot_level(plot, area, levels, column) - floor;
        int64_t shade = min_i64(above * (last + 2) / (plot->top - plot->bottom), last);
        area_repeat(area, row, column, plot->coarse ? STYLE_PLAIN : STYLE_ACCENT,
                    shades[shade].fancy, shades[shade].plain, 1);
    }
}

int plot_progress(struct area area, int row, int column, int width, int percent)
{
    int filled = width * percent / 100;
    column = area_print(area, row, column, STYLE_FAINT, "[");
    column = area_repeat(area, row, column, STYLE_GOOD, FULL_BLOCK, '#', filled);
    column = area_repeat(area, row, column, STYLE_FAINT, 0xB7, '.', width - filled);
    return area_print(area, row, column, STYLE_FAINT, "]");
}
