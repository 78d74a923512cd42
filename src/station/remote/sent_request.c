#include "station/remote/sent_request.h"

#include <stdlib.h>
#include <string.h>

#include "station/remote/snapshot.h"

/* The kinds of ask. Those below the first of these are the parts of a DO_ASK_TUNING. */
enum { ASK_EMISSION = 8, ASK_STEPPING, ASK_FIRST_CONTROL };

/* A verb's number on the link is its place here. */
static const enum station_verb verbs[] = {
    DO_STOP,
    DO_ESCAPE,
    DO_UNKEY,
    DO_FORCE_OFF,
    DO_SUSPEND,
    DO_LEAVE,
    DO_SET,
    DO_JUMP,
    DO_GO_TO_BAND,
    DO_COPY_VFO,
    DO_TAKE_FILTER_OF_MODE,
    DO_TRANSMIT,
    DO_RETUNE,
    DO_SEND,
    DO_UNSEND,
    DO_SCAN,
    DO_STOP_SCAN,
    DO_SWEEP,
    DO_STOP_SWEEP,
    DO_SUBMIT,
    DO_SET_OPTION,
    DO_SET_CUT_DIGITS,
    DO_NAME_LINE,
    DO_SET_LINGER,
    DO_RECONNECT,
};

static void point_at_own_parts(struct sent_request *sent)
{
    struct station_request *request = &sent->request;
    request->text = sent->op.text = buf_text(&sent->text);
    request->tx = &sent->tx;
    request->op = &sent->op;
    request->scan = &sent->scan;
    request->points = sent->points;
    request->sweep = &sent->sweep;
}

struct sent_request *sent_request_copy(const struct station_request *request)
{
    struct sent_request *sent = must_alloc(sizeof *sent);
    const char *text = request->op ? request->op->text : request->text;
    sent->request = *request;
    buf_add_text(&sent->text, text ? text : "");
    if (request->tx) {
        sent->tx = *request->tx;
    }
    if (request->op) {
        sent->op = *request->op;
    }
    if (request->scan) {
        sent->scan = *request->scan;
        sent->points = must_resize(NULL, (size_t)request->value + 1, sizeof *sent->points);
        for (int64_t i = 0; i < request->value; i++) {
            sent->points[i] = request->points[i];
        }
    }
    if (request->sweep) {
        sent->sweep = *request->sweep;
        sent->sweep.kind = request->control == sweep_swr.meter ? &sweep_swr : &sweep_scope;
    }
    point_at_own_parts(sent);
    return sent;
}

void sent_request_destroy(struct sent_request *sent)
{
    buf_free(&sent->text);
    free(sent->points);
    free(sent);
}

bool sent_request_keys(const struct station_request *request)
{
    return request->verb == DO_TRANSMIT || request->verb == DO_SEND ||
           (request->verb == DO_SWEEP && request->control == sweep_swr.meter);
}

bool sent_request_is_checked(const struct station_request *request)
{
    return sent_request_keys(request) || (request->verb == DO_NAME_LINE && *request->text) ||
           (request->verb == DO_SET && control_lets_radio_key(request->control, request->value));
}

bool sent_request_stops(const struct station_request *request)
{
    return request->verb == DO_STOP || request->verb == DO_ESCAPE || request->verb == DO_UNKEY ||
           request->verb == DO_FORCE_OFF;
}

static void code_channel(struct codec *codec, struct radio_channel *channel)
{
    codec_bool(codec, &channel->used);
    codec_bool(codec, &channel->split);
    codec_bool(codec, &channel->skip);
    codec_bool(codec, &channel->tone_on);
    codec_int(codec, &channel->tone_tenths_hz, 0, INT16_MAX);
    codec_int(codec, &channel->filter_hz, 0, INT32_MAX);
    codec_int(codec, &channel->cw_filter_hz, 0, INT32_MAX);
    for (size_t i = 0; i < COUNT_OF(channel->vfo); i++) {
        codec_i64(codec, &channel->vfo[i].freq_hz, 0, CODEC_LARGEST);
        CODEC_ENUM(codec, channel->vfo[i].mode, MODE_UNKNOWN);
        codec_int(codec, &channel->vfo[i].shift_hz, -INT32_MAX, INT32_MAX);
    }
}

void sent_request_code_results(struct codec *codec, struct radio_op *op)
{
    codec_error(codec, &op->error);
    codec_long_text(codec, &op->report, SENT_TEXT_LIMIT);
    code_channel(codec, &op->channel);
}

static void code_job(struct codec *codec, struct sent_request *sent)
{
    CODEC_ENUM(codec, sent->op.kind, OP_COMMIT_CHANNELS);
    codec_i64(codec, &sent->op.value, 0, INT32_MAX);
    codec_long_text(codec, &sent->text, SENT_TEXT_LIMIT);
    code_channel(codec, &sent->op.channel);
}

