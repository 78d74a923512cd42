/* A row of short texts, of which the least important are left out until the rest fit. */
#ifndef UI_PANE_PHRASES_H
#define UI_PANE_PHRASES_H

#include "ui/terminal/canvas.h"

#define PHRASE_LIMIT 16

/* Below this width one space parts them, and callers use their briefest words. */
#define PHRASES_NARROW 60

struct phrase {
    char text[160];
    enum style style;
    int priority; /* the lowest goes first; of equals, the last */
    bool at_right;
};

/* All zeros is an empty row. */
struct phrases {
    struct phrase list[PHRASE_LIMIT];
    size_t count;
    bool at_right; /* those that are added from now on stand at the right edge */
};

/* An empty text adds nothing. */
void phrases_add(struct phrases *phrases, int priority, enum style style, const char *format, ...)
    PRINTF_LIKE(4);

/* Draws them in the area's first row, and returns the column after those at the left. */
int phrases_draw(struct phrases *phrases, struct area area);

#endif
