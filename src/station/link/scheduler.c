#include "station/link/scheduler.h"

#include "base/text.h"
#include "station/cw/keyer.h"
#include "station/internal.h"
#include "station/link/job.h"
#include "station/link/link.h"
#include "station/link/link_check.h"
#include "station/link/priority.h"
#include "station/link/readback.h"
#include "station/link/stall.h"
#include "station/link/wire.h"
#include "station/link/withdrawal.h"
#include "station/state/radio_facts.h"
#include "station/trace.h"
#include "station/transmit/transmit.h"
#include "station/transmit/tx_monitor.h"
#include "station/transmit/unkey.h"
#include "station/values.h"

enum { HELD_LIMIT = 4096, KEPT_REPLY = 32 };

/* A reply this much later than the round trip makes the readings count as doubtful. */
#define DOUBT_US (1 * US_PER_S)
#define LONGEST_MARGIN_US (600 * US_PER_MS)
/* Silence makes the round trip of a remote port count for more, up to this. */
#define LONGEST_GUESS_US (1000 * US_PER_MS)
/* How long an unkey waits for a late reply on a radio that cannot listen while it talks. */
#define UNKEY_PATIENCE_US (25 * US_PER_MS)
/* The line is kept clear this long before a keyer edge. */
#define EDGE_CLEARANCE_US (4 * US_PER_MS)

static bool overlaps(const struct station *station, enum op_kind kind)
{
    return station->state.radio.caps.overlap_ops & BIT(kind);
}

static void begin_exchange(struct station *station, const struct exchange *exchange)
{
    struct wire *wire = &station->wire;
    wire->query_is_step = exchange->query != CTL_COUNT;
    if (wire->query_is_step) {
        wire->query = exchange->query;
    } else if (exchange->length > 0 && wire->op.kind != OP_UNKEY) {
        wire->query = wire->op.kind == OP_GET ? wire->op.control : CTL_COUNT;
        wire->sent_command = wire->op.kind != OP_GET;
    }
    wire->aside = exchange->aside;
    if (exchange->length > 0 && !exchange->aside) {
        buf_truncate(&wire->reply, 0);
    }
    wire_write(station, &wire->op, exchange);
    wire->await = exchange->await;
    wire->drop_held = exchange->await == AWAIT_QUIET;
    wire->probing = exchange->may_be_silent;
    wire->sent_us = max_i64(wire->free_us, station->state.now_us);
    wire->due_us = wire->sent_us + clock_wire_us(exchange->reply_length, station->state.link.baud);
    wire->timeout_us = wire->due_us + exchange->timeout_ms * US_PER_MS + wire->round_trip_us +
                       min_i64(wire->round_trip_us, LONGEST_MARGIN_US);
    wire->written_us = station->state.now_us;
    wire->arrived_us = exchange->length > 0 ? NEVER : 0;
    wire->reply_us = wire->due_us - wire->written_us + exchange->timeout_ms * US_PER_MS;
    wire->quiet_us = exchange->quiet_ms * US_PER_MS;
    wire->pause_us = exchange->pause_ms * US_PER_MS;
    wire->last_byte_us = 0;
    wire->op.outcome = OUTCOME_DONE;
    if (exchange->await == AWAIT_NOTHING) {
        wire->idle_until_us = wire->pause_us ? wire->sent_us + wire->pause_us : 0;
    }
}

static void end_exchange(struct station *station, enum outcome outcome)
{
    struct wire *wire = &station->wire;
    wire->await = AWAIT_NOTHING;
    wire->op.outcome = outcome;
    wire->drop_held |= outcome == OUTCOME_SILENT;
    wire->idle_until_us = station->state.now_us + wire->pause_us;
}

void scheduler_answered(struct station *station, enum outcome outcome)
{
    struct wire *wire = &station->wire;
    if (wire->await == AWAIT_NOTHING) {
        return;
    }
    bool usual = stall_answered(station);
    if (usual && wire->op.kind == OP_GET && !link_check_unanswered(station)) {
        int64_t excess_us = max_i64(station->state.now_us - wire->due_us, 0) - wire->round_trip_us;
        wire->round_trip_us += excess_us / (excess_us > 0 ? 2 : 8);
    }
    if (wire->query_is_step && outcome == OUTCOME_DONE) {
        withdrawal_answered(station, wire->query);
    }
    if (wire->free_us == wire->sent_us) {
        wire->free_us = 0; /* What has been answered has left the wire. */
    }
    end_exchange(station, outcome);
}

