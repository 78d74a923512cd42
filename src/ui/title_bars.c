#include "ui/title_bars.h"

enum {
    RULE = 0x2500,
    DOUBLE_RULE = 0x2550,
    DIVIDER = 0x2502,
    TEE_TO_RIGHT = 0x251C,
    TEE_TO_LEFT = 0x2524,
    TEE_DOWN = 0x252C,
    CORNER = 0x250C,
    CROSS = 0x253C,
};

/* A tab is the title of a pane that opens in the tile, and that `pane next` can reach. */
static bool has_tab(const struct console *console, size_t tile, const struct pane *pane)
{
    return arrangement_tile_of(console->form, pane) == tile && pane != console->tiles[tile].pane &&
           panes_is_in_turn(console->shell, pane);
}

/* With `margin` spaces for each. */
static int tabs_width(const struct console *console, size_t tile, struct area bar, int margin)
{
    int width = 0;
    for (size_t i = 0; panes_at(i); i++) {
        if (has_tab(console, tile, panes_at(i))) {
            width += area_text_width(bar, panes_at(i)->title) + margin;
        }
    }
    return width;
}

static int hint_width(struct area bar, const char *hint)
{
    return hint ? area_text_width(bar, hint) + 3 : 0;
}

/* At the right end, if it fits after `column`. */
static void draw_hint(struct area bar, int column, const char *hint)
{
    int left = bar.width - hint_width(bar, hint);
    if (hint && column <= left) {
        area_print(bar, 0, left, STYLE_FAINT, " %s ", hint);
    }
}

/* With a single tile, the pane in focus stands in its place among the tabs. Where they are many,
 * the hint becomes brief, and then one space must do between two tabs. */
static void draw_only_bar(const struct console *console, struct area bar)
{
    const struct pane *focus = console->pane;
    const char *brief = focus->brief_hint ? focus->brief_hint : focus->hint;
    int room = bar.width - 1 - (area_text_width(bar, focus->title) + 2);
    int loose = tabs_width(console, 0, bar, 2);
    bool is_tight = loose + hint_width(bar, brief) >= room;
    bool with_tabs =
        !is_tight || tabs_width(console, 0, bar, 1) + 2 + hint_width(bar, brief) < room;
    bool is_brief = with_tabs && loose + hint_width(bar, focus->hint) >= room;
    bool after_tab = false;
    int column = 1;
    area_repeat(bar, 0, 0, STYLE_FAINT, RULE, '-', bar.width);
    for (size_t i = 0; panes_at(i); i++) {
        if (panes_at(i) == focus) {
            column = area_print(bar, 0, column, STYLE_SELECTED, "[%s]", focus->title);
            after_tab = false;
        } else if (with_tabs && has_tab(console, 0, panes_at(i))) {
            column = area_print(bar, 0, column - (is_tight && after_tab), STYLE_FAINT, " %s ",
                                panes_at(i)->title);
            after_tab = true;
        }
    }
    draw_hint(bar, column, is_brief ? brief : focus->hint);
}

/* Among several tiles, the pane that is shown comes first, apart from the tabs. Brackets and a
 * double rule mark the focus, so that it is plain without colour. */
static void draw_bar(const struct console *console, size_t tile, struct area bar)
{
    enum { GAP = 3 };
    const struct pane *shown = console->tiles[tile].pane;
    const char *hint = NULL;
    int column = 1;
    if (shown && shown == console->pane) {
        area_repeat(bar, 0, 0, STYLE_ACCENT, DOUBLE_RULE, '=', bar.width);
        column = area_print(bar, 0, column, STYLE_SELECTED, "[%s]", shown->title);
        hint = console->long_answer ? "Esc goes back" : shown->hint;
        if (column + hint_width(bar, hint) > bar.width) {
            hint = shown->brief_hint;
        }
    } else {
        area_repeat(bar, 0, 0, STYLE_FAINT, RULE, '-', bar.width);
        if (shown) {
            column = area_print(bar, 0, column, STYLE_STRONG, " %s ", shown->title);
        }
        if (shown && shown == console->home && shown->takes_text && !console->pane->takes_text) {
            hint = "Esc returns here";
        }
    }
    if (column + GAP + tabs_width(console, tile, bar, 2) + hint_width(bar, hint) < bar.width) {
        column += GAP;
        for (size_t i = 0; panes_at(i); i++) {
            if (has_tab(console, tile, panes_at(i))) {
                column = area_print(bar, 0, column, STYLE_FAINT, " %s ", panes_at(i)->title);
            }
        }
    }
    draw_hint(bar, column, hint);
}

static bool bar_ends_at(const struct layout *layout, int row, int column)
{
    for (size_t i = 0; i < layout->tile_count; i++) {
        struct area bar = layout->tiles[i].title;
        if (bar.height > 0 && bar.top == row && bar.left + bar.width == column) {
            return true;
        }
    }
    return false;
}

static bool divider_ends_at(const struct layout *layout, int row, int column)
{
    for (size_t i = 0; i < layout->tile_count; i++) {
        struct area divider = layout->tiles[i].divider;
        if (divider.width > 0 && divider.left == column && divider.top + divider.height == row) {
            return true;
        }
    }
    return false;
}

static void draw_divider(const struct layout *layout, struct area divider)
{
    bool from_left = bar_ends_at(layout, divider.top, divider.left);
    if (divider_ends_at(layout, divider.top, divider.left)) {
        area_repeat(divider, 0, 0, STYLE_FAINT, from_left ? CROSS : TEE_TO_RIGHT, '+', 1);
    } else {
        area_repeat(divider, 0, 0, STYLE_FAINT, from_left ? TEE_DOWN : CORNER, '+', 1);
    }
    for (int row = 1; row < divider.height; row++) {
        if (bar_ends_at(layout, divider.top + row, divider.left)) {
            area_repeat(divider, row, 0, STYLE_FAINT, TEE_TO_LEFT, '+', 1);
        } else {
            area_repeat(divider, row, 0, STYLE_FAINT, DIVIDER, '|', 1);
        }
    }
}

void title_bars_draw(const struct console *console)
{
    const struct layout *layout = &console->layout;
    if (layout->tile_count == 1) {
        draw_only_bar(console, layout->tiles[0].title);
        return;
    }
    for (size_t i = 0; i < layout->tile_count; i++) {
        if (layout->tiles[i].title.height == 0) {
            continue;
        }
        draw_bar(console, i, layout->tiles[i].title);
        /* On a slow line it would cost a move of the cursor in every row. */
        if (!console_state_saves_bytes(console)) {
            draw_divider(layout, layout->tiles[i].divider);
        }
    }
}
