

#include "station/sweep/scanner.h"

#include <stdlib.h>
#include <string.h>

#include "station/internal.h"
#include "station/state/sweeps.h"
#include "station/sweep/dial_stepper.h"
#include "station/tuning.h"

/* A rise of this much, in hundredths of an S-unit, is another signal. */
enum { RISE = 100 };

static bool set_mode(struct station *station, enum mode mode, struct error *error)
{
    return mode == MODE_UNKNOWN || mode == tuning_mode(station) ||
           tuning_set(station, tuning_mode_control(station), mode, error);
}

/* The filter is left to follow the mode, since many radios keep one for each. */
static bool visit(const struct scanner *scan, struct station *station)
{
    struct dial_stepper *stepper = &station->stepper;
    if (!scan->plan.of_memories) {
        return dial_stepper_tune(stepper, station, grid_hz(&scan->plan.grid, scan->at));
    }
    const struct scan_point *point = &scan->points[scan->at];
    return dial_stepper_tune(stepper, station, point->freq_hz) &&
           set_mode(station, point->mode, &stepper->error);
}

/* With `stay` the dial is left where it is. Returns `result`. */
static enum stepper_result end(const struct scanner *scan, struct station *station,
                               enum stepper_result result, bool stay)
{
    struct scan_status *status = &station->state.scan;
    bool on_point = scan->plan.of_memories && !dial_stepper_retuned(&station->stepper, station);
    dial_stepper_end(&station->stepper, station, stay);
    if (on_point && !stay) {
        struct error ignored; /* The link is down or the radio is keyed: either way, leave it. */
        set_mode(station, scan->first_mode, &ignored);
    }
    dial_stepper_tell_end(&station->stepper, result, &status->stepper);
    status->stayed_on_point = on_point && stay;
    status->stayed_index = scan->at;
    return result;
}

bool scanner_start(struct station *station, int console, const struct scan_plan *plan,
                   const struct scan_point *points, size_t point_count, struct error *error)
{
    struct scanner *scan = &station->scanner;
    if (!controls_require(station, CTL_SMETER, error) || !tuning_may_step(station, error)) {
        return false;
    }
    *scan = (struct scanner){
        .plan = *plan,
        .points = must_resize(scan->points, point_count + 1, sizeof *points),
        .point_count = point_count,
        .count = plan->of_memories ? point_count : plan->grid.count,
        .first_mode = tuning_mode(station),
    };
    if (scan->count == 0) {
        return FAIL(error, FAIL_INVALID,
                    "There is no memory to scan: none that the %s can tune to and that is not "
                    "marked skip. 'memory store' adds one.",
                    station_title(station));
    }
    if (point_count > 0) {
        memcpy(scan->points, points, point_count * sizeof *points);
    }
    if (!plan->of_memories && plan->passes == PASSES_ENDLESS) {
        /* Carry on from the dial, so that a scan that was ended on a signal moves past it. */
        scan->at = grid_nearest(&plan->grid, tuning_freq(station));
        scan->leaving = scan->at > 0 && scan->at + 1 < scan->count;
        scan->at = scan->leaving ? scan->at : 0;
        scan->level = INT32_MAX;
    }
    station->state.scan.stepper = (struct stepper_status){.console = console, .running = true};
    dial_stepper_begin(&station->stepper, station, plan->settle_us);
    if (!visit(scan, station)) {
        *error = station->stepper.error;
        end(scan, station, STEPPER_FAILED, false);
        return false;
    }
    return true;
}

void scanner_stop(struct station *station, bool stay)
{
    if (station->state.scan.stepper.running) {
        end(&station->scanner, station, STEPPER_STOPPED, stay);
    }
}

static enum stepper_result move_on(struct scanner *scan, struct station *station)
{
    if (scan->at + 1 < scan->count) {
        scan->at++;
    } else if (++scan->passes == scan->plan.passes) {
        return end(scan, station, STEPPER_DONE, false);
    } else {
        scan->at = 0;
        scan->leaving = false;
    }
    return visit(scan, station) ? STEPPER_BUSY : end(scan, station, STEPPER_FAILED, false);
}

