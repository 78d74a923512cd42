#include "station/remote/attachment.h"

#include <stdlib.h>

#include "base/text.h"
#include "station/consoles.h"
#include "station/internal.h"
#include "station/remote/state_push.h"
#include "station/station.h"

/* From the console's last beat, as it left the console. What is left of 1.5 s is for the unkey to
 * reach a slow radio. */
#define SILENCE_US (1300 * US_PER_MS)
#define LONGEST_WAY_US (500 * US_PER_MS)
/* A console that no longer hears the station cannot tell its operator that it is transmitting. */
#define DEAFNESS_US (2500 * US_PER_MS)

/* A key-down is dropped if it comes this much later than frames usually do, or at all over a link
 * with such a round trip. */
#define LATE_US (400 * US_PER_MS)
#define SLOWEST_TRIP_US (2500 * US_PER_MS)

#define EVENT_LIMIT (RECORD_SIZE_LIMIT / 4)

static int64_t now_of(const struct attachment *attachment)
{
    return attachment->station->state.now_us;
}

struct attachment *attachment_create(struct station *station, int id)
{
    struct attachment *attachment = must_alloc(sizeof *attachment);
    attachment->station = station;
    attachment->id = id;
    attachment->heard_us = station->state.now_us;
    heartbeat_begin(&attachment->beat, station->state.now_us);
    protocol_add_greeting(&attachment->out);
    return attachment;
}

static void release_job(struct attachment *attachment, struct attachment_job *held)
{
    if (held->sent) {
        station_release_job(attachment->station, &held->job);
        sent_request_destroy(held->sent);
        held->sent = NULL;
    }
}

void attachment_lost(struct attachment *attachment)
{
    struct station *station = attachment->station;
    bool listed = attachment->greeted && !attachment->ended;
    attachment->ended = true;
    if (!listed) {
        return;
    }
    for (size_t i = 0; i < SENT_JOB_LIMIT; i++) {
        release_job(attachment, &attachment->jobs[i]);
    }
    char reason[CONSOLE_NAME_SIZE + 32];
    text_format(reason, sizeof reason, "The link to %s was lost.", attachment->hello.name);
    consoles_remove(station, attachment->id, reason);
    if (!attachment->hello.scripted && !attachment->station_ends) {
        report_notice(station, NOTICE_STATUS, attachment->left ? "%s has left." : "%s has gone.",
                      attachment->hello.name);
    }
    station_publish(station);
}

void attachment_end(struct attachment *attachment, const struct error *why, bool station_ends)
{
    if (!attachment->ended) {
        attachment->station_ends = station_ends;
        protocol_add_goodbye(&attachment->out, why, station_ends);
        attachment_lost(attachment);
    }
}

void attachment_destroy(struct attachment *attachment)
{
    attachment_lost(attachment);
    for (size_t i = 0; i < PART_END; i++) {
        buf_free(&attachment->parts[i]);
    }
    series_free(&attachment->series);
    buf_free(&attachment->events);
    buf_free(&attachment->in);
    buf_free(&attachment->out);
    free(attachment);
}

static void take_hello(struct attachment *attachment, struct codec *fields)
{
    struct station *station = attachment->station;
    struct error why;
    protocol_code_hello(fields, &attachment->hello);
    if (fields->bad) {
        return;
    }
    if (!consoles_add(station, attachment->id, attachment->hello.name, &why)) {
        attachment_end(attachment, &why, false);
        return;
    }
    if (!attachment->hello.scripted) {
        report_notice(station, NOTICE_STATUS, "%s has attached.", attachment->hello.name);
    }
    series_begin(&attachment->series, &station->state);
    attachment->greeted = attachment->urgent = true;
}

static const char *refusal_opening(const struct station_request *request)
{
    if (request->verb == DO_SEND) {
        return "Not sent: the text";
    }
    return sent_request_keys(request) ? "Not keyed: the request"
                                      : "Not set: the request, which could have keyed the radio,";
}

/* A console sends a beat just ahead of each checked request, so that beat tells its age. */
static bool passes_check(const struct attachment *attachment, const struct sent_request *sent,
                         struct error *error)
{
    const struct heartbeat *beat = &attachment->beat;
    const char *what = refusal_opening(&sent->request);
    int64_t late_us = now_of(attachment) - heartbeat_due_us(beat);
    if (beat->least_trip_us > SLOWEST_TRIP_US) {
        return FAIL(error, FAIL_REFUSED,
                    "%s needs a round trip under %s s, so that a stop comes in time. This link's "
                    "is %s s.",
                    what, number_brief(SLOWEST_TRIP_US, 6).text,
                    number_text(beat->least_trip_us / (US_PER_S / 10), 1).text);
    }
    if (!beat->has_heard || late_us > LATE_US || beat->trip_us > SLOWEST_TRIP_US) {
        return FAIL(error, FAIL_REFUSED,
                    "%s was held up for %s s on its way to the station. Ask again.", what,
                    number_text(max_i64(late_us, beat->trip_us) / (US_PER_S / 10), 1).text);
    }
    return sent->interruptions == state_push_interruptions(attachment) ||
           FAIL(error, FAIL_REFUSED,
                "%s crossed a stop or a failure on its way to the station. Ask again.", what);
}

