#include "station/transmit/tx_rules.h"

#include <string.h>

#include "station/questions.h"
#include "station/transmit/emission.h"

enum mode tx_rules_carrier_mode(const struct station *station)
{
    enum mode mode = station_caps(station)->carrier_mode;
    return mode == MODE_UNKNOWN && keyer_on_key_jack(station) ? MODE_CW : mode;
}

bool tx_rules_can_ptt(const struct station *station)
{
    return station_can(station, OP_KEY) || station_state(station)->options.has_line[LINE_PTT];
}

bool tx_rules_can_tune(const struct station *station)
{
    return tx_rules_carrier_mode(station) != MODE_UNKNOWN;
}

bool tx_rules_tuner_keys(const struct station *station, const struct tx_request *request)
{
    return request->kind == TX_TUNE && request->works_tuner && station_caps(station)->tuner_keys;
}

bool tx_rules_enabled(const struct station *station, struct error *error)
{
    if (station_state(station)->options.no_tx) {
        return FAIL(error, FAIL_REFUSED, "Transmitting is forbidden by no-tx.");
    }
    return !controls_has(station, CTL_TX_ENABLE) || station_value(station, CTL_TX_ENABLE) ||
           FAIL(error, FAIL_REFUSED, "The transmitter is disabled. Type 'tx-enable on'.");
}

static bool has_means(const struct station *station, const struct tx_request *request,
                      struct error *error)
{
    const char *title = station_title(station);
    int most_rounds = station_caps(station)->beacon_rounds;
    if (request->kind == TX_PTT && !tx_rules_can_ptt(station)) {
        return FAIL(error, FAIL_UNSUPPORTED,
                    "The %s has no 'ptt' command. %s wire its PTT to a serial port and give "
                    "--ptt-port DEVICE:rts.",
                    title, most_rounds ? "Use 'send' or 'beacon start', or" : "To key it,");
    }
    if (request->works_tuner && !station_can(station, OP_TUNER)) {
        return FAIL(error, FAIL_UNSUPPORTED, "The %s cannot do that.", title);
    }
    if (request->kind == TX_TUNE && !tx_rules_can_tune(station) &&
        !tx_rules_tuner_keys(station, request)) {
        return FAIL(error, FAIL_UNSUPPORTED,
                    "The %s gives no carrier for 'tune' through its port. Wire its key jack to a "
                    "serial port and give --key-port DEVICE:dtr, or to a WinKeyer and give "
                    "--winkeyer DEVICE.",
                    title);
    }
    if (request->kind == TX_BEACON && !station_can(station, OP_START_BEACON)) {
        return FAIL(error, FAIL_UNSUPPORTED, "The %s has no beacon that can be started.", title);
    }
    return request->kind != TX_BEACON || request->rounds <= most_rounds ||
           FAIL(error, FAIL_INVALID,
                "The %s counts at most %d round%s. Give fewer, or 'continuous'.", title,
                most_rounds, most_rounds == 1 ? "" : "s");
}

bool tx_rules_allow_request(const struct station *station, const struct tx_request *request,
                            struct error *error)
{
    if (station_state(station)->link.leaving != LEAVING_NO) {
        return FAIL(error, FAIL_REFUSED, "rigcon is closing.");
    }
    if (station_state(station)->now_us < station_state(station)->tx.refuse_until_us) {
        return FAIL(error, FAIL_REFUSED, "rigcon has just stood still. Ask again to transmit.");
    }
    return tx_rules_enabled(station, error) && link_require(station, error) &&
           has_means(station, request, error);
}

static bool allow_values(const struct station *station, enum tx_kind kind, const int64_t *values,
                         struct error *error)
{
    enum mode mode = emission_mode(station, values);
    if (kind == TX_CW && tuning_class(mode) != CLASS_CW) {
        return FAIL(error, FAIL_REFUSED,
                    "The %s would transmit in %s. Type 'mode cw' to send Morse.",
                    station_title(station), control_mode_name(mode));
    }
    if (kind != TX_NONE && (station_caps(station)->mic_modes & BIT(mode))) {
        return emission_refuse_mode(station, mode, error);
    }
    return emission_check(station, values, error);
}

bool tx_rules_allow_emission(const struct station *station, const struct tx_request *request,
                             bool prepared, struct error *error)
{
    int64_t values[CTL_COUNT];
    memcpy(values, station_state(station)->values.now, sizeof values);
    if (request->kind == TX_TUNE && !prepared && !tx_rules_tuner_keys(station, request)) {
        values[tuning_tx_mode_control(station, values)] = tx_rules_carrier_mode(station);
    }
    return tx_rules_enabled(station, error) && allow_values(station, request->kind, values, error);
}

/* While a transmission of ours is being unkeyed, sets wait for that instead. */
static bool keyed_at_the_radio(const struct station *station)
{
    bool recent =
        station_state(station)->options.polls_continuously ||
        station_state(station)->now_us - station_state(station)->values.slots[CTL_PTT].read_us <
            US_PER_S;
    return recent && transmit_on_air(station) && !station_state(station)->tx.may_be_keyed;
}

bool tx_rules_allow_set(const struct station *station, enum control control, int64_t value,
                        struct error *error)
{
    const struct transmit *tx = &station_state(station)->tx;
    bool keyed = transmit_keyed(station) || keyed_at_the_radio(station);
    if (!keyed || !control_is(control, TRAIT_EMISSION) ||
        value == station_value(station, control)) {
        return true;
    }
    if (control == CTL_MEMORY_MODE) {
        return transmit_require_silence(station, error);
    }
    /* Other sets on their way may be overtaken or ignored, so it must be safe with and without
     * them. */
    int64_t with[CTL_COUNT];
    int64_t without[CTL_COUNT];
    for (enum control other = 0; other < CTL_COUNT; other++) {
        const struct slot *slot = &station_state(station)->values.slots[other];
        with[other] = other == control ? value : station_value(station, other);
        without[other] =
            other == control || slot->state == SLOT_SETTLED ? with[other] : slot->before;
    }
    if (!allow_values(station, tx->request.kind, with, error) ||
        !allow_values(station, tx->request.kind, without, error)) {
        error_prefix(error, "Not while transmitting: ");
        return false;
    }
    return true;
}