/* When the exchange ends if nothing more arrives. */
static int64_t exchange_deadline(const struct wire *wire)
{
    if (wire->await == AWAIT_QUIET && wire->last_byte_us) {
        /* A radio that never falls quiet must not hold the exchange for ever. */
        return min_i64(wire->last_byte_us + wire->quiet_us + wire->round_trip_us / 4,
                       wire->timeout_us + 2 * US_PER_S + (wire->due_us - wire->sent_us));
    }
    return wire->timeout_us;
}

static void time_out(struct station *station)
{
    struct wire *wire = &station->wire;
    if (wire->await == AWAIT_QUIET && wire->last_byte_us) {
        end_exchange(station, OUTCOME_DONE);
        return;
    }
    /* A query that has not left by now is stale: a radio that is just starting must not get it. */
    bool stuck = wire->await == AWAIT_REPLY && wire_discard(station);
    int64_t patience_us = wire->first_us + link_check_patience_us(station);
    if (wire->await == AWAIT_REPLY && !stuck && station->state.now_us < patience_us) {
        wire->timeout_us = patience_us;
        return;
    }
    trace_text(station, "no reply");
    if (stuck) {
        transmit_force_off(station, "The %s stopped taking data. Check its cable's CTS wire.",
                           station_title(station));
    }
    if (station->link.remote && !wire->probing) {
        wire->round_trip_us = clamp_i64(2 * wire->round_trip_us + 50 * US_PER_MS, 0,
                                        max_i64(wire->round_trip_us, LONGEST_GUESS_US));
    }
    end_exchange(station, OUTCOME_SILENT);
}

static void start(struct station *station, const struct radio_op *op, struct job *job)
{
    struct wire *wire = &station->wire;
    wire->fresh = *op;
    if (op->text) { /* The job's owner may go away while this is on the wire. */
        text_copy(wire->text, sizeof wire->text, op->text);
        wire->fresh.text = wire->text;
    }
    wire->op = wire->fresh;
    wire->job = job;
    wire->active = true;
    wire->serial++;
    wire->attempts = 1;
    wire->stands_for_ptt = wire->sent_command = false;
    wire->started_us = station->state.now_us;
    /* While the link is being checked, the silence is timed from the first miss. */
    if (!link_check_unanswered(station)) {
        station->state.link.heard = false;
        wire->first_us = station->state.now_us;
    }
    if (op->kind == OP_CONNECT) {
        wire_discard(station);
        buf_truncate(&wire->held, 0);
    }
    readback_started(station, op);
    unkey_op_started(station, op);
}

void scheduler_reported(struct station *station, enum control control, int64_t value)
{
    int64_t asked_us = station->wire.active ? station->wire.started_us : station->state.now_us;
    values_reported(station, control, value, asked_us);
    tx_monitor_reported(station, control, value);
}

static void finish(struct station *station, bool done)
{
    struct wire *wire = &station->wire;
    struct radio_op op = wire->op;
    struct job *job = wire->job;
    if (wire->stands_for_ptt) {
        scheduler_reported(station, CTL_PTT, transmit_keyed(station));
    }
    if (op.kind == OP_UNKEY) {
        link_check_unkey_answered(station, wire->query, wire->started_us);
    }
    wire->op.report = (struct buf){0};
    wire->query = CTL_COUNT;
    wire_drop_op(wire);
    readback_ended(station, &op, done, wire->started_us);
    if (op.kind == OP_GET && done) {
        withdrawal_answered(station, op.control);
    }
    if (op.kind == OP_SWAP_VFO || op.kind == OP_RECALL_CHANNEL || op.kind == OP_RESTORE) {
        values_expire_settings(station);
    }
    if (op.kind == OP_SWAP_VFO || op.kind == OP_RECALL_CHANNEL) {
        values_retuned(station);
    }
    if (job && done && op.kind != OP_RESTART && wire->written_us > station->stall.answered_us) {
        station->stall.told_us = wire->written_us;
    }
    if (job) {
        job_ended(station, job, &op, done);
    }
    unkey_op_ended(station, &op, done);
    link_op_ended(station, &op, done);
    if (op.checks_link) {
        link_check_answered(station);
    }
    buf_free(&op.report);
    station->state.revision++;
}

/* For what runs while the link is not up, and so has no witnesses to ask. */
static void retry_in_place(struct station *station)
{
    struct wire *wire = &station->wire;
    struct radio_op *op = &wire->op;
    if (wire_gives_up(station, wire->attempts)) {
        link_explain_silence(station, &op->error);
        finish(station, false);
    } else {
        buf_free(&op->report);
        *op = wire->fresh;
        wire->attempts++;
        wire->started_us = station->state.now_us;
    }
}