static bool is_skipped(const struct scanner *scan, const struct station *station, int64_t hz)
{
    int64_t width_hz = controls_has(station, CTL_FILTER) ? station_value(station, CTL_FILTER)
                                                         : tuning_usual_filter(MODE_USB);
    int64_t reach_hz = max_i64(width_hz, scan->plan.grid.step_hz);
    for (size_t i = 0; i < scan->point_count; i++) {
        if (llabs(scan->points[i].freq_hz - hz) <= reach_hz) {
            return true;
        }
    }
    return false;
}

static enum stepper_result pause_here(struct scanner *scan, struct station *station)
{
    bool hold = scan->plan.pause_us == SCAN_HOLD;
    scan->resume_us = station_state(station)->now_us + (hold ? 0 : scan->plan.pause_us);
    struct scan_status *status = &station->state.scan;
    status->found[status->finds++ % SCAN_FINDS_KEPT] =
        (struct scan_find){tuning_freq(station), scan->level, scan->at};
    station->state.revision++;
    return STEPPER_BUSY;
}

static enum stepper_result judge_range(struct scanner *scan, struct station *station, int64_t level)
{
    bool loud = level > scan->plan.threshold;
    if (scan->leaving && loud && level < scan->level + RISE) {
        scan->level = min_i64(scan->level, level);
        return move_on(scan, station);
    }
    scan->leaving = false;
    if (loud && (!scan->climbing || level > scan->level)) {
        scan->climbing = true;
        scan->top_at = scan->at;
        scan->level = level;
    }
    bool past_top = !loud || level < scan->level - RISE / 2 || scan->at + 1 == scan->count;
    if (!scan->climbing || !past_top) {
        return move_on(scan, station);
    }
    scan->climbing = false;
    scan->leaving = true;
    if (is_skipped(scan, station, grid_hz(&scan->plan.grid, scan->top_at))) {
        return move_on(scan, station);
    }
    scan->at = scan->top_at;
    return visit(scan, station) ? pause_here(scan, station)
                                : end(scan, station, STEPPER_FAILED, false);
}

static enum stepper_result wait_out_pause(struct scanner *scan, struct station *station)
{
    if (scan->plan.pause_us == SCAN_HOLD) {
        return end(scan, station, STEPPER_DONE, true);
    }
    if (station_state(station)->now_us < scan->resume_us) {
        station->stepper.wake_us = scan->resume_us;
        return STEPPER_BUSY;
    }
    scan->resume_us = 0;
    return move_on(scan, station);
}

static enum stepper_result step(struct scanner *scan, struct station *station)
{
    struct dial_stepper *stepper = &station->stepper;
    if (dial_stepper_interrupted(stepper, station) || transmit_on_air(station)) {
        bool returns =
            scan->plan.returns_after_failure && station->state.failures != stepper->failures;
        return end(scan, station, STEPPER_STOPPED, !returns);
    }
    if (transmit_busy(station)) {
        /* Whoever asked to transmit means the signal that was found, or else the old frequency. */
        return end(scan, station, STEPPER_STOPPED, scan->resume_us != 0);
    }
    if (scan->resume_us) {
        return wait_out_pause(scan, station);
    }
    int64_t level = 0;
    enum async_status reading = dial_stepper_level(stepper, station, &level);
    if (reading != ASYNC_DONE) {
        return reading == ASYNC_WAIT ? STEPPER_BUSY : end(scan, station, STEPPER_FAILED, false);
    }
    if (!scan->plan.of_memories) {
        return judge_range(scan, station, level);
    }
    scan->level = level;
    return level > scan->plan.threshold ? pause_here(scan, station) : move_on(scan, station);
}

int64_t scanner_tick(struct station *station)
{
    if (!station->state.scan.stepper.running) {
        return NEVER;
    }
    station->stepper.wake_us = NEVER;
    return step(&station->scanner, station) == STEPPER_BUSY ? station->stepper.wake_us : NEVER;
}
