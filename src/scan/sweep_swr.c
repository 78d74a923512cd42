/* The SWR sweep: a short carrier at each point, so that nothing is retuned while keyed. It works
 * up from the dial and then down from it, and goes no further where the SWR passes the limit; a
 * narrow antenna is thus measured without being driven where it does not match. */
#include "scan/sweep.h"
#include "station/transmit/emission.h"
#include "station/transmit/tx_rules.h"

enum { USUAL_STEPS = 36, MOST_POINTS = 201 };

/* A keyed carrier has some width of its own. */
enum { EDGE_MARGIN_HZ = 50 };

#define CARRIER_US (4 * US_PER_S)
#define BRIDGE_SETTLE_US (30 * US_PER_MS)
#define READING_PATIENCE_US (1500 * US_PER_MS)

static const struct tx_request carrier = {
    .kind = TX_TUNE, .duration_us = CARRIER_US, .lowest_power = true};

bool sweep_swr_possible(const struct station *station)
{
    return controls_has(station, CTL_SWR) && tx_rules_carrier_mode(station) != MODE_UNKNOWN;
}

bool sweep_swr_allowed(const struct station *station, struct error *error)
{
    return controls_require(station, CTL_SWR, error) &&
           tx_rules_allow_request(station, &carrier, error) && tuning_may_step(station, error);
}

/* Whether a carrier there is wholly inside a band. 'band-guard off' does not lift this. */
static bool is_inside(const struct station *station, int64_t hz)
{
    struct station strict = *station;
    strict.state.options.band_guard = true;
    int64_t *values = strict.state.values.now;
    values[CTL_SPLIT] = values[CTL_XIT] = 0;
    values[tuning_mode_control(station)] = tx_rules_carrier_mode(station);
    bool inside = true;
    for (int side = -1; side <= 1; side += 2) {
        struct error ignored;
        values[tuning_freq_control(station)] = hz + side * EDGE_MARGIN_HZ;
        inside &= emission_check(&strict, values, &ignored);
    }
    return inside;
}

static bool lay_out(const struct station *station, struct freq_range range, int64_t step_hz,
                    struct grid *grid, struct error *error)
{
    struct short_text low = number_brief(range.low_hz, 3);
    struct short_text high = number_brief(range.high_hz, 3);
    if (!band_allows(station->state.options.region, range)) {
        return FAIL(error, FAIL_REFUSED,
                    "%s to %s kHz is not inside one amateur band of this region. Name a band, as "
                    "in 'sweep swr 20m'.",
                    low.text, high.text);
    }
    step_hz = step_hz ? step_hz : sweep_round_step(range.high_hz - range.low_hz, USUAL_STEPS);
    if (!sweep_fill_grid(&sweep_swr, range, step_hz, grid, error)) {
        return false;
    }
    while (grid->count > 0 && !is_inside(station, grid->low_hz)) {
        grid->low_hz += step_hz;
        grid->count--;
    }
    while (grid->count > 0 && !is_inside(station, grid_hz(grid, grid->count - 1))) {
        grid->count--;
    }
    return grid->count > 0 ||
           FAIL(error, FAIL_REFUSED,
                "The %s's carrier, in %s, would not stay inside the band at any step from %s to "
                "%s kHz. Choose another range.",
                station_title(station), control_mode_name(tx_rules_carrier_mode(station)), low.text,
                high.text);
}

static bool visit(struct sweep *sweep, struct station *station)
{
    sweep->carrier = CARRIER_TUNING;
    return dial_stepper_tune(&sweep->stepper, station, grid_hz(&sweep->plan.grid, sweep->at));
}

static bool begin(struct sweep *sweep, struct station *station)
{
    struct dial_stepper *stepper = &sweep->stepper;
    const struct grid *grid = &sweep->plan.grid;
    int64_t hz = tuning_freq(station);
    bool near = hz >= grid->low_hz - grid->step_hz && hz <= grid_hz(grid, grid->count);
    sweep->at = sweep->first_at = near ? dial_stepper_nearest(grid, hz) : grid->count / 2;
    return dial_stepper_borrow(stepper, station, CTL_VOLUME, 0) &&
           dial_stepper_borrow(stepper, station, CTL_SPLIT, 0) &&
           dial_stepper_borrow(stepper, station, CTL_XIT, 0) &&
           dial_stepper_borrow(stepper, station, CTL_POWER, controls_of(station, CTL_POWER).min) &&
           dial_stepper_borrow(stepper, station, tuning_mode_control(station),
                               tx_rules_carrier_mode(station)) &&
           visit(sweep, station);
}

