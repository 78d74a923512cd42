/* The link to the radio: identifying it, losing it, getting it back, and closing it. */
#ifndef STATION_LINK_LINK_H
#define STATION_LINK_LINK_H

#include "station/questions.h"

/* The private half of struct link. */
struct link_work {
    int64_t first_trip_us; /* as the port measured it on opening */
    bool remote;           /* the round trip may be long */
    bool restart_seen;     /* the radio has announced a restart, or was told to restart */
    bool restart_asked;
    bool after_restart;
    int failed_attempts; /* on this opening of the port */
    int64_t retry_us;
    int64_t leave_by_us;
};

/* Asks for the port to be opened and, with `identify`, for the radio to be identified. */
void link_want(struct station *station, bool identify);

/* Starts to close: unkeys, restores, and runs OP_CLOSE. It is over, within a few seconds whatever
 * the radio does, when `leaving` is LEAVING_DONE. */
void link_leave(struct station *station);

/* What the port tells. */
void link_port_opened(struct station *station);
void link_port_closed(struct station *station, const struct error *why);

/* The radio has stopped answering, or the port stalled before the radio was identified. */
void link_lost(struct station *station, const struct error *why);

int64_t link_tick(struct station *station);
bool link_next_op(struct station *station, struct radio_op *op);
void link_op_ended(struct station *station, const struct radio_op *op, bool done);

/* Acts on `restart_seen`. */
void link_take_restart(struct station *station);

#endif
