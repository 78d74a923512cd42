#include "server/rigctld/verbs_ptt.h"

#include <string.h>

#include "server/rigctld/client_vfo.h"
#include "server/rigctld/verbs_mode.h"
#include "server/rigctld/verbs_split.h"

enum { PTT_OFF, PTT_ON, PTT_MIC, PTT_DATA };

#define UNKEY_PATIENCE_US (3 * US_PER_S)

enum rprt verbs_ptt_get_ptt(struct request *request)
{
    request_say_number(request, "PTT", transmit_on_air(request->station));
    return request_read(request, CTL_PTT);
}

/* Whether the command is at its first call, and must act. */
static bool begins(struct request *request)
{
    bool first = !request->session->begun;
    request->session->begun = true;
    return first;
}

static enum rprt unkey(struct request *request)
{
    struct station *station = request->station;
    if (begins(request)) {
        client_tx_unkey(&request->session->client);
    }
    if (!link_ready(station)) {
        return RPRT_IO;
    }
    if (!station_state(station)->tx.unkeying) {
        return RPRT_OK;
    }
    bool late = station_state(station)->now_us - request->session->started_us >= UNKEY_PATIENCE_US;
    return late ? RPRT_TIMEOUT : RPRT_LATER;
}

/* The client's choice of VFO and mode takes effect, and its split is checked. */
static enum rprt prepare_to_key(struct request *request)
{
    client_vfo_follow(request->session);
    enum rprt result = verbs_split_allow_keying(request);
    bool shares = result == RPRT_OK && request->session->client.shared->mode_share_due;
    return shares ? verbs_mode_share_in_split(request) : result;
}

static enum rprt key(struct request *request, struct tx_request wanted)
{
    struct session *session = request->session;
    if (request->offset < session->keys_cancelled_to) {
        return RPRT_OK;
    }
    enum rprt result = session->begun ? RPRT_OK : prepare_to_key(request);
    if (result != RPRT_OK) {
        return result;
    }
    if (begins(request)) {
        /* The radio cannot choose its input by a data mode that it does not know of. */
        if (wanted.kind == TX_PTT &&
            verbs_mode_is_stand_in(session->client.shared, client_vfo_sending(session))) {
            wanted.source = PTT_SOURCE_DATA;
        }
        wanted.freq_hz = session->split.dial_tx_hz;
        if (!client_tx_key(&session->client, wanted, &request->error)) {
            return request_result(request, false);
        }
    }
    if (!client_tx_is_sending(&session->client)) {
        return link_ready(request->station) ? RPRT_REJECTED : RPRT_IO;
    }
    return station_state(request->station)->tx.phase == PHASE_ON ? RPRT_OK : RPRT_LATER;
}

/* These would not move the dial. */
static enum rprt refuse_in_dial_split(struct request *request)
{
    return request_refuse(request, RPRT_UNAVAILABLE,
                          "On the %s, a client's split is for PTT only. Have it turn split off.",
                          station_title(request->station));
}

enum rprt verbs_ptt_run_tuner(struct request *request)
{
    if (request->session->split.dial_tx_hz != 0) {
        return refuse_in_dial_split(request);
    }
    return key(request, (struct tx_request){
                            .kind = TX_TUNE, .works_tuner = true, .duration_us = TUNER_CARRIER_US});
}

static bool read_ptt(const struct request *request, int64_t *ptt)
{
    return number_parse_int(request->words[0], PTT_OFF, PTT_DATA, ptt);
}

enum rprt verbs_ptt_set_ptt(struct request *request)
{
    static const enum ptt_source sources[] = {
        [PTT_ON] = PTT_SOURCE_ANY, [PTT_MIC] = PTT_SOURCE_MIC, [PTT_DATA] = PTT_SOURCE_DATA};
    int64_t ptt = 0;
    if (!read_ptt(request, &ptt)) {
        return RPRT_INVALID;
    }
    return ptt == PTT_OFF
               ? unkey(request)
               : key(request, (struct tx_request){.kind = TX_PTT, .source = sources[ptt]});
}

/* CQRLOG's abort for servers that have no \stop_morse. */
static bool is_abort_text(const struct request *request)
{
    return request->line_length > 0 && request->line[0] == '\xFF';
}

static void stop_morse(struct request *request)
{
    const struct station *station = request->station;
    if (keyer_busy(station) || station_state(station)->tx.phase == PHASE_IDLE) {
        client_tx_unkey(&request->session->client);
    }
}

enum rprt verbs_ptt_stop_morse(struct request *request)
{
    stop_morse(request);
    return link_ready(request->station) ? RPRT_OK : RPRT_IO;
}

static bool queue_text(struct request *request)
{
    struct tx_client *client = &request->session->client;
    /* The keyer would take '<' for the start of a mark, and a NUL for the end. */
    if (memchr(request->line, '<', request->line_length) ||
        memchr(request->line, '\0', request->line_length)) {
        error_set(&request->error, FAIL_INVALID,
                  "'<' and NUL have no Morse code. Nothing was sent.");
        client_tx_warn(client->shared, client->owner.name, request->error.text);
        return false;
    }
    struct buf text = {0};
    buf_add(&text, request->line, request->line_length);
    bool queued = client_tx_send(client, buf_text(&text), &request->error);
    buf_free(&text);
    return queued;
}

enum rprt verbs_ptt_send_morse(struct request *request)
{
    struct session *session = request->session;
    const struct transmit *tx = &station_state(request->station)->tx;
    if (is_abort_text(request)) {
        return verbs_ptt_stop_morse(request);
    }
    if (request->offset < session->morse_cancelled_to) {
        return RPRT_OK;
    }
    if (session->split.dial_tx_hz != 0) {
        return refuse_in_dial_split(request);
    }
    enum rprt result = session->begun ? RPRT_OK : prepare_to_key(request);
    if (result != RPRT_OK) {
        return result;
    }
    if (begins(request)) {
        session->cuts = client_tx_cuts(session->client.shared);
        if (!queue_text(request)) {
            return request_result(request, false);
        }
    }
    if (client_tx_cuts(session->client.shared) != session->cuts) {
        return RPRT_REJECTED;
    }
    return client_tx_is_sending(&session->client) && tx->phase == PHASE_WAITING ? RPRT_LATER
                                                                                : RPRT_OK;
}

enum rprt verbs_ptt_wait_morse(struct request *request)
{
    struct session *session = request->session;
    if (begins(request)) {
        session->cuts = client_tx_cuts(session->client.shared);
    }
    if (client_tx_cuts(session->client.shared) != session->cuts) {
        return RPRT_REJECTED;
    }
    return keyer_busy(request->station) ? RPRT_LATER : RPRT_OK;
}

void verbs_ptt_overtake(struct request *request)
{
    struct session *session = request->session;
    int64_t ptt = 0;
    if (request->verb->run == verbs_ptt_set_ptt && read_ptt(request, &ptt) && ptt == PTT_OFF) {
        session->keys_cancelled_to = session->morse_cancelled_to = request->offset;
        client_tx_unkey(&session->client);
    } else if (request->verb->run == verbs_ptt_stop_morse || is_abort_text(request)) {
        session->morse_cancelled_to = request->offset;
        stop_morse(request);
    }
}
