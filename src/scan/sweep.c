#include "scan/sweep.h"

#include <stdlib.h>
#include <string.h>

/* A peak stands this far, in hundredths of an S-unit, above what is on either side of it. */
enum { PROMINENCE = 100 };

/* The middle of a voice signal, from its suppressed carrier. */
enum { VOICE_MIDDLE_HZ = 1500 };

int64_t sweep_round_step(int64_t span_hz, int64_t steps)
{
    static const int64_t quarters[] = {4, 8, 10, 20};
    for (int64_t decade = 100;; decade *= 10) {
        for (size_t i = 0; i < COUNT_OF(quarters); i++) {
            if (decade * quarters[i] / 4 * steps >= span_hz) {
                return decade * quarters[i] / 4;
            }
        }
    }
}

bool sweep_fill_grid(const struct sweep_kind *kind, struct freq_range range, int64_t step_hz,
                     struct grid *grid, struct error *error)
{
    int64_t span_hz = range.high_hz - range.low_hz;
    *grid = (struct grid){range.low_hz, step_hz, (size_t)(span_hz / step_hz) + 1};
    return grid->count <= kind->most_points ||
           FAIL(error, FAIL_INVALID,
                "Steps of %s Hz make %zu points, and the limit is %zu. Give a step of %sk or more.",
                number_text(step_hz, 0).text, grid->count, kind->most_points,
                number_brief(sweep_round_step(span_hz, (int64_t)kind->most_points - 1), 3).text);
}

void sweep_free(struct sweep *sweep)
{
    free(sweep->levels);
    free(sweep->history);
    sweep->levels = sweep->history = NULL;
}

bool sweep_start(struct sweep *sweep, struct station *station, const struct sweep_plan *plan)
{
    size_t count = plan->grid.count;
    if (!tuning_may_step(station, &sweep->stepper.error)) {
        return false;
    }
    *sweep = (struct sweep){
        .plan = *plan,
        .levels = must_resize(sweep->levels, count, sizeof(int16_t)),
        .history = must_resize(sweep->history, count * SWEEP_HISTORY, sizeof(int16_t)),
        .revision = sweep->revision + 1,
        .serial = sweep->serial + 1,
    };
    for (size_t i = 0; i < count; i++) {
        sweep->levels[i] = SWEEP_UNREAD;
    }
    dial_stepper_begin(&sweep->stepper, station, plan->settle_us);
    if (!plan->kind->begin(sweep, station)) {
        sweep_stop(sweep, station);
    }
    return sweep->stepper.running;
}

void sweep_stop(struct sweep *sweep, struct station *station)
{
    if (!sweep->stepper.running) {
        return;
    }
    if (sweep->tx_serial && sweep->tx_serial == station_state(station)->tx.serial &&
        station_state(station)->tx.phase != PHASE_IDLE) {
        transmit_release(station);
    }
    dial_stepper_end(&sweep->stepper, station, false);
    sweep->revision++;
}

enum dial_stepper_event sweep_step(struct sweep *sweep, struct station *station)
{
    struct dial_stepper *stepper = &sweep->stepper;
    stepper->wake_us = NEVER;
    enum dial_stepper_event event = !stepper->running || dial_stepper_interrupted(stepper, station)
                                        ? STEPPER_STOPPED
                                        : sweep->plan.kind->step(sweep, station);
    if (event > STEPPER_NEWS) {
        sweep_stop(sweep, station);
    }
    return event;
}

void sweep_record(struct sweep *sweep, int64_t level)
{
    sweep->levels[sweep->at] = (int16_t)clamp_i64(level, 0, INT16_MAX);
    sweep->done++;
    sweep->revision++;
}

static int16_t *history_row(const struct sweep *sweep, int64_t pass)
{
    return sweep->history + (size_t)(pass % SWEEP_HISTORY) * sweep->plan.grid.count;
}

void sweep_close_pass(struct sweep *sweep)
{
    memcpy(history_row(sweep, sweep->passes++), sweep->levels,
           sweep->plan.grid.count * sizeof *sweep->levels);
    sweep->done = 0;
}

const int16_t *sweep_pass(const struct sweep *sweep, int64_t pass)
{
    bool kept = pass >= 0 && pass < sweep->passes && pass >= sweep->passes - SWEEP_HISTORY;
    return kept ? history_row(sweep, pass) : NULL;
}

/* A coarse meter gives a flat top, or a flat bottom. */
static size_t middle_of_flat(const int16_t *levels, size_t count, size_t first)
{
    size_t last = first;
    while (last + 1 < count && levels[last + 1] == levels[first]) {
        last++;
    }
    return (first + last) / 2;
}

static size_t mark_lowest(const int16_t *levels, size_t count, bool *marks)
{
    size_t first = count;
    size_t last = count;
    for (size_t i = 0; i < count; i++) {
        if (levels[i] != SWEEP_UNREAD && (first == count || levels[i] <= levels[first])) {
            first = first < count && levels[i] == levels[first] ? first : i;
            last = i;
        }
    }
    if (first == count) {
        return count;
    }
    size_t middle = (first + last) / 2;
    while (levels[middle] != levels[first]) {
        middle--;
    }
    marks[middle] = true;
    return middle;
}

/* At either end of the range, a peak needs to stand out on one side only. */
static size_t mark_peaks(const int16_t *levels, size_t count, bool *marks)
{
    size_t best = count;
    size_t top = 0;
    size_t bottom = 0;
    bool risen = false;
    bool seeking_top = true;
    for (size_t i = 0; i <= count; i++) {
        bool ended = i == count || levels[i] == SWEEP_UNREAD;
        if (seeking_top && (ended ? risen : levels[i] <= levels[top] - PROMINENCE)) {
            size_t peak = middle_of_flat(levels, count, top);
            marks[peak] = true;
            best = best == count || levels[peak] > levels[best] ? peak : best;
            seeking_top = false;
            bottom = i;
        }
        if (ended) {
            break;
        }
        bottom = levels[i] < levels[bottom] ? i : bottom;
        risen = levels[i] >= levels[bottom] + PROMINENCE || (risen && seeking_top);
        top = (seeking_top ? levels[i] > levels[top] : risen) ? i : top;
        seeking_top |= risen;
    }
    return best;
}

size_t sweep_mark(const struct sweep *sweep, bool *marks)
{
    size_t count = sweep->plan.grid.count;
    memset(marks, 0, count * sizeof *marks);
    return (sweep->plan.kind == &sweep_swr ? mark_lowest : mark_peaks)(sweep->levels, count, marks);
}

int64_t sweep_dial_hz(const struct sweep *sweep, size_t index)
{
    const struct grid *grid = &sweep->plan.grid;
    const int16_t *at = sweep->levels + index;
    int64_t hz = grid_hz(grid, index);
    if (sweep->plan.kind == &sweep_swr) {
        return hz;
    }
    /* A parabola through a peak and its neighbours finds the signal between the steps. */
    if (index > 0 && index + 1 < grid->count && at[1] != SWEEP_UNREAD && at[0] >= at[-1] &&
        at[0] >= at[1] && 2 * at[0] - at[-1] - at[1] >= PROMINENCE) {
        int64_t between_hz = grid->step_hz * (at[1] - at[-1]) / (2 * (2 * at[0] - at[-1] - at[1]));
        hz += divide_rounded(between_hz, 100) * 100;
    }
    return hz - sweep->voice_side * VOICE_MIDDLE_HZ;
}
