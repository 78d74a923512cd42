/* A frontend's side of a scan. The station steps the dial; this gives it the memories, and recalls
 * the one that it ends on. */
#ifndef SCAN_SCAN_H
#define SCAN_SCAN_H

#include "memory/memory.h"
#include "station/station.h"

/* All zeros is an idle one. */
struct scan {
    bool followed; /* it has been started, and its end has not been seen */
    bool of_memories;
    struct memory_list memories; /* to visit, or in a range to pass over; without their texts */
    uint64_t finds_taken;
};

/* The step that suits the radio's mode. */
int64_t scan_usual_step(const struct station *station);

/* After station_ask_stepping. */
bool scan_start(struct scan *scan, struct station *station, const struct scan_plan *plan,
                const struct memory_list *memories, struct error *error);

/* Returns each signal that has been found once, and then NULL. */
const struct scan_find *scan_take_find(struct scan *scan, const struct station *station);

/* The memory at a find's index, or NULL in a range. */
const struct memory *scan_memory(const struct scan *scan, size_t index);

/* Call it on every turn until the scan is no longer busy. */
enum stepper_result scan_follow(struct scan *scan, struct station *station);

void scan_stop(struct scan *scan, struct station *station, bool stay);
void scan_free(struct scan *scan);

#endif
