/* The link to the radio: identifying it, losing it, getting it back, and taking leave. */
#ifndef STATION_LINK_LINK_H
#define STATION_LINK_LINK_H

#include "radio/radio.h"

struct station;

enum link_state {
    LINK_CLOSED,     /* no port */
    LINK_OPEN,       /* a port, and no radio identified on it */
    LINK_CONNECTING, /* OP_CONNECT is under way */
    LINK_READY,
};

enum leaving { LEAVING_NO, LEAVING_UNKEY, LEAVING_CLOSE, LEAVING_DONE };

struct link {
    enum link_state state;
    char port_name[256];
    int baud;
    int64_t first_trip_us; /* as the port measured it on opening */
    bool remote;           /* the round trip may be long */
    bool needed;           /* someone wants the port opened */
    bool identify;         /* and the radio identified */
    bool was_ready;
    bool restart_seen; /* the radio has announced a restart, or was told to restart */
    bool restart_asked;
    bool after_restart;
    struct error trouble; /* why the link is down; FAIL_NONE while it is up or merely starting */
    int failed_attempts;  /* on this opening of the port */
    int64_t retry_us;
    enum leaving leaving;
    int64_t leave_by_us;
};

bool link_ready(const struct station *station);

/* Whether it is ready and the radio is answering in good time. */
bool link_lively(const struct station *station);

/* Fails, with the cause, unless the link is ready. */
bool link_require(const struct station *station, struct error *error);

/* Asks for the port to be opened and, with `identify`, for the radio to be identified. */
void link_want(struct station *station, bool identify);

/* Starts the way out: unkeys, restores, and lets the driver say its last words. It is over, within
 * a few seconds whatever the radio does, when `leaving` is LEAVING_DONE. */
void link_leave(struct station *station);

/* What the port tells. */
void link_port_opened(struct station *station);
void link_port_received(struct station *station, const uint8_t *bytes, size_t length);
void link_port_closed(struct station *station, const struct error *why);

/* The radio has stopped answering, or the far end of the port dropped bytes. */
void link_lost(struct station *station, const struct error *why);

/* The rest is for station/ itself. */
int64_t link_tick(struct station *station);
bool link_next_op(struct station *station, struct radio_op *op);
void link_op_ended(struct station *station, const struct radio_op *op, bool done);
void link_explain_silence(const struct station *station, struct error *error);

#endif
