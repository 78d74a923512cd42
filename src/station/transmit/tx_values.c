#include "station/transmit/tx_values.h"

#include "station/internal.h"
#include "station/transmit/emission.h"
#include "station/values.h"

/* A console's polls keep its values younger than this. */
#define POLLED_AGE_US (5 * US_PER_S)
#define SCRIPT_AGE_US (1 * US_PER_S)

static enum async_status read_needed(struct station *station, int64_t since_us, bool insist,
                                     struct error *error)
{
    const int64_t *values = station->state.values.now;
    bool both = emission_either_vfo(station, values);
    const enum control needed[] = {
        CTL_VFO,
        CTL_SPLIT,
        tuning_tx_freq_control(station, values),
        tuning_tx_mode_control(station, values),
        both ? CTL_FREQ_A : CTL_VFO,
        both ? CTL_FREQ_B : CTL_VFO,
        both ? CTL_MODE_A : CTL_VFO,
        both ? CTL_MODE_B : CTL_VFO,
        CTL_XIT,
    };
    enum async_status reading = ASYNC_DONE;
    for (size_t i = 0; i < COUNT_OF(needed) && reading == ASYNC_DONE; i++) {
        bool tried = station->state.values.slots[needed[i]].read_us >= since_us;
        if (station_radio_has(station, needed[i]) && (insist || !tried)) {
            reading = values_read_optional(station, needed[i], since_us, error);
        }
    }
    return reading;
}

enum async_status tx_values_read(struct station *station, int64_t since_us, struct error *error)
{
    return read_needed(station, since_us, true, error);
}

void tx_values_refresh(struct station *station, int64_t since_us)
{
    struct error ignored;
    read_needed(station, since_us, false, &ignored);
}

int64_t tx_values_oldest_us(const struct station *station, int64_t asked_us)
{
    return asked_us - (station->state.options.polls_continuously ? POLLED_AGE_US : SCRIPT_AGE_US);
}
