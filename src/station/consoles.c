#include "station/consoles.h"

#include "base/text.h"
#include "station/internal.h"
#include "station/sweep/sweeper.h"

bool consoles_add(struct station *station, int id, const char *name, struct error *error)
{
    struct sharing *sharing = &station->state.sharing;
    if (sharing->count == CONSOLE_LIMIT) {
        return FAIL(error, FAIL_BUSY, "The station takes at most %d consoles. Leave one first.",
                    CONSOLE_LIMIT - 1);
    }
    station->options.consoles[sharing->count] = (struct option_choices){0};
    struct console_entry *entry = &sharing->consoles[sharing->count++];
    *entry = (struct console_entry){.id = id, .since_us = station->state.now_us};
    text_copy(entry->name, sizeof entry->name, name);
    station->state.revision++;
    return true;
}

void consoles_remove(struct station *station, int id, const char *reason)
{
    struct sharing *sharing = &station->state.sharing;
    consoles_end_transmission(station, id, reason);
    consoles_stop_stepping(station, id);
    options_follow_transmitter(station);
    size_t kept = 0;
    for (size_t i = 0; i < sharing->count; i++) {
        if (sharing->consoles[i].id != id) {
            station->options.consoles[kept] = station->options.consoles[i];
            sharing->consoles[kept++] = sharing->consoles[i];
        }
    }
    sharing->count = kept;
    station->state.revision++;
}

void consoles_stop_stepping(struct station *station, int id)
{
    if (station->state.scan.stepper.console == id) {
        scanner_stop(station, false);
    }
    if (station->state.sweep.stepper.console == id) {
        sweeper_stop(station);
    }
}

void consoles_end_transmission(struct station *station, int id, const char *reason)
{
    const struct transmit *tx = &station->state.tx;
    if (!sharing_console_transmits(station, id)) {
        return;
    }
    struct error why;
    error_set(&why, FAIL_REFUSED, "%s", reason);
    if (tx->phase != PHASE_IDLE && tx->request.owner.console == id) {
        transmit_cut_short(station, &why);
    } else {
        report_failure_of(station, id, &why); /* Its SWR sweep is between two carriers. */
    }
    consoles_stop_stepping(station, id);
}

uint64_t consoles_failures(const struct station *station, int id)
{
    const struct console_entry *entry = sharing_console(station, id);
    return station->state.failures - (entry ? entry->failures_of_others : 0);
}
