#include "station/link/link.h"

#include <string.h>

#include "base/text.h"
#include "station/station.h"
#include "station/transmit/tx_rules.h"

#define RETRY_US (1000 * US_PER_MS)
#define DOUBT_US (1 * US_PER_S)
#define LEAVE_US (5 * US_PER_S)
#define LEAVE_WHEN_DOWN_US (2500 * US_PER_MS)

bool link_ready(const struct station *station)
{
    return station->state.link.state == LINK_READY;
}

bool link_lively(const struct station *station)
{
    const struct scheduler *scheduler = &station->scheduler;
    bool awaited = scheduler->active && scheduler->op.kind <= OP_UNKEY && !scheduler->heard;
    return link_ready(station) && !(awaited && station->state.now_us - scheduler->first_us >
                                                   DOUBT_US + scheduler->round_trip_us);
}

bool link_require(const struct station *station, struct error *error)
{
    if (link_ready(station)) {
        return true;
    }
    if (station->state.link.trouble.kind != FAIL_NONE) {
        *error = station->state.link.trouble;
        return false;
    }
    return FAIL(error, FAIL_UNREACHABLE, "The %s is not connected yet. Try again in a moment.",
                station_title(station));
}

void link_want(struct station *station, bool identify)
{
    station->state.link.needed = true;
    station->state.link.identify |= identify;
}

void link_explain_silence(const struct station *station, struct error *error)
{
    const struct link *link = &station->state.link;
    char rate[32] = "";
    if (link->baud > 0) {
        text_format(rate, sizeof rate, " at %d baud", link->baud);
    }
    const char *remedy = station->state.radio.driver->silence_remedy;
    error_set(error, FAIL_UNREACHABLE, "No %sreply from the %s on %s%s. %s",
              station->scheduler.heard ? "usable " : "", station_title(station), link->port_name,
              rate, remedy ? remedy : "Check that it is on and connected.");
}

/* Drops everything that was under way. */
static void go_down(struct station *station, enum link_state state, const struct error *why)
{
    struct link *link = &station->state.link;
    bool was_up = link_ready(station);
    link->state = state;
    scheduler_reset(station);
    scheduler_discard(station);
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
        station_fail(station, why);
    }
}

void link_lost(struct station *station, const struct error *why)
{
    struct link *link = &station->state.link;
    bool was_up = link_ready(station);
    go_down(station, LINK_OPEN, why);
    link->after_restart = false;
    link->retry_us = station->state.now_us + (was_up ? 0 : RETRY_US);
    report_trouble(station, why);
}

void link_port_opened(struct station *station)
{
    station->state.link.state = LINK_OPEN;
    station->state.link.retry_us = station->state.now_us;
    station->state.link.failed_attempts = 0;
    station->state.link.after_restart = false;
    scheduler_port_opened(station);
    withdrawal_forget_all(station);
    unkey_port_opened(station);
    station->state.revision++;
}

void link_port_closed(struct station *station, const struct error *why)
{
    go_down(station, LINK_CLOSED, why);
    report_trouble(station, why);
}

static void take_restart(struct station *station)
{
    struct link *link = &station->state.link;
    bool asked = link->restart_asked;
    link->restart_seen = link->restart_asked = false;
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
        station_notice(station, asked ? NOTICE_STATUS : NOTICE_WARNING, "%s", why.text);
    }
    link->after_restart = was_up && !asked;
    link->retry_us = station->state.now_us;
}

void link_port_received(struct station *station, const uint8_t *bytes, size_t length)
{
    scheduler_received(station, bytes, length);
    if (station->state.link.restart_seen) {
        take_restart(station);
    }
}

void link_leave(struct station *station)
{
    struct link *link = &station->state.link;
    if (link->leaving != LEAVING_NO) {
        return;
    }
    link->leaving = station->state.radio.driver ? LEAVING_UNKEY : LEAVING_DONE;
    link->leave_by_us =
        station->state.now_us + (link_ready(station) ? LEAVE_US : LEAVE_WHEN_DOWN_US);
    if (transmit_busy(station)) {
        transmit_stop(station);
    }
    station->state.revision++;
}

static int64_t leave_tick(struct station *station)
{
    struct link *link = &station->state.link;
    bool nothing_to_do = !link_ready(station) && !station->unkey.may_be_keyed;
    if (nothing_to_do || station->state.now_us >= link->leave_by_us) {
        link->leaving = LEAVING_DONE;
        scheduler_reset(station);
        station->state.revision++;
        return NEVER;
    }
    return link->leave_by_us;
}

int64_t link_tick(struct station *station)
{
    struct link *link = &station->state.link;
    if (link->restart_seen) {
        take_restart(station);
    }
    int64_t deadline_us = NEVER;
    if (link->leaving == LEAVING_UNKEY || link->leaving == LEAVING_CLOSE) {
        deadline_us = leave_tick(station);
    }
    if (link->state == LINK_OPEN && link->retry_us > station->state.now_us) {
        deadline_us = min_i64(deadline_us, link->retry_us);
    }
    return deadline_us;
}

bool link_next_op(struct station *station, struct radio_op *op)
{
    struct link *link = &station->state.link;
    if (link->state == LINK_OPEN && link->identify && station->state.now_us >= link->retry_us) {
        if (unkey_blind(station)) {
            return false;
        }
        radio_reset(&station->state.radio);
        tx_rules_update_permit(station);
        link->state = LINK_CONNECTING;
        *op = (struct radio_op){.kind = OP_CONNECT, .value = link->after_restart};
        return true;
    }
    if (link_ready(station) && link->leaving == LEAVING_UNKEY && station_settled(station) &&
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
    station_notice(station, NOTICE_STATUS, "%s%s%s %s on %s.", station_title(station),
                   station->state.radio.firmware[0] ? " " : "", station->state.radio.firmware,
                   link->was_ready ? "is back" : "connected", link->port_name);
    link->was_ready = true;
    link->after_restart = false;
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
        station->state.link.failed_attempts++;
        if (!station->scheduler.heard) {
            withdrawal_link_stays_down(station);
        }
        link_lost(station, &why);
    } else if (op->kind == OP_CLOSE) {
        station->state.link.leaving = LEAVING_DONE;
    } else if (op->kind == OP_RESTART && done) {
        station->state.link.restart_seen = station->state.link.restart_asked = true;
    }
}
