#include "station/transmit/keydown.h"

#include "station/internal.h"
#include "station/link/job.h"
#include "station/transmit/transmit.h"
#include "station/transmit/tx_rules.h"
#include "station/transmit/tx_values.h"
#include "station/transmit/unkey.h"
#include "station/values.h"

/* A key-down that has not gone out by then, and so many round trips, would come as a surprise. */
#define WAIT_LIMIT_US (6 * US_PER_S)
#define WAIT_TRIPS 8

static enum async_status prepare_carrier(struct station *station, struct error *error)
{
    const int64_t *values = station->state.values.now;
    bool has_power = controls_has(station, CTL_TUNE_POWER);
    enum async_status reading = has_power ? values_read(station, CTL_POWER, 0, error) : ASYNC_DONE;
    if (reading != ASYNC_DONE) {
        return reading;
    }
    enum control mode = tuning_tx_mode_control(station, values);
    enum mode carrier = tx_rules_carrier_mode(station);
    int64_t watts = station->state.tx.request.lowest_power ? controls_of(station, CTL_POWER).min
                                                           : values[CTL_TUNE_POWER];
    station->unkey.loan_out = station->tx.prepared = true;
    bool good = (emission_mode(station, values) == carrier ||
                 values_borrow(station, BORROWER_TRANSMIT, mode, carrier, error)) &&
                (!has_power || values[CTL_POWER] <= watts ||
                 values_borrow(station, BORROWER_TRANSMIT, CTL_POWER, watts, error));
    station->state.revision++;
    return good ? ASYNC_WAIT : ASYNC_FAILED;
}

/* Sets a control until the unkey, unless it has that value. Returns ASYNC_WAIT if it did. */
static enum async_status borrow(struct station *station, enum control control, int64_t value,
                                struct error *error)
{
    if (!(station->state.radio.caps.controls[control].can & CAN_SET)) {
        return ASYNC_DONE;
    }
    int64_t since_us = tx_values_oldest_us(station, station->tx.asked_us);
    enum async_status reading = values_read(station, control, since_us, error);
    if (reading != ASYNC_DONE || station->state.values.now[control] == value) {
        return reading;
    }
    station->unkey.loan_out = station->tx.prepared = true;
    bool lent = values_borrow(station, BORROWER_TRANSMIT, control, value, error);
    return lent ? ASYNC_WAIT : ASYNC_FAILED;
}

static bool uses_key_line(const struct station *station)
{
    const struct tx_request *request = &station->state.tx.request;
    if (!keyer_on_key_jack(station) || request->kind == TX_BEACON) {
        return false;
    }
    if (request->kind == TX_TUNE) {
        return station->state.radio.caps.carrier_mode == MODE_UNKNOWN &&
               !tx_rules_tuner_keys(station, request);
    }
    return tuning_class(emission_mode(station, station->state.values.now)) == CLASS_CW;
}

static bool uses_winkeyer(const struct station *station)
{
    return station->state.options.has_line[LINE_WINKEYER] &&
           station->state.tx.request.kind != TX_PTT && uses_key_line(station);
}

/* The radio's own keyer would take the line for a paddle. One whose state is only assumed is not
 * put back: switching it on unasked would be worse than leaving it off. */
static enum async_status prepare_key_line(struct station *station, struct error *error)
{
    if (station_radio_has(station, CTL_KEYER) &&
        !station->state.values.slots[CTL_KEYER].delivered) {
        values_queue(station, CTL_KEYER, 0);
        station->slots[CTL_KEYER].dispensable = true;
        return ASYNC_WAIT;
    }
    enum async_status reading = borrow(station, CTL_KEYER, 0, error);
    if (reading != ASYNC_DONE || withdrawal_hides(station, CTL_KEYER_TYPE)) {
        return reading;
    }
    return borrow(station, CTL_KEYER_TYPE, KEYER_STRAIGHT, error);
}

