#include "station/remote/mirror_link.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "station/internal.h"
#include "station/link/job.h"
#include "station/remote/series.h"
#include "station/station.h"
#include "station/sweep/readings.h"

/* On an overloaded link, the steps of a tuning key share a packet for at most this long. */
#define LONGEST_BATCH_US (200 * US_PER_MS)
#define LEAVE_WHEN_STALLED_US (2500 * US_PER_MS)

static int64_t now_of(const struct mirror *mirror)
{
    return mirror->station->state.now_us;
}

void mirror_link_opened(struct mirror *mirror)
{
    mirror->stage = MIRROR_GREETING;
    mirror->station_ended = false;
}

static void say_hello(struct mirror *mirror)
{
    struct buf fields = {0};
    mirror->hello.tracing = mirror->station->hooks.trace != NULL;
    protocol_code_hello(&(struct codec){.out = &fields}, &mirror->hello);
    record_add(&mirror->out, MESSAGE_HELLO, &fields);
    buf_free(&fields);
    heartbeat_begin(&mirror->beat, now_of(mirror));
    heartbeat_add(&mirror->beat, &mirror->out, now_of(mirror));
    mirror->stage = MIRROR_STATE_AWAITED;
}

/* Messages from the station. */

static void take_notice(const struct mirror *mirror, struct codec *fields)
{
    struct error notice;
    enum notice_level level = (enum notice_level)codec_number(fields, 0, 0, NOTICE_FAILURE);
    codec_text(fields, notice.text, sizeof notice.text);
    const struct station_listener *listener = &mirror->station->listener;
    /* It is in the station's trace already. What announce() will say is not said twice. */
    if (!fields->bad && listener->notice && mirror->announced) {
        listener->notice(listener->context, level, notice.text);
    }
}

/* Whatever was to follow the request must not go on as if it had been served. */
static void take_refusal(struct mirror *mirror, struct codec *fields)
{
    struct error why = {0};
    codec_error(fields, &why);
    fields->bad |= why.kind == FAIL_NONE;
    if (!fields->bad) {
        mirror->stops++;
        mirror_state_fail(mirror, &why);
    }
}

static void take_answer(struct mirror *mirror, struct codec *fields)
{
    size_t kind = 0;
    codec_size(fields, &kind, ASK_KIND_COUNT - 1);
    struct mirror_ask *ask = &mirror->asks[kind];
    codec_error(fields, &ask->error);
    ask->status = ask->error.kind == FAIL_NONE ? ASYNC_DONE : ASYNC_FAILED;
}

static void take_job(const struct mirror *mirror, struct codec *fields)
{
    uint64_t number = 0;
    bool done = false;
    codec_counter(fields, &number);
    codec_bool(fields, &done);
    struct job *job = mirror->station->jobs;
    while (job && job->order != number) {
        job = job->next;
    }
    struct radio_op result = job ? job->op : (struct radio_op){0};
    sent_request_code_results(fields, &result);
    fields->bad |= !done && result.error.kind == FAIL_NONE;
    if (job && !fields->bad) {
        job_ended(mirror->station, job, &result, done);
    }
    buf_free(&result.report);
}

static void take_trace(const struct mirror *mirror, struct codec *fields)
{
    struct buf entry = {0};
    struct buf safe = {0};
    size_t skipped = 0;
    int64_t time_us = fields->epoch_us + codec_number(fields, 0, 0, CODEC_LONGEST_US);
    codec_long_text(fields, &entry, SENT_TEXT_LIMIT);
    codec_size(fields, &skipped, INT32_MAX);
    if (mirror->trace && !fields->bad && skipped > 0) {
        buf_printf(&safe, "= %zu lines left out, since the link could not carry them\n", skipped);
        mirror->trace(mirror->trace_context, time_us, safe.data);
        buf_truncate(&safe, 0);
    }
    buf_truncate(&entry, strcspn(buf_text(&entry), "\n"));
    text_add_safe(&safe, buf_text(&entry), false);
    buf_add_char(&safe, '\n');
    if (mirror->trace && !fields->bad) {
        mirror->trace(mirror->trace_context, time_us, safe.data);
    }
    buf_free(&entry);
    buf_free(&safe);
}

