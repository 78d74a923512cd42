#include "server/rigctld/request.h"

/* How old the reading of a meter may be that no poll keeps fresh. */
#define METER_AGE_US (500 * US_PER_MS)

void request_say(struct request *request, const char *label, const char *format, ...)
{
    struct buf *out = &request->session->output;
    if (request->separator && label) {
        buf_add_text(out, label);
        buf_add_text(out, ": ");
    }
    BUF_PRINT_ARGUMENTS(out, format);
    bool last = !request->separator || (request->verb->flags & VERB_BARE);
    buf_add_char(out, (char)(last ? '\n' : request->separator));
}

enum rprt request_say_number(struct request *request, const char *label, int64_t number)
{
    request_say(request, label, "%lld", (long long)number);
    return RPRT_OK;
}

enum rprt request_say_list(struct request *request,
                           void (*list)(const struct station *station, struct buf *out))
{
    struct buf names = {0};
    list(request->station, &names);
    request_say(request, NULL, "%s", buf_text(&names));
    buf_free(&names);
    request->lists = true;
    return RPRT_OK;
}

enum rprt request_result(const struct request *request, bool good)
{
    switch (good ? FAIL_NONE : request->error.kind) {
    case FAIL_NONE:
        return RPRT_OK;
    case FAIL_INVALID:
        return RPRT_INVALID;
    case FAIL_UNSUPPORTED:
        return RPRT_UNAVAILABLE;
    case FAIL_REFUSED:
        return RPRT_REJECTED;
    default:
        return RPRT_IO;
    }
}

static enum rprt read_since(struct request *request, enum control control, int64_t since_us)
{
    struct station *station = request->station;
    bool was_asked = station_state(station)->values.slots[control].asked;
    enum async_status reading = station_ask(station, control, since_us, &request->error);
    request->session->asked_radio |= reading == ASYNC_WAIT && !was_asked;
    if (reading == ASYNC_FAILED && link_ready(station) && withdrawal_hides(station, control)) {
        return RPRT_UNAVAILABLE; /* Clients pass over this code, and take others for a fault. */
    }
    return reading == ASYNC_WAIT ? RPRT_LATER : request_result(request, reading == ASYNC_DONE);
}

enum rprt request_read(struct request *request, enum control control)
{
    const struct station *station = request->station;
    const struct control_caps *caps = &station_caps(station)->controls[control];
    bool polled = transmit_on_air(station) ? caps->keyed_poll_ms : caps->poll_ms;
    bool ages = control_table[control].group == GROUP_METER && !polled;
    return read_since(request, control, ages ? request->session->started_us - METER_AGE_US : 0);
}

enum rprt request_read_any(struct request *request, enum control control)
{
    return controls_has(request->station, control) ? request_read(request, control) : RPRT_OK;
}

bool request_is_late(const struct request *request)
{
    return station_state(request->station)->now_us - request->session->started_us >=
           REQUEST_PATIENCE_US;
}

static enum rprt do_without(const struct request *request, enum rprt result)
{
    bool stands = result == RPRT_IO || (result == RPRT_LATER && !request_is_late(request));
    return stands ? result : RPRT_OK;
}

enum rprt request_read_minor(struct request *request, enum control control)
{
    return do_without(request, request_read_any(request, control));
}

enum rprt request_await_effect(struct request *request, enum control changed, enum control affected)
{
    if (station_is_setting(request->station, changed)) {
        return do_without(request, RPRT_LATER);
    }
    return do_without(request, read_since(request, affected, request->session->started_us));
}

enum rprt request_refuse(struct request *request, enum rprt code, const char *format, ...)
{
    const struct tx_client *client = &request->session->client;
    struct buf text = {0};
    BUF_PRINT_ARGUMENTS(&text, format);
    client_tx_warn(client->shared, client->owner.name, text.data);
    buf_free(&text);
    return code;
}

bool request_sets_must_wait(const struct request *request)
{
    return station_state(request->station)->tx.phase == PHASE_WAITING;
}

enum rprt request_set(struct request *request, enum control control, int64_t value)
{
    if (request_sets_must_wait(request)) {
        return RPRT_LATER;
    }
    return request_result(request, station_set(request->station, control, value, &request->error));
}
