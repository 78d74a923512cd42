#include "station/remote.h"

#include <string.h>

#include "radio/frequency.h"
#include "station/station.h"

/* Digits left this long are forgotten, since the keypad has no key that clears them. */
#define ENTRY_LIFE_US (10 * US_PER_S)

void remote_knob(struct station *station, int64_t steps)
{
    enum control dial = tuning_freq_control(station);
    struct error ignored; /* A locked dial, or a band edge while keyed, just does not move. */
    station->remote.entry[0] = '\0';
    if (station->options.monitoring && steps != 0) {
        tuning_set(station, dial, abilities_nudge(station, dial, tuning_freq(station), steps),
                   &ignored);
    }
}

const char *remote_entry(const struct station *station)
{
    return station->now_us - station->remote.key_us < ENTRY_LIFE_US ? station->remote.entry : "";
}

static void enter(struct station *station)
{
    struct error error;
    int64_t hz = 0;
    if (!frequency_parse(station->remote.entry, tuning_range(station), &hz, &error) ||
        !tuning_jump(station, hz, &error)) {
        station_notice(station, NOTICE_ERROR, "Keypad: %s", error.text);
    }
    station->remote.entry[0] = '\0';
}

void remote_key(struct station *station, int key)
{
    struct remote *remote = &station->remote;
    size_t length = strlen(remote_entry(station));
    if (!station->options.monitoring) {
        return;
    }
    if (key >= KEYPAD_F1) {
        if (station->listener.remote_key) {
            station->listener.remote_key(station->listener.context, key - KEYPAD_F1 + 1);
        }
    } else if (key == '\r') {
        if (length > 0) {
            enter(station);
        }
    } else if (length + 1 < sizeof remote->entry) {
        remote->entry[length] = (char)key;
        remote->entry[length + 1] = '\0';
        remote->key_us = station->now_us;
    }
}
