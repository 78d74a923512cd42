#include "server/rigctld/verbs_split.h"

#include "server/rigctld/client_vfo.h"
#include "server/rigctld/verbs_mode.h"

bool verbs_split_needs_dial(const struct station *station)
{
    return controls_has(station, CTL_SPLIT) && !controls_has(station, CTL_FREQ_B);
}

enum rprt verbs_split_read_freq(struct request *request, enum vfo vfo, int64_t *hz)
{
    const struct station *station = request->station;
    int64_t dial_tx_hz = request->session->split.dial_tx_hz;
    enum control control = verbs_split_needs_dial(station) ? CTL_FREQ_A : control_freq_of(vfo);
    if (dial_tx_hz == 0) {
        *hz = station_value(station, control);
    } else {
        *hz = vfo == VFO_B ? dial_tx_hz : values_own(station, control);
    }
    return request_read(request, control);
}

static enum rprt tune_dial_split(struct request *request, enum vfo vfo, int64_t hz)
{
    struct station *station = request->station;
    struct session *session = request->session;
    bool sending = client_tx_is_sending(&session->client);
    if (!controls_fit(station, CTL_FREQ_A, &hz, &request->error)) {
        return request_result(request, false);
    }
    if (vfo == VFO_A && !sending) {
        bool on_its_way_back =
            station_state(station)->values.loans[BORROWER_TRANSMIT].held[CTL_FREQ_A];
        return on_its_way_back ? RPRT_LATER : request_set(request, CTL_FREQ_A, hz);
    }
    if (vfo == VFO_A) { /* The dial is on the transmit frequency, and must stay there. */
        return hz == values_own(station, CTL_FREQ_A) ? RPRT_OK : RPRT_REJECTED;
    }
    if (sending && !station_retune(station, hz, &request->error)) {
        return request_result(request, false);
    }
    session->split.dial_tx_hz = hz;
    return RPRT_OK;
}

enum rprt verbs_split_tune(struct request *request, enum vfo vfo, int64_t hz)
{
    const struct station *station = request->station;
    struct session *session = request->session;
    bool receives = vfo == client_vfo_receiving(station);
    bool leaves_band = receives && band_at(hz) != band_at(tuning_freq(station));
    if (receives && session->split.dial_tx_hz == 0 && transmit_holds_dial(station)) {
        return request_refuse(request, RPRT_REJECTED,
                              "The dial is on a split's transmit frequency until the unkey. Have "
                              "it tune after that.");
    }
    enum rprt result = session->split.dial_tx_hz ? tune_dial_split(request, vfo, hz)
                                                 : request_set(request, control_freq_of(vfo), hz);
    if (result == RPRT_OK) {
        session->split.tuned[vfo] = !receives || session->followed;
        session->split.arranged |= leaves_band && client_vfo_in_split(session);
    }
    return result;
}

static enum rprt refuse_stray_band(struct request *request, enum vfo sending)
{
    int64_t rx_hz = 0;
    int64_t tx_hz = 0;
    if (request->session->split.tuned[sending]) {
        return RPRT_OK;
    }
    enum rprt result = verbs_split_read_freq(request, client_vfo_opposite(sending), &rx_hz);
    result = result == RPRT_OK ? verbs_split_read_freq(request, sending, &tx_hz) : result;
    if (result != RPRT_OK || band_at(rx_hz) == band_at(tx_hz)) {
        return result;
    }
    return request_refuse(request, RPRT_REJECTED,
                          "Its split would transmit on %s kHz, outside the band that it listens "
                          "on. Have it set the transmit frequency, or turn split off.",
                          number_brief(tx_hz, 3).text);
}

enum rprt verbs_split_allow_keying(struct request *request)
{
    const struct session *session = request->session;
    return session->split.arranged && client_vfo_in_split(session)
               ? refuse_stray_band(request, client_vfo_sending(session))
               : RPRT_OK;
}

enum rprt verbs_split_read(struct request *request)
{
    enum rprt result = request_read_minor(request, CTL_VFO);
    return result == RPRT_OK ? request_read_minor(request, CTL_SPLIT) : result;
}

enum rprt verbs_split_get(struct request *request)
{
    const struct session *session = request->session;
    request_say_number(request, "Split", client_vfo_in_split(session));
    request_say(request, "TX VFO", "%s", client_vfo_name(session, client_vfo_sending(session)));
    return verbs_split_read(request);
}

/* Only a data program can be relied on to key through rigcon. With a microphone or a key, the
 * operator would transmit on the receive frequency while the program showed a split. */
