#include "station/transmit.h"

#include <string.h>

#include "base/text.h"
#include "station/emission.h"
#include "station/rules.h"

enum { SWR_STRIKES = 3, WAIT_TRIPS = 8 };

/* A key-down that has not gone out by then would come as a surprise. */
#define WAIT_LIMIT_US (6 * US_PER_S)
#define CONFIRM_LIMIT_US (1500 * US_PER_MS)
#define CONFIRM_PERIOD_US (30 * US_PER_MS)
/* How old the values may be that the rules judge by. A console's polls keep them younger. */
#define POLLED_AGE_US (5 * US_PER_S)
#define SCRIPT_AGE_US (1 * US_PER_S)
/* After a freeze, requests that piled up meanwhile are refused. */
#define THAW_US (1 * US_PER_S)

static const char *const kind_names[] = {[TX_PTT] = "PTT is on",
                                         [TX_TUNE] = "A tune is running",
                                         [TX_CW] = "CW is being sent",
                                         [TX_BEACON] = "The beacon is running"};

bool transmit_busy(const struct station *station)
{
    return station->tx.phase != PHASE_IDLE || station->unkey.may_be_keyed;
}

bool transmit_on_air(const struct station *station)
{
    return station->unkey.may_be_keyed || (link_ready(station) && station->values.now[CTL_PTT]);
}

bool transmit_settled(const struct station *station)
{
    const struct transmit *tx = &station->tx;
    if (tx->phase == PHASE_ON) {
        return true;
    }
    return tx->phase == PHASE_IDLE && !unkey_pending(station);
}

static void become_idle(struct station *station)
{
    struct transmit *tx = &station->tx;
    keyer_abort(station);
    if (tx->job.op.kind != OP_RESTORE) {
        job_release(station, &tx->job);
    }
    tx->phase = PHASE_IDLE;
    tx->request.kind = TX_NONE;
    tx->prepared = tx->piece_running = false;
    station->revision++;
}

void transmit_release(struct station *station)
{
    become_idle(station);
    unkey_request(station);
}

void transmit_stop(struct station *station)
{
    station->tx.stops++;
    transmit_release(station);
}

void transmit_escape(struct station *station)
{
    if (transmit_busy(station) || transmit_on_air(station) ||
        !abilities_has(station, CTL_OPERATE)) {
        transmit_stop(station);
    } else {
        station->tx.stops++;
        unkey_if_keyed(station);
    }
}

/* Ends a transmission against its owner's wish. One that never keyed needs no unkey. */
static void cut_short(struct station *station, const struct error *why)
{
    struct transmit *tx = &station->tx;
    struct error error = *why;
    bool keyed = tx->phase >= PHASE_KEYING;
    tx->stops++;
    become_idle(station);
    if (keyed) {
        unkey_request(station);
        tx->forced = error;
        error_prefix(&error, "Unkeyed: ");
    }
    station_fail(station, &error);
}

void transmit_force_off(struct station *station, const char *format, ...)
{
    if (station->tx.phase == PHASE_IDLE) {
        return;
    }
    struct buf text = {0};
    BUF_PRINT_ARGUMENTS(&text, format);
    struct error why;
    error_set(&why, FAIL_REFUSED, "%s", text.data);
    buf_free(&text);
    cut_short(station, &why);
}

static int64_t oldest_usable_us(const struct station *station, int64_t asked_us)
{
    return asked_us - (station->options.monitoring ? POLLED_AGE_US : SCRIPT_AGE_US);
}

/* Takes a request that adds to the transmission under way. */
static bool join(struct station *station, const struct tx_request *request, struct error *error)
{
    enum tx_kind current = station->tx.request.kind;
    enum keyer_way way = keyer_way(station);
    if (request->kind == TX_CW && current == TX_PTT && (way == WAY_LINE || way == WAY_QUEUED)) {
        return rules_allow_emission(station, TX_CW, error);
    }
    return (request->kind == current && current != TX_BEACON) ||
           FAIL(error, FAIL_REFUSED, "%s. Stop that first.", kind_names[current]);
}

bool transmit_may_key(struct station *station)
{
    if (!station->io.was_frozen || !station->io.was_frozen(station->io.context)) {
        return true;
    }
    station->tx.refuse_until_us = station->now_us + THAW_US;
    transmit_force_off(station, "rigcon stood still for over a second, so its guard took over.");
    return false;
}

