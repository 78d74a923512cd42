#include "ui/pane/pane.h"

uint64_t pane_mix(uint64_t hash, uint64_t value)
{
    return ((hash + 1) ^ value) * UINT64_C(0x100000001B3);
}

int pane_move_rows(enum move move, int page_rows)
{
    int page = (int)max_i64(page_rows - 1, 1);
    const int rows[MOVE_COUNT] = {
        [MOVE_UP] = -1,          [MOVE_DOWN] = 1,         [MOVE_PAGE_UP] = -page,
        [MOVE_PAGE_DOWN] = page, [MOVE_HOME] = -PANE_FAR, [MOVE_END] = PANE_FAR,
    };
    return rows[move];
}
