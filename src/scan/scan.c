#include "scan/scan.h"

#include <stdlib.h>

#include "memory/memory_recall.h"

int64_t scan_usual_step(const struct station *station)
{
    static const int64_t steps_hz[CLASS_COUNT] = {
        [CLASS_SSB] = 1000, [CLASS_CW] = 500, [CLASS_AM] = 5000, [CLASS_FM] = 5000};
    int64_t step_hz = steps_hz[tuning_class(tuning_mode(station))];
    bool narrow = controls_has(station, CTL_FILTER) && station_value(station, CTL_FILTER) < step_hz;
    return narrow ? step_hz / 2 : step_hz;
}

bool scan_start(struct scan *scan, struct station *station, const struct scan_plan *plan,
                const struct memory_list *memories, struct error *error)
{
    struct freq_range range = tuning_range(station);
    struct scan_point *points = must_resize(NULL, memories->count + 1, sizeof *points);
    scan_free(scan);
    *scan = (struct scan){.of_memories = plan->of_memories,
                          .finds_taken = station_state(station)->scan.finds};
    for (size_t i = 0; i < memories->count; i++) {
        const struct memory *memory = &memories->items[i];
        bool concerned = plan->of_memories ? !memory->skip : memory->skip;
        if (concerned && memory->freq_hz >= range.low_hz && memory->freq_hz <= range.high_hz) {
            points[scan->memories.count] =
                (struct scan_point){memory->freq_hz, memory_recall_mode(station, memory)};
            memory_append(&scan->memories, memory);
        }
    }
    scan->followed = station_scan(station, plan, points, scan->memories.count, error);
    free(points);
    return scan->followed;
}

const struct scan_find *scan_take_find(struct scan *scan, const struct station *station)
{
    const struct scan_status *status = &station_state(station)->scan;
    if (scan->finds_taken >= status->finds || !sharing_owns_stepper(station, &status->stepper)) {
        return NULL;
    }
    if (status->finds - scan->finds_taken > SCAN_FINDS_KEPT) {
        scan->finds_taken = status->finds - SCAN_FINDS_KEPT;
    }
    return &status->found[scan->finds_taken++ % SCAN_FINDS_KEPT];
}

const struct memory *scan_memory(const struct scan *scan, size_t index)
{
    return scan->of_memories && index < scan->memories.count ? &scan->memories.items[index] : NULL;
}

enum stepper_result scan_follow(struct scan *scan, struct station *station)
{
    const struct scan_status *status = &station_state(station)->scan;
    if (!sharing_owns_stepper(station, &status->stepper)) {
        scan->followed = false;
        return STEPPER_STOPPED;
    }
    if (scan->followed && !status->stepper.running) {
        scan->followed = false;
        const struct memory *memory = scan_memory(scan, status->stayed_index);
        if (status->stayed_on_point && memory) {
            /* If the link is down or the radio is keyed, the radio is left as it is. */
            struct error ignored;
            struct buf lacking = {0};
            memory_recall_apply(station, memory, &lacking, &ignored);
            buf_free(&lacking);
        }
    }
    return status->stepper.result;
}

void scan_stop(struct scan *scan, struct station *station, bool stay)
{
    if (scan->followed) {
        station_stop_scan(station, stay);
        scan_follow(scan, station);
    }
}

void scan_free(struct scan *scan)
{
    memory_free(&scan->memories);
}
