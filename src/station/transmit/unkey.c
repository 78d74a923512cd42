#include "station/transmit/unkey.h"

#include "station/cw/keyer_queue.h"
#include "station/internal.h"
#include "station/link/job.h"
#include "station/link/wire.h"
#include "station/report.h"
#include "station/values.h"

enum { QUICK_TRIES = 3, WARN_AT_TRY = 8 };

#define QUICK_REPEAT_US (30 * US_PER_MS)
#define SLOW_REPEAT_US (250 * US_PER_MS)

static void drive_line(struct station *station, enum line_role role, bool asserted)
{
    struct error error;
    if (!station->state.options.has_line[role]) {
        return;
    }
    station->unkey.lines[role] = asserted;
    if (!station->hooks.set_line(station->hooks.context, role, asserted, &error)) {
        station->unkey.lines[role] = false;
        report_event(station,
                     &(struct station_event){.kind = STATION_LINE_FAILED, .text = error.text});
    }
}

void unkey_set_line(struct station *station, enum line_role role, bool asserted)
{
    if (station->unkey.lines[role] != asserted) {
        drive_line(station, role, asserted);
    }
}

/* Both are cleared whatever their last known state, since another program may have raised them. */
void unkey_drop_lines(struct station *station)
{
    winkeyer_link_stop(station);
    drive_line(station, LINE_KEY, false);
    drive_line(station, LINE_PTT, false);
}

void unkey_update_guard(struct station *station)
{
    struct unkey *unkey = &station->unkey;
    const struct radio_caps *caps = &station->state.radio.caps;
    /* A stateless radio that is not identified may be in its monitor, where stray bytes do harm;
     * it unkeys by its own keep-alive. */
    bool reachable =
        caps->stateless ? link_ready(station) : station->state.link.state != LINK_CLOSED;
    bool armed =
        reachable && (station->state.tx.may_be_keyed || station->state.tx.phase != PHASE_IDLE);
    if (armed != unkey->armed) {
        unkey->armed = armed;
        station->hooks.arm(station->hooks.context, (const uint8_t *)caps->panic,
                           armed ? caps->panic_length : 0);
    }
}

void unkey_port_opened(struct station *station)
{
    station->unkey.armed = station->unkey.blind_sent = false;
    unkey_update_guard(station);
}

void unkey_request(struct station *station)
{
    unkey_drop_lines(station);
    station->unkey.state = UNKEY_WANTED;
    station->unkey.tries = 0;
    station->state.revision++;
}

static void await_confirmation(struct station *station, enum unkey_state state)
{
    station->unkey.state = state;
    station->unkey.after_serial = station->wire.serial;
}

void unkey_if_keyed(struct station *station)
{
    unkey_drop_lines(station);
    if (station->unkey.state == UNKEY_NONE) {
        await_confirmation(station, UNKEY_IF_KEYED);
    }
}

void unkey_not_needed(struct station *station)
{
    unkey_drop_lines(station);
    station->state.tx.may_be_keyed = false;
    station->state.revision++;
}

bool unkey_blind(struct station *station)
{
    struct unkey *unkey = &station->unkey;
    bool due = station->state.tx.may_be_keyed && !station->state.radio.caps.stateless &&
               !unkey->blind_sent;
    unkey->blind_sent = due;
    if (due) {
        wire_panic(station);
    }
    return due;
}

bool unkey_pending(const struct station *station)
{
    const struct unkey *unkey = &station->unkey;
    return unkey->state != UNKEY_NONE || unkey->restore_due || unkey->loan_out ||
           winkeyer_link_stopping(station);
}

bool unkey_wanted(const struct station *station)
{
    return link_ready(station) && station->unkey.state == UNKEY_WANTED;
}

bool unkey_wants_read(const struct station *station)
{
    return station->unkey.state == UNKEY_SENT || station->unkey.state == UNKEY_IF_KEYED;
}

bool unkey_holds_sets(const struct station *station)
{
    return (station->unkey.state != UNKEY_NONE && station->state.tx.may_be_keyed) ||
           winkeyer_link_stopping(station);
}

