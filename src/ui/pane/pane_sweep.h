/* The band scope with its waterfall, and the SWR curve. */
#ifndef UI_PANE_PANE_SWEEP_H
#define UI_PANE_PANE_SWEEP_H

#include "ui/pane/pane.h"

extern const struct feature sweep_pane_feature;
extern const struct pane sweep_pane;

#endif