static enum async_status prepare_inputs(struct station *station, struct error *error)
{
    enum ptt_source source = station->state.tx.request.source;
    if (uses_key_line(station)) {
        return prepare_key_line(station, error);
    }
    /* Some programs say "microphone" whatever their audio, so that never overrides the operator. */
    return source == PTT_SOURCE_DATA ? borrow(station, CTL_MIC_SOURCE, SOURCE_LINE, error)
                                     : ASYNC_DONE;
}

static enum async_status prepare_beacon(struct station *station, struct error *error)
{
    if (!station->tx.prepared) {
        station->tx.prepared = true;
        job_queue(station, &station->tx.job, &(struct radio_op){.kind = OP_GET_TEXT});
        return ASYNC_WAIT;
    }
    struct text_facts facts;
    if (station->tx.job.state == JOB_FAILED) {
        *error = station->tx.job.op.error;
        return ASYNC_FAILED;
    }
    if (!emission_check_text(station, station->state.radio.text, &facts, error)) {
        return ASYNC_FAILED;
    }
    station->tx.round_us = facts.round_ms * US_PER_MS;
    return ASYNC_DONE;
}

/* A frequency that cannot be read may have been changed on the panel since it was set. */
static bool resend_unread_dial(struct station *station)
{
    enum control dial = tuning_tx_freq_control(station, station->state.values.now);
    if (station->tx.dial_resent || !station->state.radio.withdrawn[dial] ||
        withdrawal_hides(station, dial)) {
        return false;
    }
    station->tx.dial_resent = true;
    values_queue(station, dial, station->state.values.now[dial]);
    return true;
}

bool keydown_retune(struct station *station, int64_t hz, struct error *error)
{
    enum control dial = tuning_tx_freq_control(station, station->state.values.now);
    if (!values_borrow(station, BORROWER_TRANSMIT, dial, hz, error)) {
        return false;
    }
    station->state.tx.request.freq_hz = hz;
    station->unkey.loan_out = station->tx.prepared = true;
    return true;
}

static bool dial_must_move(const struct station *station)
{
    enum control dial = tuning_tx_freq_control(station, station->state.values.now);
    int64_t hz = station->state.tx.request.freq_hz;
    /* Once it has been moved, what differs is the radio's rounding. */
    return hz != 0 && hz != station->state.values.now[dial] &&
           !station->state.values.loans[BORROWER_TRANSMIT].held[dial];
}

/* Whether everything before the key-down is done, and the rules allow it. */
static enum async_status prepare(struct station *station, struct error *error)
{
    struct transmit *tx = &station->state.tx;
    enum tx_kind kind = tx->request.kind;
    if ((!station->tx.prepared && unkey_pending(station)) || station->unkey.state != UNKEY_NONE ||
        values_pending(station) || station->jobs || station->link_check.running) {
        return ASYNC_WAIT;
    }
    int64_t since_us = tx_values_oldest_us(station, station->tx.asked_us);
    enum async_status reading = tx_values_read(station, since_us, error);
    if (reading == ASYNC_DONE && (kind == TX_CW || kind == TX_BEACON)) {
        reading = values_read_optional(station, CTL_WPM, since_us, error);
    }
    if (reading != ASYNC_DONE) {
        return reading;
    }
    if (!tx_rules_allow_emission(station, &tx->request, station->tx.prepared, error)) {
        return ASYNC_FAILED;
    }
    if (uses_winkeyer(station)) {
        reading = winkeyer_link_await(station, station->tx.asked_us, error);
    }
    if (reading != ASYNC_DONE) {
        return reading;
    }
    if (resend_unread_dial(station)) {
        return ASYNC_WAIT;
    }
    if (dial_must_move(station)) {
        return keydown_retune(station, tx->request.freq_hz, error) ? ASYNC_WAIT : ASYNC_FAILED;
    }
    if (kind == TX_TUNE && !station->tx.prepared && !tx_rules_tuner_keys(station, &tx->request)) {
        return prepare_carrier(station, error);
    }
    return kind == TX_BEACON ? prepare_beacon(station, error) : prepare_inputs(station, error);
}