static void code_scan(struct codec *codec, struct sent_request *sent)
{
    struct scan_plan *plan = &sent->scan;
    codec_bool(codec, &plan->of_memories);
    snapshot_code_grid(codec, &plan->grid, INT32_MAX);
    codec_i64(codec, &plan->threshold, -INT32_MAX, INT32_MAX);
    int64_t pause_us = plan->pause_us == SCAN_HOLD ? -1 : plan->pause_us;
    codec_i64(codec, &pause_us, -1, CODEC_LONGEST_US);
    plan->pause_us = pause_us < 0 ? SCAN_HOLD : pause_us;
    codec_i64(codec, &plan->passes, 0, CODEC_LARGEST);
    codec_i64(codec, &plan->settle_us, -1, CODEC_LONGEST_US);
    codec_bool(codec, &plan->returns_after_failure);
    codec_i64(codec, &sent->request.value, 0, SENT_POINT_LIMIT);
    if (codec_reads(codec)) {
        sent->points = must_alloc((size_t)(sent->request.value + 1) * sizeof *sent->points);
    }
    for (int64_t i = 0; i < sent->request.value; i++) {
        codec_i64(codec, &sent->points[i].freq_hz, 0, CODEC_LARGEST);
        CODEC_ENUM(codec, sent->points[i].mode, MODE_UNKNOWN);
    }
}

/* The range of the request's `value`, where that is a field of its own. */
static struct option_range value_range(const struct station_request *request)
{
    switch (request->verb) {
    case DO_SET:
    case DO_JUMP:
    case DO_RETUNE:
        return (struct option_range){-CODEC_LARGEST, CODEC_LARGEST};
    case DO_GO_TO_BAND:
        return (struct option_range){0, BAND_COUNT - 1};
    case DO_TAKE_FILTER_OF_MODE:
        return (struct option_range){0, MODE_UNKNOWN};
    case DO_SET_OPTION:
        return option_ranges[request->option];
    case DO_SET_LINGER:
        return (struct option_range){0, LONGEST_LINGER_US};
    case DO_LEAVE:
    case DO_COPY_VFO:
    case DO_SEND:
    case DO_STOP_SCAN:
        return (struct option_range){0, 1};
    case DO_NAME_LINE:
        return (struct option_range){0, LINE_COUNT - 1};
    default:
        return (struct option_range){0, 0};
    }
}

static void code_verb(struct codec *codec, struct station_request *request)
{
    size_t number = 0;
    while (number + 1 < COUNT_OF(verbs) && verbs[number] != request->verb) {
        number++;
    }
    codec_size(codec, &number, COUNT_OF(verbs) - 1);
    request->verb = verbs[number];
    if (request->verb == DO_SET) {
        CODEC_ENUM(codec, request->control, CTL_COUNT - 1);
    } else if (request->verb == DO_SET_OPTION) {
        CODEC_ENUM(codec, request->option, STATION_OPTION_COUNT - 1);
    }
    struct option_range range = value_range(request);
    if (range.most > 0) {
        codec_i64(codec, &request->value, range.least, range.most);
    }
}

static void code_request(struct codec *codec, struct sent_request *sent)
{
    struct station_request *request = &sent->request;
    code_verb(codec, request);
    switch (request->verb) {
    case DO_FORCE_OFF:
    case DO_SUSPEND:
        codec_long_text(codec, &sent->text, SENT_TEXT_LIMIT);
        break;
    case DO_SET_CUT_DIGITS:
        codec_long_text(codec, &sent->text, CUT_DIGITS_SIZE - 1);
        break;
    case DO_NAME_LINE:
        codec_long_text(codec, &sent->text, LINE_NAME_SIZE - 1);
        break;
    case DO_SEND:
        codec_long_text(codec, &sent->text, SENT_TEXT_LIMIT);
        snapshot_code_tx_request(codec, &sent->tx);
        break;
    case DO_TRANSMIT:
        snapshot_code_tx_request(codec, &sent->tx);
        codec->bad |= sent->tx.kind == TX_NONE || sent->tx.kind == TX_CW;
        break;
    case DO_SCAN:
        code_scan(codec, sent);
        break;
    case DO_SWEEP:
        snapshot_code_sweep_plan(codec, &sent->sweep);
        request->control = sent->sweep.kind->meter;
        break;
    case DO_SUBMIT:
        code_job(codec, sent);
        break;
    default:
        break;
    }
    point_at_own_parts(sent);
    if (sent_request_is_checked(request) || request->verb == DO_UNSEND) {
        codec_counter(codec, &sent->interruptions);
        codec_counter(codec, &sent->tx_serial);
    }
}

void sent_request_write(struct codec *codec, struct sent_request *sent)
{
    code_request(codec, sent);
}

struct sent_request *sent_request_read(struct codec *codec)
{
    struct sent_request *sent = must_alloc(sizeof *sent);
    code_request(codec, sent);
    return sent;
}

size_t sent_request_ask_kind(const struct station_request *request)
{
    switch (request->verb) {
    case DO_ASK_TUNING:
        return (size_t)request->value;
    case DO_ASK_EMISSION:
        return ASK_EMISSION;
    case DO_ASK_STEPPING:
        return ASK_STEPPING;
    default:
        return ASK_FIRST_CONTROL + (size_t)request->control;
    }
}

struct station_request sent_request_ask(size_t kind, int64_t since_us)
{
    struct station_request request = {.verb = DO_ASK, .since_us = since_us};
    if (kind >= ASK_FIRST_CONTROL) {
        request.control = (enum control)(kind - ASK_FIRST_CONTROL);
    } else if (kind >= ASK_EMISSION) {
        request.verb = kind == ASK_EMISSION ? DO_ASK_EMISSION : DO_ASK_STEPPING;
    } else {
        request.verb = DO_ASK_TUNING;
        request.value = (int64_t)kind;
    }
    return request;
}