/* Ends an unanswered operation. It goes back in its queue, unless it is not safe to repeat. */
static void check_link(struct station *station)
{
    struct wire *wire = &station->wire;
    struct miss miss = {.op = wire->op,
                        .job = wire->job,
                        .query = wire->query,
                        .sent_command = wire->sent_command,
                        .started_us = wire->started_us};
    miss.op.report = (struct buf){0};
    if (!wire_may_repeat(miss.op.kind)) {
        error_set(
            &wire->op.error, FAIL_REFUSED,
            "The %s did not confirm the command, which is not safe to repeat. Check the link.",
            station_title(station));
        miss.job = NULL;
        finish(station, false);
    } else {
        wire_drop_op(wire);
        readback_abandoned(station, &miss.op);
        unkey_op_unanswered(station, &miss.op);
    }
    wire->query = CTL_COUNT;
    link_check_missed(station, &miss, &wire->reply);
    station->state.revision++;
}

/* A server's refusal of a meter costs no time, and often means only that it is the wrong moment. */
static bool counts_as_unanswered(const struct station *station, const struct radio_op *op)
{
    bool asked = op->outcome != OUTCOME_FIRST;
    if (op->error.kind != FAIL_REFUSED || op->kind != OP_GET || op->checks_link || !asked) {
        return op->error.kind == FAIL_UNREACHABLE;
    }
    return !station->state.radio.caps.far_end_retries ||
           control_table[op->control].group != GROUP_METER;
}

static void advance(struct station *station)
{
    struct wire *wire = &station->wire;
    struct radio_op *op = &wire->op;
    struct exchange exchange = {.query = CTL_COUNT};
    op->held = (const uint8_t *)buf_text(&wire->held);
    op->held_length = wire->held.length;
    enum progress progress = wire_advance(station, op, &exchange);
    op->held = NULL;
    op->held_length = 0;
    if (wire->drop_held) {
        wire->drop_held = false;
        buf_truncate(&wire->held, 0);
    }
    bool has_witnesses = link_ready(station) && op->kind != OP_CLOSE;
    if (progress == OP_SEND && op->kind != OP_GET && exchange.query != CTL_COUNT &&
        station->state.radio.withdrawn[exchange.query]) {
        values_explain_withdrawn(station, exchange.query, &op->error);
        finish(station, false);
    } else if (progress == OP_SEND) {
        begin_exchange(station, &exchange);
    } else if (has_witnesses && (progress == OP_RETRY ||
                                 (progress == OP_FAILED && counts_as_unanswered(station, op)))) {
        check_link(station);
    } else if (progress == OP_RETRY) {
        retry_in_place(station);
    } else {
        finish(station, progress == OP_DONE);
    }
}

static void abandon(struct station *station)
{
    struct wire *wire = &station->wire;
    if (wire->job && !wire_may_repeat(wire->op.kind)) {
        error_set(&wire->op.error, FAIL_REFUSED, "Interrupted in order to unkey.");
        job_ended(station, wire->job, &wire->op, false);
    }
    /* If the unkey then goes unanswered, that counts against the query that it cut off, on which a
     * server may still be working. */
    if (wire->await != AWAIT_NOTHING) {
        buf_truncate(&wire->held, 0);
    } else {
        wire->query = CTL_COUNT;
    }
    wire->drop_held = false;
    readback_abandoned(station, &wire->op);
    wire_drop_op(wire);
}

/* When a wanted unkey may be written. */
static int64_t unkey_time_us(const struct station *station)
{
    const struct wire *wire = &station->wire;
    if (!overlaps(station, OP_UNKEY) && wire->await != AWAIT_NOTHING) {
        return wire->due_us + wire->round_trip_us + UNKEY_PATIENCE_US;
    }
    /* If nothing on the wire can key, it is better not cut: it may be a text for the EEPROM. */
    return station->state.tx.may_be_keyed ? 0 : wire->free_us;
}

/* Clears the way for a wanted unkey and sends it. Returns when to try again, if it must wait. */
static int64_t unkey_first(struct station *station)
{
    struct wire *wire = &station->wire;
    struct radio_op op = {.kind = OP_UNKEY};
    if (station->state.now_us < unkey_time_us(station)) {
        return unkey_time_us(station);
    }
    bool cut = wire_discard(station);
    /* A query may run on, but nothing that could still key or that has more to write. */
    if (wire->active && (cut || !overlaps(station, OP_UNKEY) || wire->op.kind != OP_GET)) {
        abandon(station);
    }
    if (!cut && !overlaps(station, OP_UNKEY)) {
        start(station, &op, NULL);
        advance(station);
        return NEVER;
    }
    unkey_op_started(station, &op);
    if (cut) {
        wire_panic(station); /* The radio may hold part of a frame. */
    } else {
        wire_interject(station, &op);
    }
    unkey_op_ended(station, &op, true);
    if (cut && overlaps(station, OP_UNKEY)) {
        wire_interject(station, &op); /* The driver knows nothing of the panic bytes. */
    }
    return NEVER;
}

