#include "station/remote/mirror.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "station/internal.h"
#include "station/link/job.h"
#include "station/serve.h"
#include "station/sweep/readings.h"

/* The loop turns at least once for each beat, so a gap this long means that it stood still. */
#define PAUSE_US US_PER_S
#define REFUSAL_US US_PER_S
#define LEAVE_US (6 * US_PER_S)
#define PENDING_LIMIT 1000

static bool require_link(const struct mirror *mirror, struct error *error)
{
    if (mirror->stage == MIRROR_LIVE) {
        return true;
    }
    *error = mirror->station->state.link.trouble;
    return false;
}

static enum async_status ask(struct mirror *mirror, const struct station_request *request,
                             struct error *error)
{
    struct station *copy = mirror->station;
    size_t kind = sent_request_ask_kind(request);
    struct mirror_ask *made = &mirror->asks[kind];
    /* The copy has no ages, so it can answer only where any age will do. */
    struct station_request locally = sent_request_ask(kind, request->since_us ? NEVER : 0);
    enum async_status status = prediction_apply(copy, &mirror->arrays, &locally, error);
    if (status != ASYNC_WAIT || (made->made && made->status == ASYNC_WAIT)) {
        return status;
    }
    if (made->made && made->since_us >= request->since_us) {
        made->made = made->status == ASYNC_DONE; /* A failure is told once, and then tried anew. */
        if (made->status == ASYNC_FAILED) {
            *error = made->error;
        }
        return made->status;
    }
    struct buf fields = {0};
    struct codec codec = {.out = &fields};
    codec_size(&codec, &kind, ASK_KIND_COUNT - 1);
    codec_number(&codec,
                 request->since_us ? max_i64(copy->state.now_us - request->since_us, 0) : -1, -1,
                 CODEC_LONGEST_US);
    mirror_state_send(mirror, MESSAGE_ASK, &fields);
    mirror->batch_is_urgent = true;
    *made = (struct mirror_ask){.made = true, .since_us = request->since_us, .status = ASYNC_WAIT};
    return ASYNC_WAIT;
}

static void refuse_for_a_while(struct mirror *mirror)
{
    struct transmit *tx = &mirror->station->state.tx;
    tx->refuse_until_us = mirror->refuse_until_us = mirror->station->state.now_us + REFUSAL_US;
    tx->stops = ++mirror->stops;
}

void mirror_wake(struct mirror *mirror)
{
    int64_t now_us = mirror->station->state.now_us;
    if (mirror->stage == MIRROR_LIVE && now_us - mirror->awake_us > PAUSE_US) {
        refuse_for_a_while(mirror);
    }
    mirror->awake_us = now_us;
}

static bool require_size_within_limit(const struct station_request *request, struct error *error)
{
    if (request->verb == DO_SCAN && request->value > SENT_POINT_LIMIT) {
        return FAIL(error, FAIL_INVALID, "A scan takes at most %d memories to the station.",
                    SENT_POINT_LIMIT);
    }
    if (request->verb == DO_SEND && strlen(request->text) > SENT_TEXT_LIMIT) {
        return FAIL(error, FAIL_INVALID, "The text is over %d bytes. Send it in pieces.",
                    SENT_TEXT_LIMIT);
    }
    return true;
}

static enum async_status forward(struct mirror *mirror, const struct station_request *request,
                                 struct error *error)
{
    if (!require_link(mirror, error) || !require_size_within_limit(request, error)) {
        return ASYNC_FAILED;
    }
    mirror_wake(mirror);
    const struct station_state *state = &mirror->station->state;
    bool stalled = state->now_us - mirror->heard_us >= MIRROR_STALL_US &&
                   state->now_us >= mirror->refuse_until_us;
    if ((stalled && sent_request_is_checked(request)) || mirror->pending_count >= PENDING_LIMIT) {
        error_set(error, FAIL_REFUSED, "Not done: the link to %s has stalled. Ask again.",
                  mirror_state_name(mirror).text);
        return ASYNC_FAILED;
    }
    return mirror_state_request(mirror, sent_request_copy(request), error);
}

/* What ends something is sent however much is waiting. */
static void forward_always(struct mirror *mirror, const struct station_request *request)
{
    struct error ignored;
    if (mirror->stage == MIRROR_LIVE) {
        mirror_state_request(mirror, sent_request_copy(request), &ignored);
    }
}

static void stop(struct mirror *mirror, const struct station_request *request)
{
    forward_always(mirror, request);
    if (mirror->stage != MIRROR_LIVE) {
        mirror->stop_is_owed |= mirror->lost_on_air;
        mirror->station->state.tx.stops = ++mirror->stops;
    }
}

