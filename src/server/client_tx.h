/* What all the clients of one station share, and how each of them reaches the transmitter. */
#ifndef SERVER_CLIENT_TX_H
#define SERVER_CLIENT_TX_H

#include "station/station.h"

/* Bytes in a line or a datagram. */
#define CLIENT_TX_LINE_LIMIT 4096

/* No piece of work for a client takes longer, so none starts this close to a keyer edge. */
#define CLIENT_TX_SLICE_US (2 * US_PER_MS)

/* What the clients share. A fresh one is all zeros but for `station`. */
struct client_tx {
    struct station *station;
    int last_id;
    enum mode asked_modes[2]; /* by VFO; a data mode here may stand for the radio's plain one */
    /* verbs_mode_share_in_split was put off, since the radio was transmitting. */
    bool mode_share_due;
    uint64_t client_stops; /* those of the station's stops that a client asked for */
    uint64_t client_cuts;  /* transmissions that a client's unkey has ended */
    int64_t unkeyed_us;
    int64_t warned_us;
    char warning[128];
};

/* One client's dealings with the transmitter. */
struct tx_client {
    struct client_tx *shared;
    struct tx_owner owner;
    uint64_t serial; /* of the transmission that it started or joined; 0 for none */
    uint64_t queued; /* the keyer's count after its last text */
    uint64_t overrides;
    uint64_t failures;
    enum tx_phase phase; /* of its transmission, when last seen */
    int64_t asked_us;
    int64_t barred_until_us;
};

/* Tells the operator what went wrong for a client, but not so often as to bury the rest. */
void client_tx_warn(struct client_tx *shared, const char *who, const char *text);

struct tx_client client_tx_admit(struct client_tx *shared, const char *name);

/* Call it on every turn. Returns true when the operator or a rule has just cut the client short;
 * its key-downs are then refused until it has paused for a second, or has itself unkeyed. */
bool client_tx_watch(struct tx_client *client);

/* Whether the transmission under way is one that the client started or joined. */
bool client_tx_is_sending(const struct tx_client *client);

/* station_transmit and station_send for a client. A refusal is also shown to the operator. */
bool client_tx_key(struct tx_client *client, struct tx_request request, struct error *error);
bool client_tx_send(struct tx_client *client, const char *text, struct error *error);

/* Whether the client's next text would continue its last, speed marks included. */
bool client_tx_continues(const struct tx_client *client);

/* Grows whenever a transmission may have been ended early, by anyone. */
uint64_t client_tx_cuts(const struct client_tx *shared);

/* Unkeys ahead of all queued work, whoever keyed. The operator's other work goes on. */
void client_tx_unkey(struct tx_client *client);

#endif
