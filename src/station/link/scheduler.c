#include "station/link/scheduler.h"

#include "base/text.h"
#include "station/link/priority.h"
#include "station/link/readback.h"
#include "station/station.h"
#include "station/trace.h"

enum { HELD_LIMIT = 4096, KEPT_REPLY = 32 };

/* A script must hear of a dead link within 10 s, so no attempt starts later than this. */
#define LAST_ATTEMPT_US (4800 * US_PER_MS)
#define LONGEST_MARGIN_US (600 * US_PER_MS)
/* Silence makes the round trip of a remote port count for more, up to this. */
#define LONGEST_GUESS_US (1000 * US_PER_MS)
#define FIRST_REMOTE_TRIP_US (250 * US_PER_MS)
/* How long an unkey waits for a late reply on a radio that cannot listen while it talks. */
#define UNKEY_PATIENCE_US (25 * US_PER_MS)
#define AFTER_PANIC_US (300 * US_PER_MS)
/* The line is kept clear this long before a keyer edge. */
#define EDGE_CLEARANCE_US (4 * US_PER_MS)

static const uint32_t unrepeatable = BIT(OP_KEY) | BIT(OP_START_BEACON) | BIT(OP_SEND_MORSE) |
                                     BIT(OP_SWAP_VFO) | BIT(OP_SAVE_TEXT) | BIT(OP_TUNER) |
                                     BIT(OP_COMMIT_CHANNELS) | BIT(OP_RESTART);

static bool overlaps(const struct station *station, enum op_kind kind)
{
    return station->state.radio.caps.overlap_ops & BIT(kind);
}

static void write_bytes(struct station *station, const uint8_t *bytes, size_t length, bool unkeys)
{
    struct scheduler *scheduler = &station->scheduler;
    (unkeys ? station->hooks.write_unkey : station->hooks.write)(station->hooks.context, bytes,
                                                                 length);
    scheduler->wire_free_us = max_i64(scheduler->wire_free_us, station->state.now_us) +
                              clock_wire_us(length, station->state.link.baud);
}

/* A keyer's key-up is an ordinary write: it must be quick, and must not discard a set. */
static void write_exchange(struct station *station, const struct radio_op *op,
                           const struct exchange *exchange)
{
    bool unkeys = op->kind == OP_UNKEY && op->outcome == OUTCOME_FIRST &&
                  station->unkey.state == UNKEY_SENDING;
    if (exchange->length > 0) {
        write_bytes(station, exchange->bytes, exchange->length, unkeys);
        trace_sent(station, op, exchange);
    }
}

bool scheduler_discard(struct station *station)
{
    bool cut = station->hooks.discard(station->hooks.context);
    if (cut) {
        trace_text(station, "unsent output discarded");
        station->scheduler.wire_free_us = 0;
    }
    readback_output_lost(station, cut);
    return cut;
}

static void begin_exchange(struct station *station, const struct exchange *exchange)
{
    struct scheduler *scheduler = &station->scheduler;
    scheduler->query_is_step = exchange->query != CTL_COUNT;
    if (scheduler->query_is_step) {
        scheduler->query = exchange->query;
    } else if (exchange->length > 0 && scheduler->op.kind != OP_UNKEY) {
        scheduler->query = scheduler->op.kind == OP_GET ? scheduler->op.control : CTL_COUNT;
        scheduler->sent_command = scheduler->op.kind != OP_GET;
    }
    scheduler->aside = exchange->aside;
    if (exchange->length > 0 && !exchange->aside) {
        buf_truncate(&scheduler->reply, 0);
    }
    write_exchange(station, &scheduler->op, exchange);
    scheduler->await = exchange->await;
    scheduler->drop_held = exchange->await == AWAIT_QUIET;
    scheduler->probing = exchange->may_be_silent;
    scheduler->sent_us = max_i64(scheduler->wire_free_us, station->state.now_us);
    scheduler->due_us =
        scheduler->sent_us + clock_wire_us(exchange->reply_length, station->state.link.baud);
    scheduler->timeout_us = scheduler->due_us + exchange->timeout_ms * US_PER_MS +
                            scheduler->round_trip_us +
                            min_i64(scheduler->round_trip_us, LONGEST_MARGIN_US);
    scheduler->quiet_us = exchange->quiet_ms * US_PER_MS;
    scheduler->pause_us = exchange->pause_ms * US_PER_MS;
    scheduler->last_byte_us = 0;
    scheduler->op.outcome = OUTCOME_DONE;
    if (exchange->await == AWAIT_NOTHING) {
        scheduler->idle_until_us =
            scheduler->pause_us ? scheduler->sent_us + scheduler->pause_us : 0;
    }
}

