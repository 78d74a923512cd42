#include "station/link/link.h"

#include <string.h>

#include "base/text.h"
#include "station/internal.h"
#include "station/link/job.h"
#include "station/link/wire.h"
#include "station/link/withdrawal.h"
#include "station/report.h"
#include "station/state/radio_facts.h"
#include "station/transmit/transmit.h"
#include "station/transmit/tx_permit.h"
#include "station/transmit/unkey.h"
#include "station/values.h"

/* An attempt to connect makes the driver forget what it has read, so none comes between the
 * service operations of a far console. */
#define SERVICE_PAUSE_US (3 * US_PER_S)

#define RETRY_US (1000 * US_PER_MS)
#define LEAVE_US (5 * US_PER_S)
#define LEAVE_WHEN_DOWN_US (2500 * US_PER_MS)

void link_want(struct station *station, bool identify)
{
    station->state.link.needed = true;
    station->state.link.identify |= identify;
}

/* Drops everything that was under way. */
static void go_down(struct station *station, enum link_state state, const struct error *why)
{
    struct link *link = &station->state.link;
    bool was_up = link_ready(station);
    link->state = state;
    wire_reset(station);
    wire_discard(station);
    if (was_up) {
        transmit_link_lost(station, why);
    }
    job_fail_all(station, why);
    values_link_lost(station);
    station->state.revision++;
}

static void report_trouble(struct station *station, const struct error *why)
{
    struct link *link = &station->state.link;
    bool news = strcmp(link->trouble.text, why->text) != 0;
    link->trouble = *why;
    if (news) {
        report_failure(station, why);
    }
}

void link_lost(struct station *station, const struct error *why)
{
    bool was_up = link_ready(station);
    go_down(station, LINK_OPEN, why);
    station->link.after_restart = false;
    station->link.retry_us = station->state.now_us + (was_up ? 0 : RETRY_US);
    report_trouble(station, why);
}

void link_port_opened(struct station *station)
{
    station->state.link.state = LINK_OPEN;
    station->link.retry_us = station->state.now_us;
    station->link.failed_attempts = 0;
    station->link.after_restart = false;
    wire_port_opened(station);
    withdrawal_forget_all(station);
    unkey_port_opened(station);
    station->state.revision++;
}

void link_port_closed(struct station *station, const struct error *why)
{
    go_down(station, LINK_CLOSED, why);
    report_trouble(station, why);
}

void link_take_restart(struct station *station)
{
    struct link *link = &station->state.link;
    bool asked = station->link.restart_asked;
    station->link.restart_seen = station->link.restart_asked = false;
    if (link->state == LINK_CONNECTING) {
        return; /* The driver is dealing with the banners itself. */
    }
    bool was_up = link_ready(station);
    struct error why;
    error_set(&why, FAIL_REFUSED, "The %s has restarted.", station_title(station));
    if (was_up) {
        link->state = LINK_OPEN;
        transmit_radio_restarted(station, &why);
        go_down(station, LINK_OPEN, &why);
        report_notice(station, asked ? NOTICE_STATUS : NOTICE_WARNING, "%s", why.text);
    }
    station->link.after_restart = was_up && !asked;
    station->link.retry_us = station->state.now_us;
}

void link_leave(struct station *station)
{
    struct link *link = &station->state.link;
    if (link->leaving != LEAVING_NO) {
        return;
    }
    link->leaving = station->state.radio.driver ? LEAVING_UNKEY : LEAVING_DONE;
    station->link.leave_by_us =
        station->state.now_us + (link_ready(station) ? LEAVE_US : LEAVE_WHEN_DOWN_US);
    if (transmit_busy(station)) {
        transmit_stop(station);
    }
    station->state.revision++;
}

static int64_t leave_tick(struct station *station)
{
    struct link *link = &station->state.link;
    bool nothing_to_do = !link_ready(station) && !station->state.tx.may_be_keyed;
    if (nothing_to_do || station->state.now_us >= station->link.leave_by_us) {
        link->leaving = LEAVING_DONE;
        wire_reset(station);
        station->state.revision++;
        return NEVER;
    }
    return station->link.leave_by_us;
}

int64_t link_tick(struct station *station)
{
    struct link *link = &station->state.link;
    if (station->link.restart_seen) {
        link_take_restart(station);
    }
    int64_t deadline_us = NEVER;
    if (link->leaving == LEAVING_UNKEY || link->leaving == LEAVING_CLOSE) {
        deadline_us = leave_tick(station);
    }
    if (link->state == LINK_OPEN && station->link.retry_us > station->state.now_us) {
        deadline_us = min_i64(deadline_us, station->link.retry_us);
    }
    return deadline_us;
}

bool link_next_op(struct station *station, struct radio_op *op)
{
    struct link *link = &station->state.link;
    if (link->state == LINK_OPEN && link->identify &&
        station->state.now_us >= station->link.retry_us) {
        if (unkey_blind(station)) {
            return false;
        }
        radio_reset(&station->radio);
        radio_facts_take(&station->state.radio, &station->radio);
        tx_permit_update(station);
        link->state = LINK_CONNECTING;
        *op = (struct radio_op){.kind = OP_CONNECT, .value = station->link.after_restart};
        return true;
    }
    if (link_ready(station) && link->leaving == LEAVING_UNKEY && transmit_all_settled(station) &&
        !station->jobs) {
        link->leaving = LEAVING_CLOSE;
        *op =
            (struct radio_op){.kind = OP_CLOSE, .value = station->state.options.polls_continuously};
        return true;
    }
    return false;
}

static void connected(struct station *station)
{
    struct link *link = &station->state.link;
    link->state = LINK_READY;
    link->trouble = (struct error){0};
    values_link_ready(station);
    withdrawal_link_ready(station);
    if (link->was_ready) {
        unkey_request(station);
    }
    report_notice(station, NOTICE_STATUS, "%s%s%s %s on %s.", station_title(station),
                  station->state.radio.firmware[0] ? " " : "", station->state.radio.firmware,
                  link->was_ready ? "is back" : "connected", link->port_name);
    link->was_ready = true;
    station->link.after_restart = false;
    if (link->leaving == LEAVING_CLOSE) {
        link->leaving = LEAVING_UNKEY;
    }
}

void link_op_ended(struct station *station, const struct radio_op *op, bool done)
{
    if (op->kind == OP_CONNECT && done) {
        connected(station);
    } else if (op->kind == OP_CONNECT) {
        struct error why = op->error;
        why.kind = FAIL_UNREACHABLE;
        if (!strstr(why.text, station->state.link.port_name)) {
            error_prefix(&why, "%s: ", station->state.link.port_name);
        }
        station->link.failed_attempts++;
        if (!station->state.link.heard) {
            withdrawal_link_stays_down(station);
        }
        /* Only service operations can be waiting, and they need no identified radio. */
        struct job *waiting = station->jobs;
        station->jobs = NULL;
        link_lost(station, &why);
        station->jobs = waiting;
    } else if (op->kind == OP_CLOSE) {
        station->state.link.leaving = LEAVING_DONE;
    } else if (op->kind == OP_RESTART && done) {
        station->link.restart_seen = station->link.restart_asked = true;
    } else if (done && station->state.link.state == LINK_OPEN &&
               job_is_service(station, op->kind)) {
        station->link.retry_us = station->state.now_us + SERVICE_PAUSE_US;
    }
}
