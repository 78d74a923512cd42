/* The list of memories, and the progress of a backup or a restore. */
#ifndef UI_PANE_PANE_MEMORIES_H
#define UI_PANE_PANE_MEMORIES_H

#include "ui/pane/pane.h"

extern const struct feature memory_pane_feature;
extern const struct pane memories_pane;

#endif