void unkey_op_started(struct station *station, const struct radio_op *op)
{
    if (op->kind == OP_UNKEY) {
        station->unkey.state = UNKEY_SENDING;
    }
}

static void repeat(struct station *station)
{
    struct unkey *unkey = &station->unkey;
    unkey->state = UNKEY_AGAIN;
    unkey->again_us =
        station->state.now_us + (++unkey->tries < QUICK_TRIES ? QUICK_REPEAT_US : SLOW_REPEAT_US);
    if (unkey->tries == WARN_AT_TRY) {
        struct error error;
        error_set(&error, FAIL_REFUSED,
                  "The %s is STILL TRANSMITTING. Release its microphone or key, or switch it off.",
                  station_title(station));
        report_failure(station, &error);
    }
}

void unkey_op_ended(struct station *station, const struct radio_op *op, bool done)
{
    struct unkey *unkey = &station->unkey;
    if (op->kind == OP_UNKEY && unkey->state == UNKEY_SENDING) {
        await_confirmation(station, UNKEY_SENT);
    } else if (op->kind == OP_GET && op->control == CTL_PTT && unkey_wants_read(station) &&
               station->wire.serial > unkey->after_serial) {
        repeat(station); /* The query is over, and has not reported CTL_PTT. */
    } else if (op->kind == OP_RESTORE && (done || op->error.kind != FAIL_UNREACHABLE)) {
        unkey->restore_due = false;
        if (!done) {
            report_failure(station, &op->error);
        }
        keyer_queue_restored(station);
    }
}

void unkey_op_unanswered(struct station *station, const struct radio_op *op)
{
    if (op->kind == OP_UNKEY || op->kind == OP_GET) {
        unkey_op_ended(station, op, false);
    }
}

void unkey_ptt_reported(struct station *station, bool keyed)
{
    struct unkey *unkey = &station->unkey;
    bool presumed = values_presumes_ptt(station);
    unkey->has_shown_transmit |= keyed && !presumed;
    if (!unkey_wants_read(station) || station->wire.serial <= unkey->after_serial) {
        return;
    }
    /* Where no reading can confirm it, only repeating the unkey guards against its loss. */
    bool unsure = (presumed || (station->state.tx.may_be_keyed && !unkey->has_shown_transmit)) &&
                  (unkey->state == UNKEY_IF_KEYED || unkey->tries + 1 < QUICK_TRIES);
    if (!keyed && !unsure) {
        unkey->state = UNKEY_NONE;
        station->state.tx.may_be_keyed = false;
    } else if (unkey->state == UNKEY_IF_KEYED) {
        unkey_request(station);
    } else {
        repeat(station);
    }
}

static void put_back(struct station *station)
{
    struct unkey *unkey = &station->unkey;
    if (unkey->loan_out) {
        unkey->loan_out = false;
        values_give_back(station, BORROWER_TRANSMIT);
        station->state.revision++;
    }
    if (unkey->restore_due && link_ready(station) && station->tx.job.state != JOB_QUEUED) {
        job_queue(station, &station->tx.job,
                  &(struct radio_op){.kind = OP_RESTORE, .value = unkey->ran_to_end});
    }
}

int64_t unkey_tick(struct station *station)
{
    struct unkey *unkey = &station->unkey;
    const struct transmit *tx = &station->state.tx;
    bool due = unkey->state == UNKEY_AGAIN && station->state.now_us >= unkey->again_us;
    if (due && unkey->tries >= QUICK_TRIES && winkeyer_link_paddling(station)) {
        /* The radio is keyed by the operator's hand, which more unkeys would only cut into. */
        unkey->again_us = station->state.now_us + SLOW_REPEAT_US;
    } else if (due) {
        unkey->state = UNKEY_WANTED;
    }
    bool between = tx->phase == PHASE_IDLE || (tx->phase == PHASE_WAITING && !station->tx.prepared);
    if (between && !winkeyer_link_stopping(station) &&
        (unkey->state == UNKEY_NONE || !link_ready(station))) {
        put_back(station);
    }
    unkey_update_guard(station);
    return unkey->state == UNKEY_AGAIN ? unkey->again_us : NEVER;
}