static void end_exchange(struct station *station, enum outcome outcome)
{
    struct scheduler *scheduler = &station->scheduler;
    scheduler->await = AWAIT_NOTHING;
    scheduler->op.outcome = outcome;
    scheduler->drop_held |= outcome == OUTCOME_SILENT;
    scheduler->idle_until_us = station->state.now_us + scheduler->pause_us;
}

void scheduler_answered(struct station *station, enum outcome outcome)
{
    struct scheduler *scheduler = &station->scheduler;
    if (scheduler->await == AWAIT_NOTHING) {
        return;
    }
    if (scheduler->op.kind == OP_GET && !link_check_unanswered(station)) {
        int64_t excess_us =
            max_i64(station->state.now_us - scheduler->due_us, 0) - scheduler->round_trip_us;
        scheduler->round_trip_us += excess_us / (excess_us > 0 ? 2 : 8);
    }
    if (scheduler->query_is_step && outcome == OUTCOME_DONE) {
        withdrawal_answered(station, scheduler->query);
    }
    if (scheduler->wire_free_us == scheduler->sent_us) {
        scheduler->wire_free_us = 0; /* What has been answered has left the wire. */
    }
    end_exchange(station, outcome);
}

/* When the exchange ends if nothing more arrives. */
static int64_t exchange_deadline(const struct scheduler *scheduler)
{
    if (scheduler->await == AWAIT_QUIET && scheduler->last_byte_us) {
        /* A radio that never falls quiet must not hold the exchange for ever. */
        return min_i64(scheduler->last_byte_us + scheduler->quiet_us + scheduler->round_trip_us / 4,
                       scheduler->timeout_us + 2 * US_PER_S +
                           (scheduler->due_us - scheduler->sent_us));
    }
    return scheduler->timeout_us;
}

static void time_out(struct station *station)
{
    struct scheduler *scheduler = &station->scheduler;
    if (scheduler->await == AWAIT_QUIET && scheduler->last_byte_us) {
        end_exchange(station, OUTCOME_DONE);
        return;
    }
    /* A query that has not left by now is stale: a radio that is just starting must not get it. */
    bool stuck = scheduler->await == AWAIT_REPLY && scheduler_discard(station);
    int64_t patience_us = scheduler->first_us + link_check_patience_us(station);
    if (scheduler->await == AWAIT_REPLY && !stuck && station->state.now_us < patience_us) {
        scheduler->timeout_us = patience_us;
        return;
    }
    trace_text(station, "no reply");
    if (stuck) {
        transmit_force_off(station, "The %s stopped taking data. Check its cable's CTS wire.",
                           station_title(station));
    }
    if (station->state.link.remote && !scheduler->probing) {
        scheduler->round_trip_us = clamp_i64(2 * scheduler->round_trip_us + 50 * US_PER_MS, 0,
                                             max_i64(scheduler->round_trip_us, LONGEST_GUESS_US));
    }
    end_exchange(station, OUTCOME_SILENT);
}

static void start(struct station *station, const struct radio_op *op, struct job *job)
{
    struct scheduler *scheduler = &station->scheduler;
    scheduler->fresh = *op;
    if (op->text) { /* The job's owner may go away while this is on the wire. */
        text_copy(scheduler->text, sizeof scheduler->text, op->text);
        scheduler->fresh.text = scheduler->text;
    }
    scheduler->op = scheduler->fresh;
    scheduler->job = job;
    scheduler->active = true;
    scheduler->serial++;
    scheduler->attempts = 1;
    scheduler->stands_for_ptt = scheduler->sent_command = false;
    scheduler->started_us = station->state.now_us;
    /* While the link is being checked, the silence is timed from the first miss. */
    if (!link_check_unanswered(station)) {
        scheduler->heard = false;
        scheduler->first_us = station->state.now_us;
    }
    if (op->kind == OP_CONNECT) {
        scheduler_discard(station);
        buf_truncate(&scheduler->held, 0);
    }
    readback_started(station, op);
    unkey_op_started(station, op);
}

