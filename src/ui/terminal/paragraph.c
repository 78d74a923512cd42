#include "ui/terminal/paragraph.h"

int paragraph_draw(struct area area, int row, enum style style, const char *text)
{
    do {
        size_t length = area_wrap(area, text, area.width);
        if (row >= 0 && row < area.height) {
            area_print(area, row, 0, style, "%.*s", (int)length, text);
        }
        text += length;
        row++;
    } while (*text);
    return row;
}

int paragraph_rows(struct area area, const char *text)
{
    area.height = 0;
    return paragraph_draw(area, 0, STYLE_PLAIN, text);
}
