#include "server/rigctld/verbs_mode.h"

#include <string.h>

#include "server/rigctld/client_vfo.h"

enum { KEEP_WIDTH = -1, USUAL_WIDTH = 0, WIDEST_HZ = 100000000 };

uint32_t verbs_mode_add_stand_ins(uint32_t modes)
{
    uint32_t offered = modes;
    for (enum mode mode = 0; mode < MODE_UNKNOWN; mode++) {
        if (control_mode_is_data(mode) && (modes & BIT(control_mode_for(modes, mode)))) {
            offered |= BIT(mode);
        }
    }
    return offered;
}

void verbs_mode_list(const struct station *station, struct buf *out)
{
    for (enum mode mode = 0; mode < MODE_UNKNOWN; mode++) {
        if (verbs_mode_add_stand_ins(station_caps(station)->modes) & BIT(mode)) {
            buf_printf(out, "%s ", names_mode_name(mode));
        }
    }
}

/* Only a data mode has a stand-in for a client. Any other that the radio lacks is refused. */
static enum mode radio_mode_for(const struct station *station, enum mode mode)
{
    return control_mode_is_data(mode) ? control_mode_for(station_caps(station)->modes, mode) : mode;
}

static enum mode radio_mode_of(const struct station *station, enum vfo vfo)
{
    enum control control = client_vfo_mode_control(station, vfo);
    bool known = station_knows(station, control);
    return known ? (enum mode)station_value(station, control) : MODE_UNKNOWN;
}

static enum mode clients_mode_of(const struct client_tx *shared, enum vfo vfo)
{
    enum mode asked = shared->asked_modes[vfo];
    enum mode mode = radio_mode_of(shared->station, vfo);
    return radio_mode_for(shared->station, asked) == mode ? asked : mode;
}

bool verbs_mode_is_data(const struct client_tx *shared, enum vfo vfo)
{
    return control_mode_is_data(clients_mode_of(shared, vfo));
}

bool verbs_mode_is_stand_in(const struct client_tx *shared, enum vfo vfo)
{
    return clients_mode_of(shared, vfo) != radio_mode_of(shared->station, vfo);
}

enum rprt verbs_mode_say(struct request *request, enum vfo vfo, const char *mode_label,
                         const char *width_label)
{
    const struct station *station = request->station;
    struct client_tx *shared = request->session->client.shared;
    enum rprt result = request_read_minor(request, client_vfo_mode_control(station, vfo));
    if (result != RPRT_OK) {
        return result;
    }
    enum mode mode = shared->asked_modes[vfo] = clients_mode_of(shared, vfo);
    bool has_width = controls_has(station, CTL_FILTER) && station_knows(station, CTL_FILTER);
    request_say(request, mode_label, "%s", names_mode_name(mode));
    request_say_number(request, width_label,
                       has_width ? station_value(station, CTL_FILTER) : tuning_usual_filter(mode));
    return request_read_minor(request, CTL_FILTER);
}

static enum rprt say_mode(struct request *request, enum vfo vfo)
{
    return request->verb->flags & VERB_OTHER
               ? verbs_mode_say(request, vfo, "TX Mode", "TX Passband")
               : verbs_mode_say(request, vfo, "Mode", "Passband");
}

enum rprt verbs_mode_get(struct request *request)
{
    return client_vfo_act(request, say_mode);
}

enum rprt verbs_mode_share_in_split(struct request *request)
{
    const struct station *station = request->station;
    struct client_tx *shared = request->session->client.shared;
    enum vfo receiving = client_vfo_receiving(station);
    if (controls_has(station, CTL_MODE_B)) {
        return RPRT_OK;
    }
    shared->asked_modes[client_vfo_opposite(receiving)] = shared->asked_modes[receiving];
    shared->mode_share_due = tuning_in_split(station, station_state(station)->values.now) &&
                             tuning_mode(station) != MODE_UNKNOWN;
    if (!shared->mode_share_due || transmit_on_air(station)) {
        return RPRT_OK;
    }
    /* It goes to both VFOs. */
    enum rprt result = request_set(request, CTL_MODE_A, tuning_mode(station));
    shared->mode_share_due = result != RPRT_OK;
    return result;
}

/* The width is the receiver's alone, and some radios do not reach the other VFO's mode. */
static enum rprt set_other_mode(struct request *request, enum vfo vfo, enum mode mode)
{
    const struct station *station = request->station;
    if (controls_has(station, CTL_MODE_B)) {
        return request_set(request, client_vfo_mode_control(station, vfo), mode);
    }
    enum rprt result = request_read(request, CTL_MODE_A);
    if (result != RPRT_OK) {
        return result;
    }
    return tuning_mode(station) == mode ? verbs_mode_share_in_split(request) : RPRT_UNAVAILABLE;
}

/* From 4.6 on, Hamlib sets the split mode with a plain M. So the VFO that transmits follows the
 * receiver's mode for a client that uses split or data, unless it sets that mode by itself. */
static enum rprt carry_to_sending_vfo(struct request *request, enum mode asked)
{
    const struct station *station = request->station;
    const struct client_split *split = &request->session->split;
    enum vfo vfo = client_vfo_sending(request->session);
    bool wanted = split->arranged || split->tuned[vfo] || control_mode_is_data(asked);
    bool separate = controls_has(station, CTL_MODE_B);
    if (!client_vfo_in_split(request->session) || (separate && (!wanted || split->sets_tx_mode))) {
        return RPRT_OK;
    }
    struct client_tx *shared = request->session->client.shared;
    shared->asked_modes[vfo] = asked;
    shared->mode_share_due = !separate && transmit_on_air(station);
    return separate ? set_other_mode(request, vfo, radio_mode_for(station, asked)) : RPRT_OK;
}