/* The commands check these before they ask, but by a state that may since have changed. */
static bool may_submit(const struct station *station, const struct radio_op *op,
                       struct error *error)
{
    const struct radio_caps *caps = station_caps(station);
    struct text_facts facts;
    bool of_channel = op->kind >= OP_STORE_CHANNEL && op->kind <= OP_WRITE_CHANNEL;
    bool valid = station_can(station, op->kind) && op->kind >= OP_GET_TEXT &&
                 op->kind != OP_RESTORE && (op->kind != OP_TUNER || op->value <= TUNER_LOW_Z) &&
                 (!of_channel || (op->value >= caps->first_channel &&
                                  op->value < caps->first_channel + caps->channel_count));
    if (!valid) {
        return FAIL(error, FAIL_UNSUPPORTED, "The %s cannot do that.", station_title(station));
    }
    if (op->kind == OP_SET_TEXT) {
        return emission_inspect_text(station, op->text, &facts, error);
    }
    return op->kind != OP_WRITE_CHANNEL ||
           station->state.radio.driver->inspect_channel(&op->channel, error);
}

static void tell_job_ended(struct attachment *attachment, uint64_t number, struct radio_op *op,
                           bool done)
{
    struct buf fields = {0};
    struct codec codec = {.out = &fields};
    codec_counter(&codec, &number);
    codec_bool(&codec, &done);
    sent_request_code_results(&codec, op);
    state_push_event(attachment, PART_JOB, &fields);
}

/* Keeps `sent` for as long as the job lasts. */
static void submit(struct attachment *attachment, struct sent_request *sent)
{
    struct attachment_job *held = attachment->jobs;
    while (held->sent && held + 1 < attachment->jobs + SENT_JOB_LIMIT) {
        held++;
    }
    struct error *error = &sent->op.error;
    bool has_place = !held->sent || FAIL(error, FAIL_BUSY, "Too many operations are waiting.");
    if (has_place && may_submit(attachment->station, &sent->op, error) &&
        station_submit(attachment->station, &held->job, &sent->op, error)) {
        held->sent = sent;
        held->number = attachment->served;
    } else {
        tell_job_ended(attachment, attachment->served, &sent->op, false);
        sent_request_destroy(sent);
    }
}

static void serve(struct attachment *attachment, struct sent_request *sent)
{
    struct station *station = attachment->station;
    struct station_request *request = &sent->request;
    bool keys = sent_request_keys(request);
    uint64_t stops = station->state.tx.stops;
    struct error error = {0};
    request->console = attachment->id;
    if (request->verb == DO_UNSEND) {
        /* After a text that was dropped, it would take back part of the one before. */
        if (sent->interruptions == state_push_interruptions(attachment)) {
            station->serve(station, request, &error);
        }
    } else if ((sent_request_is_checked(request) && !passes_check(attachment, sent, &error)) ||
               station->serve(station, request, &error) == ASYNC_FAILED) {
        struct buf fields = {0};
        attachment->refusals++;
        codec_error(&(struct codec){.out = &fields}, &error);
        state_push_event(attachment, PART_REFUSAL, &fields);
    } else if (keys) {
        attachment->tx_serial = sent->tx_serial;
    }
    /* The console has counted the stop of a request that is meant to end something. */
    attachment->own_stops += sent_request_stops(request) ? station->state.tx.stops - stops : 0;
    if (request->verb == DO_LEAVE) {
        attachment->left = true;
        attachment->quit = request->value;
    }
}

static void take_request(struct attachment *attachment, struct codec *fields)
{
    struct sent_request *sent = sent_request_read(fields);
    attachment->served++;
    attachment->urgent = true;
    if (!fields->bad && sent->request.verb == DO_SUBMIT) {
        submit(attachment, sent);
        return;
    }
    if (!fields->bad) {
        serve(attachment, sent);
    }
    sent_request_destroy(sent);
}

static void take_ask(struct attachment *attachment, struct codec *fields)
{
    size_t kind = 0;
    codec_size(fields, &kind, ASK_KIND_COUNT - 1);
    int64_t age_us = codec_number(fields, 0, -1, CODEC_LONGEST_US);
    attachment->asks[kind] = (struct attachment_ask){
        .waiting = true, .since_us = age_us < 0 ? 0 : max_i64(now_of(attachment) - age_us, 1)};
}

static void cancel_job(struct attachment *attachment, struct codec *fields)
{
    uint64_t number = 0;
    codec_counter(fields, &number);
    for (size_t i = 0; i < SENT_JOB_LIMIT; i++) {
        if (attachment->jobs[i].number == number) {
            release_job(attachment, &attachment->jobs[i]);
        }
    }
}

