/* Steps over a range or over memories, and pauses on each signal. */
#ifndef SCAN_SCAN_H
#define SCAN_SCAN_H

#include "memory/memory.h"
#include "scan/dial_stepper.h"

#define SCAN_HOLD NEVER

struct scan_plan {
    bool of_memories;
    struct grid grid;  /* of a range */
    int64_t threshold; /* as CTL_SMETER */
    int64_t pause_us;  /* SCAN_HOLD ends the scan on the first signal */
    int64_t passes;    /* or DIAL_STEPPER_ENDLESS */
    int64_t settle_us;
};

struct scan {
    struct dial_stepper stepper;
    struct scan_plan plan;
    struct memory_list memories; /* to visit, or in a range to pass over; without their texts */
    size_t count;
    size_t at;
    int64_t passes;
    enum mode first_mode;
    int64_t resume_us; /* 0 unless it is pausing */

    /* In a range, a signal is followed to its top and then passed whole. */
    bool climbing;
    bool leaving;
    size_t top_at;
    int64_t level; /* at the top; while leaving, the lowest since */
};

/* The step that suits the radio's mode. */
int64_t scan_usual_step(const struct station *station);

/* After dial_stepper_read. On failure the survey's `error` is set. */
bool scan_start(struct scan *scan, struct station *station, const struct scan_plan *plan,
                const struct memory_list *memories);

/* With STEPPER_NEWS the radio is on a signal, whose strength is `level`. A scan that runs to its
 * end goes back to where it began; one that is stopped stays where it is. */
enum dial_stepper_event scan_step(struct scan *scan, struct station *station);

/* The memory that it is on, or NULL. */
const struct memory *scan_memory(const struct scan *scan);

void scan_stop(struct scan *scan, struct station *station, bool stay);
void scan_free(struct scan *scan);

#endif
