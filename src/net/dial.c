#include "net/dial.h"

#include <string.h>

#include "base/text.h"

enum { KEEP_WIDTH = -1, USUAL_WIDTH = 0, WIDEST_HZ = 100000000 };

#define FOLLOW_US (300 * US_PER_MS)

static const struct {
    enum mode data;
    enum mode plain;
} stand_ins[] = {{MODE_PKTUSB, MODE_USB}, {MODE_PKTLSB, MODE_LSB}, {MODE_PKTFM, MODE_FM}};

static const struct {
    const char *name;
    enum dial_operation operation;
} operations[] = {{"CPY", DIAL_COPY}, {"XCHG", DIAL_EXCHANGE}, {"TOGGLE", DIAL_TOGGLE}};

static bool means_current(const char *word)
{
    return !*word || text_equal(word, "currVFO") || text_equal(word, "None") ||
           text_equal(word, "VFO") || text_equal(word, "RX");
}

bool dial_is_vfo(const char *word)
{
    return text_starts(word, "VFO") || text_starts(word, "Main") || text_starts(word, "Sub") ||
           text_equal(word, "TX") || text_equal(word, "MEM") || text_equal(word, "otherVFO") ||
           (*word && means_current(word));
}

uint32_t dial_with_data_modes(uint32_t modes)
{
    for (size_t i = 0; i < COUNT_OF(stand_ins); i++) {
        modes |= modes & BIT(stand_ins[i].plain) ? BIT(stand_ins[i].data) : 0;
    }
    return modes;
}

void dial_list_modes(const struct station *station, struct buf *out)
{
    for (enum mode mode = 0; mode < MODE_UNKNOWN; mode++) {
        if (dial_with_data_modes(station->radio.caps.modes) & BIT(mode)) {
            buf_printf(out, "%s ", terms_mode_name(mode));
        }
    }
}

unsigned dial_operations(const struct station *station)
{
    return (abilities_has(station, CTL_FREQ_B) ? DIAL_COPY | DIAL_EXCHANGE : 0) |
           (abilities_has(station, CTL_VFO) ? DIAL_TOGGLE : 0);
}

void dial_list_operations(const struct station *station, struct buf *out)
{
    for (size_t i = 0; i < COUNT_OF(operations); i++) {
        if (dial_operations(station) & operations[i].operation) {
            buf_printf(out, "%s ", operations[i].name);
        }
    }
}

static enum rprt say_list(struct request *request,
                          void (*list)(const struct station *station, struct buf *out))
{
    struct buf names = {0};
    list(request->station, &names);
    request_say(request, NULL, "%s", buf_text(&names));
    buf_free(&names);
    request->lists = true;
    return RPRT_OK;
}

static enum vfo receiving(const struct station *station)
{
    return tuning_freq_control(station) == CTL_FREQ_B ? VFO_B : VFO_A;
}

static enum vfo opposite(enum vfo vfo)
{
    return vfo == VFO_A ? VFO_B : VFO_A;
}

static bool in_split(const struct station *station)
{
    return abilities_has(station, CTL_SPLIT) && station->values.now[CTL_SPLIT];
}

static enum vfo sending(const struct station *station)
{
    return in_split(station) ? opposite(receiving(station)) : receiving(station);
}

static enum control freq_control(enum vfo vfo)
{
    return vfo == VFO_B ? CTL_FREQ_B : CTL_FREQ_A;
}

static enum control mode_control(const struct station *station, enum vfo vfo)
{
    return vfo == VFO_B && abilities_has(station, CTL_MODE_B) ? CTL_MODE_B : CTL_MODE_A;
}

static enum rprt find_vfo(struct request *request, const char *name, enum vfo *vfo)
{
    const struct station *station = request->station;
    bool wants_sending = text_equal(name, "TX");
    enum rprt result = request_read_any(request, CTL_VFO);
    if (result == RPRT_OK && wants_sending) {
        result = request_read_any(request, CTL_SPLIT);
    }
    if ((request->verb->flags & VERB_OTHER) || text_equal(name, "otherVFO")) {
        *vfo = opposite(receiving(station));
    } else if (means_current(name)) {
        *vfo = request->session->aiming ? request->session->aim : receiving(station);
    } else if (wants_sending) {
        *vfo = sending(station);
    } else if (!terms_vfo_by_name(name, vfo)) {
        return RPRT_BAD_VFO;
    }
    return abilities_has(station, freq_control(*vfo)) ? result : RPRT_UNAVAILABLE;
}

/* Runs a handler's second half on the VFO that the request names. */
static enum rprt on_vfo(struct request *request,
                        enum rprt (*act)(struct request *request, enum vfo vfo))
{
    enum vfo vfo = VFO_A;
    enum rprt result = find_vfo(request, request->vfo, &vfo);
    return result == RPRT_OK ? act(request, vfo) : result;
}

static bool is_split_verb(const struct request *request)
{
    return request->verb->flags & VERB_OTHER;
}

