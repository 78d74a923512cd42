#include "ui/tiles.h"

static bool is_idle(const struct console *console, const struct pane *pane)
{
    struct pane_view view = console_state_view(console, pane);
    return pane->is_idle && pane->is_idle(&view);
}

const struct arrangement *tiles_arrangement(const struct console *console)
{
    if (console->arrangement) {
        return console->arrangement;
    }
    for (size_t i = 0; arrangement_at(i); i++) {
        const struct pane *pane = arrangement_at(i)->made_for;
        if (pane && !is_idle(console, pane)) {
            return arrangement_at(i);
        }
    }
    return arrangement_at(0);
}

/* Whether the pane may be in view without the focus, and has something to show there. */
static bool is_worth_showing(const struct console *console, const struct pane *pane)
{
    return panes_is_in_turn(console->shell, pane) &&
           (pane == console->home || !is_idle(console, pane));
}

static bool serves_focus(const struct console *console, const struct pane *pane)
{
    return pane->serves == console_state_typed_pane(console) && is_worth_showing(console, pane);
}

/* A pane that was only visited gives its tile back to one that serves the focus. */
static bool gives_way(const struct console *console, size_t tile, const struct pane *pane)
{
    return !pane->keeps_tile && !pane->serves && pane != console->home &&
           serves_focus(console, console->form->tiles[tile].panes[0]);
}

static const struct pane *last_in_focus(const struct console *console, size_t tile)
{
    const struct pane *found = NULL;
    uint64_t latest = 0;
    for (size_t i = 0; panes_at(i); i++) {
        const struct pane *pane = panes_at(i);
        if (console->focus_serials[i] > latest &&
            arrangement_tile_of(console->form, pane) == tile && is_worth_showing(console, pane) &&
            !gives_way(console, tile, pane)) {
            found = pane;
            latest = console->focus_serials[i];
        }
    }
    return found;
}

static const struct pane *first_named(const struct console *console, const struct tile_plan *plan)
{
    const struct pane *first_offered = NULL;
    for (const struct pane *const *pane = plan->panes; *pane; pane++) {
        if (is_worth_showing(console, *pane)) {
            return *pane;
        }
        if (!first_offered && panes_is_in_turn(console->shell, *pane)) {
            first_offered = *pane;
        }
    }
    return first_offered;
}

static const struct pane *pane_for(const struct console *console, size_t tile)
{
    if (arrangement_tile_of(console->form, console->pane) == tile) {
        return console->pane;
    }
    const struct pane *pane = last_in_focus(console, tile);
    /* A slow line spends no time on a pane that the operator has not asked for. */
    if (pane || console_state_saves_bytes(console)) {
        return pane;
    }
    return first_named(console, &console->form->tiles[tile]);
}

void tiles_choose(struct console *console)
{
    for (size_t i = 0; i < console->layout.tile_count; i++) {
        console->tiles[i].pane = pane_for(console, i);
    }
}

static bool is_in_view(const struct console *console, size_t tile)
{
    return console->tiles[tile].pane && console->layout.tiles[tile].body.height > 0;
}

static uint64_t revision_of(const struct console *console, const struct pane *pane)
{
    struct pane_view view = console_state_view(console, pane);
    return pane->revision ? pane->revision(&view) : 0;
}

static bool has_changed(const struct console *console, size_t tile)
{
    const struct shown_tile *shown = &console->tiles[tile];
    return is_in_view(console, tile) && revision_of(console, shown->pane) != shown->revision;
}

bool tiles_changed(const struct console *console)
{
    for (size_t i = 0; i < console->layout.tile_count; i++) {
        if (has_changed(console, i)) {
            return true;
        }
    }
    return false;
}

static void paint(struct console *console, size_t tile, int64_t now_us)
{
    const struct pane *pane = console->tiles[tile].pane;
    struct area body = console->layout.tiles[tile].body;
    struct pane_call call = console_state_call(console, pane, now_us);
    if (pane->update) {
        pane->update(&call, body);
    }
    area_clear(body);
    pane->draw(&call.view, body);
    if (call.view.has_cursor) {
        area_mark_echo(body);
    }
    console->tiles[tile].revision = revision_of(console, pane);
}

void tiles_paint_all(struct console *console, int64_t now_us)
{
    for (size_t i = 0; i < console->layout.tile_count; i++) {
        if (is_in_view(console, i)) {
            paint(console, i, now_us);
        }
    }
}

void tiles_paint_changed(struct console *console, int64_t now_us)
{
    for (size_t i = 0; i < console->layout.tile_count; i++) {
        if (has_changed(console, i)) {
            paint(console, i, now_us);
        }
    }
}
