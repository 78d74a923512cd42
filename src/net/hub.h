/* What all the clients of one station share, and how each of them reaches the transmitter. */
#ifndef NET_HUB_H
#define NET_HUB_H

#include "station/station.h"

/* Bytes in a line or a datagram. */
#define HUB_LINE_LIMIT 4096

/* No piece of work for a client takes longer, so none starts this close to a keyer edge. */
#define HUB_SLICE_US (2 * US_PER_MS)

/* Zeros, but for `station`, are a fresh one. */
struct hub {
    struct station *station;
    int last_id;
    enum mode asked_modes[2]; /* by VFO; a data mode here may stand for the radio's plain one */
    bool mode_share_due;   /* mode_share_in_split was put off, since the radio was transmitting */
    uint64_t client_stops; /* those of the station's stops that a client asked for */
    uint64_t client_cuts;  /* transmissions that a client's unkey has ended */
    int64_t unkeyed_us;
    int64_t complained_us;
    char complaint[128];
};

/* One client's dealings with the transmitter. */
struct sender {
    struct hub *hub;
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
void hub_complain(struct hub *hub, const char *who, const char *text);

struct sender hub_admit(struct hub *hub, const char *name);

/* Call it on every turn. Returns true when the operator or a rule has just cut the client short;
 * its key-downs are then refused until it has paused for a second, or has itself unkeyed. */
bool hub_watch(struct sender *sender);

/* Whether the transmission under way is one that the client started or joined. */
bool hub_is_sending(const struct sender *sender);

/* transmit_start and keyer_send for a client. A refusal is also shown to the operator. */
bool hub_key(struct sender *sender, struct tx_request request, struct error *error);
bool hub_send(struct sender *sender, const char *text, struct error *error);

/* Whether the client's next text would continue its last, speed marks included. */
bool hub_continues(const struct sender *sender);

/* Grows whenever a transmission may have been ended early, by anyone. */
uint64_t hub_cuts(const struct hub *hub);

/* Unkeys ahead of all queued work, whoever keyed. The operator's other work goes on. */
void hub_unkey(struct sender *sender);

#endif
