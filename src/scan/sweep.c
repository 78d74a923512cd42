#include "scan/sweep.h"

#include <string.h>

/* A peak stands this far, in hundredths of an S-unit, above what is on either side of it. */
enum { PROMINENCE = 100 };

/* The middle of a voice signal, from its suppressed carrier. */
enum { VOICE_MIDDLE_HZ = 1500 };

const int16_t *sweep_pass(const struct sweep *sweep, int64_t pass)
{
    bool kept = pass >= 0 && pass < sweep->passes && pass >= sweep->passes - SWEEP_HISTORY;
    return kept ? sweep_history_row(sweep, pass) : NULL;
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
