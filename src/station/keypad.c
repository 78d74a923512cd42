#include "station/keypad.h"

#include <string.h>

#include "radio/frequency.h"
#include "station/internal.h"
#include "station/report.h"
#include "station/tuning.h"

void keypad_knob(struct station *station, int64_t steps)
{
    enum control dial = tuning_freq_control(station);
    struct error ignored; /* A locked dial, or a band edge while keyed, just does not move. */
    station->state.keypad.entry[0] = '\0';
    if (station->state.options.polls_continuously && steps != 0) {
        tuning_set(station, dial, controls_nudge(station, dial, tuning_freq(station), steps),
                   &ignored);
    }
}

static void enter(struct station *station)
{
    struct error error;
    int64_t hz = 0;
    if (!frequency_parse(station->state.keypad.entry, tuning_range(station), &hz, &error) ||
        !tuning_jump(station, hz, &error)) {
        report_notice(station, NOTICE_ERROR, "Keypad: %s", error.text);
    }
    station->state.keypad.entry[0] = '\0';
}

void keypad_key(struct station *station, int key)
{
    struct keypad *keypad = &station->state.keypad;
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