/* One of another kind is from a later release, and is passed over. */
static void take_event(struct mirror *mirror, struct record *record)
{
    if (record->type == PART_NOTICE) {
        take_notice(mirror, &record->fields);
    } else if (record->type == PART_REFUSAL) {
        take_refusal(mirror, &record->fields);
    } else if (record->type == PART_ANSWER) {
        take_answer(mirror, &record->fields);
    } else if (record->type == PART_JOB) {
        take_job(mirror, &record->fields);
    } else if (record->type == PART_TRACE) {
        take_trace(mirror, &record->fields);
    }
}

/* After the radio has been lost, an ask for a value of any age must reach the station again. */
static void forget_answers(struct mirror *mirror)
{
    for (size_t kind = 0; kind < ASK_KIND_COUNT; kind++) {
        struct mirror_ask *ask = &mirror->asks[kind];
        ask->made &= ask->status != ASYNC_DONE;
    }
}

static bool has_lost_values(const struct values *before, const struct values *after)
{
    for (enum control control = 0; control < CTL_COUNT; control++) {
        if (before->slots[control].delivered && !after->slots[control].delivered) {
            return true;
        }
    }
    return false;
}

/* A malformed part must not leave a sweep whose plan does not fit its arrays. */
static void take_part(struct snapshot *told, struct record *record)
{
    struct sweep *sweep = &told->state.sweep;
    const struct sweep before = *sweep;
    if (!snapshot_code_part(&record->fields, told, record->type)) {
        series_take(record, &told->state);
    } else if (record->fields.bad) {
        *sweep = before;
    } else if (record->type == PART_SWEEP && sweep->serial != 0) {
        sweep->revision++;
        if (sweep->serial != before.serial || sweep->plan.grid.count != before.plan.grid.count) {
            series_begin_sweep(sweep);
        }
    }
}

static bool take_parts(struct mirror *mirror, struct codec fields, bool events)
{
    struct record record;
    fields.epoch_us = mirror->beat.peer_epoch_us;
    while (fields.next != fields.end) {
        if (record_next(&fields, &record) != RECORD_WHOLE) {
            return false;
        }
        if (events) {
            take_event(mirror, &record);
        } else {
            take_part(&mirror->told, &record);
        }
        if (record.fields.bad) {
            return false;
        }
    }
    return true;
}

/* Keeps the arrays, which the copy may be showing. */
static void forget_snapshot(struct mirror *mirror)
{
    struct snapshot *told = &mirror->told;
    const struct snapshot before = *told;
    *told = (struct snapshot){.lists = &mirror->lists};
    told->state.keyer.symbols = before.state.keyer.symbols;
    told->state.sweep.levels = before.state.sweep.levels;
    told->state.sweep.history = before.state.sweep.history;
    told->state.sweep.revision = before.state.sweep.revision + 1;
    told->state.radio.driver = before.state.radio.driver;
    mirror->sent_count = 0;
}

static void send_choices(struct mirror *mirror)
{
    const struct option_choices choices = mirror->choices;
    for (enum station_option option = 0; option < STATION_OPTION_COUNT; option++) {
        struct error ignored; /* The station's own limit holds, and the operator has been told. */
        if (choices.chosen & BIT(option)) {
            station_set_option(mirror->station, option, choices.values[option], &ignored);
        }
    }
    if (choices.has_cut_digits) {
        station_set_cut_digits(mirror->station, choices.cut_digits);
    }
}

static bool same_limits(const struct option_choices *one, const struct option_choices *other)
{
    return one->chosen == other->chosen &&
           memcmp(one->values, other->values, sizeof one->values) == 0;
}

static void resume_on_new_link(struct mirror *mirror)
{
    struct station *copy = mirror->station;
    if (mirror->stop_is_owed) {
        station_escape(copy);
    }
    mirror->stop_is_owed = mirror->lost_on_air = false;
    mirror->awake_us = now_of(mirror);
    send_choices(mirror);
    if (mirror->announced) {
        report_notice(copy, NOTICE_STATUS, "The link to %s is back.",
                      mirror_state_name(mirror).text);
    }
}

