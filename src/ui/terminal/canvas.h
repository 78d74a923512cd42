/* The picture that the screen should show. Everything is drawn here, without curses;
 * ui/terminal/display.h brings it to the terminal as fast as the line allows. */
#ifndef UI_TERMINAL_CANVAS_H
#define UI_TERMINAL_CANVAS_H

#include "base/util.h"

/* By meaning. Each also has a monochrome form. */
enum style {
    STYLE_PLAIN,
    STYLE_FAINT,    /* labels, scales, frames */
    STYLE_STRONG,   /* values */
    STYLE_ACCENT,   /* the dial, titles, key names */
    STYLE_SELECTED, /* reverse video */
    STYLE_FIELD,    /* a text field; underlined */
    STYLE_GOOD,
    STYLE_WARNING,
    STYLE_BAD,
    STYLE_TRANSMIT, /* reverse video */
    STYLE_UNSURE,   /* not confirmed by the radio, or stale */
    STYLE_MARK,     /* the digit that tunes */
    STYLE_NEW,      /* a multiplier to be had; reverse video */
    STYLE_COUNT
};

struct cell {
    uint32_t character : 24; /* 0 in the second column of a wide one */
    uint32_t style : 8;
};

struct canvas {
    struct cell *cells;
    int width;
    int height;
    bool ascii;
    int cursor_row; /* where the terminal's cursor rests */
    int cursor_column;
    int echo_left; /* the part of the cursor's row that a slow line is sent first */
    int echo_width;
};

/* A rectangle of a canvas. Rows and columns count from its corner, and all drawing is clipped. */
struct area {
    struct canvas *canvas;
    int top;
    int left;
    int height;
    int width;
};

void canvas_resize(struct canvas *canvas, int height, int width);
void canvas_free(struct canvas *canvas);

struct area area_whole(struct canvas *canvas);
struct area area_part(struct area area, int top, int left, int height, int width);
void area_clear(struct area area);

/* Draws UTF-8 text, with control characters made harmless, and returns the column after it. */
int area_print(struct area area, int row, int column, enum style style, const char *format, ...)
    PRINTF_LIKE(5);

/* Draws `count` of `fancy`, or on an ASCII canvas of `plain`, and returns the column after them. */
int area_repeat(struct area area, int row, int column, enum style style, uint32_t fancy, char plain,
                int count);

/* What has been drawn there; 0 outside the area. */
uint32_t area_character(struct area area, int row, int column);

void area_restyle(struct area area, int row, int column, int width, enum style style);
void area_place_cursor(struct area area, int row, int column);

/* Says that typed text appears within the columns of this area. */
void area_mark_echo(struct area area);

/* The columns that area_print would use. */
int area_text_width(struct area area, const char *text);

/* The length in bytes of the start of `text` that fits `width`, ending at a space where it can. */
size_t area_wrap(struct area area, const char *text, int width);

#endif
