#include "ui/pane/panes.h"

#include "base/text.h"

static const struct pane *const panes[] = {
    &messages_pane, &settings_pane, &beacon_pane,   &memories_pane,
    &sweep_pane,    &contest_pane,  &keyboard_pane, &help_pane,
};

const struct pane *panes_at(size_t index)
{
    return index < COUNT_OF(panes) ? panes[index] : NULL;
}

const struct pane *panes_find(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(panes); i++) {
        if (text_equal(panes[i]->name, name)) {
            return panes[i];
        }
    }
    return NULL;
}

bool panes_is_offered(const struct station *station, const struct pane *pane)
{
    return !pane->offered || pane->offered(station);
}

const struct pane *panes_next(const struct station *station, const struct pane *from, int direction)
{
    size_t at = 0;
    while (at + 1 < COUNT_OF(panes) && panes[at] != from) {
        at++;
    }
    do {
        at = (at + (direction > 0 ? 1 : COUNT_OF(panes) - 1)) % COUNT_OF(panes);
    } while (!panes_is_offered(station, panes[at]) || panes[at]->sends_keys);
    return panes[at];
}

void panes_register(struct shell *shell)
{
    for (size_t i = 0; i < COUNT_OF(panes); i++) {
        const struct pane *pane = panes[i];
        if (pane->feature && !table_context(&shell->table, pane->feature)) {
            table_add(shell, pane->feature);
        }
        keymap_add_context(pane->name);
        for (const char *const *name = pane->subcontexts; name && *name; name++) {
            keymap_add_context(*name);
        }
    }
}

static bool has_tab(const struct station *station, const struct pane *pane,
                    const struct pane *front)
{
    return pane == front || (panes_is_offered(station, pane) && !pane->sends_keys);
}

void panes_draw_bar(const struct station *station, const struct pane *front, struct area area)
{
    int hint_width = front->hint ? area_text_width(area, front->hint) + 3 : 0;
    int tabs_width = 1;
    for (size_t i = 0; i < COUNT_OF(panes); i++) {
        tabs_width +=
            has_tab(station, panes[i], front) ? area_text_width(area, panes[i]->title) + 2 : 0;
    }
    bool all = tabs_width + hint_width < area.width;
    int column = area_repeat(area, 0, 0, STYLE_FAINT, 0x2500, '-', 1);
    for (size_t i = 0; i < COUNT_OF(panes); i++) {
        if (panes[i] == front) {
            column = area_print(area, 0, column, STYLE_SELECTED, "[%s]", front->title);
        } else if (all && has_tab(station, panes[i], front)) {
            column = area_print(area, 0, column, STYLE_FAINT, " %s ", panes[i]->title);
        }
    }
    area_repeat(area, 0, column, STYLE_FAINT, 0x2500, '-', area.width - column);
    if (front->hint && column + hint_width <= area.width) {
        area_print(area, 0, area.width - hint_width, STYLE_FAINT, " %s ", front->hint);
    }
}