static bool take_state(struct mirror *mirror, struct codec fields)
{
    struct snapshot *told = &mirror->told;
    bool is_first = mirror->stage != MIRROR_LIVE;
    if (is_first) {
        forget_snapshot(mirror);
    }
    uint64_t stops = told->state.tx.stops;
    uint64_t failures = told->state.failures;
    const struct option_choices limits = told->host_options;
    const struct values values = told->state.values;
    if (!take_parts(mirror, fields, false) || !told->state.radio.driver ||
        told->served > mirror->sent_count ||
        mirror->sent_count - told->served > mirror->pending_count) {
        return false;
    }
    mirror->stage = MIRROR_LIVE;
    mirror_state_drop_pending(mirror, mirror->pending_count - (mirror->sent_count - told->served));
    mirror->stops += !is_first && told->state.tx.stops != stops;
    bool concerns =
        mirror->needs_radio || !error_is_same(&told->state.failure, &told->state.link.trouble);
    if (!is_first && told->state.failures != failures && concerns) {
        mirror->failures++;
        mirror->failure = told->state.failure;
    }
    if (has_lost_values(&values, &told->state.values)) {
        forget_answers(mirror);
    }
    mirror_state_refresh(mirror);
    if (is_first) {
        resume_on_new_link(mirror);
    } else if (!same_limits(&limits, &told->host_options)) {
        send_choices(mirror); /* The station lacks those that its old limits did not allow. */
    }
    bool good = take_parts(mirror, fields, true);
    mirror->station->state.tx.stops = mirror->stops;
    return good;
}

static bool fail_as_garbled(const struct mirror *mirror, struct error *why)
{
    return FAIL(why, FAIL_UNREACHABLE,
                "The link to %s is garbled. Check that both ends have the same release of rigcon, "
                "and that nothing started by the login goes on printing.",
                mirror_state_name(mirror).text);
}

static bool take_goodbye(struct mirror *mirror, struct codec *fields, struct error *why)
{
    protocol_code_goodbye(fields, why, &mirror->station_ended);
    if (fields->bad) {
        return fail_as_garbled(mirror, why);
    }
    if (*mirror->host) {
        error_prefix(why, "On %s: ", mirror->host);
    }
    return false;
}

static bool take_frame(struct mirror *mirror, struct record *frame, struct error *why)
{
    if (frame->type == MESSAGE_GOODBYE) {
        return take_goodbye(mirror, &frame->fields, why);
    }
    if (frame->type == MESSAGE_BEAT) {
        heartbeat_take(&mirror->beat, &frame->fields, now_of(mirror));
        return !frame->fields.bad || fail_as_garbled(mirror, why);
    }
    return (frame->type == MESSAGE_STATE && take_state(mirror, frame->fields)) ||
           fail_as_garbled(mirror, why);
}

static bool take_greeting(struct mirror *mirror, struct error *why)
{
    int version = 0;
    enum greeting_result result = protocol_take_greeting(&mirror->in, &version);
    if (result == GREETING_FOUND) {
        say_hello(mirror);
    }
    return result != GREETING_OTHER_VERSION ||
           FAIL(why, FAIL_UNREACHABLE,
                "This rigcon speaks version %d of the station protocol, and %s speaks version %d. "
                "Install the same release at both ends, and start the station again.",
                PROTOCOL_VERSION, mirror_state_name(mirror).text, version);
}

bool mirror_link_receive(struct mirror *mirror, const void *bytes, size_t length, struct error *why)
{
    mirror_wake(mirror);
    mirror->heard_us = now_of(mirror);
    buf_add(&mirror->in, bytes, length);
    if (mirror->stage == MIRROR_GREETING && !take_greeting(mirror, why)) {
        return false;
    }
    if (mirror->stage == MIRROR_GREETING) {
        return true;
    }
    struct codec stream = codec_reader(buf_text(&mirror->in), mirror->in.length);
    struct record frame;
    enum record_result result = RECORD_WHOLE;
    while ((result = record_next(&stream, &frame)) == RECORD_WHOLE) {
        if (!take_frame(mirror, &frame, why)) {
            return false;
        }
    }
    buf_consume(&mirror->in, mirror->in.length - (size_t)(stream.end - stream.next));
    return result != RECORD_BAD || fail_as_garbled(mirror, why);
}

/* Each turn. */

