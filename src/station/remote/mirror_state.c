#include "station/remote/mirror_state.h"

#include <string.h>

#include "base/text.h"
#include "station/internal.h"

/* No transmission of this console's has it, nor does "none". */
#define FOREIGN_SERIAL UINT64_MAX

/* The station's beats confirm ours, so this shows a stall on the way there too. */
#define UNCONFIRMED_US (1500 * US_PER_MS)

struct station_phrase mirror_state_name(const struct mirror *mirror)
{
    struct station_phrase name;
    text_format(name.text, sizeof name.text, "the station%s%s", *mirror->host ? " on " : "",
                mirror->host);
    return name;
}

void mirror_state_show_route(struct mirror *mirror)
{
    struct station_state *state = &mirror->station->state;
    struct station_route *route = &state->route;
    const struct heartbeat *beat = &mirror->beat;
    int64_t stalled_since_us = 0;
    if (mirror->stage == MIRROR_LIVE && state->now_us - mirror->heard_us >= MIRROR_STALL_US) {
        stalled_since_us = mirror->heard_us;
    } else if (mirror->stage == MIRROR_LIVE &&
               heartbeat_unconfirmed_us(beat, state->now_us) > UNCONFIRMED_US) {
        stalled_since_us = beat->echoed_us + beat->least_trip_us;
    }
    state->revision += (stalled_since_us != 0) != (route->stalled_since_us != 0);
    route->attached = true;
    route->stalled_since_us = stalled_since_us;
    route->round_trip_us = mirror->stage == MIRROR_LIVE ? beat->usual_trip_us : 0;
    memcpy(route->host, mirror->host, sizeof route->host);
    state->link.overdue_us = stalled_since_us || mirror->told.reply_overdue ? 0 : NEVER;
}

static void show_own_part(struct mirror *mirror)
{
    struct station_state *state = &mirror->station->state;
    options_combine(&mirror->told.host_options, &mirror->choices, &state->options);
    state->tx.stops = mirror->stops;
    state->tx.refuse_until_us = mirror->refuse_until_us;
    state->failures = mirror->failures;
    state->failure = mirror->failure;
    state->link.leaving = mirror->leaving;
    state->link.needed = state->link.identify = true;
}

static void show_prediction(struct mirror *mirror, const struct sent_request *sent)
{
    struct transmit *tx = &mirror->station->state.tx;
    if (sent->tx_serial != 0) {
        tx->serial = sent->tx_serial;
    }
    tx->settled = false;
}

void mirror_state_refresh(struct mirror *mirror)
{
    struct station *copy = mirror->station;
    struct station_state *state = &copy->state;
    uint64_t revision = state->revision;
    uint64_t queued = state->keyer.queued;
    bool polls = state->options.polls_continuously;
    prediction_load(copy, &mirror->told);
    state->options.polls_continuously = polls;
    state->tx.serial = state->tx.serial ? state->tx.serial : FOREIGN_SERIAL;
    show_own_part(mirror);
    state->link.leaving = LEAVING_NO; /* What was asked before leaving still counts. */
    for (size_t i = 0; i < mirror->pending_count; i++) {
        const struct sent_request *sent = mirror->pending[i];
        struct error ignored; /* The station will say so too. */
        if (sent->request.verb != DO_SUBMIT &&
            prediction_apply(copy, &mirror->arrays, &sent->request, &ignored) == ASYNC_DONE) {
            show_prediction(mirror, sent);
        }
    }
    state->tx.settled &= mirror->pending_count == 0;
    show_own_part(mirror);
    /* Whoever waits for `passed` to reach an earlier `queued` must not wait for ever. */
    if (state->keyer.queued + mirror->keyer_offset < queued) {
        mirror->keyer_offset = queued - state->keyer.queued;
    }
    state->keyer.queued += mirror->keyer_offset;
    state->keyer.passed += mirror->keyer_offset;
    state->revision = revision + 1;
    mirror_state_show_route(mirror);
}

void mirror_state_send(struct mirror *mirror, enum message_type type, struct buf *fields)
{
    record_add(&mirror->batch, type, fields);
    buf_free(fields);
}

static void send_request(struct mirror *mirror, struct sent_request *sent)
{
    struct buf fields = {0};
    enum station_verb verb = sent->request.verb;
    if (sent_request_is_checked(&sent->request)) {
        heartbeat_add(&mirror->beat, &mirror->batch, mirror->station->state.now_us);
    }
    sent->interruptions = snapshot_interruptions(&mirror->told);
    sent_request_write(&(struct codec){.out = &fields}, sent);
    mirror_state_send(mirror, MESSAGE_REQUEST, &fields);
    mirror->batch_is_urgent |=
        (verb != DO_SET && verb != DO_JUMP) || sent_request_is_checked(&sent->request);
    mirror->sent_count++;
    mirror->pending = must_grow(mirror->pending, mirror->pending_count, &mirror->pending_capacity,
                                sizeof(struct sent_request *));
    mirror->pending[mirror->pending_count++] = sent;
}

enum async_status mirror_state_request(struct mirror *mirror, struct sent_request *sent,
                                       struct error *error)
{
    struct station *copy = mirror->station;
    const struct transmit *tx = &copy->state.tx;
    enum station_verb verb = sent->request.verb;
    bool joins = tx->phase != PHASE_IDLE;
    sent->request.console = copy->state.sharing.own_id;
    if (prediction_apply(copy, &mirror->arrays, &sent->request, error) != ASYNC_DONE) {
        sent_request_destroy(sent);
        return ASYNC_FAILED;
    }
    if ((verb == DO_TRANSMIT || verb == DO_SEND) && tx->serial != FOREIGN_SERIAL && joins) {
        sent->tx_serial = tx->serial;
    } else if (verb == DO_TRANSMIT || verb == DO_SEND) {
        sent->tx_serial = ++mirror->tx_serials;
    }
    mirror->stops = tx->stops;
    show_prediction(mirror, sent);
    send_request(mirror, sent);
    copy->state.revision++;
    return ASYNC_DONE;
}

void mirror_state_drop_pending(struct mirror *mirror, size_t count)
{
    for (size_t i = 0; i < mirror->pending_count; i++) {
        if (i < count) {
            sent_request_destroy(mirror->pending[i]);
        } else {
            mirror->pending[i - count] = mirror->pending[i];
        }
    }
    mirror->pending_count -= count;
}

void mirror_state_fail(struct mirror *mirror, const struct error *why)
{
    struct station_state *state = &mirror->station->state;
    state->failure = mirror->failure = *why;
    state->failures = ++mirror->failures;
    report_to_host(mirror->station, NOTICE_FAILURE, why->text);
}
