#include "server/rigctld/verbs_vfo.h"

#include <string.h>

#include "base/text.h"
#include "server/rigctld/client_vfo.h"
#include "server/rigctld/verbs_mode.h"
#include "server/rigctld/verbs_ptt.h"
#include "server/rigctld/verbs_split.h"

static const struct {
    const char *name;
    enum verbs_vfo_operation operation;
} operations[] = {
    {"CPY", DIAL_COPY}, {"XCHG", DIAL_EXCHANGE}, {"TUNE", DIAL_TUNE}, {"TOGGLE", DIAL_TOGGLE}};

unsigned verbs_vfo_operations(const struct station *station)
{
    return (controls_has(station, CTL_FREQ_B) ? DIAL_COPY | DIAL_EXCHANGE : 0) |
           (station_can(station, OP_TUNER) ? DIAL_TUNE : 0) |
           (controls_has(station, CTL_VFO) ? DIAL_TOGGLE : 0);
}

void verbs_vfo_list_operations(const struct station *station, struct buf *out)
{
    for (size_t i = 0; i < COUNT_OF(operations); i++) {
        if (verbs_vfo_operations(station) & operations[i].operation) {
            buf_printf(out, "%s ", operations[i].name);
        }
    }
}

static enum rprt say_freq_as(struct request *request, enum vfo vfo, const char *label)
{
    int64_t hz = 0;
    enum rprt result = verbs_split_read_freq(request, vfo, &hz);
    request_say_number(request, label, hz);
    return result;
}

static enum rprt say_freq(struct request *request, enum vfo vfo)
{
    bool split_verb = request->verb->flags & VERB_OTHER;
    return say_freq_as(request, vfo, split_verb ? "TX Frequency" : "Frequency");
}

static enum rprt tune(struct request *request, enum vfo vfo)
{
    int64_t hz = 0;
    return names_number(request->words[0], 0, &hz) ? verbs_split_tune(request, vfo, hz)
                                                   : RPRT_INVALID;
}

enum rprt verbs_vfo_get_freq(struct request *request)
{
    return client_vfo_act(request, say_freq);
}

enum rprt verbs_vfo_set_freq(struct request *request)
{
    return client_vfo_act(request, tune);
}

enum rprt verbs_vfo_get_both(struct request *request)
{
    enum rprt result = verbs_vfo_get_freq(request);
    return result == RPRT_OK ? verbs_mode_get(request) : result;
}

enum rprt verbs_vfo_set_both(struct request *request)
{
    enum rprt result = verbs_mode_set(request);
    return result == RPRT_OK ? verbs_vfo_set_freq(request) : result;
}

static enum rprt say_info(struct request *request, enum vfo vfo)
{
    enum rprt result = say_freq_as(request, vfo, "Freq");
    result = result == RPRT_OK ? verbs_mode_say(request, vfo, "Mode", "Width") : result;
    request_say_number(request, "Split", client_vfo_in_split(request->session));
    request_say_number(request, "SatMode", 0);
    return result == RPRT_OK ? verbs_split_read(request) : result;
}

enum rprt verbs_vfo_get_info(struct request *request)
{
    return client_vfo_act(request, say_info);
}

/* Copies a pair of controls from the receiving VFO to the other, and with `back` the other way. */
static enum rprt copy_pair(struct request *request, enum control here, enum control there,
                           bool back)
{
    const int64_t *values = station_state(request->station)->values.now;
    int64_t was_there = values[there];
    if (here == there) {
        return RPRT_OK;
    }
    enum rprt result = request_set(request, there, values[here]);
    return result == RPRT_OK && back ? request_set(request, here, was_there) : result;
}

static enum rprt operate(struct request *request, enum verbs_vfo_operation operation)
{
    const struct station *station = request->station;
    enum rprt result = RPRT_OK;
    for (enum control control = CTL_FREQ_A; control <= CTL_VFO && result == RPRT_OK; control++) {
        result = request_read_any(request, control);
    }
    if (result != RPRT_OK) {
        return result;
    }
    client_vfo_follow(request->session);
    enum vfo here = client_vfo_receiving(station);
    enum vfo there = client_vfo_opposite(here);
    if (operation == DIAL_TOGGLE) {
        return request_set(request, CTL_VFO, there);
    }
    bool back = operation == DIAL_EXCHANGE;
    if (back && station_value(station, CTL_LOCK)) {
        return RPRT_REJECTED;
    }
    request->session->split.tuned[there] = back;
    result =
        copy_pair(request, client_vfo_freq_control(here), client_vfo_freq_control(there), back);
    return result == RPRT_OK ? copy_pair(request, client_vfo_mode_control(station, here),
                                         client_vfo_mode_control(station, there), back)
                             : result;
}

enum rprt verbs_vfo_operate(struct request *request)
{
    if (strcmp(request->words[0], "?") == 0) {
        return request_say_list(request, verbs_vfo_list_operations);
    }
    for (size_t i = 0; i < COUNT_OF(operations); i++) {
        if (text_equal(operations[i].name, request->words[0]) &&
            (verbs_vfo_operations(request->station) & operations[i].operation)) {
            enum verbs_vfo_operation operation = operations[i].operation;
            return operation == DIAL_TUNE ? verbs_ptt_run_tuner(request)
                                          : operate(request, operation);
        }
    }
    return RPRT_UNAVAILABLE;
}
