#include "station/keypad.h"

#include <string.h>

#include "radio/frequency.h"
#include "station/station.h"

/* Digits left this long are forgotten, since the keypad has no key that clears them. */
#define ENTRY_LIFE_US (10 * US_PER_S)

void keypad_knob(struct station *station, int64_t steps)
{
    enum control dial = tuning_freq_control(station);
    struct error ignored; /* A locked dial, or a band edge while keyed, just does not move. */
    station->keypad.entry[0] = '\0';
    if (station->state.options.polls_continuously && steps != 0) {
        tuning_set(station, dial, controls_nudge(station, dial, tuning_freq(station), steps),
                   &ignored);
    }
}

const char *keypad_entry(const struct station *station)
{
    return station->state.now_us - station->keypad.key_us < ENTRY_LIFE_US ? station->keypad.entry
                                                                          : "";
}

static void enter(struct station *station)
{
    struct error error;
    int64_t hz = 0;
    if (!frequency_parse(station->keypad.entry, tuning_range(station), &hz, &error) ||
        !tuning_jump(station, hz, &error)) {
        station_notice(station, NOTICE_ERROR, "Keypad: %s", error.text);
    }
    station->keypad.entry[0] = '\0';
}

void keypad_key(struct station *station, int key)
{
    struct keypad *keypad = &station->keypad;
    size_t length = strlen(keypad_entry(station));
    if (!station->state.options.polls_continuously) {
        return;
    }
    if (key >= KEYPAD_F1) {
        if (station->listener.keypad_key) {
            station->listener.keypad_key(station->listener.context, key - KEYPAD_F1 + 1);
        }
    } else if (key == '\r') {
        if (length > 0) {
            enter(station);
        }
    } else if (length + 1 < sizeof keypad->entry) {
        keypad->entry[length] = (char)key;
        keypad->entry[length + 1] = '\0';
        keypad->key_us = station->state.now_us;
    }
}