static enum rprt say_freq_as(struct request *request, enum vfo vfo, const char *label)
{
    request_say_number(request, label, request->station->values.now[freq_control(vfo)]);
    return request_read(request, freq_control(vfo));
}

static enum rprt say_freq(struct request *request, enum vfo vfo)
{
    return say_freq_as(request, vfo, is_split_verb(request) ? "TX Frequency" : "Frequency");
}

static enum rprt tune(struct request *request, enum vfo vfo)
{
    int64_t hz = 0;
    bool number = terms_number(request->words[0], 0, &hz);
    return number ? request_set(request, freq_control(vfo), hz) : RPRT_INVALID;
}

static enum mode radio_mode_for(const struct station *station, enum mode mode)
{
    for (size_t i = 0; i < COUNT_OF(stand_ins); i++) {
        if (stand_ins[i].data == mode && !(station->radio.caps.modes & BIT(mode))) {
            return stand_ins[i].plain;
        }
    }
    return mode;
}

static enum rprt say_mode_as(struct request *request, enum vfo vfo, const char *mode_label,
                             const char *width_label)
{
    const struct station *station = request->station;
    enum control control = mode_control(station, vfo);
    enum rprt result = request_read(request, control);
    if (result != RPRT_OK) {
        return result;
    }
    enum mode mode = (enum mode)station->values.now[control];
    enum mode *asked = &request->session->sender.hub->asked_modes[vfo];
    *asked = radio_mode_for(station, *asked) == mode ? *asked : mode;
    request_say(request, mode_label, "%s", terms_mode_name(*asked));
    request_say_number(request, width_label,
                       abilities_has(station, CTL_FILTER) ? station->values.now[CTL_FILTER]
                                                          : tuning_usual_filter(mode));
    return request_read_any(request, CTL_FILTER);
}

static enum rprt say_mode(struct request *request, enum vfo vfo)
{
    return is_split_verb(request) ? say_mode_as(request, vfo, "TX Mode", "TX Passband")
                                  : say_mode_as(request, vfo, "Mode", "Passband");
}

static enum rprt set_receiver_mode(struct request *request, enum mode mode, int64_t width_hz)
{
    struct station *station = request->station;
    int64_t before_hz = station->values.now[CTL_FILTER];
    enum rprt result = request_set(request, tuning_mode_control(station), mode);
    struct control_caps filter = abilities_of(station, CTL_FILTER);
    if (result != RPRT_OK || !(filter.can & CAN_SET)) {
        return result;
    }
    if (width_hz == KEEP_WIDTH) {
        /* On a stateless radio, tuning_set has brought in the mode's own filter. */
        bool moved = station->radio.caps.stateless && station->values.now[CTL_FILTER] != before_hz;
        return moved ? request_set(request, CTL_FILTER, before_hz) : RPRT_OK;
    }
    width_hz = width_hz == USUAL_WIDTH ? tuning_usual_filter(mode) : width_hz;
    return request_set(request, CTL_FILTER, clamp_i64(width_hz, filter.min, filter.max));
}

/* The width is the receiver's alone, and some radios do not reach the other VFO's mode. */
static enum rprt set_other_mode(struct request *request, enum vfo vfo, enum mode mode)
{
    const struct station *station = request->station;
    if (abilities_has(station, CTL_MODE_B)) {
        return request_set(request, mode_control(station, vfo), mode);
    }
    enum rprt result = request_read(request, CTL_MODE_A);
    return result == RPRT_OK && tuning_mode(station) != mode ? RPRT_UNAVAILABLE : result;
}

/* Its words are the last two. */
static enum rprt set_mode(struct request *request, enum vfo vfo)
{
    const struct station *station = request->station;
    size_t first = request->verb->words - 2U;
    enum mode asked = control_mode_by_name(request->words[first]);
    enum mode mode = radio_mode_for(station, asked);
    int64_t width_hz = 0;
    if (!number_parse_int(request->words[first + 1], KEEP_WIDTH, WIDEST_HZ, &width_hz)) {
        return RPRT_INVALID;
    }
    if (!is_split_verb(request) && vfo == request->session->aim) {
        dial_follow(request->session); /* The filter goes with the VFO that receives. */
    }
    enum rprt result = vfo == receiving(station) ? set_receiver_mode(request, mode, width_hz)
                                                 : set_other_mode(request, vfo, mode);
    if (result == RPRT_OK) {
        request->session->sender.hub->asked_modes[vfo] = asked;
    }
    return result;
}

enum rprt dial_get_freq(struct request *request)
{
    return on_vfo(request, say_freq);
}

enum rprt dial_set_freq(struct request *request)
{
    return on_vfo(request, tune);
}

enum rprt dial_get_mode(struct request *request)
{
    return on_vfo(request, say_mode);
}

enum rprt dial_set_mode(struct request *request)
{
    bool asks = strcmp(request->words[0], "?") == 0;
    return asks ? say_list(request, dial_list_modes) : on_vfo(request, set_mode);
}

