#include "server/client_tx.h"

#include <string.h>

#include "base/text.h"

/* Requests closer together than this belong to one message. */
#define PAUSE_US (1 * US_PER_S)
#define UNKEY_REST_US (250 * US_PER_MS)
#define COMPLAINT_GAP_US (100 * US_PER_MS)
#define SAME_COMPLAINT_GAP_US (3 * US_PER_S)

void client_tx_complain(struct client_tx *hub, const char *who, const char *text)
{
    bool same = strncmp(hub->complaint, text, sizeof hub->complaint / 2) == 0;
    int64_t gap_us = same ? SAME_COMPLAINT_GAP_US : COMPLAINT_GAP_US;
    if (hub->complained_us == 0 ||
        station_state(hub->station)->now_us - hub->complained_us >= gap_us) {
        hub->complained_us = station_state(hub->station)->now_us;
        text_copy(hub->complaint, sizeof hub->complaint, text);
        station_notice(hub->station, NOTICE_WARNING, "%s: %s", who, text);
    }
}

static uint64_t overrides(const struct client_tx *hub)
{
    return station_state(hub->station)->tx.stops - hub->client_stops;
}

struct tx_client client_tx_admit(struct client_tx *hub, const char *name)
{
    hub->last_id = hub->last_id % INT32_MAX + 1;
    struct tx_client sender = {.hub = hub, .owner.id = hub->last_id, .overrides = overrides(hub)};
    text_copy(sender.owner.name, sizeof sender.owner.name, name);
    return sender;
}

bool client_tx_is_sending(const struct tx_client *sender)
{
    const struct transmit *tx = &station_state(sender->hub->station)->tx;
    return tx->phase != PHASE_IDLE && tx->serial == sender->serial;
}

bool client_tx_watch(struct tx_client *sender)
{
    const struct station *station = sender->hub->station;
    bool stopped = sender->overrides != overrides(sender->hub);
    bool refused =
        sender->phase == PHASE_WAITING && sender->failures != station_state(station)->failures;
    bool engaged = sender->phase != PHASE_IDLE ||
                   (sender->serial && station_state(station)->now_us - sender->asked_us < PAUSE_US);
    if (stopped && engaged && !refused) {
        sender->barred_until_us = station_state(station)->now_us + PAUSE_US;
    }
    sender->overrides = overrides(sender->hub);
    sender->failures = station_state(station)->failures;
    sender->phase = client_tx_is_sending(sender) ? station_state(station)->tx.phase : PHASE_IDLE;
    return stopped && engaged;
}

static bool may_ask(struct tx_client *sender, struct error *error)
{
    int64_t now_us = station_state(sender->hub->station)->now_us;
    client_tx_watch(sender);
    if (now_us >= sender->barred_until_us) {
        return true;
    }
    sender->barred_until_us = now_us + PAUSE_US;
    return FAIL(error, FAIL_REFUSED,
                "Its transmission was stopped, so the rest is dropped. It may key again after "
                "a second's pause.");
}

static bool conclude(struct tx_client *sender, bool accepted, const struct error *error)
{
    const struct station *station = sender->hub->station;
    if (accepted) {
        sender->serial = station_state(station)->tx.serial;
        sender->asked_us = station_state(station)->now_us;
        client_tx_watch(sender);
    } else {
        client_tx_complain(sender->hub, sender->owner.name, error->text);
    }
    return accepted;
}

bool client_tx_key(struct tx_client *sender, struct tx_request request, struct error *error)
{
    request.owner = sender->owner;
    bool accepted =
        may_ask(sender, error) && station_transmit(sender->hub->station, &request, error);
    return conclude(sender, accepted, error);
}

static bool spoke_last(const struct tx_client *sender)
{
    return sender->serial && sender->queued == station_state(sender->hub->station)->keyer.queued;
}

bool client_tx_continues(const struct tx_client *sender)
{
    return spoke_last(sender) && keyer_busy(sender->hub->station);
}

bool client_tx_send(struct tx_client *sender, const char *text, struct error *error)
{
    struct station *station = sender->hub->station;
    if (!keyer_busy(station) && !text[strspn(text, " \t")]) {
        return true; /* Silence keys nothing, and must not lay claim to another's PTT. */
    }
    enum keyer_join join = spoke_last(sender) ? JOIN_TIGHT : JOIN_WORD;
    bool accepted =
        may_ask(sender, error) && station_send(station, text, join, &sender->owner, error);
    sender->queued = accepted ? station_state(station)->keyer.queued : sender->queued;
    return conclude(sender, accepted, error);
}

uint64_t client_tx_cuts(const struct client_tx *hub)
{
    return station_state(hub->station)->tx.stops + hub->client_cuts;
}

void client_tx_unkey(struct tx_client *sender)
{
    struct client_tx *hub = sender->hub;
    struct station *station = hub->station;
    /* An unkey takes the line from all other work, so a flood of them must not repeat it. */
    bool resting = !transmit_on_air(station) &&
                   station_state(station)->now_us - hub->unkeyed_us < UNKEY_REST_US;
    if (station_state(station)->tx.phase != PHASE_IDLE ||
        (!station_state(station)->tx.unkeying && !resting)) {
        uint64_t stops = station_state(station)->tx.stops;
        hub->client_cuts += station_state(station)->tx.phase != PHASE_IDLE;
        station_unkey(station);
        hub->client_stops += station_state(station)->tx.stops - stops;
        hub->unkeyed_us = station_state(station)->now_us;
    }
    sender->serial = 0;
    sender->phase = PHASE_IDLE;
    sender->barred_until_us = 0;
}
