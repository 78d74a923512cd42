#include "station/transmit/transmit.h"

#include "station/station.h"
#include "station/transmit/emission.h"
#include "station/transmit/keydown.h"
#include "station/transmit/tx_monitor.h"
#include "station/transmit/tx_rules.h"

/* After a freeze, requests that piled up meanwhile are refused. */
#define THAW_US (1 * US_PER_S)

static const char *const kind_names[] = {[TX_PTT] = "PTT is on",
                                         [TX_TUNE] = "A tune is running",
                                         [TX_CW] = "CW is being sent",
                                         [TX_BEACON] = "The beacon is running"};

bool transmit_busy(const struct station *station)
{
    return station->state.tx.phase != PHASE_IDLE || station->unkey.may_be_keyed;
}

bool transmit_on_air(const struct station *station)
{
    return station->unkey.may_be_keyed ||
           (link_ready(station) && station->state.values.now[CTL_PTT]);
}

bool transmit_active(const struct station *station)
{
    return transmit_busy(station) || transmit_on_air(station);
}

bool transmit_require_silence(const struct station *station, struct error *error)
{
    return !transmit_active(station) ||
           FAIL(error, FAIL_REFUSED, "Not while transmitting. Type 'stop' first.");
}

bool transmit_settled(const struct station *station)
{
    const struct transmit *tx = &station->state.tx;
    if (tx->phase == PHASE_ON) {
        return true;
    }
    return tx->phase == PHASE_IDLE && !unkey_pending(station);
}

void transmit_clear(struct station *station)
{
    struct transmit *tx = &station->state.tx;
    keyer_abort(station);
    if (tx->job.op.kind != OP_RESTORE) {
        job_release(station, &tx->job);
    }
    tx->phase = PHASE_IDLE;
    tx->request.kind = TX_NONE;
    tx->prepared = tx->piece_running = tx->tuner_started = tx->dial_resent = tx->for_operator =
        false;
    station->state.revision++;
}

void transmit_release(struct station *station)
{
    transmit_clear(station);
    unkey_request(station);
}

void transmit_stop(struct station *station)
{
    station->state.tx.stops++;
    transmit_release(station);
}

static void release_unless_standby(struct station *station)
{
    if (transmit_active(station) || !controls_has(station, CTL_OPERATE)) {
        transmit_release(station);
    } else {
        unkey_if_keyed(station);
    }
}

void transmit_unkey(struct station *station)
{
    station->state.tx.stops += station->state.tx.for_operator;
    if (station->jobs && !transmit_active(station)) {
        unkey_if_keyed(station); /* An unkey would break off a write to flash, for one. */
    } else {
        release_unless_standby(station);
    }
}

void transmit_escape(struct station *station)
{
    station->state.tx.stops++;
    release_unless_standby(station);
}

void transmit_cut_short(struct station *station, const struct error *why)
{
    struct transmit *tx = &station->state.tx;
    struct error error = *why;
    bool keyed = tx->phase >= PHASE_KEYING;
    tx->stops++;
    transmit_clear(station);
    if (keyed) {
        unkey_request(station);
        tx->forced = error;
        error_prefix(&error, "Unkeyed: ");
    }
    station_fail(station, &error);
}

void transmit_force_off(struct station *station, const char *format, ...)
{
    if (station->state.tx.phase == PHASE_IDLE) {
        return;
    }
    struct buf text = {0};
    BUF_PRINT_ARGUMENTS(&text, format);
    struct error why;
    error_set(&why, FAIL_REFUSED, "%s", text.data);
    buf_free(&text);
    transmit_cut_short(station, &why);
}

/* Takes a request that adds to the transmission under way. */
static bool join(struct station *station, const struct tx_request *request, struct error *error)
{
    enum tx_kind current = station->state.tx.request.kind;
    enum keyer_backend way = keyer_backend(station);
    if (request->kind == TX_CW && current == TX_PTT && (way == WAY_LINE || way == WAY_QUEUED)) {
        return tx_rules_allow_emission(station, request, error);
    }
    if (request->kind == TX_TUNE && current == TX_TUNE && request->works_tuner) {
        if (station->state.radio.caps.tuner_keys && !station->state.tx.request.works_tuner) {
            return transmit_require_silence(station, error);
        }
        station->state.tx.request.works_tuner = true;
        station->state.tx.tuner_started &= station->state.radio.caps.tuner_keys;
    }
    bool elsewhere = request->freq_hz != 0 && request->freq_hz != station->state.tx.request.freq_hz;
    return (request->kind == current && current != TX_BEACON && !elsewhere) ||
           FAIL(error, FAIL_REFUSED, "%s. Stop that first.", kind_names[current]);
}

void transmit_break(struct station *station, const char *reason)
{
    station->state.tx.refuse_until_us = station->state.now_us + THAW_US;
    station->state.tx.stops += station->state.tx.phase == PHASE_IDLE;
    transmit_force_off(station, "%s", reason);
}

