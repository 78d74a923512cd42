/* The list of panes. */
#ifndef UI_PANE_PANES_H
#define UI_PANE_PANES_H

#include "ui/pane/pane.h"

#define PANES_LIMIT 16

extern const struct pane messages_pane;
extern const struct pane settings_pane;
extern const struct pane beacon_pane;
extern const struct pane memories_pane;
extern const struct pane sweep_pane;
extern const struct pane contest_pane;
extern const struct pane multipliers_pane;
extern const struct pane score_pane;
extern const struct pane map_pane;
extern const struct pane keyboard_pane;
extern const struct pane help_pane;

/* In the order of the title bar. Returns NULL past the last. */
const struct pane *panes_at(size_t index);
size_t panes_index(const struct pane *pane);
const struct pane *panes_find(const char *name);
bool panes_is_offered(const struct station *station, const struct pane *pane);

/* Whether it has a tab, and `pane next` reaches it. */
bool panes_is_in_turn(const struct shell *shell, const struct pane *pane);

/* The next of those, to the right (1) or left (-1), going round. */
const struct pane *panes_next(const struct shell *shell, const struct pane *from, int direction);

/* Adds each pane's feature to the command table, and its contexts to those of keymaps. */
void panes_register(struct shell *shell);

#endif
