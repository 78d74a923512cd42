#include "ui/terminal/canvas.h"

#include <stdlib.h>
#include <wchar.h>

#include "base/text.h"

#define CHARACTER_BITS 0xFFFFFFU

void canvas_resize(struct canvas *canvas, int height, int width)
{
    canvas->height = height;
    canvas->width = width;
    canvas->cells =
        must_resize(canvas->cells, (size_t)height * (size_t)width, sizeof *canvas->cells);
    area_clear(area_whole(canvas));
}

void canvas_free(struct canvas *canvas)
{
    free(canvas->cells);
    canvas->cells = NULL;
    canvas->height = canvas->width = 0;
}

struct area area_whole(struct canvas *canvas)
{
    return (struct area){canvas, 0, 0, canvas->height, canvas->width};
}

struct area area_part(struct area area, int top, int left, int height, int width)
{
    top = (int)clamp_i64(top, 0, area.height);
    left = (int)clamp_i64(left, 0, area.width);
    return (struct area){area.canvas, area.top + top, area.left + left,
                         (int)clamp_i64(height, 0, area.height - top),
                         (int)clamp_i64(width, 0, area.width - left)};
}

static struct cell *cell_at(struct area area, int row, int column)
{
    if (row < 0 || row >= area.height || column < 0 || column >= area.width) {
        return NULL;
    }
    return &area.canvas->cells[(area.top + row) * area.canvas->width + area.left + column];
}

void area_clear(struct area area)
{
    for (int row = 0; row < area.height; row++) {
        struct cell *cells = cell_at(area, row, 0);
        for (int column = 0; cells && column < area.width; column++) {
            cells[column] = (struct cell){' ', STYLE_PLAIN};
        }
    }
}

/* Reads a character as it will be shown, and returns its width. */
static int next_shown(struct area area, const char **text, uint32_t *shown)
{
    *shown = text_harmless(text_next_char(text), area.canvas->ascii);
    int width = *shown < 0x80 ? 1 : wcwidth((wchar_t)*shown);
    *shown = width < 0 ? '?' : *shown;
    return abs(width);
}

static void put(struct area area, int row, int column, struct cell cell, int width)
{
    struct cell *first = cell_at(area, row, column);
    struct cell *last = cell_at(area, row, column + width - 1);
    if (width == 0 || !first || !last) {
        return;
    }
    /* Half of a wide character cannot stay. */
    if (first->character == 0 && area.left + column > 0) {
        first[-1].character = ' ';
    }
    if (area.left + column + width < area.canvas->width && last[1].character == 0) {
        last[1].character = ' ';
    }
    *last = (struct cell){0, cell.style};
    *first = cell;
}

int area_print(struct area area, int row, int column, enum style style, const char *format, ...)
{
    struct buf text = {0};
    BUF_PRINT_ARGUMENTS(&text, format);
    for (const char *at = text.data; *at;) {
        uint32_t shown = 0;
        int width = next_shown(area, &at, &shown);
        put(area, row, column, (struct cell){shown & CHARACTER_BITS, (uint8_t)style}, width);
        column += width;
    }
    buf_free(&text);
    return column;
}

int area_repeat(struct area area, int row, int column, enum style style, uint32_t fancy, char plain,
                int count)
{
    struct cell cell = {area.canvas->ascii ? (uint8_t)plain : fancy & CHARACTER_BITS,
                        (uint8_t)style};
    for (int i = 0; i < count; i++) {
        put(area, row, column++, cell, 1);
    }
    return column;
}

uint32_t area_character(struct area area, int row, int column)
{
    const struct cell *cell = cell_at(area, row, column);
    return cell ? cell->character : 0;
}

void area_restyle(struct area area, int row, int column, int width, enum style style)
{
    for (int i = 0; i < width; i++) {
        struct cell *cell = cell_at(area, row, column + i);
        if (cell) {
            cell->style = (uint8_t)style;
        }
    }
}

void area_place_cursor(struct area area, int row, int column)
{
    if (area.height > 0 && area.width > 0) {
        area.canvas->cursor_row = area.top + (int)clamp_i64(row, 0, area.height - 1);
        area.canvas->cursor_column = area.left + (int)clamp_i64(column, 0, area.width - 1);
    }
}

void area_mark_echo(struct area area)
{
    area.canvas->echo_left = area.left;
    area.canvas->echo_width = area.width;
}

int area_text_width(struct area area, const char *text)
{
    int width = 0;
    for (uint32_t shown = 0; *text;) {
        width += next_shown(area, &text, &shown);
    }
    return width;
}

size_t area_wrap(struct area area, const char *text, int width)
{
    size_t at_space = 0;
    const char *at = text;
    for (int used = 0; *at;) {
        const char *before = at;
        uint32_t shown = 0;
        used += next_shown(area, &at, &shown);
        at_space = shown == ' ' ? (size_t)(at - text) : at_space;
        if (used > width && before > text) {
            return at_space ? at_space : (size_t)(before - text);
        }
    }
    return (size_t)(at - text);
}
