/* Commands that key and unkey. */
#include "base/text.h"
#include "command/call.h"
#include "command/cmd/features.h"

static enum async_status start(struct call *call, struct tx_request request)
{
    return call_result(station_transmit(call->station, &request, &call->error));
}

static enum async_status read_ptt(struct call *call)
{
    int64_t since_us = call->scripted ? call->started_us : 0;
    return station_ask(call->station, CTL_PTT, since_us, &call->error);
}

static enum async_status run_stop(struct call *call)
{
    station_stop(call->station);
    return ASYNC_DONE;
}

static enum async_status run_ptt(struct call *call)
{
    struct station *station = call->station;
    const char *word = call->count > 0 ? call->words[0] : "";
    bool toggle = text_equal(word, "toggle");
    if (text_equal(word, "off") || (toggle && transmit_busy(station))) {
        return run_stop(call);
    }
    if (call->count > 0 && !toggle && !text_equal(word, "on")) {
        return call_misused(call);
    }
    enum async_status result = call->count == 0 || toggle ? read_ptt(call) : ASYNC_DONE;
    if (result != ASYNC_DONE) {
        return result;
    }
    if (call->count == 0) {
        return call_word(call, transmit_on_air(station) ? "on" : "off");
    }
    return toggle && transmit_on_air(station) ? run_stop(call)
                                              : start(call, (struct tx_request){.kind = TX_PTT});
}

/* In a script, waits for the end of the transmission that this call began. */
static enum async_status wait_if_scripted(const struct call *call)
{
    return call->scripted && station_state(call->station)->tx.phase != PHASE_IDLE ? ASYNC_WAIT
                                                                                  : ASYNC_DONE;
}

static enum async_status run_tune(struct call *call)
{
    const char *word = call->count > 0 ? call->words[0] : "on";
    bool tuning = station_state(call->station)->tx.request.kind == TX_TUNE;
    struct tx_request request = {.kind = TX_TUNE};
    if (call->step++ > 0) {
        return wait_if_scripted(call);
    }
    if (text_equal(word, "off") || (text_equal(word, "toggle") && tuning)) {
        return run_stop(call);
    }
    if (text_equal(word, "on") || text_equal(word, "toggle")) {
        return start(call, request);
    }
    if (!number_parse(word, 6, &request.duration_us) || request.duration_us <= 0 ||
        request.duration_us > TUNE_LIMIT_US) {
        return call_fail(call, FAIL_INVALID, "'%s' is not a time for tune: give up to 10 seconds.",
                         word);
    }
    return start(call, request) == ASYNC_DONE ? wait_if_scripted(call) : ASYNC_FAILED;
}

static enum async_status run_send(struct call *call)
{
    if (call->step++ == 0 && !station_send(call->station, call_joined(call, 0), JOIN_WORD,
                                           &(struct tx_owner){0}, &call->error)) {
        return ASYNC_FAILED;
    }
    return call->scripted && keyer_busy(call->station) ? ASYNC_WAIT : ASYNC_DONE;
}

static const char *const tuner_moves[] = {
    [TUNER_BYPASS] = "bypass", [TUNER_TUNE] = "tune",   [TUNER_C_UP] = "c-up",
    [TUNER_C_DOWN] = "c-down", [TUNER_L_UP] = "l-up",   [TUNER_L_DOWN] = "l-down",
    [TUNER_HIGH_Z] = "high-z", [TUNER_LOW_Z] = "low-z",
};

/* The tune that a `tuner` command goes with, kept in the call's `index`. */
enum { CARRIER_NONE, CARRIER_OWN, CARRIER_JOINED };

static enum async_status run_tuner(struct call *call)
{
    struct station *station = call->station;
    struct radio_op op = {.kind = OP_TUNER};
    while (!text_equal(tuner_moves[op.value], call->words[0])) {
        if (++op.value == COUNT_OF(tuner_moves)) {
            return call_misused(call);
        }
    }
    const struct transmit *tx = &station_state(station)->tx;
    bool first = call->step++ == 0;
    bool on_tune_carrier = !transmit_on_air(station) || tx->request.kind == TX_TUNE;
    if (first && op.value == TUNER_TUNE && (on_tune_carrier || station_caps(station)->tuner_keys)) {
        call->index = tx->phase == PHASE_IDLE ? CARRIER_OWN : CARRIER_JOINED;
        struct tx_request request = {
            .kind = TX_TUNE, .works_tuner = true, .duration_us = TUNER_CARRIER_US};
        if (start(call, request) != ASYNC_DONE) {
            return ASYNC_FAILED;
        }
    } else if (first && station_can(station, OP_TUNER) && !transmit_on_air(station) &&
               !station_caps(station)->tuner_keys) {
        call_say(call, NOTICE_WARNING,
                 "The tuner listens only while there is a carrier: 'tune' gives one.");
    }
    if (call->index == CARRIER_NONE) {
        return call_job(call, &op);
    }
    return tx->tuner_told && call->index == CARRIER_JOINED ? ASYNC_DONE : wait_if_scripted(call);
}

static bool has_tuner(const struct station *station)
{
    return station_can(station, OP_TUNER);
}

static const struct command commands[] = {
    {"ptt", "[on|off|toggle]", "Key or unkey the transmitter", 0, 1,
     NEEDS_RADIO | TRANSMITS | LATCHES, .run = run_ptt, .offered = tx_rules_can_ptt},
    {"tune", "[SECONDS|on|off|toggle]", "Send a carrier at low power, for at most 10 s", 0, 1,
     NEEDS_RADIO | TRANSMITS | LATCHES, .run = run_tune, .offered = tx_rules_can_tune},
    {"send", "TEXT", "Send Morse; <AR> is a prosign, <+4> a change of speed", 1, MANY_WORDS,
     NEEDS_RADIO | TRANSMITS, .run = run_send},
    {"stop", "", "End every transmission, scan and sweep", 0, 0, NEEDS_RADIO, .run = run_stop},
    {"tuner", "tune|bypass|c-up|c-down|l-up|l-down|high-z|low-z", "Work the optional antenna tuner",
     1, 1, NEEDS_RADIO | TRANSMITS | LATCHES, .run = run_tuner, .offered = has_tuner},
};

const struct feature transmit_feature = {"Transmitting", commands, .count = COUNT_OF(commands)};
