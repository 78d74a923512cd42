/* What the meters show: the latest readings, with peaks held and a short history. */
#ifndef UI_PANEL_METER_HISTORY_H
#define UI_PANEL_METER_HISTORY_H

#include "station/station.h"

#define METER_HISTORY_LENGTH 48

struct peak {
    int64_t value;
    int64_t until_us;
};

struct meter_history {
    int64_t values[CTL_COUNT]; /* only the meters are filled in */
    bool known[CTL_COUNT];
    int64_t signal_figure; /* figures change less often than bars, so that they can be read */
    int64_t dsp_figure;
    int64_t figures_end_us;
    struct peak signal_peak;
    struct peak forward_peak;
    int64_t last_swr;                      /* held between CW elements */
    int16_t history[METER_HISTORY_LENGTH]; /* the strongest signal of each period, newest last */
    int16_t strongest;
    int64_t period_end_us;
};

/* Returns whether anything to be shown has changed. */
bool meter_history_take(struct meter_history *readings, const struct station *station,
                        int64_t now_us);

/* When to take them again, even if no reading has changed: a far station sends only changes. */
int64_t meter_history_due_us(const struct meter_history *readings, const struct station *station);

#endif
