#include "station/cw/keyer_backend.h"

#include "station/cw/winkeyer_protocol.h"
#include "station/questions.h"
#include "station/state/radio_facts.h"

static bool radio_knows(const struct station *station, const struct morse_symbol *symbol)
{
    struct radio radio =
        radio_facts_radio(&station_state(station)->radio, station_state(station)->values.now);
    return radio.driver->knows_symbol(&radio, symbol->text);
}

static bool winkeyer_knows(const struct station *station, const struct morse_symbol *symbol)
{
    (void)station;
    struct winkeyer_spelling spelling;
    return winkeyer_spell(symbol, &spelling);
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
    [BACKEND_WINKEYER] = {.on_key_jack = true,
                          .joins_ptt = true,
                          .echoes = true,
                          .title = "WinKeyer",
                          .knows_symbol = winkeyer_knows},
};

/* What the operator has wired to the key jack comes before what the radio offers. */
enum keyer_backend keyer_backend(const struct station *station)
{
    static const enum keyer_backend of_radio[] = {[CW_NONE] = BACKEND_NONE,
                                                  [CW_EDGES] = BACKEND_EDGES,
                                                  [CW_STORED] = BACKEND_STORED,
                                                  [CW_QUEUED] = BACKEND_QUEUED};
    if (station_state(station)->options.has_line[LINE_WINKEYER]) {
        return BACKEND_WINKEYER;
    }
    if (station_state(station)->options.has_line[LINE_KEY]) {
        return BACKEND_LINE;
    }
    return of_radio[station_caps(station)->cw_method];
}

bool keyer_can_send(const struct station *station)
{
    return keyer_backend(station) != BACKEND_NONE;
}

bool keyer_can_unsend(const struct station *station, size_t count)
{
    const struct keyer *keyer = &station_state(station)->keyer;
    return keyer_can_send(station) && !keyer_backends[keyer_backend(station)].takes_text &&
           keyer->at + keyer->handed_ahead + count <= keyer->count;
}

int64_t keyer_unsend_margin_us(const struct station *station)
{
    return keyer_backends[keyer_backend(station)].echoes ? WINKEYER_LEAD_US : 0;
}

bool keyer_on_key_jack(const struct station *station)
{
    return keyer_backends[keyer_backend(station)].on_key_jack;
}

bool winkeyer_require(const struct station *station, struct error *error)
{
    const struct error *trouble = &station_state(station)->winkeyer.trouble;
    if (trouble->kind != FAIL_NONE) {
        *error = *trouble;
    }
    return trouble->kind == FAIL_NONE;
}

bool keyer_backend_knows(const struct station *station, const struct morse_symbol *symbol)
{
    const struct keyer_traits *traits = &keyer_backends[keyer_backend(station)];
    return !traits->knows_symbol || !symbol->code[0] || traits->knows_symbol(station, symbol);
}

bool keyer_backend_suits_ptt(const struct station *station)
{
    return station_state(station)->options.has_line[LINE_PTT] && keyer_on_key_jack(station);
}
