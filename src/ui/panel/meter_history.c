#include "ui/panel/meter_history.h"

#include <string.h>

#define HOLD_US (1500 * US_PER_MS)
#define PERIOD_US (500 * US_PER_MS)
#define FIGURE_US (330 * US_PER_MS)

static bool hold(struct peak *peak, int64_t value, int64_t now_us)
{
    int64_t before = peak->value;
    if (value >= peak->value || now_us >= peak->until_us) {
        *peak = (struct peak){value, now_us + HOLD_US};
    }
    return peak->value != before;
}

static bool record(struct meter_history *readings, int64_t now_us)
{
    readings->strongest =
        (int16_t)clamp_i64(readings->values[CTL_SMETER], readings->strongest, INT16_MAX);
    if (now_us < readings->period_end_us) {
        return false;
    }
    memmove(readings->history, readings->history + 1,
            sizeof readings->history - sizeof readings->strongest);
    readings->history[METER_HISTORY_LENGTH - 1] = readings->strongest;
    readings->strongest = 0;
    readings->period_end_us = now_us + PERIOD_US;
    return true;
}

static bool figures_lag(const struct meter_history *readings)
{
    return readings->signal_figure != readings->values[CTL_SMETER] ||
           readings->dsp_figure != readings->values[CTL_DSP_LEVEL];
}

static bool renew_figures(struct meter_history *readings, int64_t now_us)
{
    if (now_us < readings->figures_end_us &&
        (readings->signal_figure > 0) == (readings->values[CTL_SMETER] > 0)) {
        return false;
    }
    bool changed = figures_lag(readings);
    readings->signal_figure = readings->values[CTL_SMETER];
    readings->dsp_figure = readings->values[CTL_DSP_LEVEL];
    readings->figures_end_us = now_us + FIGURE_US;
    return changed;
}

bool meter_history_take(struct meter_history *readings, const struct station *station,
                        int64_t now_us)
{
    bool on_air = transmit_on_air(station);
    bool changed = false;
    for (enum control control = 0; control < CTL_COUNT; control++) {
        if (control_table[control].group != GROUP_METER) {
            continue;
        }
        bool applies = !control_is(control, on_air ? TRAIT_RECEIVE_METER : TRAIT_TRANSMIT_METER);
        const struct slot *slot = &station_state(station)->values.slots[control];
        bool known = applies && slot->known && !slot->unreadable;
        int64_t value = known ? station_value(station, control) : 0;
        bool has_bar = control != CTL_DSP_LEVEL && control != CTL_AGC_LEVEL;
        changed |=
            (has_bar && value != readings->values[control]) || known != readings->known[control];
        readings->values[control] = value;
        readings->known[control] = known;
    }
    if (readings->values[CTL_SWR] > 0 || !readings->known[CTL_SWR]) {
        readings->last_swr = readings->values[CTL_SWR];
    }
    changed |= renew_figures(readings, now_us);
    changed |= hold(&readings->signal_peak, readings->values[CTL_SMETER], now_us);
    changed |= hold(&readings->forward_peak, readings->values[CTL_FORWARD], now_us);
    return (link_ready(station) && record(readings, now_us)) || changed;
}

int64_t meter_history_due_us(const struct meter_history *readings, const struct station *station)
{
    return min_i64(link_ready(station) ? readings->period_end_us : NEVER,
                   figures_lag(readings) ? readings->figures_end_us : NEVER);
}