static bool take_frame(struct attachment *attachment, struct record *frame)
{
    if (attachment->greeted == (frame->type == MESSAGE_HELLO)) {
        return false;
    }
    switch (frame->type) {
    case MESSAGE_HELLO:
        take_hello(attachment, &frame->fields);
        break;
    case MESSAGE_BEAT:
        heartbeat_take(&attachment->beat, &frame->fields, now_of(attachment));
        break;
    case MESSAGE_REQUEST:
        take_request(attachment, &frame->fields);
        break;
    case MESSAGE_ASK:
        take_ask(attachment, &frame->fields);
        break;
    case MESSAGE_CANCEL_JOB:
        cancel_job(attachment, &frame->fields);
        break;
    case MESSAGE_TRACE:
        attachment->hello.tracing = true;
        break;
    default:
        return false;
    }
    return !frame->fields.bad;
}

static void end_for(struct attachment *attachment, const char *cause)
{
    struct error why;
    error_set(&why, FAIL_UNREACHABLE, "%s", cause);
    attachment_end(attachment, &why, false);
}

void attachment_receive(struct attachment *attachment, const void *bytes, size_t length)
{
    if (attachment->ended) {
        return;
    }
    attachment->heard_us = now_of(attachment);
    buf_add(&attachment->in, bytes, length);
    struct codec stream = codec_reader(attachment->in.data, attachment->in.length);
    struct record frame;
    for (enum record_result result = RECORD_WHOLE;
         !attachment->ended && (result = record_next(&stream, &frame)) != RECORD_INCOMPLETE;) {
        if (result == RECORD_BAD || !take_frame(attachment, &frame)) {
            end_for(attachment, "The station could not read what this console sent. Install the "
                                "same release of rigcon at both ends.");
        } else if (attachment->events.length > EVENT_LIMIT) {
            end_for(attachment, "The station has dropped this console, which had stopped reading.");
        }
    }
    buf_consume(&attachment->in, attachment->in.length - (size_t)(stream.end - stream.next));
}

static void answer_asks(struct attachment *attachment)
{
    for (size_t kind = 0; kind < ASK_KIND_COUNT; kind++) {
        struct attachment_ask *ask = &attachment->asks[kind];
        if (!ask->waiting) {
            continue;
        }
        struct station_request request = sent_request_ask(kind, ask->since_us);
        struct error error = {0};
        enum async_status status =
            attachment->station->serve(attachment->station, &request, &error);
        if (status != ASYNC_WAIT) {
            struct buf fields = {0};
            struct codec codec = {.out = &fields};
            error.kind = status == ASYNC_DONE ? FAIL_NONE : error.kind;
            codec_number(&codec, (int64_t)kind, 0, ASK_KIND_COUNT);
            codec_error(&codec, &error);
            state_push_event(attachment, PART_ANSWER, &fields);
            ask->waiting = false;
        }
    }
}

static void answer_jobs(struct attachment *attachment)
{
    for (size_t i = 0; i < SENT_JOB_LIMIT; i++) {
        struct attachment_job *held = &attachment->jobs[i];
        if (held->sent && held->job.state != JOB_QUEUED) {
            tell_job_ended(attachment, held->number, &held->job.op, held->job.state == JOB_DONE);
            release_job(attachment, held);
        }
    }
}

static int64_t watch_transmission(struct attachment *attachment)
{
    const struct heartbeat *beat = &attachment->beat;
    int64_t now_us = now_of(attachment);
    if (!sharing_console_transmits(attachment->station, attachment->id)) {
        return NEVER;
    }
    int64_t silent_us =
        heartbeat_due_us(beat) - min_i64(beat->least_trip_us / 2, LONGEST_WAY_US) + SILENCE_US;
    int64_t deaf_us = now_us + DEAFNESS_US - heartbeat_unconfirmed_us(beat, now_us);
    if (now_us < min_i64(silent_us, deaf_us)) {
        return min_i64(silent_us, deaf_us);
    }
    char reason[CONSOLE_NAME_SIZE + 32];
    text_format(reason, sizeof reason, "The link to %s stalled.", attachment->hello.name);
    consoles_end_transmission(attachment->station, attachment->id, reason);
    station_publish(attachment->station);
    return NEVER;
}

int64_t attachment_tick(struct attachment *attachment)
{
    int64_t dead_us = attachment->heard_us + PROTOCOL_DEAD_US;
    if (now_of(attachment) >= dead_us) {
        end_for(attachment, "The station has dropped this console, which had fallen silent.");
    } else if (heartbeat_unconfirmed_us(&attachment->beat, now_of(attachment)) > PROTOCOL_DEAD_US &&
               attachment->out.length > 0) {
        end_for(attachment, "The station has dropped this console, which had stopped reading.");
    }
    if (attachment->ended) {
        return NEVER;
    }
    answer_asks(attachment);
    answer_jobs(attachment);
    return min_i64(dead_us, watch_transmission(attachment));
}
