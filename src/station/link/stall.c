#include "station/link/stall.h"

#include "station/cw/keyer.h"
#include "station/internal.h"
#include "station/link/job.h"
#include "station/link/link.h"
#include "station/link/readback.h"
#include "station/link/wire.h"
#include "station/report.h"
#include "station/trace.h"
#include "station/transmit/transmit.h"
#include "station/transmit/unkey.h"

static void stop(struct station *station, const char *what_happened)
{
    const struct transmit *tx = &station->state.tx;
    if (tx->phase == PHASE_IDLE) {
        return;
    }
    struct error why;
    error_set(&why, FAIL_UNREACHABLE, "The link to %s %s. %s", station->state.link.port_name,
              what_happened,
              tx->request.kind == TX_CW || keyer_busy(station)
                  ? "The Morse was stopped; --remote times it beside the radio."
                  : "Check the network, and try again.");
    transmit_cut_short(station, &why);
}

/* When the transmission must end, unless the link is seen to work before. */
static int64_t stalled_us(const struct station *station)
{
    const struct port_flow *flow = &station->stall.flow;
    bool starting = station->state.tx.phase != PHASE_ON || keyer_awaits_piece(station);
    int64_t silent_us = max_i64(flow->heard_us, station->tx.asked_us) + FLOW_STALL_US;
    int64_t held_us = max_i64(flow->working_us, station->tx.asked_us) + FLOW_HELD_UP_US;
    return starting ? held_us : silent_us;
}

/* The same for edges that the far end does not time. The queries between them share their fate. */
static int64_t uneven_us(const struct station *station)
{
    const struct stall *stall = &station->stall;
    const struct wire *wire = &station->wire;
    const struct keyer_work *keyer = &station->keyer;
    int64_t now_us = station->state.now_us;
    if (stall->flow.timed || !keyer_uses_radio_port(station)) {
        return NEVER;
    }
    if (jitter_spoils(&stall->jitter, keyer->dot_us, keyer->began_us, now_us)) {
        return now_us;
    }
    if (wire->await != AWAIT_REPLY) {
        return NEVER;
    }
    return wire->due_us +
           jitter_longest_trip_us(&stall->jitter, keyer->dot_us, wire->round_trip_us, now_us);
}

int64_t stall_deadline_us(const struct station *station)
{
    bool watching = station->stall.flow.known && station->state.tx.phase != PHASE_IDLE;
    return watching ? min_i64(stalled_us(station), uneven_us(station)) : NEVER;
}

void stall_tick(struct station *station)
{
    const struct port_flow *flow = &station->stall.flow;
    struct wire *wire = &station->wire;
    int64_t now_us = station->state.now_us;
    if (wire->arrived_us == NEVER && flow->delivered_us >= wire->written_us) {
        wire->arrived_us = now_us;
    }
    if (now_us >= stall_deadline_us(station)) {
        stop(station, now_us >= stalled_us(station) ? "stalled" : "has too uneven a delay");
    }
}

bool stall_answered(struct station *station)
{
    struct stall *stall = &station->stall;
    const struct wire *wire = &station->wire;
    int64_t now_us = station->state.now_us;
    stall->answered_us = wire->written_us;
    if (wire->op.kind == OP_GET && wire->await == AWAIT_REPLY) {
        jitter_add(&stall->jitter, now_us - wire->due_us, now_us);
        stall_tick(station); /* The keyer may take this reply for the end of its message. */
    }
    return !stall->flow.known ||
           now_us - min_i64(stall->flow.received_us, stall->flow.working_us) < FLOW_HELD_UP_US;
}

bool stall_excuses_silence(const struct station *station, int64_t deadline_us)
{
    const struct port_flow *flow = &station->stall.flow;
    const struct wire *wire = &station->wire;
    /* Connecting meets many a silence, and a far end that is not `timed` is slow to confirm each.
     */
    if (!flow->known || (!flow->timed && !link_ready(station))) {
        return false;
    }
    if (flow->received_us < deadline_us) {
        return true;
    }
    /* A far end that is not `timed` confirms too slowly for the keep-alive of a keyed radio. */
    if (wire->last_byte_us != 0 || (!flow->timed && station->state.tx.may_be_keyed)) {
        return false;
    }
    return flow->received_us - wire->reply_us < wire->arrived_us;
}

static void send_sets_again(struct station *station)
{
    readback_output_lost(station, true);
    /* The driver may count as sent a set whose place a newer one has taken. */
    if (values_pending(station) && station->radio.driver->sets_lost) {
        station->radio.driver->sets_lost(&station->radio);
    }
    station->state.revision++;
}

/* No reply will come, so the operation goes back in its queue, if it is safe to repeat. */
static void take_back_op(struct station *station)
{
    struct wire *wire = &station->wire;
    if (wire->job && !wire_may_repeat(wire->op.kind)) {
        error_set(&wire->op.error, FAIL_REFUSED,
                  "The link stalled before the %s confirmed the command, which is not safe to "
                  "repeat. Check the radio.",
                  station_title(station));
        job_ended(station, wire->job, &wire->op, false);
    }
    if (wire->op.kind == OP_CLOSE) {
        station->state.link.leaving = LEAVING_UNKEY;
    }
    readback_abandoned(station, &wire->op);
    wire_drop_op(wire);
}

void stall_far_end_stalled(struct station *station)
{
    struct stall *stall = &station->stall;
    struct wire *wire = &station->wire;
    struct error why;
    if (!link_ready(station)) {
        error_set(&why, FAIL_UNREACHABLE, "The link to %s stalled. Check the network.",
                  station->state.link.port_name);
        link_lost(station, &why);
        link_port_opened(station);
        return;
    }
    trace_text(station, "the link stalled, and the far end dropped what was on its way");
    stop(station, "stalled");
    if (wire->active) {
        take_back_op(station);
    }
    buf_truncate(&wire->held, 0);
    wire->drop_held = false;
    wire->query = CTL_COUNT;
    wire->first_us = station->state.now_us;
    send_sets_again(station);
    if (station->unkey.state == UNKEY_SENDING || station->unkey.state == UNKEY_SENT) {
        unkey_request(station);
    }
    if (stall->told_us > stall->answered_us) {
        stall->told_us = 0;
        error_set(&why, FAIL_REFUSED,
                  "The link stalled, and the last command may not have reached the %s. Check the "
                  "radio.",
                  station_title(station));
        report_failure(station, &why);
    }
}

void stall_far_end_lost(struct station *station)
{
    if (link_ready(station)) {
        trace_text(station, "unsent output discarded at the far end");
        transmit_force_off(station, "The %s stopped taking data. Check its cable's CTS wire.",
                           station_title(station));
        send_sets_again(station);
    }
}

void stall_far_end_refused(struct station *station)
{
    stop(station, "held the keying up");
}