bool transmit_start(struct station *station, const struct tx_request *request, struct error *error)
{
    struct transmit *tx = &station->tx;
    transmit_may_key(station);
    if (!rules_allow_request(station, request, error)) {
        return false;
    }
    if (tx->phase != PHASE_IDLE) {
        return join(station, request, error);
    }
    enum reading reading =
        emission_read(station, oldest_usable_us(station, station->now_us), error);
    if (reading == READING_FAILED || (reading == READING_READY && !unkey_pending(station) &&
                                      !rules_allow_emission(station, request->kind, error))) {
        return false;
    }
    tx->request = *request;
    tx->phase = PHASE_WAITING;
    tx->serial++;
    tx->asked_us = station->now_us;
    tx->limit_us = NEVER;
    tx->forced = (struct error){0};
    station->revision++;
    return true;
}

static enum reading prepare_carrier(struct station *station, struct error *error)
{
    const int64_t *values = station->values.now;
    bool has_power = abilities_has(station, CTL_TUNE_POWER);
    enum reading reading = has_power ? values_read(station, CTL_POWER, 0, error) : READING_READY;
    if (reading != READING_READY) {
        return reading;
    }
    enum control mode = tuning_tx_mode_control(station, values);
    enum mode carrier = rules_carrier_mode(station);
    int64_t watts = station->tx.request.lowest_power ? abilities_of(station, CTL_POWER).min
                                                     : values[CTL_TUNE_POWER];
    station->unkey.tune_loan_out = station->tx.prepared = true;
    bool good = (emission_mode(station, values) == carrier ||
                 values_borrow(station, BORROWER_TUNE, mode, carrier, error)) &&
                (!has_power || values[CTL_POWER] <= watts ||
                 values_borrow(station, BORROWER_TUNE, CTL_POWER, watts, error));
    station->revision++;
    return good ? READING_WAIT : READING_FAILED;
}

static enum reading prepare_beacon(struct station *station, struct error *error)
{
    struct transmit *tx = &station->tx;
    if (!tx->prepared) {
        tx->prepared = true;
        job_queue(station, &tx->job, &(struct radio_op){.kind = OP_GET_TEXT});
        return READING_WAIT;
    }
    struct text_facts facts;
    if (tx->job.state == JOB_FAILED) {
        *error = tx->job.op.error;
        return READING_FAILED;
    }
    if (!emission_check_text(station, station->radio.text, &facts, error)) {
        return READING_FAILED;
    }
    tx->round_us = facts.round_ms * US_PER_MS;
    return READING_READY;
}

/* Whether everything before the key-down is done, and the rules allow it. */
static enum reading prepare(struct station *station, struct error *error)
{
    struct transmit *tx = &station->tx;
    enum tx_kind kind = tx->request.kind;
    if ((!tx->prepared && unkey_pending(station)) || station->unkey.state != UNKEY_NONE ||
        values_pending(station) || station->jobs) {
        return READING_WAIT;
    }
    int64_t since_us = oldest_usable_us(station, tx->asked_us);
    enum reading reading = emission_read(station, since_us, error);
    if (reading == READING_READY && (kind == TX_CW || kind == TX_BEACON)) {
        reading = values_read(station, CTL_WPM, since_us, error);
    }
    if (reading != READING_READY) {
        return reading;
    }
    if (!rules_allow_emission(station, kind, error)) {
        return READING_FAILED;
    }
    if (kind == TX_TUNE && !tx->prepared) {
        return prepare_carrier(station, error);
    }
    return kind == TX_BEACON ? prepare_beacon(station, error) : READING_READY;
}

static bool keys_by_command(const struct station *station)
{
    const struct radio_caps *caps = &station->radio.caps;
    bool ptt_line = station->options.has_line[LINE_PTT];
    bool frames = !ptt_line && caps->ptt_frames_cw && station_can(station, OP_KEY);
    switch (station->tx.request.kind) {
    case TX_PTT:
        return !ptt_line;
    case TX_TUNE:
        return caps->carrier_mode != MODE_UNKNOWN || frames;
    case TX_CW:
        return keyer_way(station) == WAY_LINE && frames && station->options.ptt_lead_us > 0;
    default:
        return false;
    }
}

bool transmit_frames_cw(const struct station *station)
{
    return station->tx.by_command || station->unkey.lines[LINE_PTT];
}

static void expect_carrier(struct station *station)
{
    station->tx.seen_on = false;
    station->tx.after_serial = station->scheduler.serial;
    station->tx.keyed_us = station->tx.check_us = station->now_us;
}

static void come_on(struct station *station)
{
    struct transmit *tx = &station->tx;
    tx->phase = PHASE_ON;
    station->revision++;
    if (tx->request.kind == TX_TUNE && station->radio.caps.carrier_mode == MODE_UNKNOWN) {
        unkey_set_line(station, LINE_KEY, true);
    } else if (tx->request.kind == TX_BEACON && tx->request.detach) {
        become_idle(station);
        station->unkey.restore_due = false;
        unkey_not_needed(station);
    }
}

