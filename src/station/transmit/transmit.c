#include "station/transmit/transmit.h"

#include "station/cw/keyer_queue.h"
#include "station/internal.h"
#include "station/link/job.h"
#include "station/link/wire.h"
#include "station/report.h"
#include "station/transmit/unkey.h"

/* After the process has stood still, the requests that piled up meanwhile are refused for this
 * long. */
#define REFUSAL_US (1 * US_PER_S)

bool transmit_settled(const struct station *station)
{
    const struct transmit *tx = &station->state.tx;
    if (tx->phase == PHASE_ON) {
        return true;
    }
    return tx->phase == PHASE_IDLE && !unkey_pending(station);
}

bool transmit_all_settled(const struct station *station)
{
    return !values_pending(station) && transmit_settled(station);
}

void transmit_clear(struct station *station)
{
    struct transmit *tx = &station->state.tx;
    keyer_queue_abort(station);
    if (station->tx.job.op.kind != OP_RESTORE) {
        job_release(station, &station->tx.job);
    }
    tx->phase = PHASE_IDLE;
    tx->request.kind = TX_NONE;
    station->tx.prepared = station->tx.piece_running = station->tx.tuner_started =
        station->tx.dial_resent = station->tx.for_operator = false;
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
    if (station->tx.for_operator) {
        station->state.tx.stops++;
    }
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
    bool keyed = transmit_keyed(station);
    tx->stops++;
    transmit_clear(station);
    if (keyed) {
        unkey_request(station);
        tx->forced = error;
        error_prefix(&error, "Unkeyed: ");
    }
    report_failure_of(station, tx->request.owner.console, &error);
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

void transmit_break(struct station *station, const char *reason)
{
    station->state.tx.refuse_until_us = station->state.now_us + REFUSAL_US;
    if (station->state.tx.phase == PHASE_IDLE) {
        station->state.tx.stops++; /* Otherwise the forced unkey counts it. */
    }
    transmit_force_off(station, "%s", reason);
}

bool transmit_may_key(struct station *station)
{
    if (!station->hooks.was_frozen || !station->hooks.was_frozen(station->hooks.context)) {
        return true;
    }
    winkeyer_link_restart(station);
    transmit_break(station, "rigcon stood still for over a second, so its guard took over.");
    return false;
}

bool transmit_frames_cw(const struct station *station)
{
    return station->tx.by_command || station->unkey.lines[LINE_PTT];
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
    if (keyer_backends[station->keyer.backend].on_radio_port) {
        transmit_release(station);
    } else {
        transmit_ran_out(station);
    }
}

void transmit_alarm(struct station *station, const char *text)
{
    if (station->state.tx.phase == PHASE_IDLE) {
        report_notice(station, NOTICE_ERROR, "%s", text);
    }
    transmit_force_off(station, "%s", text);
}

/* Nothing else tells when a text that the radio sends by itself has ended. */
void transmit_status_lost(struct station *station)
{
    if (station->state.tx.request.kind == TX_BEACON || station->tx.piece_running) {
        transmit_force_off(station, "The %s does not say whether it is still sending.",
                           station_title(station));
    }
}

void transmit_set_failed(struct station *station)
{
    if (station->state.tx.phase == PHASE_WAITING) {
        station->state.tx.stops++;
        transmit_clear(station);
        report_notice(station, NOTICE_STATUS, "Not keyed, since a setting did not take.");
    }
}

void transmit_radio_restarted(struct station *station, const struct error *why)
{
    station->tx.permit_sent = false;
    if (station->state.tx.phase != PHASE_IDLE) {
        transmit_cut_short(station, why);
    }
}

void transmit_link_lost(struct station *station, const struct error *why)
{
    struct transmit *tx = &station->state.tx;
    if (station->state.tx.may_be_keyed && station->state.link.state == LINK_OPEN) {
        wire_panic(station); /* The radio may still hear us. */
        station->unkey.blind_sent = true;
    }
    if (transmit_keyed(station)) {
        error_set(&tx->forced, why->kind, "The link to the %s was lost.", station_title(station));
    }
    station->tx.permit_sent = false;
    transmit_stop(station);
}
