#include "station/cw/keyer_backend.h"

#include "station/questions.h"
#include "station/state/radio_facts.h"

static bool radio_knows(const struct station *station, const char *text)
{
    struct radio radio =
        radio_facts_radio(&station_state(station)->radio, station_state(station)->values.now);
    return radio.driver->knows_symbol(&radio, text);
}

const struct keyer_traits keyer_backends[] = {
    [BACKEND_NONE] = {0},
    [BACKEND_LINE] = {.on_key_jack = true, .joins_ptt = true},
    [BACKEND_EDGES] = {.on_radio_port = true},
    [BACKEND_STORED] = {.takes_text = true,
                        .tells_end = true,
                        .borrows_speed = true,
                        .knows_symbol = radio_knows},
    [BACKEND_QUEUED] = {.takes_text = true, .joins_ptt = true, .knows_symbol = radio_knows},
};

/* What the operator has wired to the key jack comes before what the radio offers. */
enum keyer_backend keyer_backend(const struct station *station)
{
    static const enum keyer_backend of_radio[] = {[CW_NONE] = BACKEND_NONE,
                                                  [CW_EDGES] = BACKEND_EDGES,
                                                  [CW_STORED] = BACKEND_STORED,
                                                  [CW_QUEUED] = BACKEND_QUEUED};
    if (station_state(station)->options.has_line[LINE_KEY]) {
        return BACKEND_LINE;
    }
    return of_radio[station_caps(station)->cw_method];
}

bool keyer_can_send(const struct station *station)
{
    return keyer_backend(station) != BACKEND_NONE;
}

bool keyer_can_unsend(const struct station *station)
{
    return keyer_can_send(station) && !keyer_backends[keyer_backend(station)].takes_text;
}

bool keyer_backend_knows(const struct station *station, const struct morse_symbol *symbol)
{
    const struct keyer_traits *traits = &keyer_backends[keyer_backend(station)];
    return !traits->takes_text || !symbol->code[0] || traits->knows_symbol(station, symbol->text);
}

bool keyer_backend_suits_ptt(const struct station *station)
{
    bool ptt_is_silent =
        station_state(station)->options.has_line[LINE_PTT] || station_caps(station)->ptt_frames_cw;
    return ptt_is_silent && keyer_backends[keyer_backend(station)].on_key_jack;
}