static void key_down(struct station *station)
{
    struct transmit *tx = &station->tx;
    enum tx_kind kind = tx->request.kind;
    int64_t tune_us = tx->request.duration_us ? tx->request.duration_us : TUNE_LIMIT_US;
    int64_t limit_us = station->options.tx_timeout_us;
    tx->phase = PHASE_KEYING;
    tx->prepared = true;
    tx->swr_strikes = 0;
    tx->by_command = keys_by_command(station);
    tx->limit_us = station->now_us +
                   min_i64(limit_us, kind == TX_TUNE ? min_i64(tune_us, TUNE_LIMIT_US) : limit_us);
    station->unkey.may_be_keyed = true;
    station->revision++;
    unkey_update_guard(station);
    expect_carrier(station);
    job_release(station, &tx->job);
    if (kind == TX_BEACON) {
        tx->limit_us = NEVER;
        station->unkey.restore_due = true;
        station->unkey.ran_to_end = false;
        job_queue(station, &tx->job,
                  &(struct radio_op){.kind = OP_START_BEACON, .value = tx->request.rounds});
        return;
    }
    if (kind != TX_CW || station->options.ptt_lead_us > 0) {
        unkey_set_line(station, LINE_PTT, true);
    }
    if (tx->phase == PHASE_KEYING && tx->by_command) {
        job_queue(station, &tx->job, &(struct radio_op){.kind = OP_KEY});
    } else if (tx->phase == PHASE_KEYING) {
        come_on(station);
    }
}

static int64_t wait_end_us(const struct station *station)
{
    return station->tx.asked_us + WAIT_LIMIT_US + WAIT_TRIPS * station->scheduler.round_trip_us;
}

static void wait_to_key(struct station *station)
{
    struct error error;
    enum reading reading = prepare(station, &error);
    if (reading == READING_FAILED) {
        cut_short(station, &error);
    } else if (station->now_us >= wait_end_us(station)) {
        transmit_force_off(station, "The %s was not ready in time, so it was not keyed. Try again.",
                           station_title(station));
    } else if (reading == READING_READY) {
        key_down(station);
    }
}

static bool sends_stored_message(const struct station *station)
{
    return station->keyer.running && station->keyer.way == WAY_STORED;
}

static void follow_job(struct station *station)
{
    struct transmit *tx = &station->tx;
    struct radio_op op;
    if (tx->job.state == JOB_FAILED) {
        cut_short(station, &tx->job.op.error);
    } else if (tx->job.state == JOB_DONE) {
        if (tx->job.op.kind == OP_SEND_MORSE) {
            keyer_piece_taken(station, tx->job.op.symbol_count);
            tx->piece_running = sends_stored_message(station);
        }
        job_release(station, &tx->job);
        expect_carrier(station);
        station->revision++;
    } else if (tx->job.state == JOB_IDLE && tx->phase == PHASE_ON && !tx->piece_running &&
               keyer_next_piece(station, &op)) {
        station->unkey.restore_due |= sends_stored_message(station);
        station->unkey.ran_to_end = false;
        job_queue(station, &tx->job, &op);
    }
}

/* An ending that was asked for: after it the radio is known to be silent or needs no unkey. */
static void end_naturally(struct station *station)
{
    station->unkey.ran_to_end = true;
    become_idle(station);
    unkey_not_needed(station);
}

void transmit_keyer_ended(struct station *station)
{
    if (station->tx.request.kind != TX_CW) {
        return;
    }
    if (station->tx.by_command || station->keyer.way == WAY_EDGES) {
        transmit_release(station);
    } else {
        end_naturally(station);
    }
}

static void watch_over(struct station *station)
{
    struct transmit *tx = &station->tx;
    struct error error;
    if (station->now_us >= tx->limit_us && tx->request.kind == TX_TUNE) {
        bool asked = tx->request.duration_us > 0;
        transmit_release(station);
        if (!asked) {
            error_set(&tx->forced, FAIL_REFUSED, "The tune has reached its time limit.");
            station_notice(station, NOTICE_STATUS, "Unkeyed: %s", tx->forced.text);
        }
    } else if (station->now_us >= tx->limit_us) {
        transmit_force_off(station, "Time-out after %s s. 'tx-timeout' sets the limit.",
                           number_brief(station->options.tx_timeout_us, 6).text);
    } else if (!rules_allow_emission(station, tx->request.kind, &error)) {
        cut_short(station, &error);
    }
}

