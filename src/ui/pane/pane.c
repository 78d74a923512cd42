#include "ui/pane/pane.h"

int pane_move_rows(enum move move, int page_rows)
{
    int page = (int)max_i64(page_rows - 1, 1);
    const int rows[MOVE_COUNT] = {
        [MOVE_UP] = -1,          [MOVE_DOWN] = 1,         [MOVE_PAGE_UP] = -page,
        [MOVE_PAGE_DOWN] = page, [MOVE_HOME] = -PANE_FAR, [MOVE_END] = PANE_FAR,
    };
    return rows[move];
}
