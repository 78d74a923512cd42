#include "station/sweep/readings.h"

#include <stdlib.h>
#include <string.h>

void readings_begin(struct sweep *sweep, const struct sweep_plan *plan)
{
    size_t count = plan->grid.count;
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
}

void readings_record(struct sweep *sweep, int64_t level)
{
    sweep->levels[sweep->at] = (int16_t)clamp_i64(level, 0, INT16_MAX);
    sweep->done++;
    sweep->revision++;
}

void readings_close_pass(struct sweep *sweep)
{
    memcpy(sweep_history_row(sweep, sweep->passes++), sweep->levels,
           sweep->plan.grid.count * sizeof *sweep->levels);
    sweep->done = 0;
}

void readings_free(struct sweep *sweep)
{
    free(sweep->levels);
    free(sweep->history);
    sweep->levels = sweep->history = NULL;
}
