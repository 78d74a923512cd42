/* Questions on the consoles that share the station. */
#include "station/questions.h"

const struct console_entry *sharing_console(const struct station *station, int id)
{
    const struct sharing *sharing = &station_state(station)->sharing;
    for (size_t i = 0; i < sharing->count; i++) {
        if (sharing->consoles[i].id == id) {
            return &sharing->consoles[i];
        }
    }
    return NULL;
}

const char *sharing_console_name(const struct station *station, int id)
{
    const struct console_entry *entry = sharing_console(station, id);
    return entry ? entry->name : "another console";
}

bool sharing_owns_transmission(const struct station *station)
{
    const struct station_state *state = station_state(station);
    return state->tx.request.owner.console == state->sharing.own_id;
}

bool sharing_owns_stepper(const struct station *station, const struct stepper_status *stepper)
{
    return stepper->console == station_state(station)->sharing.own_id;
}

bool sharing_console_transmits(const struct station *station, int id)
{
    const struct station_state *state = station_state(station);
    const struct sweep *sweep = &state->sweep;
    return (state->tx.phase != PHASE_IDLE && state->tx.request.owner.console == id) ||
           (sweep->stepper.running && sweep->plan.kind->meter == CTL_SWR &&
            sweep->stepper.console == id);
}