enum rprt dial_get_both(struct request *request)
{
    enum rprt result = dial_get_freq(request);
    return result == RPRT_OK ? dial_get_mode(request) : result;
}

enum rprt dial_set_both(struct request *request)
{
    enum rprt result = on_vfo(request, set_mode);
    return result == RPRT_OK ? dial_set_freq(request) : result;
}

static enum rprt say_vfo(struct request *request, enum vfo vfo)
{
    request_say(request, "VFO", "%s", terms_vfo_name(vfo));
    return RPRT_OK;
}

enum rprt dial_get_vfo(struct request *request)
{
    return on_vfo(request, say_vfo);
}

enum rprt dial_set_vfo(struct request *request)
{
    struct rigctld *session = request->session;
    enum vfo vfo = VFO_A;
    enum rprt result = find_vfo(request, request->words[0], &vfo);
    if (result == RPRT_OK) {
        session->aim = vfo;
        session->aiming = vfo != receiving(request->station);
        session->follow_us = session->aiming ? request->station->now_us + FOLLOW_US : NEVER;
    }
    return result;
}

void dial_follow(struct rigctld *session)
{
    struct hub *hub = session->sender.hub;
    struct error error;
    session->follow_us = NEVER;
    if (session->aiming && abilities_has(hub->station, CTL_VFO)) {
        session->aiming = false;
        if (!tuning_set(hub->station, CTL_VFO, session->aim, &error)) {
            hub_complain(hub, session->sender.owner.name, error.text);
        }
    }
}

static enum rprt read_split(struct request *request)
{
    enum rprt result = request_read_any(request, CTL_VFO);
    return result == RPRT_OK ? request_read_any(request, CTL_SPLIT) : result;
}

enum rprt dial_get_split(struct request *request)
{
    request_say_number(request, "Split", in_split(request->station));
    request_say(request, "TX VFO", "%s", terms_vfo_name(sending(request->station)));
    return read_split(request);
}

enum rprt dial_set_split(struct request *request)
{
    const struct station *station = request->station;
    int64_t on = 0;
    if (!number_parse_int(request->words[0], 0, 1, &on)) {
        return RPRT_INVALID;
    }
    if (!abilities_has(station, CTL_SPLIT)) {
        return on ? RPRT_UNAVAILABLE : RPRT_OK;
    }
    enum rprt result = request_read_any(request, CTL_VFO);
    enum vfo vfo = opposite(receiving(station));
    terms_vfo_by_name(request->words[1], &vfo);
    if (result == RPRT_OK && on && vfo == receiving(station)) {
        result = request_set(request, CTL_VFO, opposite(vfo));
    }
    return result == RPRT_OK ? request_set(request, CTL_SPLIT, on) : result;
}

static enum rprt say_info(struct request *request, enum vfo vfo)
{
    enum rprt result = say_freq_as(request, vfo, "Freq");
    result = result == RPRT_OK ? say_mode_as(request, vfo, "Mode", "Width") : result;
    request_say_number(request, "Split", in_split(request->station));
    request_say_number(request, "SatMode", 0);
    return result == RPRT_OK ? read_split(request) : result;
}

enum rprt dial_get_info(struct request *request)
{
    return on_vfo(request, say_info);
}

/* Copies a pair of controls from the receiving VFO to the other, and with `back` the other way. */
static enum rprt copy_pair(struct request *request, enum control here, enum control there,
                           bool back)
{
    const int64_t *values = request->station->values.now;
    int64_t was_there = values[there];
    if (here == there) {
        return RPRT_OK;
    }
    enum rprt result = request_set(request, there, values[here]);
    return result == RPRT_OK && back ? request_set(request, here, was_there) : result;
}

static enum rprt operate(struct request *request, enum dial_operation operation)
{
    const struct station *station = request->station;
    enum rprt result = RPRT_OK;
    for (enum control control = CTL_FREQ_A; control <= CTL_VFO && result == RPRT_OK; control++) {
        result = request_read_any(request, control);
    }
    if (result != RPRT_OK) {
        return result;
    }
    dial_follow(request->session);
    enum vfo here = receiving(station);
    enum vfo there = opposite(here);
    if (operation == DIAL_TOGGLE) {
        return request_set(request, CTL_VFO, there);
    }
    bool back = operation == DIAL_EXCHANGE;
    if (back && station->values.now[CTL_LOCK]) {
        return RPRT_REJECTED;
    }
    result = copy_pair(request, freq_control(here), freq_control(there), back);
    return result == RPRT_OK
               ? copy_pair(request, mode_control(station, here), mode_control(station, there), back)
               : result;
}

enum rprt dial_operate(struct request *request)
{
    if (strcmp(request->words[0], "?") == 0) {
        return say_list(request, dial_list_operations);
    }
    for (size_t i = 0; i < COUNT_OF(operations); i++) {
        if (text_equal(operations[i].name, request->words[0]) &&
            (dial_operations(request->station) & operations[i].operation)) {
            return operate(request, operations[i].operation);
        }
    }
    return RPRT_UNAVAILABLE;
}
