/* The line of keys at the bottom, drawn from the live keymap. */
#ifndef UI_PANEL_LEGEND_H
#define UI_PANEL_LEGEND_H

#include "ui/pane/pane.h"

/* The keymap contexts that apply now, the first winning; NULL-ended. */
struct contexts {
    const char *names[5];
};

const struct binding *legend_lookup(const struct keymap *keymap, const struct contexts *contexts,
                                    const char *key);

void legend_draw(const struct shell *shell, const struct contexts *contexts, struct area area);

#endif
