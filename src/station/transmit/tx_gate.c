#include "station/transmit/tx_gate.h"

#include "station/cw/keyer.h"
#include "station/cw/keyer_queue.h"
#include "station/internal.h"
#include "station/transmit/keydown.h"
#include "station/transmit/transmit.h"
#include "station/transmit/tx_monitor.h"
#include "station/transmit/tx_permit.h"
#include "station/transmit/tx_rules.h"
#include "station/transmit/tx_values.h"
#include "station/transmit/unkey.h"

static const char *const kind_names[] = {[TX_PTT] = "PTT is on",
                                         [TX_TUNE] = "A tune is running",
                                         [TX_CW] = "CW is being sent",
                                         [TX_BEACON] = "The beacon is running"};

/* Takes a request that adds to the transmission under way. */
static bool join_transmission(struct station *station, const struct tx_request *request,
                              struct error *error)
{
    enum tx_kind current = station->state.tx.request.kind;
    int sender = station->state.tx.request.owner.console;
    /* A transmission ends when its console falls silent, so it must have only one. */
    if (request->owner.console != sender) {
        return FAIL(error, FAIL_REFUSED, "%s is transmitting. Wait, or type 'stop'.",
                    sharing_console_name(station, sender));
    }
    if (request->kind == TX_CW && current == TX_PTT &&
        keyer_backends[keyer_backend(station)].joins_ptt) {
        return tx_rules_allow_emission(station, request, station->tx.prepared, error);
    }
    if (request->kind == TX_TUNE && current == TX_TUNE && request->works_tuner) {
        if (station->state.radio.caps.tuner_keys && !station->state.tx.request.works_tuner) {
            return transmit_require_silence(station, error);
        }
        station->state.tx.request.works_tuner = true;
        station->tx.tuner_started &= station->state.radio.caps.tuner_keys;
    }
    bool elsewhere = request->freq_hz != 0 && request->freq_hz != station->state.tx.request.freq_hz;
    return (request->kind == current && current != TX_BEACON && !elsewhere) ||
           FAIL(error, FAIL_REFUSED, "%s. Stop that first.", kind_names[current]);
}

bool tx_gate_start(struct station *station, const struct tx_request *request, struct error *error)
{
    struct transmit *tx = &station->state.tx;
    transmit_may_key(station);
    if (!tx_rules_allow_request(station, request, error)) {
        return false;
    }
    if (tx->phase != PHASE_IDLE) {
        bool joined = join_transmission(station, request, error);
        station->tx.for_operator |= joined && request->owner.id == 0;
        return joined;
    }
    enum async_status reading =
        tx_values_read(station, tx_values_oldest_us(station, station->state.now_us), error);
    if (reading == ASYNC_FAILED ||
        (reading == ASYNC_DONE && !unkey_pending(station) &&
         !tx_rules_allow_emission(station, request, station->tx.prepared, error))) {
        return false;
    }
    tx->request = *request;
    station->tx.for_operator = request->owner.id == 0;
    tx->phase = PHASE_WAITING;
    tx->serial++;
    station->tx.asked_us = station->state.now_us;
    tx->limit_us = NEVER;
    tx->forced = (struct error){0};
    station->state.revision++;
    return true;
}

bool tx_gate_send(struct station *station, const char *text, enum keyer_join join,
                  const struct tx_owner *owner, struct error *error)
{
    if (!keyer_can_send(station)) {
        return FAIL(error, FAIL_UNSUPPORTED,
                    "The %s cannot be keyed for CW through its port. Connect DTR or RTS of a "
                    "serial port to its key jack and give --key-port DEVICE:dtr, or a WinKeyer and "
                    "give --winkeyer DEVICE.",
                    station_title(station));
    }
    if (!winkeyer_require(station, error)) {
        return false;
    }
    transmit_may_key(station); /* A freeze empties the queue, so it must be noticed first. */
    struct keyer_addition addition;
    struct tx_request request = {.kind = TX_CW, .owner = *owner};
    if (!keyer_queue_add(station, text, join, &addition, error) ||
        (addition.keys && !tx_gate_start(station, &request, error))) {
        keyer_queue_drop(station, &addition);
        return false;
    }
    keyer_queue_keep(station, &addition);
    return true;
}

int64_t tx_gate_tick(struct station *station)
{
    struct transmit *tx = &station->state.tx;
    transmit_may_key(station);
    tx_permit_update(station);
    if (tx->request.kind == TX_CW && !keyer_busy(station)) { /* All of it has been taken back. */
        if (tx->phase == PHASE_WAITING) {
            transmit_clear(station);
        } else {
            transmit_release(station);
        }
    }
    if (tx->phase == PHASE_WAITING) {
        keydown_try(station);
    }
    if (transmit_keyed(station)) {
        tx_monitor_enforce(station);
    }
    if (tx->phase == PHASE_ON && keyer_busy(station) && !station->state.keyer.running) {
        bool fresh_ptt = tx->request.kind == TX_CW && transmit_frames_cw(station);
        keyer_begin(station, fresh_ptt ? station->state.options.ptt_lead_us : 0);
    }
    if (transmit_keyed(station)) {
        tx_monitor_follow_job(station);
    }
    keyer_play(station);
    if (tx->phase == PHASE_IDLE) {
        return NEVER;
    }
    if (tx->phase == PHASE_WAITING) {
        return keydown_deadline_us(station);
    }
    int64_t check_us = tx->phase == PHASE_KEYING && station->tx.check_us > station->state.now_us
                           ? station->tx.check_us
                           : NEVER;
    return min_i64(min_i64(tx->limit_us, check_us), keyer_next_edge(station));
}