bool transmit_may_key(struct station *station)
{
    if (!station->hooks.was_frozen || !station->hooks.was_frozen(station->hooks.context)) {
        return true;
    }
    transmit_break(station, "rigcon stood still for over a second, so its guard took over.");
    return false;
}

bool transmit_start(struct station *station, const struct tx_request *request, struct error *error)
{
    struct transmit *tx = &station->state.tx;
    transmit_may_key(station);
    if (!tx_rules_allow_request(station, request, error)) {
        return false;
    }
    if (tx->phase != PHASE_IDLE) {
        bool joined = join(station, request, error);
        tx->for_operator |= joined && request->owner.id == 0;
        return joined;
    }
    enum async_status reading =
        emission_read(station, keydown_oldest_usable_us(station, station->state.now_us), error);
    if (reading == ASYNC_FAILED || (reading == ASYNC_DONE && !unkey_pending(station) &&
                                    !tx_rules_allow_emission(station, request, error))) {
        return false;
    }
    tx->request = *request;
    tx->for_operator = request->owner.id == 0;
    tx->phase = PHASE_WAITING;
    tx->serial++;
    tx->asked_us = station->state.now_us;
    tx->limit_us = NEVER;
    tx->forced = (struct error){0};
    station->state.revision++;
    return true;
}

bool transmit_retune(struct station *station, int64_t hz, struct error *error)
{
    enum control dial = tuning_tx_freq_control(station, station->state.values.now);
    if (!values_borrow(station, BORROWER_TRANSMIT, dial, hz, error)) {
        return false;
    }
    station->state.tx.request.freq_hz = hz;
    station->unkey.loan_out = station->state.tx.prepared = true;
    return true;
}

bool transmit_frames_cw(const struct station *station)
{
    return station->state.tx.by_command || station->unkey.lines[LINE_PTT];
}

void transmit_ran_out(struct station *station)
{
    station->unkey.ran_to_end = true;
    transmit_clear(station);
    unkey_not_needed(station);
}

void transmit_keyer_ended(struct station *station)
{
    if (station->state.tx.request.kind != TX_CW) {
        return;
    }
    if (station->state.tx.by_command || station->state.keyer.way == WAY_EDGES) {
        transmit_release(station);
    } else {
        transmit_ran_out(station);
    }
}

int64_t transmit_tick(struct station *station)
{
    struct transmit *tx = &station->state.tx;
    transmit_may_key(station);
    tx_rules_update_permit(station);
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
    if (tx->phase >= PHASE_KEYING) {
        tx_monitor_enforce(station);
    }
    if (tx->phase == PHASE_ON && keyer_busy(station) && !station->state.keyer.running) {
        bool fresh_ptt = tx->request.kind == TX_CW && transmit_frames_cw(station);
        keyer_begin(station, fresh_ptt ? station->state.options.ptt_lead_us : 0);
    }
    if (tx->phase >= PHASE_KEYING) {
        tx_monitor_follow_job(station);
    }
    keyer_play(station);
    if (tx->phase == PHASE_IDLE) {
        return NEVER;
    }
    if (tx->phase == PHASE_WAITING) {
        return keydown_deadline_us(station);
    }
    int64_t check_us =
        tx->phase == PHASE_KEYING && tx->check_us > station->state.now_us ? tx->check_us : NEVER;
    return min_i64(min_i64(tx->limit_us, check_us), keyer_next_edge(station));
}

void transmit_alarm(struct station *station, const char *text)
{
    if (station->state.tx.phase == PHASE_IDLE) {
        station_notice(station, NOTICE_ERROR, "%s", text);
    }
    transmit_force_off(station, "%s", text);
}

/* Nothing else tells when a text that the radio sends by itself has ended. */
void transmit_status_lost(struct station *station)
{
    if (station->state.tx.request.kind == TX_BEACON || station->state.tx.piece_running) {
        transmit_force_off(station, "The %s does not say whether it is still sending.",
                           station_title(station));
    }
}

void transmit_set_failed(struct station *station)
{
    if (station->state.tx.phase == PHASE_WAITING) {
        station->state.tx.stops++;
        transmit_clear(station);
        station_notice(station, NOTICE_STATUS, "Not keyed, since a setting did not take.");
    }
}

void transmit_radio_restarted(struct station *station, const struct error *why)
{
    station->state.tx.permit_sent = false;
    if (station->state.tx.phase != PHASE_IDLE) {
        transmit_cut_short(station, why);
    }
}

void transmit_link_lost(struct station *station, const struct error *why)
{
    struct transmit *tx = &station->state.tx;
    if (station->unkey.may_be_keyed && station->state.link.state == LINK_OPEN) {
        scheduler_panic(station); /* The radio may still hear us. */
        station->unkey.blind_sent = true;
    }
    if (tx->phase >= PHASE_KEYING) {
        error_set(&tx->forced, why->kind, "The link to the %s was lost.", station_title(station));
    }
    tx->permit_sent = false;
    transmit_stop(station);
}
