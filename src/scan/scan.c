#include "scan/scan.h"

#include <stdlib.h>

#include "memory/memory_recall.h"

/* A rise of this much, in hundredths of an S-unit, is another signal. */
enum { RISE = 100 };

int64_t scan_usual_step(const struct station *station)
{
    static const int64_t steps_hz[CLASS_COUNT] = {1000, 500, 5000, 5000};
    int64_t step_hz = steps_hz[tuning_class(tuning_mode(station))];
    bool narrow = controls_has(station, CTL_FILTER) && station_value(station, CTL_FILTER) < step_hz;
    return narrow ? step_hz / 2 : step_hz;
}

const struct memory *scan_memory(const struct scan *scan)
{
    return scan->plan.of_memories ? &scan->memories.items[scan->at] : NULL;
}

static bool set_mode(struct station *station, enum mode mode, struct error *error)
{
    return mode == MODE_UNKNOWN || mode == tuning_mode(station) ||
           station_set(station, tuning_mode_control(station), mode, error);
}

/* The filter is left to follow the mode, since many radios keep one for each. */
static bool visit(struct scan *scan, struct station *station)
{
    const struct memory *memory = scan_memory(scan);
    if (!memory) {
        return dial_stepper_tune(&scan->stepper, station, grid_hz(&scan->plan.grid, scan->at));
    }
    return dial_stepper_tune(&scan->stepper, station, memory->freq_hz) &&
           set_mode(station, memory_recall_mode(station, memory), &scan->stepper.error);
}

bool scan_start(struct scan *scan, struct station *station, const struct scan_plan *plan,
                const struct memory_list *memories)
{
    struct freq_range range = tuning_range(station);
    scan_free(scan);
    *scan = (struct scan){.plan = *plan, .first_mode = tuning_mode(station)};
    if (!controls_require(station, CTL_SMETER, &scan->stepper.error) ||
        !tuning_may_step(station, &scan->stepper.error)) {
        return false;
    }
    for (size_t i = 0; i < memories->count; i++) {
        const struct memory *memory = &memories->items[i];
        if (memory->skip != plan->of_memories && memory->freq_hz >= range.low_hz &&
            memory->freq_hz <= range.high_hz) {
            memory_append(&scan->memories, memory);
        }
    }
    scan->count = plan->of_memories ? scan->memories.count : plan->grid.count;
    if (scan->count == 0) {
        return FAIL(&scan->stepper.error, FAIL_INVALID,
                    "There is no memory to scan: none that the %s can tune to and that is not "
                    "marked skip. 'memory store' adds one.",
                    station_title(station));
    }
    if (!plan->of_memories && plan->passes == DIAL_STEPPER_ENDLESS) {
        /* Carry on from the dial, so that a scan that was ended on a signal moves past it. */
        scan->at = dial_stepper_nearest(&plan->grid, tuning_freq(station));
        scan->leaving = scan->at > 0 && scan->at + 1 < scan->count;
        scan->at = scan->leaving ? scan->at : 0;
        scan->level = INT32_MAX;
    }
    dial_stepper_begin(&scan->stepper, station, plan->settle_us);
    if (!visit(scan, station)) {
        scan_stop(scan, station, false);
    }
    return scan->stepper.running;
}

void scan_stop(struct scan *scan, struct station *station, bool stay)
{
    if (!scan->stepper.running) {
        return;
    }
    const struct memory *memory = scan_memory(scan);
    bool on_memory = memory && !dial_stepper_retuned(&scan->stepper, station);
    struct error ignored; /* The link is down or the radio is keyed: either way, leave it. */
    struct buf lacking = {0};
    dial_stepper_end(&scan->stepper, station, stay);
    if (on_memory && stay) {
        memory_recall_apply(station, memory, &lacking, &ignored);
    } else if (on_memory) {
        set_mode(station, scan->first_mode, &ignored);
    }
    buf_free(&lacking);
}

void scan_free(struct scan *scan)
{
    memory_free(&scan->memories);
}

static enum dial_stepper_event end(struct scan *scan, struct station *station,
                                   enum dial_stepper_event event)
{
    scan_stop(scan, station, event == STEPPER_STOPPED);
    return event;
}

static enum dial_stepper_event move_on(struct scan *scan, struct station *station)
{
    if (scan->at + 1 < scan->count) {
        scan->at++;
    } else if (++scan->passes == scan->plan.passes) {
        return end(scan, station, STEPPER_DONE);
    } else {
        scan->at = 0;
        scan->leaving = false;
    }
    return visit(scan, station) ? STEPPER_BUSY : end(scan, station, STEPPER_FAILED);
}

static bool is_skipped(const struct scan *scan, const struct station *station, int64_t hz)
{
    int64_t width_hz = controls_has(station, CTL_FILTER) ? station_value(station, CTL_FILTER)
                                                         : tuning_usual_filter(MODE_USB);
    int64_t reach_hz = max_i64(width_hz, scan->plan.grid.step_hz);
    for (size_t i = 0; i < scan->memories.count; i++) {
        if (llabs(scan->memories.items[i].freq_hz - hz) <= reach_hz) {
            return true;
        }
    }
    return false;
}

static enum dial_stepper_event pause_here(struct scan *scan, const struct station *station)
{
    bool hold = scan->plan.pause_us == SCAN_HOLD;
    scan->resume_us = station_state(station)->now_us + (hold ? 0 : scan->plan.pause_us);
    return STEPPER_NEWS;
}

static enum dial_stepper_event judge_range(struct scan *scan, struct station *station,
                                           int64_t level)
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
    return visit(scan, station) ? pause_here(scan, station) : end(scan, station, STEPPER_FAILED);
}

static enum dial_stepper_event wait_out_pause(struct scan *scan, struct station *station)
{
    if (scan->plan.pause_us == SCAN_HOLD) {
        scan_stop(scan, station, true);
        return STEPPER_DONE;
    }
    if (station_state(station)->now_us < scan->resume_us) {
        scan->stepper.wake_us = scan->resume_us;
        return STEPPER_BUSY;
    }
    scan->resume_us = 0;
    return move_on(scan, station);
}

enum dial_stepper_event scan_step(struct scan *scan, struct station *station)
{
    struct dial_stepper *stepper = &scan->stepper;
    stepper->wake_us = NEVER;
    if (!stepper->running || dial_stepper_interrupted(stepper, station) ||
        transmit_on_air(station)) {
        return end(scan, station, STEPPER_STOPPED);
    }
    if (transmit_busy(station)) {
        /* Whoever asked to transmit means the signal that was found, or else the old frequency. */
        scan_stop(scan, station, scan->resume_us != 0);
        return STEPPER_STOPPED;
    }
    if (scan->resume_us) {
        return wait_out_pause(scan, station);
    }
    int64_t level = 0;
    enum async_status reading = dial_stepper_level(stepper, station, &level);
    if (reading != ASYNC_DONE) {
        return reading == ASYNC_WAIT ? STEPPER_BUSY : end(scan, station, STEPPER_FAILED);
    }
    if (!scan->plan.of_memories) {
        return judge_range(scan, station, level);
    }
    scan->level = level;
    return level > scan->plan.threshold ? pause_here(scan, station) : move_on(scan, station);
}
