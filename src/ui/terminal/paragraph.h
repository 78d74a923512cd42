/* Text wrapped over the rows of an area. */
#ifndef UI_TERMINAL_PARAGRAPH_H
#define UI_TERMINAL_PARAGRAPH_H

#include "ui/terminal/canvas.h"

/* The rows that the text needs at the area's width; at least one. */
int paragraph_rows(struct area area, const char *text);

/* Starts at `row`, which may be above the area, and returns the row after the text. */
int paragraph_draw(struct area area, int row, enum style style, const char *text);

#endif
