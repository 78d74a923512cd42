#include "station/sweep/sweeper.h"

#include "station/internal.h"
#include "station/sweep/dial_stepper.h"
#include "station/sweep/readings.h"
#include "station/sweep/scope.h"
#include "station/sweep/swr.h"
#include "station/transmit/transmit.h"

static void end(struct station *station, enum stepper_result result)
{
    struct sweep *sweep = &station->state.sweep;
    const struct transmit *tx = &station->state.tx;
    if (station->swr.tx_serial != 0 && station->swr.tx_serial == tx->serial &&
        tx->phase != PHASE_IDLE) {
        transmit_release(station);
    }
    dial_stepper_end(&station->stepper, station, false);
    dial_stepper_tell_end(&station->stepper, result, &sweep->stepper);
    sweep->revision++;
}

bool sweeper_start(struct station *station, int console, const struct sweep_plan *plan,
                   struct error *error)
{
    struct sweep *sweep = &station->state.sweep;
    if (!tuning_may_step(station, error)) {
        return false;
    }
    readings_begin(sweep, plan);
    sweep->stepper = (struct stepper_status){.console = console, .running = true};
    station->scope = (struct scope){0};
    station->swr = (struct swr_sweep){0};
    dial_stepper_begin(&station->stepper, station, plan->settle_us);
    bool begun = plan->kind == &sweep_swr ? swr_begin(sweep, station) : scope_begin(sweep, station);
    if (!begun) {
        *error = station->stepper.error;
        end(station, STEPPER_FAILED);
    }
    return begun;
}

void sweeper_stop(struct station *station)
{
    if (station->state.sweep.stepper.running) {
        end(station, STEPPER_STOPPED);
    }
}

static enum stepper_result step(struct sweep *sweep, struct station *station)
{
    if (dial_stepper_interrupted(&station->stepper, station)) {
        return STEPPER_STOPPED;
    }
    return sweep->plan.kind == &sweep_swr ? swr_step(sweep, station) : scope_step(sweep, station);
}

int64_t sweeper_tick(struct station *station)
{
    struct sweep *sweep = &station->state.sweep;
    if (!sweep->stepper.running) {
        return NEVER;
    }
    station->stepper.wake_us = NEVER;
    enum stepper_result result = step(sweep, station);
    if (result != STEPPER_BUSY) {
        end(station, result);
    }
    return station->stepper.wake_us;
}