static void release_job(struct mirror *mirror, struct job *job)
{
    if (job->state == JOB_QUEUED) {
        struct buf fields = {0};
        codec_counter(&(struct codec){.out = &fields}, &job->order);
        mirror_state_send(mirror, MESSAGE_CANCEL_JOB, &fields);
    }
    job_release(mirror->station, job);
}

/* The copy's queue holds the job until the station tells its end, by the request's number. */
static enum async_status submit(struct mirror *mirror, const struct station_request *request,
                                struct error *error)
{
    release_job(mirror, request->job);
    enum async_status status = forward(mirror, request, error);
    if (status == ASYNC_DONE) {
        request->job->order = mirror->sent_count;
        request->job->op.text = request->op->text;
    }
    return status;
}

static enum async_status choose(struct mirror *mirror, const struct station_request *request,
                                struct error *error)
{
    struct option_choices *choices = &mirror->choices;
    if (request->verb == DO_SET_CUT_DIGITS) {
        choices->has_cut_digits = true;
        text_copy(choices->cut_digits, sizeof choices->cut_digits, request->text);
    } else if (options_allow(&mirror->told.host_options, request->option, request->value, error)) {
        choices->chosen |= BIT(request->option);
        choices->values[request->option] = request->value;
    } else {
        return ASYNC_FAILED;
    }
    forward_always(mirror, request);
    mirror_state_refresh(mirror);
    return ASYNC_DONE;
}

static void warn_of_unused_choices(const struct mirror *mirror)
{
    const struct option_choices *choices = &mirror->choices;
    for (enum station_option option = 0; option < STATION_OPTION_COUNT; option++) {
        struct error why;
        if ((choices->chosen & BIT(option)) &&
            !options_allow(&mirror->told.host_options, option, choices->values[option], &why)) {
            report_to_host(mirror->station, NOTICE_WARNING, why.text);
        }
    }
}

static void warn_of_unused_flag(const struct mirror *mirror, const char *flag, const char *in_use)
{
    const char *given = protocol_setting(&mirror->hello, flag);
    if (given && strcmp(given, in_use) != 0) {
        report_notice(mirror->station, NOTICE_WARNING,
                      "The station was running already, with '%s %s', so --%s was not used.", flag,
                      in_use, flag);
    }
}

/* Says what a station of one's own says as it connects. */
static void announce(struct mirror *mirror)
{
    struct station *copy = mirror->station;
    const struct station_state *state = &copy->state;
    const struct station_options *options = &state->options;
    mirror->announced = true;
    report_notice(copy, NOTICE_STATUS, "Attached to station '%s'%s%s.", state->sharing.name,
                  *mirror->host ? " on " : "", mirror->host);
    warn_of_unused_choices(mirror);
    for (enum line_role role = 0; role < LINE_COUNT; role++) {
        warn_of_unused_flag(mirror, protocol_line_settings[role],
                            options->has_line[role] ? options->line_names[role] : "none");
    }
    /* A script hears of the trouble only if it sends. */
    if (state->winkeyer.trouble.kind != FAIL_NONE && options->polls_continuously) {
        report_notice(copy, NOTICE_WARNING, "%s", state->winkeyer.trouble.text);
    } else if (state->winkeyer.version != 0) {
        report_notice(copy, NOTICE_STATUS, "WinKeyer %s connected on %s.",
                      number_text(state->winkeyer.version, 1).text,
                      options->line_names[LINE_WINKEYER]);
    }
    if (state->link.baud > 0 && !state->sharing.simulated) {
        warn_of_unused_flag(mirror, "baud", number_text(state->link.baud, 0).text);
    }
    if (link_ready(copy)) {
        report_notice(copy, NOTICE_STATUS, "%s%s%s connected on %s.", station_title(copy),
                      state->radio.firmware[0] ? " " : "", state->radio.firmware,
                      state->link.port_name);
    }
}

static void take_connect(struct mirror *mirror, bool identify)
{
    const struct link *link = &mirror->station->state.link;
    if (!mirror->announced) {
        announce(mirror);
    }
    if (identify && !mirror->needs_radio && !link_ready(mirror->station) &&
        link->trouble.kind != FAIL_NONE) {
        mirror_state_fail(mirror, &link->trouble);
    }
    mirror->needs_radio |= identify;
}

static void suspend(struct mirror *mirror, const struct station_request *request)
{
    const struct station *copy = mirror->station;
    refuse_for_a_while(mirror);
    /* It is called on every turn until the transmission is over. */
    size_t count = mirror->pending_count;
    bool asked = count > 0 && mirror->pending[count - 1]->request.verb == DO_SUSPEND;
    if (!asked && sharing_console_transmits(copy, copy->state.sharing.own_id)) {
        forward_always(mirror, request);
    }
}