static enum rprt begin_dial_split(struct request *request, enum vfo sending)
{
    struct station *station = request->station;
    struct session *session = request->session;
    if (session->split.dial_tx_hz != 0) {
        return RPRT_OK;
    }
    if (sending != VFO_B || !verbs_mode_is_data(session->client.shared, VFO_A)) {
        return request_refuse(request, RPRT_UNAVAILABLE,
                              "The %s's second VFO cannot be tuned, so split needs a data mode. In "
                              "WSJT-X choose Data/Pkt, or Fake It.",
                              station_title(station));
    }
    enum rprt result = request_read(request, CTL_FREQ_A);
    result = result == RPRT_OK ? request_set(request, CTL_SPLIT, 0) : result;
    if (result != RPRT_OK) {
        return result;
    }
    session->split.dial_tx_hz = tuning_freq(station);
    session->split.tuned[VFO_B] = false;
    session->split.arranged = true;
    station_notice(station, NOTICE_INFO,
                   "%s: For its split the dial moves when it keys. It must use PTT by CAT.",
                   session->client.owner.name);
    return verbs_mode_share_in_split(request);
}

/* A radio may receive only on VFO A in split. The client still gets the frequencies that it meant
 * if the two VFOs change places, in the radio and in the names that this client uses. */
static enum rprt keep_receiving_on_b(struct request *request)
{
    const struct station *station = request->station;
    struct session *session = request->session;
    const struct receiver_before *before = &session->before;
    enum mode *asked_modes = session->client.shared->asked_modes;
    enum rprt result = request_await_effect(request, CTL_SPLIT, CTL_VFO);
    if (result != RPRT_OK || client_vfo_receiving(station) == VFO_B) {
        return result;
    }
    result = request_set(request, CTL_FREQ_A, before->freq_hz);
    result = result == RPRT_OK ? request_set(request, CTL_FREQ_B, before->other_freq_hz) : result;
    if (result != RPRT_OK) {
        return result;
    }
    session->names_exchanged = !session->names_exchanged;
    session->pending_vfo = client_vfo_opposite(session->pending_vfo);
    session->vfo_pending =
        session->vfo_pending && session->pending_vfo != client_vfo_receiving(station);
    session->split.tuned[VFO_B] = session->split.tuned[VFO_A];
    session->split.tuned[VFO_A] = false;
    asked_modes[VFO_A] = asked_modes[VFO_B];
    return before->mode == MODE_UNKNOWN ? RPRT_OK : request_set(request, CTL_MODE_A, before->mode);
}

static enum rprt note_vfos(struct request *request)
{
    const struct station *station = request->station;
    struct receiver_before *before = &request->session->before;
    enum rprt result = verbs_split_read_freq(request, VFO_B, &before->freq_hz);
    result =
        result == RPRT_OK ? verbs_split_read_freq(request, VFO_A, &before->other_freq_hz) : result;
    before->mode = tuning_mode(station);
    return result;
}

static enum rprt begin_split(struct request *request, enum vfo sending)
{
    const struct station *station = request->station;
    struct session *session = request->session;
    bool is_new = !client_vfo_in_split(session) || client_vfo_sending(session) != sending;
    bool watched = is_new && sending == VFO_A;
    enum rprt result = request_read_minor(request, tuning_mode_control(station));
    if (result == RPRT_OK && is_new && transmit_active(station)) {
        result = refuse_stray_band(request, sending);
    }
    if (result == RPRT_OK && watched) {
        result = note_vfos(request);
    }
    if (result == RPRT_OK && sending == client_vfo_receiving(station)) {
        result = request_set(request, CTL_VFO, client_vfo_opposite(sending));
    }
    result = result == RPRT_OK ? request_set(request, CTL_SPLIT, 1) : result;
    if (result != RPRT_OK) {
        return result;
    }
    session->split.arranged = true;
    session->begun = watched;
    return watched ? keep_receiving_on_b(request) : verbs_mode_share_in_split(request);
}

static enum rprt end_split(struct request *request)
{
    struct client_split *split = &request->session->split;
    enum rprt result = request_set(request, CTL_SPLIT, 0);
    if (result == RPRT_OK) {
        split->arranged = false;
        split->dial_tx_hz = 0;
    }
    return result;
}

enum rprt verbs_split_set(struct request *request)
{
    const struct station *station = request->station;
    int64_t on = 0;
    if (request->session->begun) {
        return keep_receiving_on_b(request);
    }
    if (!number_parse_int(request->words[0], 0, 1, &on)) {
        return RPRT_INVALID;
    }
    if (!controls_has(station, CTL_SPLIT)) {
        return on ? RPRT_UNAVAILABLE : RPRT_OK;
    }
    enum rprt result = verbs_split_read(request);
    if (result != RPRT_OK || !on) {
        return result == RPRT_OK ? end_split(request) : result;
    }
    enum vfo sending = client_vfo_opposite(client_vfo_receiving(station));
    client_vfo_by_name(request->session, request->words[1], &sending);
    return verbs_split_needs_dial(station) ? begin_dial_split(request, sending)
                                           : begin_split(request, sending);
}
