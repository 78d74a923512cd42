/* The line of keys at the bottom, drawn from the live keymap. */
#ifndef UI_PANEL_LEGEND_H
#define UI_PANEL_LEGEND_H

#include "ui/pane/pane.h"

void legend_draw(const struct shell *shell, const struct contexts *contexts, struct area area);

#endif
