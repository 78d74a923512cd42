#include "station/state/sweep_layout.h"

#include "station/questions.h"
#include "station/state/sweeps.h"
#include "station/transmit/emission.h"
#include "station/transmit/tx_rules.h"

enum { USUAL_POINTS = 200, SLOW_LINE_POINTS = 140, SCOPE_MOST_POINTS = 10001, SLOW_BAUD = 4800 };
enum { SWR_USUAL_STEPS = 36, SWR_MOST_POINTS = 201 };

/* A keyed carrier has some width of its own. */
enum { EDGE_MARGIN_HZ = 50 };

const struct tx_request sweep_layout_carrier = {
    .kind = TX_TUNE, .duration_us = 4 * US_PER_S, .lowest_power = true};

size_t grid_nearest(const struct grid *grid, int64_t hz)
{
    return (size_t)clamp_i64(divide_rounded(hz - grid->low_hz, grid->step_hz), 0,
                             (int64_t)grid->count - 1);
}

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

static bool fill_grid(const struct sweep_kind *kind, struct freq_range range, int64_t step_hz,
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

int64_t sweep_layout_filter(const struct station *station, int64_t step_hz)
{
    struct control_caps caps = controls_of(station, CTL_FILTER);
    if (!(caps.can & CAN_SET)) {
        return tuning_usual_filter(MODE_USB);
    }
    for (size_t i = 0; i < caps.value_count; i++) {
        if (controls_choice(station, CTL_FILTER, i) >= step_hz) {
            return controls_choice(station, CTL_FILTER, i);
        }
    }
    return caps.values ? controls_choice(station, CTL_FILTER, caps.value_count - 1)
                       : clamp_i64(step_hz, caps.min, caps.max);
}

static int64_t usual_step(const struct station *station, int64_t span_hz)
{
    bool slow =
        station_state(station)->link.baud > 0 && station_state(station)->link.baud < SLOW_BAUD;
    int64_t steps = slow ? SLOW_LINE_POINTS : USUAL_POINTS;
    int64_t step_hz = sweep_round_step(span_hz, steps);
    while (step_hz > sweep_layout_filter(station, step_hz) && steps < SCOPE_MOST_POINTS - 1) {
        steps = min_i64(steps + steps / 8, SCOPE_MOST_POINTS - 1);
        step_hz = sweep_round_step(span_hz, steps);
    }
    /* Steps much finer than the filter show nothing more, and only take longer. */
    return max_i64(step_hz, min_i64(sweep_round_step(sweep_layout_filter(station, 0), 2),
                                    sweep_round_step(span_hz, 20)));
}

static bool lay_out_scope(const struct station *station, struct freq_range range, int64_t step_hz,
                          struct grid *grid, struct error *error)
{
    step_hz = step_hz ? step_hz : usual_step(station, range.high_hz - range.low_hz);
    return controls_require(station, CTL_SMETER, error) &&
           fill_grid(&sweep_scope, range, step_hz, grid, error);
}

bool sweep_swr_possible(const struct station *station)
{
    return controls_has(station, CTL_SWR) && tx_rules_can_tune(station);
}

bool sweep_swr_allowed(const struct station *station, struct error *error)
{
    return controls_require(station, CTL_SWR, error) &&
           tx_rules_allow_request(station, &sweep_layout_carrier, error) &&
           tuning_may_step(station, error);
}

/* Whether a carrier there is wholly inside a band. 'band-guard off' does not lift this. */
static bool is_inside(const struct station *station, int64_t hz)
{
    struct station_state strict = *station_state(station);
    strict.options.band_guard = true;
    int64_t *values = strict.values.now;
    values[CTL_SPLIT] = values[CTL_XIT] = 0;
    values[tuning_mode_control(station)] = tx_rules_carrier_mode(station);
    bool inside = true;
    for (int side = -1; side <= 1; side += 2) {
        struct error ignored;
        values[tuning_freq_control(station)] = hz + side * EDGE_MARGIN_HZ;
        inside &= emission_check(station_of_state(&strict), values, &ignored);
    }
    return inside;
}

static bool lay_out_swr(const struct station *station, struct freq_range range, int64_t step_hz,
                        struct grid *grid, struct error *error)
{
    struct short_text low = number_brief(range.low_hz, 3);
    struct short_text high = number_brief(range.high_hz, 3);
    if (!band_allows(station_state(station)->options.region, range)) {
        return FAIL(error, FAIL_REFUSED,
                    "%s to %s kHz is not inside one amateur band of this region. Name a band, as "
                    "in 'sweep swr 20m'.",
                    low.text, high.text);
    }
    step_hz = step_hz ? step_hz : sweep_round_step(range.high_hz - range.low_hz, SWR_USUAL_STEPS);
    if (!fill_grid(&sweep_swr, range, step_hz, grid, error)) {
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

const struct sweep_kind sweep_scope = {CTL_SMETER, SCOPE_MOST_POINTS, lay_out_scope};
const struct sweep_kind sweep_swr = {CTL_SWR, SWR_MOST_POINTS, lay_out_swr};
