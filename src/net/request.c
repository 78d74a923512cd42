#include "net/request.h"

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

enum rprt request_read(struct request *request, enum control control)
{
    struct station *station = request->station;
    const struct control_caps *caps = &station->radio.caps.controls[control];
    bool polled = transmit_on_air(station) ? caps->keyed_poll_ms : caps->poll_ms;
    bool ages = control_table[control].group == GROUP_METER && !polled;
    int64_t since_us = ages ? request->session->started_us - METER_AGE_US : 0;
    bool was_asked = station->values.slots[control].asked;
    enum reading reading = values_read(station, control, since_us, &request->error);
    request->session->asked_radio |= reading == READING_WAIT && !was_asked;
    return reading == READING_WAIT ? RPRT_LATER : request_result(request, reading == READING_READY);
}

enum rprt request_read_any(struct request *request, enum control control)
{
    return abilities_has(request->station, control) ? request_read(request, control) : RPRT_OK;
}

enum rprt request_set(struct request *request, enum control control, int64_t value)
{
    /* A key-down waits for all sets, so a stream of them would keep it waiting for ever. */
    if (request->station->tx.phase == PHASE_WAITING) {
        return RPRT_LATER;
    }
    return request_result(request, tuning_set(request->station, control, value, &request->error));
}
