#include "server/rigctld/client_vfo.h"

#include "base/text.h"

#define FOLLOW_US (300 * US_PER_MS)

static bool means_current(const char *word)
{
    return !*word || text_equal(word, "currVFO") || text_equal(word, "None") ||
           text_equal(word, "VFO") || text_equal(word, "RX");
}

bool client_vfo_is_name(const char *word)
{
    return text_starts(word, "VFO") || text_starts(word, "Main") || text_starts(word, "Sub") ||
           text_equal(word, "TX") || text_equal(word, "MEM") || text_equal(word, "otherVFO") ||
           (*word && means_current(word));
}

enum vfo client_vfo_opposite(enum vfo vfo)
{
    return vfo == VFO_A ? VFO_B : VFO_A;
}

enum vfo client_vfo_receiving(const struct station *station)
{
    return tuning_freq_control(station) == CTL_FREQ_B ? VFO_B : VFO_A;
}

bool client_vfo_in_split(const struct session *session)
{
    const struct station *station = session->client.shared->station;
    return session->split.dial_tx_hz != 0 ||
           tuning_in_split(station, station_state(station)->values.now);
}

enum vfo client_vfo_sending(const struct session *session)
{
    enum vfo receiving = client_vfo_receiving(session->client.shared->station);
    return client_vfo_in_split(session) ? client_vfo_opposite(receiving) : receiving;
}

enum control client_vfo_mode_control(const struct station *station, enum vfo vfo)
{
    return vfo == VFO_B && controls_has(station, CTL_MODE_B) ? CTL_MODE_B : CTL_MODE_A;
}

const char *client_vfo_name(const struct session *session, enum vfo vfo)
{
    return names_vfo_name(session->names_exchanged ? client_vfo_opposite(vfo) : vfo);
}

bool client_vfo_by_name(const struct session *session, const char *name, enum vfo *vfo)
{
    if (!names_vfo_by_name(name, vfo)) {
        return false;
    }
    *vfo = session->names_exchanged ? client_vfo_opposite(*vfo) : *vfo;
    return true;
}

static enum rprt find(struct request *request, const char *name, enum vfo *vfo)
{
    const struct station *station = request->station;
    const struct session *session = request->session;
    bool wants_sending = text_equal(name, "TX");
    enum rprt result = request_read_minor(request, CTL_VFO);
    if (result == RPRT_OK && wants_sending) {
        result = request_read_minor(request, CTL_SPLIT);
    }
    if ((request->verb->flags & VERB_OTHER) || text_equal(name, "otherVFO")) {
        *vfo = client_vfo_opposite(client_vfo_receiving(station));
    } else if (means_current(name)) {
        *vfo = session->vfo_pending ? session->pending_vfo : client_vfo_receiving(station);
    } else if (wants_sending) {
        *vfo = client_vfo_sending(session);
    } else if (!client_vfo_by_name(session, name, vfo)) {
        return RPRT_BAD_VFO;
    }
    bool exists = controls_has(station, control_freq_of(*vfo)) || session->split.dial_tx_hz != 0 ||
                  session->offered_vfo_b;
    return exists ? result : RPRT_UNAVAILABLE;
}

enum rprt client_vfo_act(struct request *request, client_vfo_action *act)
{
    enum vfo vfo = VFO_A;
    enum rprt result = find(request, request->vfo, &vfo);
    return result == RPRT_OK ? act(request, vfo) : result;
}

static enum rprt say_vfo(struct request *request, enum vfo vfo)
{
    request_say(request, "VFO", "%s", client_vfo_name(request->session, vfo));
    return RPRT_OK;
}

enum rprt client_vfo_get(struct request *request)
{
    return client_vfo_act(request, say_vfo);
}

enum rprt client_vfo_set(struct request *request)
{
    struct session *session = request->session;
    enum vfo vfo = VFO_A;
    enum rprt result = find(request, request->words[0], &vfo);
    if (result == RPRT_OK) {
        session->pending_vfo = vfo;
        session->vfo_pending = vfo != client_vfo_receiving(request->station);
        session->follow_us =
            session->vfo_pending ? station_state(request->station)->now_us + FOLLOW_US : NEVER;
    }
    return result;
}

void client_vfo_postpone_follow(struct session *session)
{
    bool due = session->vfo_pending && !session->waiting;
    session->follow_us =
        due ? station_state(session->client.shared->station)->now_us + FOLLOW_US : NEVER;
}

void client_vfo_follow(struct session *session)
{
    struct client_tx *shared = session->client.shared;
    struct error error;
    session->follow_us = NEVER;
    if (session->vfo_pending && controls_has(shared->station, CTL_VFO)) {
        session->vfo_pending = false;
        session->followed = true;
        if (!station_set(shared->station, CTL_VFO, session->pending_vfo, &error)) {
            client_tx_warn(shared, session->client.owner.name, error.text);
        }
    }
}