static void leave(struct mirror *mirror, const struct station_request *request)
{
    if (mirror->leaving == LEAVING_NO) {
        forward_always(mirror, request);
        mirror->leave_by_us = mirror->station->state.now_us + LEAVE_US;
        mirror->station->state.link.leaving = mirror->leaving = LEAVING_UNKEY;
    }
}

static bool has_stepper(const struct station *copy, const struct stepper_status *stepper)
{
    return stepper->running && sharing_owns_stepper(copy, stepper);
}

static void serve_unrefusable(struct mirror *mirror, const struct station_request *request)
{
    struct station *copy = mirror->station;
    struct error why;
    switch (request->verb) {
    case DO_CONNECT:
        take_connect(mirror, request->value);
        break;
    case DO_RECONNECT:
        if (mirror->stage == MIRROR_LIVE && !copy->state.route.stalled_since_us) {
            forward_always(mirror, request);
        } else {
            mirror->reconnect_wanted = true;
        }
        break;
    case DO_STOP_SCAN:
    case DO_STOP_SWEEP:
        if (has_stepper(copy, request->verb == DO_STOP_SCAN ? &copy->state.scan.stepper
                                                            : &copy->state.sweep.stepper)) {
            forward_always(mirror, request);
        }
        break;
    case DO_RELEASE_JOB:
        release_job(mirror, request->job);
        break;
    case DO_NOTICE:
        report_to_host(copy, (enum notice_level)request->value, request->text);
        break;
    case DO_FAIL:
        error_set(&why, (enum failure)request->value, "%s", request->text);
        mirror_state_fail(mirror, &why);
        break;
    case DO_SUSPEND:
        suspend(mirror, request);
        break;
    case DO_RESUME:
        if (!sharing_console_transmits(copy, copy->state.sharing.own_id)) {
            refuse_for_a_while(mirror);
        }
        break;
    case DO_LEAVE:
        leave(mirror, request);
        break;
    default:
        stop(mirror, request);
        break;
    }
}

static enum async_status serve(struct station *station, const struct station_request *request,
                               struct error *error)
{
    struct mirror *mirror = station->mirror;
    switch (request->verb) {
    case DO_ASK:
    case DO_ASK_TUNING:
    case DO_ASK_EMISSION:
    case DO_ASK_STEPPING:
        return ask(mirror, request, error);
    case DO_SUBMIT:
        return submit(mirror, request, error);
    case DO_SET_OPTION:
    case DO_SET_CUT_DIGITS:
        return choose(mirror, request, error);
    case DO_SET:
    case DO_JUMP:
    case DO_GO_TO_BAND:
    case DO_COPY_VFO:
    case DO_TAKE_FILTER_OF_MODE:
    case DO_TRANSMIT:
    case DO_RETUNE:
    case DO_SEND:
    case DO_UNSEND:
    case DO_SCAN:
    case DO_SWEEP:
    case DO_NAME_LINE:
    case DO_SET_LINGER:
        return forward(mirror, request, error);
    case DO_STOP:
    case DO_ESCAPE:
    case DO_UNKEY:
    case DO_FORCE_OFF:
    case DO_CONNECT:
    case DO_RECONNECT:
    case DO_STOP_SCAN:
    case DO_STOP_SWEEP:
    case DO_RELEASE_JOB:
    case DO_NOTICE:
    case DO_FAIL:
    case DO_SUSPEND:
    case DO_RESUME:
    case DO_LEAVE:
        serve_unrefusable(mirror, request);
        break;
    }
    return ASYNC_DONE;
}

static void ignore_event(struct station *station, const struct station_event *event)
{
    (void)station;
    (void)event;
}

struct mirror *mirror_create(struct station *station, const char *host, const struct hello *hello)
{
    struct mirror *mirror = must_alloc(sizeof *mirror);
    mirror->station = station;
    mirror->hello = mirror->first_hello = *hello;
    mirror->choices = options_of_host(station);
    mirror->stops = station->state.tx.stops;
    mirror->failures = station->state.failures;
    text_copy(mirror->host, sizeof mirror->host, host);
    station->mirror = mirror;
    station->serve = serve;
    station->on_event = ignore_event;
    return mirror;
}

void mirror_destroy(struct mirror *mirror)
{
    prediction_free(mirror->station, &mirror->arrays);
    mirror_state_drop_pending(mirror, mirror->pending_count);
    free(mirror->pending);
    free(mirror->told.state.keyer.symbols);
    readings_free(&mirror->told.state.sweep);
    buf_free(&mirror->in);
    buf_free(&mirror->out);
    buf_free(&mirror->batch);
    mirror->station->mirror = NULL;
    free(mirror);
}
