/* The bar above each tile, which names its panes and marks the focus, and the lines between tiles.
 */
#ifndef UI_TITLE_BARS_H
#define UI_TITLE_BARS_H

#include "ui/console_state.h"

void title_bars_draw(const struct console *console);

#endif