static bool owns_carrier(const struct station *copy)
{
    return transmit_busy(copy) && sharing_owns_transmission(copy);
}

static int64_t follow_leaving(struct mirror *mirror)
{
    struct station_state *state = &mirror->station->state;
    enum leaving station_leaving = mirror->told.state.link.leaving;
    if (mirror->leaving != LEAVING_UNKEY) {
        return NEVER;
    }
    /* A station that is ending too must have freed its port before the next one starts. */
    bool done = mirror->pending_count == 0 && !owns_carrier(mirror->station) &&
                station_leaving == LEAVING_NO;
    int64_t by_us = min_i64(mirror->leave_by_us, mirror->heard_us + LEAVE_WHEN_STALLED_US);
    if (mirror->stage == MIRROR_LIVE && !done && state->now_us < by_us) {
        return by_us;
    }
    state->link.leaving = mirror->leaving = LEAVING_DONE;
    state->revision++;
    return NEVER;
}

static int64_t send_what_is_due(struct mirror *mirror)
{
    const struct station *copy = mirror->station;
    struct heartbeat *beat = &mirror->beat;
    int64_t now_us = now_of(mirror);
    int64_t period_us = sharing_console_transmits(copy, copy->state.sharing.own_id)
                            ? HEARTBEAT_KEYED_US
                            : HEARTBEAT_US;
    if (copy->hooks.trace && !mirror->hello.tracing) {
        mirror->hello.tracing = true;
        mirror_state_send(mirror, MESSAGE_TRACE, &(struct buf){0});
    }
    if (now_us >= beat->sent_us + period_us) {
        heartbeat_add(beat, &mirror->batch, now_us);
        mirror->batch_is_urgent = true;
    }
    int64_t batch_us = mirror->batch_us + min_i64(beat->spacing_us, LONGEST_BATCH_US);
    if (mirror->batch.length > 0 && (mirror->batch_is_urgent || now_us >= batch_us)) {
        buf_add(&mirror->out, mirror->batch.data, mirror->batch.length);
        buf_truncate(&mirror->batch, 0);
        mirror->batch_us = now_us;
    }
    mirror->batch_is_urgent = false;
    return min_i64(beat->sent_us + period_us, mirror->batch.length > 0 ? batch_us : NEVER);
}

bool mirror_link_tick(struct mirror *mirror, int64_t *due_us, struct error *why)
{
    mirror_wake(mirror);
    *due_us = follow_leaving(mirror);
    if (mirror->stage < MIRROR_STATE_AWAITED) {
        return true;
    }
    int64_t stall_us = mirror->heard_us + MIRROR_STALL_US;
    *due_us = min_i64(*due_us, send_what_is_due(mirror));
    *due_us = min_i64(*due_us, now_of(mirror) < stall_us ? stall_us : NEVER);
    if (mirror->stage == MIRROR_LIVE) {
        mirror_state_show_route(mirror);
    }
    return now_of(mirror) - mirror->heard_us < PROTOCOL_DEAD_US ||
           FAIL(why, FAIL_UNREACHABLE, "The link to %s has gone silent. Check %s.",
                mirror_state_name(mirror).text,
                *mirror->host ? "the network" : "that its rigcon is not suspended");
}

/* Losing the link. */

static void stop_stepper(struct stepper_status *stepper)
{
    if (stepper->running) {
        stepper->running = false;
        stepper->result = STEPPER_STOPPED;
    }
}

/* Typed lines and the flags of whoever started the station would otherwise be lost in a crash. */
static void describe_options(struct mirror *mirror)
{
    const struct station_state *told = &mirror->told.state;
    struct hello *hello = &mirror->hello;
    if (told->link.baud > 0 && !told->sharing.simulated) {
        protocol_put_setting(hello, "baud", number_text(told->link.baud, 0).text);
    }
    for (enum line_role role = 0; role < LINE_COUNT; role++) {
        protocol_put_setting(hello, protocol_line_settings[role],
                             told->options.has_line[role] ? told->options.line_names[role]
                                                          : "none");
    }
    protocol_put_setting(hello, "linger", number_brief(told->options.linger_us, 6).text);
    const struct option_choices *host = &mirror->told.host_options;
    if (host->values[STATION_NO_TX]) {
        protocol_put_setting(hello, "no-tx", "");
    }
    protocol_put_setting(hello, "region", band_region_names[host->values[STATION_REGION]]);
    protocol_put_setting(hello, "tx-timeout",
                         number_brief(host->values[STATION_TX_TIMEOUT_US], 6).text);
}

