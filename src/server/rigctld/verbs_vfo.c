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
} operations[] = {{"CPY", VFO_OP_COPY},
                  {"XCHG", VFO_OP_EXCHANGE},
                  {"TUNE", VFO_OP_TUNE},
                  {"TOGGLE", VFO_OP_TOGGLE}};

unsigned verbs_vfo_operations(const struct station *station)
{
    return (controls_has(station, CTL_FREQ_B) ? VFO_OP_COPY | VFO_OP_EXCHANGE : 0) |
           (station_can(station, OP_TUNER) ? VFO_OP_TUNE : 0) |
           (controls_has(station, CTL_VFO) ? VFO_OP_TOGGLE : 0);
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

static enum rprt operate(struct request *request, enum verbs_vfo_operation operation)
{
    static const enum control needed[] = {CTL_FREQ_A, CTL_FREQ_B, CTL_MODE_A, CTL_MODE_B, CTL_VFO};
    struct station *station = request->station;
    enum rprt result = RPRT_OK;
    for (size_t i = 0; i < COUNT_OF(needed) && result == RPRT_OK; i++) {
        result = request_read_any(request, needed[i]);
    }
    if (result != RPRT_OK) {
        return result;
    }
    client_vfo_follow(request->session);
    enum vfo there = client_vfo_opposite(client_vfo_receiving(station));
    if (operation == VFO_OP_TOGGLE) {
        return request_set(request, CTL_VFO, there);
    }
    if (request_sets_must_wait(request)) {
        return RPRT_LATER;
    }
    bool swap = operation == VFO_OP_EXCHANGE;
    result = request_result(request, station_copy_vfo(station, swap, &request->error));
    if (result == RPRT_OK) {
        request->session->split.tuned[there] = swap;
    }
    return result;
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
            return operation == VFO_OP_TUNE ? verbs_ptt_run_tuner(request)
                                            : operate(request, operation);
        }
    }
    return RPRT_UNAVAILABLE;
}
