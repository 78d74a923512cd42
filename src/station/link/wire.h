/* Writes to the radio's port, and keeps the record of the operation that is on it. What must not
 * wait for the scheduler, an unkey or a keyer's edge, is written through here. */
#ifndef STATION_LINK_WIRE_H
#define STATION_LINK_WIRE_H

#include "port/flow.h"
#include "station/request.h"

/* Exchanges in a row that must go unanswered before the radio counts as unreachable. */
#define WIRE_ATTEMPTS 3

struct wire {
    bool active; /* `op` is under way */
    struct radio_op op;
    struct radio_op fresh; /* `op` as it was at first, to run it anew */
    struct job *job;       /* that `op` belongs to, or NULL */
    char text[RADIO_TEXT_SIZE];
    uint64_t serial; /* counts operations started */
    int attempts;
    bool stands_for_ptt; /* `op` is a witness, read in place of a withdrawn CTL_PTT */
    enum control query;  /* whom to blame if the exchange goes unanswered, or CTL_COUNT */
    bool query_is_step;  /* the driver named it, as one step of `op` */
    bool sent_command;   /* `op` has written something other than a query */
    struct buf reply;    /* the first bytes that came during `op` */
    int64_t first_us;
    int64_t started_us;

    enum await await; /* AWAIT_NOTHING once the exchange is over */
    bool drop_held;
    int64_t written_us;
    int64_t arrived_us; /* when a network was known to have delivered it, or NEVER */
    int64_t reply_us;   /* how long the radio may take from then */
    int64_t sent_us;
    int64_t due_us; /* when the wire could have brought the whole reply */
    int64_t timeout_us;
    int64_t quiet_us;
    int64_t pause_us;
    int64_t last_byte_us; /* 0 if none has come in this exchange */
    bool probing;
    bool aside;

    int64_t free_us; /* when all that was written will have left */
    int64_t idle_until_us;
    int64_t round_trip_us; /* beyond the wire time, smoothed */
    struct buf held;
    const struct port_edge *edge; /* while wire_write_edge runs */
};

/* The driver's `advance`. */
enum progress wire_advance(struct station *station, struct radio_op *op, struct exchange *exchange);
void wire_write(struct station *station, const struct radio_op *op,
                const struct exchange *exchange);

/* Writes an operation of `overlap_ops` at once, whatever else is under way. */
void wire_interject(struct station *station, struct radio_op *op);

/* The same for a keyer's key-down or key-up. */
void wire_write_edge(struct station *station, const struct port_edge *edge);

/* Whether an operation that may or may not have reached the radio can be run again. */
bool wire_may_repeat(enum op_kind kind);

/* Writes the radio's panic bytes at once, and lets the line fall quiet afterwards. */
void wire_panic(struct station *station);

/* Throws away what has been written and has not left. Returns whether a frame may have been cut. */
bool wire_discard(struct station *station);

/* Whether, after so many misses in a row, no further attempt is to be made. */
bool wire_gives_up(const struct station *station, int misses);

void wire_drop_op(struct wire *wire);
void wire_port_opened(struct station *station);
void wire_reset(struct station *station);
void wire_free(struct wire *wire);

#endif