/* A later link must lead to this station, and may start it again only if that is how it began. One
 * that was ended on purpose may have a new config file, so it starts as it would for a new run. */
static void describe_station(struct mirror *mirror)
{
    const struct station_state *told = &mirror->told.state;
    struct hello *hello = &mirror->hello;
    hello->may_start = told->sharing.lingers && !mirror->station_ended;
    hello->setting_count = 0;
    for (size_t i = 0; mirror->station_ended && i < mirror->first_hello.setting_count; i++) {
        hello->settings[hello->setting_count++] = mirror->first_hello.settings[i];
    }
    protocol_put_setting(hello, "station", told->sharing.name);
    protocol_put_setting(hello, "radio", told->radio.driver->name);
    if (told->sharing.simulated) {
        protocol_put_setting(hello, "demo", "");
    } else {
        protocol_put_setting(hello, "port", told->link.port_name);
    }
    if (!mirror->station_ended) {
        describe_options(mirror);
    }
}

/* The station ends all that the console had begun, but has not confirmed the unkey. */
static void presume_ended(struct mirror *mirror)
{
    const struct station *copy = mirror->station;
    struct station_state *told = &mirror->told.state;
    bool was_on_air = transmit_active(station_of_state(told));
    mirror->lost_on_air = was_on_air || transmit_active(copy);
    told->tx.may_be_keyed = owns_carrier(copy);
    for (size_t i = 0; i < mirror->pending_count; i++) {
        const struct station_request *request = &mirror->pending[i]->request;
        told->tx.may_be_keyed |= sent_request_keys(request);
        /* Another's transmission outlasts this link, and the stop may never have reached it. */
        mirror->stop_is_owed |= was_on_air && sent_request_stops(request);
    }
    if (told->tx.may_be_keyed) {
        told->tx.request.owner.console = told->sharing.own_id;
        error_set(&told->tx.forced, FAIL_UNREACHABLE, "The link to %s was lost.",
                  mirror_state_name(mirror).text);
    }
    told->tx.phase = PHASE_IDLE;
    told->tx.request.kind = TX_NONE;
    told->tx.settled = true;
    told->keyer.count = told->keyer.at < told->keyer.count ? told->keyer.at : told->keyer.count;
    told->keyer.passed = told->keyer.queued;
    told->keyer.running = false;
    told->sharing.count = 0;
    stop_stepper(&told->scan.stepper);
    stop_stepper(&told->sweep.stepper);
    for (enum control control = 0; control < CTL_COUNT; control++) {
        told->values.slots[control].state = SLOT_SETTLED;
        told->values.now[control] = values_own(station_of_state(told), control);
    }
    memset(told->values.loans, 0, sizeof told->values.loans);
    mirror->stops++;
}

void mirror_link_lost(struct mirror *mirror, const struct error *why)
{
    struct station *copy = mirror->station;
    struct link *link = &mirror->told.state.link;
    bool was_live = mirror->stage == MIRROR_LIVE;
    bool is_news = was_live || strcmp(copy->state.link.trouble.text, why->text) != 0;
    if (was_live) {
        describe_station(mirror);
        presume_ended(mirror);
    }
    mirror->stage = MIRROR_DOWN;
    mirror_state_drop_pending(mirror, mirror->pending_count);
    memset(mirror->asks, 0, sizeof mirror->asks);
    buf_truncate(&mirror->in, 0);
    buf_truncate(&mirror->out, 0);
    buf_truncate(&mirror->batch, 0);
    job_fail_all(copy, why);
    link->state = LINK_CLOSED;
    link->trouble = copy->state.link.trouble = *why;
    if (!copy->state.route.attached) {
        return; /* There has never been a state, and the program ends with this error. */
    }
    mirror_state_refresh(mirror);
    if (is_news && mirror->leaving == LEAVING_NO) {
        mirror_state_fail(mirror, why);
    }
}
