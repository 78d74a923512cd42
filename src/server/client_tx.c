#include "server/client_tx.h"

#include <string.h>

#include "base/text.h"

/* Requests closer together than this belong to one message. */
#define PAUSE_US (1 * US_PER_S)
#define UNKEY_REST_US (250 * US_PER_MS)
#define WARNING_GAP_US (100 * US_PER_MS)
#define SAME_WARNING_GAP_US (3 * US_PER_S)

void client_tx_warn(struct client_tx *shared, const char *who, const char *text)
{
    bool same = strncmp(shared->warning, text, sizeof shared->warning / 2) == 0;
    int64_t gap_us = same ? SAME_WARNING_GAP_US : WARNING_GAP_US;
    if (shared->warned_us == 0 ||
        station_state(shared->station)->now_us - shared->warned_us >= gap_us) {
        shared->warned_us = station_state(shared->station)->now_us;
        text_copy(shared->warning, sizeof shared->warning, text);
        station_notice(shared->station, NOTICE_WARNING, "%s: %s", who, text);
    }
}

/* Counts the stops that the operator or a rule has made. */
static uint64_t overrides(const struct client_tx *shared)
{
    return station_state(shared->station)->tx.stops - shared->client_stops;
}

struct tx_client client_tx_admit(struct client_tx *shared, const char *name)
{
    shared->last_id = shared->last_id % INT32_MAX + 1;
    struct tx_client client = {
        .shared = shared, .owner.id = shared->last_id, .overrides = overrides(shared)};
    text_copy(client.owner.name, sizeof client.owner.name, name);
    return client;
}

bool client_tx_is_sending(const struct tx_client *client)
{
    const struct transmit *tx = &station_state(client->shared->station)->tx;
    return tx->phase != PHASE_IDLE && tx->serial == client->serial;
}

bool client_tx_watch(struct tx_client *client)
{
    const struct station *station = client->shared->station;
    bool stopped = client->overrides != overrides(client->shared);
    bool refused =
        client->phase == PHASE_WAITING && client->failures != station_state(station)->failures;
    bool engaged = client->phase != PHASE_IDLE ||
                   (client->serial && station_state(station)->now_us - client->asked_us < PAUSE_US);
    if (stopped && engaged && !refused) {
        client->barred_until_us = station_state(station)->now_us + PAUSE_US;
    }
    client->overrides = overrides(client->shared);
    client->failures = station_state(station)->failures;
    client->phase = client_tx_is_sending(client) ? station_state(station)->tx.phase : PHASE_IDLE;
    return stopped && engaged;
}

static bool may_ask(struct tx_client *client, struct error *error)
{
    int64_t now_us = station_state(client->shared->station)->now_us;
    client_tx_watch(client);
    if (now_us >= client->barred_until_us) {
        return true;
    }
    client->barred_until_us = now_us + PAUSE_US;
    return FAIL(error, FAIL_REFUSED,
                "Its transmission was stopped, so the rest is dropped. It may key again after "
                "a second's pause.");
}

static bool conclude(struct tx_client *client, bool accepted, const struct error *error)
{
    const struct station *station = client->shared->station;
    if (accepted) {
        client->serial = station_state(station)->tx.serial;
        client->asked_us = station_state(station)->now_us;
        client_tx_watch(client);
    } else {
        client_tx_warn(client->shared, client->owner.name, error->text);
    }
    return accepted;
}

bool client_tx_key(struct tx_client *client, struct tx_request request, struct error *error)
{
    request.owner = client->owner;
    bool accepted =
        may_ask(client, error) && station_transmit(client->shared->station, &request, error);
    return conclude(client, accepted, error);
}

static bool sent_the_latest_text(const struct tx_client *client)
{
    return client->serial && client->queued == station_state(client->shared->station)->keyer.queued;
}

bool client_tx_continues(const struct tx_client *client)
{
    return sent_the_latest_text(client) && keyer_busy(client->shared->station);
}

bool client_tx_send(struct tx_client *client, const char *text, struct error *error)
{
    struct station *station = client->shared->station;
    if (!keyer_busy(station) && !text[strspn(text, " \t")]) {
        return true; /* Silence keys nothing, and must not make another's PTT count as this
                        client's. */
    }
    enum keyer_join join = sent_the_latest_text(client) ? JOIN_TIGHT : JOIN_WORD;
    bool accepted =
        may_ask(client, error) && station_send(station, text, join, &client->owner, error);
    client->queued = accepted ? station_state(station)->keyer.queued : client->queued;
    return conclude(client, accepted, error);
}

uint64_t client_tx_cuts(const struct client_tx *shared)
{
    return station_state(shared->station)->tx.stops + shared->client_cuts;
}

void client_tx_unkey(struct tx_client *client)
{
    struct client_tx *shared = client->shared;
    struct station *station = shared->station;
    /* An unkey takes the line from all other work, so a flood of them must not repeat it. */
    bool resting = !transmit_on_air(station) &&
                   station_state(station)->now_us - shared->unkeyed_us < UNKEY_REST_US;
    if (station_state(station)->tx.phase != PHASE_IDLE ||
        (!station_state(station)->tx.unkeying && !resting)) {
        uint64_t stops = station_state(station)->tx.stops;
        if (station_state(station)->tx.phase != PHASE_IDLE) {
            shared->client_cuts++;
        }
        station_unkey(station);
        shared->client_stops += station_state(station)->tx.stops - stops;
        shared->unkeyed_us = station_state(station)->now_us;
    }
    client->serial = 0;
    client->phase = PHASE_IDLE;
    client->barred_until_us = 0;
}
