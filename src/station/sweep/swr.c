#include "station/sweep/swr.h"

#include "station/internal.h"
#include "station/state/sweep_layout.h"
#include "station/state/sweeps.h"
#include "station/sweep/dial_stepper.h"
#include "station/sweep/readings.h"
#include "station/transmit/transmit.h"
#include "station/transmit/tx_gate.h"
#include "station/transmit/tx_rules.h"
#include "station/values.h"

#define BRIDGE_SETTLE_US (30 * US_PER_MS)
#define READING_PATIENCE_US (1500 * US_PER_MS)

static bool visit(struct sweep *sweep, struct station *station)
{
    station->swr.carrier = CARRIER_TUNING;
    return dial_stepper_tune(&station->stepper, station, grid_hz(&sweep->plan.grid, sweep->at));
}

bool swr_begin(struct sweep *sweep, struct station *station)
{
    struct dial_stepper *stepper = &station->stepper;
    const struct grid *grid = &sweep->plan.grid;
    int64_t hz = tuning_freq(station);
    bool near = hz >= grid->low_hz - grid->step_hz && hz <= grid_hz(grid, grid->count);
    sweep->at = station->swr.first_at = near ? grid_nearest(grid, hz) : grid->count / 2;
    return dial_stepper_borrow(stepper, station, CTL_VOLUME, 0) &&
           dial_stepper_borrow(stepper, station, CTL_SPLIT, 0) &&
           dial_stepper_borrow(stepper, station, CTL_XIT, 0) &&
           dial_stepper_borrow(stepper, station, CTL_POWER, controls_of(station, CTL_POWER).min) &&
           dial_stepper_borrow(stepper, station, tuning_mode_control(station),
                               tx_rules_carrier_mode(station)) &&
           visit(sweep, station);
}

static enum stepper_result key(struct station *station)
{
    struct dial_stepper *stepper = &station->stepper;
    const int64_t *values = station->state.values.now;
    bool moved = tuning_in_split(station, values) ||
                 (controls_has(station, CTL_XIT) && values[CTL_XIT]) ||
                 ((controls_of(station, CTL_POWER).can & CAN_SET) &&
                  values[CTL_POWER] > controls_of(station, CTL_POWER).min);
    if (moved || transmit_active(station)) {
        return STEPPER_STOPPED; /* The operator has taken over. */
    }
    if (!transmit_all_settled(station)) {
        return STEPPER_BUSY;
    }
    struct tx_request carrier = sweep_layout_carrier;
    carrier.owner.console = station->state.sweep.stepper.console;
    if (!tx_gate_start(station, &carrier, &stepper->error)) {
        return STEPPER_FAILED;
    }
    station->swr.tx_serial = station->state.tx.serial;
    station->swr.carrier = CARRIER_KEYING;
    return STEPPER_BUSY;
}

static enum stepper_result no_reading(struct station *station)
{
    error_set(&station->stepper.error, FAIL_REFUSED,
              "The %s gave no SWR reading on %s kHz. Check that it puts out power there.",
              station_title(station), number_brief(tuning_freq(station), 3).text);
    return STEPPER_FAILED;
}

static enum stepper_result measure(struct sweep *sweep, struct station *station)
{
    struct dial_stepper *stepper = &station->stepper;
    if (station->state.tx.phase == PHASE_IDLE ||
        station->state.tx.serial != station->swr.tx_serial) {
        return no_reading(station);
    }
    if (station->state.tx.phase != PHASE_ON) {
        return STEPPER_BUSY;
    }
    if (station->swr.carrier == CARRIER_KEYING) {
        station->swr.carrier = CARRIER_ON;
        stepper->read_from_us = station->state.now_us +
                                (stepper->settle_us < 0 ? BRIDGE_SETTLE_US : stepper->settle_us);
    }
    if (station->state.now_us < stepper->read_from_us) {
        stepper->wake_us = stepper->read_from_us;
        return STEPPER_BUSY;
    }
    enum async_status reading =
        values_read(station, CTL_SWR, stepper->read_from_us, &stepper->error);
    if (reading != ASYNC_DONE) {
        return reading == ASYNC_WAIT ? STEPPER_BUSY : STEPPER_FAILED;
    }
    if (station->state.values.now[CTL_SWR] == 0) {
        stepper->wake_us = stepper->read_from_us = station->state.now_us + BRIDGE_SETTLE_US;
        bool late = station->state.now_us > station->tx.keyed_us + READING_PATIENCE_US;
        return late ? no_reading(station) : STEPPER_BUSY;
    }
    readings_record(sweep, station->state.values.now[CTL_SWR]);
    transmit_release(station);
    station->swr.carrier = CARRIER_ENDING;
    return STEPPER_BUSY;
}

/* Goes to the next point, or returns false if there is none. */
static bool advance(struct sweep *sweep, const struct station *station, bool over_limit)
{
    bool rising = sweep->at >= station->swr.first_at;
    if (rising && !over_limit && sweep->at + 1 < sweep->plan.grid.count) {
        sweep->at++;
        return true;
    }
    size_t from = rising ? station->swr.first_at : sweep->at;
    if (from == 0 || (over_limit && sweep->at == from)) {
        return false;
    }
    sweep->at = from - 1;
    return true;
}

static enum stepper_result move_on(struct sweep *sweep, struct station *station)
{
    struct error *error = &station->stepper.error;
    int64_t swr = sweep->levels[sweep->at];
    if (station->state.tx.serial != station->swr.tx_serial) {
        return STEPPER_STOPPED;
    }
    if (transmit_busy(station) || !transmit_all_settled(station)) {
        return STEPPER_BUSY;
    }
    bool over_limit = swr > station->state.options.swr_limit;
    if (over_limit) {
        error_set(error, FAIL_REFUSED,
                  "SWR %s on %s kHz is over the limit of %s, so the sweep went no further. Check "
                  "the antenna, or tune nearer its resonance and sweep again.",
                  number_brief(swr, 2).text,
                  number_brief(grid_hz(&sweep->plan.grid, sweep->at), 3).text,
                  number_brief(station->state.options.swr_limit, 2).text);
    }
    if (advance(sweep, station, over_limit)) {
        return visit(sweep, station) ? STEPPER_BUSY : STEPPER_FAILED;
    }
    return error->kind == FAIL_NONE ? STEPPER_DONE : STEPPER_FAILED;
}

enum stepper_result swr_step(struct sweep *sweep, struct station *station)
{
    if (station->swr.carrier == CARRIER_TUNING) {
        return key(station);
    }
    return station->swr.carrier == CARRIER_ENDING ? move_on(sweep, station)
                                                  : measure(sweep, station);
}