static enum dial_stepper_event key(struct sweep *sweep, struct station *station)
{
    struct dial_stepper *stepper = &sweep->stepper;
    const int64_t *values = station->state.values.now;
    bool moved = (controls_has(station, CTL_SPLIT) && values[CTL_SPLIT]) ||
                 (controls_has(station, CTL_XIT) && values[CTL_XIT]) ||
                 ((controls_of(station, CTL_POWER).can & CAN_SET) &&
                  values[CTL_POWER] > controls_of(station, CTL_POWER).min);
    if (moved || transmit_active(station)) {
        return STEPPER_STOPPED; /* The operator has taken over. */
    }
    if (!station_settled(station)) {
        return STEPPER_BUSY;
    }
    if (!station_transmit(station, &carrier, &stepper->error)) {
        return STEPPER_FAILED;
    }
    sweep->tx_serial = station->state.tx.serial;
    sweep->carrier = CARRIER_KEYING;
    return STEPPER_BUSY;
}

static enum dial_stepper_event no_reading(struct sweep *sweep, const struct station *station)
{
    error_set(&sweep->stepper.error, FAIL_REFUSED,
              "The %s gave no SWR reading on %s kHz. Check that it puts out power there.",
              station_title(station), number_brief(tuning_freq(station), 3).text);
    return STEPPER_FAILED;
}

static enum dial_stepper_event measure(struct sweep *sweep, struct station *station)
{
    struct dial_stepper *stepper = &sweep->stepper;
    if (station->state.tx.phase == PHASE_IDLE || station->state.tx.serial != sweep->tx_serial) {
        return no_reading(sweep, station);
    }
    if (station->state.tx.phase != PHASE_ON) {
        return STEPPER_BUSY;
    }
    if (sweep->carrier == CARRIER_KEYING) {
        sweep->carrier = CARRIER_ON;
        stepper->read_from_us = station->state.now_us +
                                (stepper->settle_us < 0 ? BRIDGE_SETTLE_US : stepper->settle_us);
    }
    if (station->state.now_us < stepper->read_from_us) {
        stepper->wake_us = stepper->read_from_us;
        return STEPPER_BUSY;
    }
    enum async_status reading =
        station_ask(station, CTL_SWR, stepper->read_from_us, &stepper->error);
    if (reading != ASYNC_DONE) {
        return reading == ASYNC_WAIT ? STEPPER_BUSY : STEPPER_FAILED;
    }
    if (station->state.values.now[CTL_SWR] == 0) {
        stepper->wake_us = stepper->read_from_us = station->state.now_us + BRIDGE_SETTLE_US;
        bool late = station->state.now_us > station->tx.keyed_us + READING_PATIENCE_US;
        return late ? no_reading(sweep, station) : STEPPER_BUSY;
    }
    sweep_record(sweep, station->state.values.now[CTL_SWR]);
    transmit_release(station);
    sweep->carrier = CARRIER_ENDING;
    return STEPPER_BUSY;
}

/* Goes to the next point, or returns false if there is none. */
static bool advance(struct sweep *sweep, bool over_limit)
{
    bool rising = sweep->at >= sweep->first_at;
    if (rising && !over_limit && sweep->at + 1 < sweep->plan.grid.count) {
        sweep->at++;
        return true;
    }
    size_t from = rising ? sweep->first_at : sweep->at;
    if (from == 0 || (over_limit && sweep->at == from)) {
        return false;
    }
    sweep->at = from - 1;
    return true;
}

static enum dial_stepper_event move_on(struct sweep *sweep, struct station *station)
{
    struct error *error = &sweep->stepper.error;
    int64_t swr = sweep->levels[sweep->at];
    if (station->state.tx.serial != sweep->tx_serial) {
        return STEPPER_STOPPED;
    }
    if (transmit_busy(station) || !station_settled(station)) {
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
    if (advance(sweep, over_limit)) {
        return visit(sweep, station) ? STEPPER_BUSY : STEPPER_FAILED;
    }
    return error->kind == FAIL_NONE ? STEPPER_DONE : STEPPER_FAILED;
}

static enum dial_stepper_event step(struct sweep *sweep, struct station *station)
{
    if (sweep->carrier == CARRIER_TUNING) {
        return key(sweep, station);
    }
    return (sweep->carrier == CARRIER_ENDING ? move_on : measure)(sweep, station);
}

const struct sweep_kind sweep_swr = {CTL_SWR, MOST_POINTS, lay_out, begin, step};
