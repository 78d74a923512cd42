/* Readings across a range of frequencies, drawn to fit any width. */
#ifndef UI_PANE_PLOT_H
#define UI_PANE_PLOT_H

#include "station/station.h"
#include "ui/terminal/canvas.h"

struct plot_label {
    int64_t level;
    const char *text; /* NULL ends a list */
};

struct plot {
    const struct grid *grid;
    int64_t bottom; /* the levels at the edges */
    int64_t top;
    bool valleys; /* a column that holds several points shows the lowest, not the highest */
    bool coarse;  /* few different characters, so that noise seldom changes one */
};

/* The column in the middle of the point. */
int plot_column(const struct plot *plot, struct area area, size_t index);

/* The level that a column shows. Negative levels are points not yet read, and are left out. */
int64_t plot_level(const struct plot *plot, struct area area, const int16_t *levels, int column);

/* The rows that a bar of that level reaches into. */
int plot_bar_rows(const struct plot *plot, struct area area, int64_t level);

void plot_bar(const struct plot *plot, struct area area, int column, int64_t level,
              enum style style);

/* The level axis, in the area to the left of the bars. Earlier labels win a row. */
void plot_scale(const struct plot *plot, struct area area, const struct plot_label *labels);

/* The frequency axis in kHz, in one row as wide as the bars. */
void plot_axis(const struct plot *plot, struct area area);

/* One row of a waterfall. */
void plot_shades(const struct plot *plot, struct area area, int row, const int16_t *levels);

/* A bar that is `percent` full, and returns the column after it. */
int plot_progress(struct area area, int row, int column, int width, int percent);

#endif