static bool enters_or_leaves_cw(enum mode before, enum mode after)
{
    return before != MODE_UNKNOWN &&
           (tuning_class(before) == CLASS_CW) != (tuning_class(after) == CLASS_CW);
}

/* Some radios keep a filter for each mode and some have one for all, which shows only once the
 * radio has changed mode. */
static enum rprt replace_filter_left_behind(struct request *request)
{
    struct station *station = request->station;
    const struct receiver_before *before = &request->session->before;
    enum rprt result = request_await_effect(request, tuning_mode_control(station), CTL_FILTER);
    bool left_behind =
        !request_is_late(request) && station_value(station, CTL_FILTER) == before->filter_hz;
    if (result == RPRT_OK && left_behind &&
        enters_or_leaves_cw(before->mode, tuning_mode(station))) {
        station_take_filter_of_mode(station, before->mode);
    }
    return result;
}

/* For a client that names no width. Speech or data through a CW filter is not what it meant. */
static enum rprt keep_filter(struct request *request)
{
    const struct station *station = request->station;
    const struct receiver_before *before = &request->session->before;
    bool changes = enters_or_leaves_cw(before->mode, tuning_mode(station));
    if (station_caps(station)->stateless) { /* station_set has brought in the mode's own filter. */
        bool undo = !changes && station_value(station, CTL_FILTER) != before->filter_hz;
        return undo ? request_set(request, CTL_FILTER, before->filter_hz) : RPRT_OK;
    }
    request->session->begun = changes;
    return changes ? replace_filter_left_behind(request) : RPRT_OK;
}

static enum rprt note_receiver(struct request *request)
{
    const struct station *station = request->station;
    enum rprt result = request_read_minor(request, tuning_mode_control(station));
    request->session->before = (struct receiver_before){
        .mode = tuning_mode(station), .filter_hz = station_value(station, CTL_FILTER)};
    return result == RPRT_OK ? request_read_minor(request, CTL_FILTER) : result;
}

static enum rprt set_receiver_mode(struct request *request, enum mode asked, int64_t width_hz)
{
    const struct station *station = request->station;
    enum mode mode = radio_mode_for(station, asked);
    enum rprt result = request_read_minor(request, CTL_SPLIT);
    if (result == RPRT_OK && width_hz == KEEP_WIDTH) {
        result = note_receiver(request);
    }
    result = result == RPRT_OK ? request_set(request, tuning_mode_control(station), mode) : result;
    if (result != RPRT_OK) {
        return result;
    }
    request->session->client.shared->asked_modes[client_vfo_receiving(station)] = asked;
    result = carry_to_sending_vfo(request, asked);
    struct control_caps filter = controls_of(station, CTL_FILTER);
    if (result != RPRT_OK || !(filter.can & CAN_SET)) {
        return result;
    }
    if (width_hz == KEEP_WIDTH) {
        return keep_filter(request);
    }
    width_hz = width_hz == USUAL_WIDTH ? tuning_usual_filter(mode) : width_hz;
    return request_set(request, CTL_FILTER, clamp_i64(width_hz, filter.min, filter.max));
}

/* The filter goes with the VFO that receives, and so does a mode that cannot be set from the other.
 * Selecting a VFO upsets a split, though, so there it is done only for a width or a new mode. */
static bool needs_selecting(const struct request *request, enum mode mode, int64_t width_hz)
{
    const struct station *station = request->station;
    bool reachable = controls_has(station, CTL_MODE_B) || tuning_mode(station) == mode;
    return !client_vfo_in_split(request->session) || width_hz != KEEP_WIDTH || !reachable;
}

static enum rprt set_mode(struct request *request, enum vfo vfo)
{
    const struct station *station = request->station;
    struct session *session = request->session;
    size_t first = request->verb->words - 2U;
    enum mode asked = control_mode_by_name(request->words[first]);
    enum mode mode = radio_mode_for(station, asked);
    int64_t width_hz = 0;
    if (!number_parse_int(request->words[first + 1], KEEP_WIDTH, WIDEST_HZ, &width_hz)) {
        return RPRT_INVALID;
    }
    bool to_other = vfo != client_vfo_receiving(station);
    if (!(request->verb->flags & VERB_OTHER) && vfo == session->pending_vfo &&
        needs_selecting(request, mode, width_hz)) {
        client_vfo_follow(session);
    }
    if (vfo == client_vfo_receiving(station)) {
        session->split.sets_tx_mode |= to_other;
        return set_receiver_mode(request, asked, width_hz);
    }
    enum rprt result = set_other_mode(request, vfo, mode);
    if (result == RPRT_OK) {
        session->split.sets_tx_mode = true;
        session->client.shared->asked_modes[vfo] = asked;
    }
    return result;
}

enum rprt verbs_mode_set(struct request *request)
{
    if ((request->verb->flags & VERB_LISTS) && strcmp(request->words[0], "?") == 0) {
        return request_say_list(request, verbs_mode_list);
    }
    return request->session->begun ? replace_filter_left_behind(request)
                                   : client_vfo_act(request, set_mode);
}