/* Never around Morse, since in CW the command can give a carrier. */
static bool keys_by_command(const struct station *station)
{
    switch (station->state.tx.request.kind) {
    case TX_PTT:
        return !station->state.options.has_line[LINE_PTT];
    case TX_TUNE:
        return station->state.radio.caps.carrier_mode != MODE_UNKNOWN;
    default:
        return false;
    }
}

void keydown_expect_carrier(struct station *station)
{
    station->tx.seen_on = false;
    station->tx.silences = 0;
    station->tx.after_serial = station->wire.serial;
    station->tx.keyed_us = station->tx.check_us = station->state.now_us;
}

void keydown_confirmed(struct station *station)
{
    struct transmit *tx = &station->state.tx;
    tx->phase = PHASE_ON;
    station->state.revision++;
    if (tx->request.kind == TX_TUNE && uses_winkeyer(station)) {
        winkeyer_link_hold_key(station);
    } else if (tx->request.kind == TX_TUNE && uses_key_line(station)) {
        unkey_set_line(station, LINE_KEY, true);
    } else if (tx->request.kind == TX_BEACON && tx->request.detach) {
        transmit_clear(station);
        station->unkey.restore_due = false;
        unkey_not_needed(station);
    }
}

void keydown_start_tuner(struct station *station)
{
    station->tx.tuner_started = true;
    job_queue(station, &station->tx.job, &(struct radio_op){.kind = OP_TUNER, .value = TUNER_TUNE});
}

static void key_down(struct station *station)
{
    struct transmit *tx = &station->state.tx;
    enum tx_kind kind = tx->request.kind;
    int64_t tune_us = tx->request.duration_us ? tx->request.duration_us : TUNE_LIMIT_US;
    int64_t limit_us = station->state.options.tx_timeout_us;
    tx->phase = PHASE_KEYING;
    station->tx.prepared = true;
    station->tx.high_swr_count = 0;
    station->tx.by_command = keys_by_command(station);
    tx->limit_us = station->state.now_us +
                   min_i64(limit_us, kind == TX_TUNE ? min_i64(tune_us, TUNE_LIMIT_US) : limit_us);
    station->state.tx.may_be_keyed = true;
    station->state.revision++;
    unkey_update_guard(station);
    keydown_expect_carrier(station);
    job_release(station, &station->tx.job);
    if (kind == TX_BEACON) {
        tx->limit_us = NEVER;
        station->unkey.restore_due = true;
        station->unkey.ran_to_end = false;
        job_queue(station, &station->tx.job,
                  &(struct radio_op){.kind = OP_START_BEACON, .value = tx->request.rounds});
        return;
    }
    if (tx_rules_tuner_keys(station, &tx->request)) {
        keydown_start_tuner(station);
        return;
    }
    if (kind != TX_CW || station->state.options.ptt_lead_us > 0) {
        unkey_set_line(station, LINE_PTT, true);
    }
    if (tx->phase == PHASE_KEYING && station->tx.by_command) {
        job_queue(station, &station->tx.job,
                  &(struct radio_op){.kind = OP_KEY, .value = tx->request.source});
    } else if (tx->phase == PHASE_KEYING) {
        keydown_confirmed(station);
    }
}

int64_t keydown_deadline_us(const struct station *station)
{
    return station->tx.asked_us + WAIT_LIMIT_US + WAIT_TRIPS * station->wire.round_trip_us;
}

void keydown_try(struct station *station)
{
    struct error error;
    enum async_status reading = prepare(station, &error);
    if (reading == ASYNC_FAILED) {
        transmit_cut_short(station, &error);
    } else if (station->state.now_us >= keydown_deadline_us(station)) {
        bool keyer_is_late = uses_winkeyer(station) && station->state.winkeyer.version == 0;
        transmit_force_off(station, "The %s was not ready in time, so it was not keyed. Try again.",
                           keyer_is_late ? "WinKeyer" : station_title(station));
    } else if (reading == ASYNC_DONE) {
        key_down(station);
    }
}
