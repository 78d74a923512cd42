#include "ui/pane/panes.h"

#include "base/text.h"
#include "ui/pane/pane_contest.h"
#include "ui/pane/shown_score.h"

static const struct pane *const panes[] = {
    &messages_pane,    &settings_pane, &beacon_pane, &memories_pane, &sweep_pane, &contest_pane,
    &multipliers_pane, &score_pane,    &map_pane,    &keyboard_pane, &help_pane,
};

_Static_assert(COUNT_OF(panes) <= PANES_LIMIT, "raise PANES_LIMIT");

const struct pane *panes_at(size_t index)
{
    return index < COUNT_OF(panes) ? panes[index] : NULL;
}

size_t panes_index(const struct pane *pane)
{
    size_t index = 0;
    while (index + 1 < COUNT_OF(panes) && panes[index] != pane) {
        index++;
    }
    return index;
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

bool panes_is_in_turn(const struct shell *shell, const struct pane *pane)
{
    return panes_is_offered(shell->station, pane) && !pane->sends_keys &&
           (!pane->applies || pane->applies(shell));
}

const struct pane *panes_next(const struct shell *shell, const struct pane *from, int direction)
{
    size_t at = panes_index(from);
    do {
        at = (at + (direction > 0 ? 1 : COUNT_OF(panes) - 1)) % COUNT_OF(panes);
    } while (!panes_is_in_turn(shell, panes[at]));
    return panes[at];
}

void panes_register(struct shell *shell)
{
    table_add(shell, &shown_score_feature);
    table_add(shell, &contest_spots_feature);
    for (size_t i = 0; i < COUNT_OF(panes); i++) {
        const struct pane *pane = panes[i];
        if (pane->feature && !table_context(&shell->table, pane->feature)) {
            table_add(shell, pane->feature);
        }
        keymap_add_context(pane->name);
        if (pane->last_context) {
            keymap_add_context(pane->last_context);
        }
        for (const char *const *name = pane->subcontexts; name && *name; name++) {
            keymap_add_context(*name);
        }
    }
}
