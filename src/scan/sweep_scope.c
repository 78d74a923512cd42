/* The band scope: the S-meter at each step, through a filter as wide as the step. */
#include "scan/sweep.h"

enum { USUAL_POINTS = 200, SLOW_LINE_POINTS = 140, MOST_POINTS = 10001, SLOW_BAUD = 4800 };

/* Where a sideband filter begins, from the dial. */
enum { LOW_CUT_HZ = 200 };

enum { CW_FILTER_HZ = 500 };

/* The narrowest filter that leaves no gap between the steps, or else the widest. */
static int64_t filter_for(const struct station *station, int64_t step_hz)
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
    while (step_hz > filter_for(station, step_hz) && steps < MOST_POINTS - 1) {
        steps = min_i64(steps + steps / 8, MOST_POINTS - 1);
        step_hz = sweep_round_step(span_hz, steps);
    }
    /* Steps much finer than the filter show nothing more, and only take longer. */
    return max_i64(step_hz, min_i64(sweep_round_step(filter_for(station, 0), 2),
                                    sweep_round_step(span_hz, 20)));
}

static bool lay_out(const struct station *station, struct freq_range range, int64_t step_hz,
                    struct grid *grid, struct error *error)
{
    step_hz = step_hz ? step_hz : usual_step(station, range.high_hz - range.low_hz);
    return controls_require(station, CTL_SMETER, error) &&
           sweep_fill_grid(&sweep_scope, range, step_hz, grid, error);
}

static int side_of(enum mode mode)
{
    return (mode == MODE_USB || mode == MODE_PKTUSB) - (mode == MODE_LSB || mode == MODE_PKTLSB);
}

/* Where a wide passband lies is known in SSB, but not in CW. Yet a radio with CW filters of its own
 * may keep a width for each mode, and a change of both could not be undone in one go. */
static enum mode listening_mode(const struct station *station)
{
    struct control_caps filter = controls_of(station, CTL_FILTER);
    enum mode mode = tuning_mode(station);
    bool own_widths = filter.can && filter.min <= CW_FILTER_HZ && !station_caps(station)->stateless;
    bool has_usb = station_caps(station)->modes & BIT(MODE_USB);
    return side_of(mode) == 0 && has_usb && !own_widths ? MODE_USB : mode;
}

static bool visit(struct sweep *sweep, struct station *station)
{
    struct freq_range range = tuning_range(station);
    int64_t hz = grid_hz(&sweep->plan.grid, sweep->at) - sweep->offset_hz;
    return dial_stepper_tune(&sweep->stepper, station, clamp_i64(hz, range.low_hz, range.high_hz));
}

static bool begin(struct sweep *sweep, struct station *station)
{
    struct dial_stepper *stepper = &sweep->stepper;
    int64_t step_hz = sweep->plan.grid.step_hz;
    int64_t filter_hz = filter_for(station, step_hz);
    if (step_hz > filter_hz + filter_hz / 4) {
        station_notice(station, NOTICE_WARNING,
                       "The step is wider than the %s Hz filter, so signals may be missed.",
                       number_text(filter_hz, 0).text);
    }
    enum mode mode = listening_mode(station);
    sweep->voice_side = side_of(tuning_mode(station));
    sweep->offset_hz = side_of(mode) * (filter_hz / 2 + LOW_CUT_HZ);
    return dial_stepper_borrow(stepper, station, CTL_VOLUME, 0) &&
           dial_stepper_borrow(stepper, station, CTL_AGC, AGC_FAST) &&
           dial_stepper_borrow(stepper, station, CTL_RIT, 0) &&
           dial_stepper_borrow(stepper, station, CTL_PBT, 0) &&
           dial_stepper_borrow(stepper, station, tuning_mode_control(station), mode) &&
           dial_stepper_borrow(stepper, station, CTL_FILTER, filter_hz) && visit(sweep, station);
}

static enum dial_stepper_event step(struct sweep *sweep, struct station *station)
{
    /* A transmission that is only asked for waits for the settings to be put back. One from the
     * radio's own microphone is under way, and may not be moved. */
    sweep->overridden |= transmit_active(station);
    if (sweep->overridden) {
        return transmit_on_air(station) ? STEPPER_BUSY : STEPPER_STOPPED;
    }
    if (sweep->passes > 0 && sweep->passes == sweep->plan.passes) {
        return STEPPER_DONE;
    }
    int64_t level = 0;
    enum async_status reading = dial_stepper_level(&sweep->stepper, station, &level);
    if (reading != ASYNC_DONE) {
        return reading == ASYNC_WAIT ? STEPPER_BUSY : STEPPER_FAILED;
    }
    sweep_record(sweep, level);
    sweep->at = (sweep->at + 1) % sweep->plan.grid.count;
    if (sweep->at == 0) {
        sweep_close_pass(sweep);
    }
    if (!visit(sweep, station)) {
        return STEPPER_FAILED;
    }
    return sweep->at == 0 ? STEPPER_NEWS : STEPPER_BUSY;
}

const struct sweep_kind sweep_scope = {CTL_SMETER, MOST_POINTS, lay_out, begin, step};
