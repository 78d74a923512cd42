#include "net/vfo.h"

#include "base/text.h"

#define FOLLOW_US (300 * US_PER_MS)

static bool means_current(const char *word)
{
    return !*word || text_equal(word, "currVFO") || text_equal(word, "None") ||
           text_equal(word, "VFO") || text_equal(word, "RX");
}

bool vfo_is_name(const char *word)
{
    return text_starts(word, "VFO") || text_starts(word, "Main") || text_starts(word, "Sub") ||
           text_equal(word, "TX") || text_equal(word, "MEM") || text_equal(word, "otherVFO") ||
           (*word && means_current(word));
}

enum vfo vfo_opposite(enum vfo vfo)
{
    return vfo == VFO_A ? VFO_B : VFO_A;
}

enum vfo vfo_receiving(const struct station *station)
{
    return tuning_freq_control(station) == CTL_FREQ_B ? VFO_B : VFO_A;
}

bool vfo_in_split(const struct rigctld *session)
{
    const struct station *station = session->sender.hub->station;
    return session->split.dial_tx_hz != 0 ||
           (controls_has(station, CTL_SPLIT) && station->values.now[CTL_SPLIT]);
}

enum vfo vfo_sending(const struct rigctld *session)
{
    enum vfo receiving = vfo_receiving(session->sender.hub->station);
    return vfo_in_split(session) ? vfo_opposite(receiving) : receiving;
}

enum control vfo_freq_control(enum vfo vfo)
{
    return vfo == VFO_B ? CTL_FREQ_B : CTL_FREQ_A;
}

enum control vfo_mode_control(const struct station *station, enum vfo vfo)
{
    return vfo == VFO_B && controls_has(station, CTL_MODE_B) ? CTL_MODE_B : CTL_MODE_A;
}

const char *vfo_name(const struct rigctld *session, enum vfo vfo)
{
    return names_vfo_name(session->names_exchanged ? vfo_opposite(vfo) : vfo);
}

bool vfo_by_name(const struct rigctld *session, const char *name, enum vfo *vfo)
{
    if (!names_vfo_by_name(name, vfo)) {
        return false;
    }
    *vfo = session->names_exchanged ? vfo_opposite(*vfo) : *vfo;
    return true;
}

static enum rprt find(struct request *request, const char *name, enum vfo *vfo)
{
    const struct station *station = request->station;
    const struct rigctld *session = request->session;
    bool wants_sending = text_equal(name, "TX");
    enum rprt result = request_read_minor(request, CTL_VFO);
    if (result == RPRT_OK && wants_sending) {
        result = request_read_minor(request, CTL_SPLIT);
    }
    if ((request->verb->flags & VERB_OTHER) || text_equal(name, "otherVFO")) {
        *vfo = vfo_opposite(vfo_receiving(station));
    } else if (means_current(name)) {
        *vfo = session->aiming ? session->aim : vfo_receiving(station);
    } else if (wants_sending) {
        *vfo = vfo_sending(session);
    } else if (!vfo_by_name(session, name, vfo)) {
        return RPRT_BAD_VFO;
    }
    bool exists = controls_has(station, vfo_freq_control(*vfo)) || session->split.dial_tx_hz != 0 ||
                  session->offered_vfo_b;
    return exists ? result : RPRT_UNAVAILABLE;
}

enum rprt vfo_act(struct request *request, vfo_action *act)
{
    enum vfo vfo = VFO_A;
    enum rprt result = find(request, request->vfo, &vfo);
    return result == RPRT_OK ? act(request, vfo) : result;
}

static enum rprt say_vfo(struct request *request, enum vfo vfo)
{
    request_say(request, "VFO", "%s", vfo_name(request->session, vfo));
    return RPRT_OK;
}

enum rprt vfo_get(struct request *request)
{
    return vfo_act(request, say_vfo);
}

enum rprt vfo_set(struct request *request)
{
    struct rigctld *session = request->session;
    enum vfo vfo = VFO_A;
    enum rprt result = find(request, request->words[0], &vfo);
    if (result == RPRT_OK) {
        session->aim = vfo;
        session->aiming = vfo != vfo_receiving(request->station);
        session->follow_us = session->aiming ? request->station->now_us + FOLLOW_US : NEVER;
    }
    return result;
}

void vfo_postpone_follow(struct rigctld *session)
{
    bool due = session->aiming && !session->waiting;
    session->follow_us = due ? session->sender.hub->station->now_us + FOLLOW_US : NEVER;
}

void vfo_follow(struct rigctld *session)
{
    struct hub *hub = session->sender.hub;
    struct error error;
    session->follow_us = NEVER;
    if (session->aiming && controls_has(hub->station, CTL_VFO)) {
        session->aiming = false;
        session->followed = true;
        if (!tuning_set(hub->station, CTL_VFO, session->aim, &error)) {
            hub_complain(hub, session->sender.owner.name, error.text);
        }
    }
}