/* On a radio that listens while it talks, a set does not wait for a meter's reply. */
static int64_t overlap_sets(struct station *station)
{
    struct wire *wire = &station->wire;
    if (!link_ready(station) || !overlaps(station, OP_SET) || wire->op.kind != OP_GET ||
        station->link_check.running) {
        return NEVER;
    }
    struct radio_op op;
    while (priority_next_set(station, &op)) {
        if (station->state.now_us < wire->free_us) {
            return wire->free_us;
        }
        wire_interject(station, &op);
    }
    return NEVER;
}

/* Takes one step. Returns 0 if another may follow at once, else when to look again. */
static int64_t step(struct station *station)
{
    struct wire *wire = &station->wire;
    int64_t now_us = station->state.now_us;
    int64_t edge_us = keyer_wire_edge(station);
    bool clear = edge_us - now_us > EDGE_CLEARANCE_US;
    if (wire->await != AWAIT_NOTHING) {
        int64_t deadline_us = exchange_deadline(wire);
        if (now_us >= deadline_us && stall_excuses_silence(station, deadline_us)) {
            deadline_us = NEVER;
        }
        if (now_us >= deadline_us) {
            time_out(station);
            return 0;
        }
        return min_i64(deadline_us, clear ? overlap_sets(station) : NEVER);
    }
    int64_t free_us = max_i64(wire->free_us, wire->idle_until_us);
    if (now_us < free_us) {
        return free_us;
    }
    if (!clear) {
        return NEVER; /* The keyer's own deadline brings us back. */
    }
    if (wire->active) {
        advance(station);
        return 0;
    }
    struct priority_item item = priority_next(station);
    if (!item.found) {
        return now_us < wire->idle_until_us ? wire->idle_until_us : item.next_us;
    }
    start(station, &item.op, item.job);
    wire->stands_for_ptt = item.stands_for_ptt;
    advance(station);
    return 0;
}

int64_t scheduler_tick(struct station *station)
{
    uint64_t revision = station->state.revision;
    int64_t unkey_us = NEVER;
    int64_t next_us = 0;
    stall_tick(station);
    /* After any change, station_tick lets the transmit rules look before more is sent. */
    while (next_us == 0 && station->state.revision == revision) {
        if (station->state.link.state == LINK_CLOSED ||
            station->state.link.leaving == LEAVING_DONE) {
            return NEVER;
        }
        unkey_us = unkey_wanted(station) ? unkey_first(station) : NEVER;
        next_us = step(station);
    }
    return min_i64(min_i64(next_us, unkey_us), stall_deadline_us(station));
}

void scheduler_received(struct station *station, const uint8_t *bytes, size_t length)
{
    struct wire *wire = &station->wire;
    struct buf *held = &wire->held;
    trace_received(station, bytes, length);
    wire->last_byte_us = station->state.now_us;
    station->state.link.heard = true;
    if (wire->reply.length < KEPT_REPLY && !wire->aside) {
        buf_add(&wire->reply, bytes, length);
    }
    buf_add(held, bytes, length);
    size_t at = 0;
    while (at < held->length) {
        size_t left = held->length - at;
        size_t used =
            station->radio.driver->decode(&station->radio, (const uint8_t *)held->data + at, left);
        if (used == 0 && left <= HELD_LIMIT) {
            break;
        }
        at += used ? used : left - HELD_LIMIT;
    }
    buf_consume(held, at);
    radio_facts_take(&station->state.radio, &station->radio);
}

int64_t scheduler_overdue_us(const struct station *station)
{
    const uint32_t prompt =
        BIT(OP_CONNECT) | BIT(OP_CLOSE) | BIT(OP_GET) | BIT(OP_SET) | BIT(OP_KEY) | BIT(OP_UNKEY);
    const struct wire *wire = &station->wire;
    bool awaited = wire->active && (prompt & BIT(wire->op.kind)) && !station->state.link.heard;
    return awaited ? wire->first_us + DOUBT_US + wire->round_trip_us : NEVER;
}
