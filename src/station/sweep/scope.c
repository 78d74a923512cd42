#include "station/sweep/scope.h"

#include "station/internal.h"
#include "station/report.h"
#include "station/state/sweep_layout.h"
#include "station/sweep/dial_stepper.h"
#include "station/sweep/readings.h"

/* Where a sideband filter begins, from the dial. */
enum { LOW_CUT_HZ = 200 };

enum { CW_FILTER_HZ = 500 };

static int side_of(enum mode mode)
{
    if (mode == MODE_USB || mode == MODE_PKTUSB) {
        return 1;
    }
    return mode == MODE_LSB || mode == MODE_PKTLSB ? -1 : 0;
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
    int64_t hz = grid_hz(&sweep->plan.grid, sweep->at) - station->scope.offset_hz;
    return dial_stepper_tune(&station->stepper, station,
                             clamp_i64(hz, range.low_hz, range.high_hz));
}

bool scope_begin(struct sweep *sweep, struct station *station)
{
    struct dial_stepper *stepper = &station->stepper;
    int64_t step_hz = sweep->plan.grid.step_hz;
    int64_t filter_hz = sweep_layout_filter(station, step_hz);
    if (step_hz > filter_hz + filter_hz / 4) {
        report_notice(station, NOTICE_WARNING,
                      "The step is wider than the %s Hz filter, so signals may be missed.",
                      number_text(filter_hz, 0).text);
    }
    enum mode mode = listening_mode(station);
    sweep->voice_side = side_of(tuning_mode(station));
    station->scope.offset_hz = side_of(mode) * (filter_hz / 2 + LOW_CUT_HZ);
    return dial_stepper_borrow(stepper, station, CTL_VOLUME, 0) &&
           dial_stepper_borrow(stepper, station, CTL_AGC, AGC_FAST) &&
           dial_stepper_borrow(stepper, station, CTL_RIT, 0) &&
           dial_stepper_borrow(stepper, station, CTL_PBT, 0) &&
           dial_stepper_borrow(stepper, station, tuning_mode_control(station), mode) &&
           dial_stepper_borrow(stepper, station, CTL_FILTER, filter_hz) && visit(sweep, station);
}

enum stepper_result scope_step(struct sweep *sweep, struct station *station)
{
    /* A transmission that is only asked for waits for the settings to be put back. One from the
     * radio's own microphone is under way, and may not be moved. */
    station->scope.overridden |= transmit_active(station);
    if (station->scope.overridden) {
        return transmit_on_air(station) ? STEPPER_BUSY : STEPPER_STOPPED;
    }
    if (sweep->passes > 0 && sweep->passes == sweep->plan.passes) {
        return STEPPER_DONE;
    }
    int64_t level = 0;
    enum async_status reading = dial_stepper_level(&station->stepper, station, &level);
    if (reading != ASYNC_DONE) {
        return reading == ASYNC_WAIT ? STEPPER_BUSY : STEPPER_FAILED;
    }
    readings_record(sweep, level);
    sweep->at = (sweep->at + 1) % sweep->plan.grid.count;
    if (sweep->at == 0) {
        readings_close_pass(sweep);
    }
    return visit(sweep, station) ? STEPPER_BUSY : STEPPER_FAILED;
}
