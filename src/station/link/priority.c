#include "station/link/priority.h"

#include "station/internal.h"
#include "station/link/link.h"
#include "station/link/link_check.h"
#include "station/link/readback.h"
#include "station/link/withdrawal.h"
#include "station/transmit/transmit.h"
#include "station/transmit/tx_monitor.h"
#include "station/transmit/unkey.h"
#include "station/values.h"

/* The keep-alive of a keyed radio is fed at least this often. */
#define KEYED_PTT_POLL_MS 400

bool priority_next_set(const struct station *station, struct radio_op *op)
{
    enum control control = readback_next_set(station);
    if (control == CTL_COUNT || unkey_holds_sets(station) ||
        (station->jobs && station->jobs->order < station->slots[control].order)) {
        return false;
    }
    *op = (struct radio_op){
        .kind = OP_SET, .control = control, .value = values_for_driver(station, control)};
    return true;
}

/* A withdrawn CTL_PTT keeps its place, since a witness is read for it. */
static bool may_ask(const struct station *station, enum control control)
{
    return control == CTL_PTT || radio_can_read(&station->radio, control);
}

/* Any query to a server may be the one that holds up the unkey, so a script risks only those that
 * the transmit rules need. */
static bool is_needless_risk(const struct station *station, enum control control)
{
    return station->state.radio.caps.far_end_retries &&
           !station->state.options.polls_continuously &&
           control_table[control].group == GROUP_METER && control != CTL_SWR;
}

static int64_t poll_period_us(const struct station *station, enum control control, bool keyed)
{
    const struct control_caps *caps = &station->state.radio.caps.controls[control];
    int period_ms = keyed ? caps->keyed_poll_ms : caps->poll_ms;
    if (keyed && control == CTL_PTT && period_ms == 0) {
        period_ms = KEYED_PTT_POLL_MS;
    }
    bool polled = period_ms > 0 && may_ask(station, control) && !is_needless_risk(station, control);
    return polled ? period_ms * US_PER_MS : 0;
}

/* The control that is latest for its period. On a line too slow for them all, every period thus
 * stretches by the same factor. */
static enum control stalest(const struct station *station, int64_t *next_us)
{
    bool keyed = transmit_on_air(station);
    enum control best = CTL_COUNT;
    int64_t best_lateness = 0;
    for (enum control control = 0; control < CTL_COUNT; control++) {
        int64_t period_us = poll_period_us(station, control, keyed);
        int64_t read_us = station->state.values.slots[control].read_us;
        if (period_us == 0) {
            continue;
        }
        int64_t lateness =
            read_us ? (station->state.now_us - read_us) * 1000 / period_us : INT64_MAX;
        if (lateness >= 1000 && lateness > best_lateness) {
            best = control;
            best_lateness = lateness;
        }
        *next_us = min_i64(*next_us, read_us + period_us);
    }
    return best;
}

static enum control first_asked(const struct station *station)
{
    for (enum control control = 0; control < CTL_COUNT; control++) {
        if (station->state.values.slots[control].asked && may_ask(station, control)) {
            return control;
        }
    }
    return CTL_COUNT;
}

/* A value that no poll covers is still read once, so that a console can show it. */
static enum control never_read(const struct station *station)
{
    for (enum control control = 0; control < CTL_COUNT; control++) {
        if (!control_is(control, TRAIT_READING) &&
            station->state.values.slots[control].read_us == 0 && may_ask(station, control)) {
            return control;
        }
    }
    return CTL_COUNT;
}

static enum control next_query(const struct station *station, int64_t *next_us)
{
    enum control control = readback_next_check(station);
    if (control == CTL_COUNT) {
        control = first_asked(station);
    }
    bool monitoring =
        station->state.options.polls_continuously && station->state.link.leaving == LEAVING_NO;
    if (control == CTL_COUNT && (monitoring || station->state.tx.may_be_keyed)) {
        control = stalest(station, next_us);
    }
    if (control == CTL_COUNT && monitoring && !transmit_on_air(station)) {
        control = never_read(station);
    }
    return control;
}

static struct priority_item from_job(struct job *job)
{
    return (struct priority_item){.found = true, .op = job->op, .job = job};
}

static struct priority_item from_op(struct radio_op op)
{
    return (struct priority_item){.found = true, .op = op};
}

static struct priority_item query(const struct station *station, enum control control)
{
    struct priority_item item = from_op((struct radio_op){.kind = OP_GET, .control = control});
    if (control == CTL_PTT && station->state.radio.withdrawn[CTL_PTT]) {
        item.op.control = values_witness(station, 0);
        item.stands_for_ptt = true;
    }
    return item;
}

/* A flood of sets must not hide a microphone's PTT, a dead link or a high SWR. */
static enum control overdue(const struct station *station)
{
    bool keyed = station->state.tx.phase == PHASE_ON;
    static const enum control watched[] = {CTL_PTT, CTL_SWR};
    for (size_t i = 0;
         (keyed || station->state.options.polls_continuously) && i < COUNT_OF(watched); i++) {
        int64_t period_us = poll_period_us(station, watched[i], keyed);
        int64_t age_us = station->state.now_us - station->state.values.slots[watched[i]].read_us;
        if (period_us > 0 && age_us > period_us + (keyed ? 1 : 3) * US_PER_S) {
            return watched[i];
        }
    }
    return CTL_COUNT;
}

struct priority_item priority_next(struct station *station)
{
    struct priority_item item = {.next_us = NEVER};
    if (!link_ready(station)) {
        if (station->jobs) {
            return from_job(station->jobs); /* Only service jobs wait here. */
        }
        item.found = link_next_op(station, &item.op);
        return item;
    }
    if (station->link_check.running) {
        return from_op(link_check_next(station));
    }
    if (unkey_wants_read(station) || tx_monitor_wants_read(station)) {
        return query(station, CTL_PTT);
    }
    if (station->tx.job.state == JOB_QUEUED) {
        return from_job(&station->tx.job);
    }
    enum control control = overdue(station);
    if (control != CTL_COUNT && station->wire.op.kind != OP_GET) {
        return query(station, control);
    }
    item.found = priority_next_set(station, &item.op) || link_next_op(station, &item.op);
    if (item.found) {
        return item;
    }
    if (station->jobs && !unkey_holds_sets(station)) {
        return from_job(station->jobs);
    }
    bool may_retry = station->state.options.polls_continuously &&
                     station->state.link.leaving == LEAVING_NO && transmit_all_settled(station);
    control = may_retry ? withdrawal_next_retry(station, &item.next_us) : CTL_COUNT;
    if (control != CTL_COUNT) {
        return from_op((struct radio_op){.kind = OP_GET, .control = control});
    }
    control = next_query(station, &item.next_us);
    return control == CTL_COUNT ? item : query(station, control);
}