int64_t transmit_tick(struct station *station)
{
    struct transmit *tx = &station->tx;
    transmit_may_key(station);
    rules_update_permit(station);
    if (tx->phase == PHASE_WAITING) {
        wait_to_key(station);
    }
    if (tx->phase >= PHASE_KEYING) {
        watch_over(station);
    }
    if (tx->phase == PHASE_ON && keyer_busy(station) && !station->keyer.running) {
        bool fresh_ptt = tx->request.kind == TX_CW && transmit_frames_cw(station);
        keyer_begin(station, fresh_ptt ? station->options.ptt_lead_us : 0);
    }
    if (tx->phase >= PHASE_KEYING) {
        follow_job(station);
    }
    keyer_play(station);
    if (tx->phase == PHASE_IDLE) {
        return NEVER;
    }
    if (tx->phase == PHASE_WAITING) {
        return wait_end_us(station);
    }
    int64_t check_us =
        tx->phase == PHASE_KEYING && tx->check_us > station->now_us ? tx->check_us : NEVER;
    return min_i64(min_i64(tx->limit_us, check_us), keyer_next_edge(station));
}

bool transmit_wants_ptt_read(const struct station *station)
{
    const struct transmit *tx = &station->tx;
    return tx->phase == PHASE_KEYING && tx->job.state == JOB_IDLE &&
           station->now_us >= tx->check_us && station->values.slots[CTL_PTT].read_us < tx->check_us;
}

static void radio_is_silent(struct station *station)
{
    struct transmit *tx = &station->tx;
    int64_t elapsed_us = station->now_us - tx->keyed_us;
    bool beacon = tx->request.kind == TX_BEACON;
    if (tx->piece_running) {
        tx->piece_running = false;
        keyer_piece_ended(station);
    } else if (beacon && (tx->seen_on || (tx->round_us > 0 && elapsed_us >= tx->round_us))) {
        end_naturally(station);
        station_notice(station, NOTICE_STATUS, "The beacon has ended.");
    } else if (tx->phase == PHASE_KEYING && elapsed_us < CONFIRM_LIMIT_US) {
        tx->check_us = station->now_us + CONFIRM_PERIOD_US;
    } else if (tx->phase == PHASE_KEYING) {
        transmit_force_off(
            station, "The %s did not go into transmit. Check its own inhibit and band limits.",
            station_title(station));
    } else if (tx->seen_on && tx->request.kind != TX_CW) {
        transmit_force_off(station, "The %s went back to receive by itself.",
                           station_title(station));
    }
}

static void swr_read(struct station *station, bool high, const char *figure)
{
    station->tx.swr_strikes = high ? station->tx.swr_strikes + 1 : 0;
    if (station->tx.swr_strikes >= SWR_STRIKES) {
        transmit_force_off(station, "SWR %s is over the limit of %s. Check the antenna.", figure,
                           number_brief(station->options.swr_limit, 2).text);
    }
}

void transmit_reported(struct station *station, enum control control, int64_t value)
{
    struct transmit *tx = &station->tx;
    if (control == CTL_PTT) {
        unkey_ptt_reported(station, value);
    }
    if (tx->phase < PHASE_KEYING) {
        return;
    }
    bool current = tx->job.state == JOB_IDLE && station->scheduler.serial > tx->after_serial;
    if (control == CTL_SWR && value > 0) {
        swr_read(station, value > station->options.swr_limit, number_brief(value, 2).text);
    } else if (control == CTL_HIGH_SWR && !abilities_has(station, CTL_SWR)) {
        swr_read(station, value, "by the radio's warning");
    } else if (control == CTL_PTT && current && !value) {
        radio_is_silent(station);
    } else if (control == CTL_PTT && current) {
        tx->seen_on = true;
        if (tx->phase == PHASE_KEYING) {
            come_on(station);
        }
    }
}

void transmit_alarm(struct station *station, const char *text)
{
    if (station->tx.phase == PHASE_IDLE) {
        station_notice(station, NOTICE_ERROR, "%s", text);
    }
    transmit_force_off(station, "%s", text);
}

void transmit_set_failed(struct station *station)
{
    if (station->tx.phase == PHASE_WAITING) {
        station->tx.stops++;
        become_idle(station);
        station_notice(station, NOTICE_STATUS, "Not keyed, since a setting did not take.");
    }
}

void transmit_radio_restarted(struct station *station, const struct error *why)
{
    station->tx.permit_sent = false;
    if (station->tx.phase != PHASE_IDLE) {
        cut_short(station, why);
    }
}

void transmit_link_lost(struct station *station, const struct error *why)
{
    struct transmit *tx = &station->tx;
    if (station->unkey.may_be_keyed && station->link.state == LINK_OPEN) {
        scheduler_panic(station); /* The radio may still hear us. */
        station->unkey.blind_sent = true;
    }
    if (tx->phase >= PHASE_KEYING) {
        error_set(&tx->forced, why->kind, "The link to the %s was lost.", station_title(station));
    }
    tx->permit_sent = false;
    transmit_stop(station);
}
