/* The calls of the band map, written over the peaks of a sweep. */
#ifndef UI_PANE_PEAK_LABELS_H
#define UI_PANE_PEAK_LABELS_H

#include "spots/spot_worth.h"
#include "ui/pane/pane.h"
#include "ui/pane/plot.h"
#include "ui/pane/refresh_pace.h"

#define PEAK_LABEL_LIMIT 32

struct peak_label {
    size_t index; /* in the sweep */
    int16_t level;
    struct call_sign call;
    enum spot_worth worth;
};

/* Those of the strongest peaks, the strongest first. All zeros has none. */
struct peak_labels {
    struct peak_label list[PEAK_LABEL_LIMIT];
    size_t count;
    struct refresh_pace pace;
    uint64_t own_changes;
};

/* `peaks` is as sweep_mark gives it. */
void peak_labels_update(struct peak_labels *labels, const struct pane_call *call,
                        const bool *peaks);

/* Into the area of the bars, once they are drawn. A label that finds no room is left out. */
void peak_labels_draw(const struct peak_labels *labels, const struct plot *plot,
                      const int16_t *levels, struct area area);

/* Empty if that point has no label. */
const char *peak_labels_call_at(const struct peak_labels *labels, size_t index);

#endif