static void deactivate(struct scheduler *scheduler)
{
    scheduler->active = false;
    scheduler->await = AWAIT_NOTHING;
    scheduler->job = NULL;
    buf_free(&scheduler->op.report);
}

static void finish(struct station *station, bool done)
{
    struct scheduler *scheduler = &station->scheduler;
    struct radio_op op = scheduler->op;
    struct job *job = scheduler->job;
    if (scheduler->stands_for_ptt) {
        values_reported(station, CTL_PTT, station->state.tx.phase >= PHASE_KEYING);
    }
    if (op.kind == OP_UNKEY) {
        link_check_unkey_answered(station, scheduler->query, scheduler->started_us);
    }
    scheduler->op.report = (struct buf){0};
    scheduler->query = CTL_COUNT;
    deactivate(scheduler);
    readback_ended(station, &op, done, scheduler->started_us);
    if (op.kind == OP_GET && done) {
        withdrawal_answered(station, op.control);
    }
    if (op.kind == OP_SWAP_VFO || op.kind == OP_RECALL_CHANNEL || op.kind == OP_RESTORE) {
        values_expire(station, 0, CTL_PTT - 1);
    }
    if (op.kind == OP_SWAP_VFO || op.kind == OP_RECALL_CHANNEL) {
        values_retuned(station);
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

bool scheduler_gives_up(const struct station *station, int misses)
{
    return misses >= SCHEDULER_ATTEMPTS ||
           station->state.now_us - station->scheduler.first_us > LAST_ATTEMPT_US;
}

/* For what runs while the link is not up, and so has no witnesses to ask. */
static void retry_in_place(struct station *station)
{
    struct scheduler *scheduler = &station->scheduler;
    struct radio_op *op = &scheduler->op;
    if (scheduler_gives_up(station, scheduler->attempts)) {
        link_explain_silence(station, &op->error);
        finish(station, false);
    } else {
        buf_free(&op->report);
        *op = scheduler->fresh;
        scheduler->attempts++;
        scheduler->started_us = station->state.now_us;
    }
}

/* Ends an unanswered operation. It goes back in its queue, unless it is not safe to repeat. */
static void check_link(struct station *station)
{
    struct scheduler *scheduler = &station->scheduler;
    struct miss miss = {.op = scheduler->op,
                        .job = scheduler->job,
                        .query = scheduler->query,
                        .sent_command = scheduler->sent_command,
                        .started_us = scheduler->started_us};
    miss.op.report = (struct buf){0};
    if (unrepeatable & BIT(miss.op.kind)) {
        error_set(
            &scheduler->op.error, FAIL_REFUSED,
            "The %s did not confirm the command, which is not safe to repeat. Check the link.",
            station_title(station));
        miss.job = NULL;
        finish(station, false);
    } else {
        deactivate(scheduler);
        readback_abandoned(station, &miss.op);
        unkey_op_unanswered(station, &miss.op);
    }
    scheduler->query = CTL_COUNT;
    link_check_missed(station, &miss, &scheduler->reply);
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
    struct scheduler *scheduler = &station->scheduler;
    struct radio_op *op = &scheduler->op;
    struct exchange exchange = {.query = CTL_COUNT};
    op->held = (const uint8_t *)buf_text(&scheduler->held);
    op->held_length = scheduler->held.length;
    enum progress progress =
        station->state.radio.driver->advance(&station->state.radio, op, &exchange);
    op->held = NULL;
    op->held_length = 0;
    if (scheduler->drop_held) {
        scheduler->drop_held = false;
        buf_truncate(&scheduler->held, 0);
    }
    bool has_witnesses = link_ready(station) && op->kind != OP_CLOSE;
    if (progress == OP_SEND && op->kind != OP_GET && exchange.query != CTL_COUNT &&
        station->state.radio.withdrawn[exchange.query]) {
        withdrawal_explain(station, exchange.query, &op->error);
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

void scheduler_interject(struct station *station, struct radio_op *op)
{
    readback_started(station, op);
    enum progress progress = OP_SEND;
    while (progress == OP_SEND) {
        struct exchange exchange = {.query = CTL_COUNT};
        progress = station->state.radio.driver->advance(&station->state.radio, op, &exchange);
        if (progress == OP_SEND) {
            write_exchange(station, op, &exchange);
            op->outcome = OUTCOME_DONE;
        }
    }
    readback_ended(station, op, progress == OP_DONE, station->state.now_us);
    station->state.revision++;
}

void scheduler_panic(struct station *station)
{
    const struct radio_caps *caps = &station->state.radio.caps;
    write_bytes(station, (const uint8_t *)caps->panic, caps->panic_length, true);
    trace_bytes(station, TRACE_SENT, (const uint8_t *)caps->panic, caps->panic_length,
                "unkey, without waiting for a reply");
    station->scheduler.idle_until_us = station->scheduler.wire_free_us + AFTER_PANIC_US;
}

static void abandon(struct station *station)
{
    struct scheduler *scheduler = &station->scheduler;
    if (scheduler->job && (unrepeatable & BIT(scheduler->op.kind))) {
        error_set(&scheduler->op.error, FAIL_REFUSED, "Interrupted in order to unkey.");
        job_ended(station, scheduler->job, &scheduler->op, false);
    }
    /* If the unkey then goes unanswered, that counts against the query that it cut off, on which a
     * server may still be working. */
    if (scheduler->await != AWAIT_NOTHING) {
        buf_truncate(&scheduler->held, 0);
    } else {
        scheduler->query = CTL_COUNT;
    }
    scheduler->drop_held = false;
    readback_abandoned(station, &scheduler->op);
    deactivate(scheduler);
}

/* When a wanted unkey may be written. */
static int64_t unkey_time_us(const struct station *station)
{
    const struct scheduler *scheduler = &station->scheduler;
    if (!overlaps(station, OP_UNKEY) && scheduler->await != AWAIT_NOTHING) {
        return scheduler->due_us + scheduler->round_trip_us + UNKEY_PATIENCE_US;
    }
    /* If nothing on the wire can key, it is better not cut: it may be a text for the EEPROM. */
    return station->unkey.may_be_keyed ? 0 : scheduler->wire_free_us;
}

/* Clears the way for a wanted unkey and sends it. Returns when to try again, if it must wait. */
static int64_t unkey_first(struct station *station)
{
    struct scheduler *scheduler = &station->scheduler;
    struct radio_op op = {.kind = OP_UNKEY};
    if (station->state.now_us < unkey_time_us(station)) {
        return unkey_time_us(station);
    }
    bool cut = scheduler_discard(station);
    /* A query may run on, but nothing that could still key or that has more to write. */
    if (scheduler->active &&
        (cut || !overlaps(station, OP_UNKEY) || scheduler->op.kind != OP_GET)) {
        abandon(station);
    }
    if (!cut && !overlaps(station, OP_UNKEY)) {
        start(station, &op, NULL);
        advance(station);
        return NEVER;
    }
    unkey_op_started(station, &op);
    if (cut) {
        scheduler_panic(station); /* The radio may hold part of a frame. */
    } else {
        scheduler_interject(station, &op);
    }
    unkey_op_ended(station, &op, true);
    if (cut && overlaps(station, OP_UNKEY)) {
        scheduler_interject(station, &op); /* The driver knows nothing of the panic bytes. */
    }
    return NEVER;
}

/* On a radio that listens while it talks, a set does not wait for a meter's reply. */
static int64_t overlap_sets(struct station *station)
{
    struct scheduler *scheduler = &station->scheduler;
    if (!link_ready(station) || !overlaps(station, OP_SET) || scheduler->op.kind != OP_GET ||
        station->link_check.running) {
        return NEVER;
    }
    struct radio_op op;
    while (priority_next_set(station, &op)) {
        if (station->state.now_us < scheduler->wire_free_us) {
            return scheduler->wire_free_us;
        }
        scheduler_interject(station, &op);
    }
    return NEVER;
}

/* Takes one step. Returns 0 if another may follow at once, else when to look again. */
static int64_t step(struct station *station)
{
    struct scheduler *scheduler = &station->scheduler;
    int64_t now_us = station->state.now_us;
    int64_t edge_us = keyer_wire_edge(station);
    bool clear = edge_us - now_us > EDGE_CLEARANCE_US;
    if (scheduler->await != AWAIT_NOTHING) {
        if (now_us >= exchange_deadline(scheduler)) {
            time_out(station);
            return 0;
        }
        return min_i64(exchange_deadline(scheduler), clear ? overlap_sets(station) : NEVER);
    }
    int64_t free_us = max_i64(scheduler->wire_free_us, scheduler->idle_until_us);
    if (now_us < free_us) {
        return free_us;
    }
    if (!clear) {
        return NEVER; /* The keyer's own deadline brings us back. */
    }
    if (scheduler->active) {
        advance(station);
        return 0;
    }
    struct priority_item item = priority_next(station);
    if (!item.found) {
        return now_us < scheduler->idle_until_us ? scheduler->idle_until_us : item.next_us;
    }
    start(station, &item.op, item.job);
    scheduler->stands_for_ptt = item.stands_for_ptt;
    advance(station);
    return 0;
}

int64_t scheduler_tick(struct station *station)
{
    uint64_t revision = station->state.revision;
    int64_t unkey_us = NEVER;
    int64_t next_us = 0;
    /* After any change, station_tick lets the transmit rules look before more is sent. */
    while (next_us == 0 && station->state.revision == revision) {
        if (station->state.link.state == LINK_CLOSED ||
            station->state.link.leaving == LEAVING_DONE) {
            return NEVER;
        }
        unkey_us = unkey_wanted(station) ? unkey_first(station) : NEVER;
        next_us = step(station);
    }
    return min_i64(next_us, unkey_us);
}

void scheduler_received(struct station *station, const uint8_t *bytes, size_t length)
{
    struct scheduler *scheduler = &station->scheduler;
    struct buf *held = &scheduler->held;
    trace_received(station, bytes, length);
    scheduler->last_byte_us = station->state.now_us;
    scheduler->heard = true;
    if (scheduler->reply.length < KEPT_REPLY && !scheduler->aside) {
        buf_add(&scheduler->reply, bytes, length);
    }
    buf_add(held, bytes, length);
    size_t at = 0;
    while (at < held->length) {
        size_t left = held->length - at;
        size_t used = station->state.radio.driver->decode(&station->state.radio,
                                                          (const uint8_t *)held->data + at, left);
        if (used == 0 && left <= HELD_LIMIT) {
            break;
        }
        at += used ? used : left - HELD_LIMIT;
    }
    buf_consume(held, at);
}

int64_t scheduler_query_time(const struct station *station)
{
    return station->scheduler.active ? station->scheduler.started_us : station->state.now_us;
}

void scheduler_forget(struct station *station, const struct job *job)
{
    if (station->scheduler.job == job) {
        station->scheduler.job = NULL;
    }
    if (station->link_check.first.job == job) {
        station->link_check.first.job = NULL;
    }
}

void scheduler_port_opened(struct station *station)
{
    struct scheduler *scheduler = &station->scheduler;
    scheduler->query = CTL_COUNT;
    scheduler->wire_free_us = scheduler->idle_until_us = 0;
    scheduler->round_trip_us =
        station->state.link.remote
            ? max_i64(FIRST_REMOTE_TRIP_US, station->state.link.first_trip_us)
            : 0;
    buf_truncate(&scheduler->held, 0);
}

void scheduler_reset(struct station *station)
{
    deactivate(&station->scheduler);
    station->scheduler.drop_held = false;
    station->scheduler.query = CTL_COUNT;
    station->link_check.running = false;
}

void scheduler_free(struct scheduler *scheduler)
{
    deactivate(scheduler);
    buf_free(&scheduler->held);
    buf_free(&scheduler->reply);
}
