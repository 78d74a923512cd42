/* Runs the driver's operations on the wire, one exchange at a time, in the order that agenda.h
 * chooses. It paces itself by the baud rate, so that no queue builds up ahead of an unkey. */
#ifndef STATION_LINK_SCHEDULER_H
#define STATION_LINK_SCHEDULER_H

#include "station/link/job.h"

/* Exchanges in a row that must go unanswered before the radio counts as unreachable. */
#define SCHEDULER_ATTEMPTS 3

struct scheduler {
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
    int64_t sent_us;
    int64_t due_us; /* when the wire could have brought the whole reply */
    int64_t timeout_us;
    int64_t quiet_us;
    int64_t pause_us;
    int64_t last_byte_us; /* 0 if none has come in this exchange */
    bool heard;           /* any byte, in this operation */
    bool probing;
    bool aside;

    int64_t wire_free_us;
    int64_t idle_until_us;
    int64_t round_trip_us; /* beyond the wire time, smoothed */
    struct buf held;
};

int64_t scheduler_tick(struct station *station);
void scheduler_received(struct station *station, const uint8_t *bytes, size_t length);
void scheduler_answered(struct station *station, enum outcome outcome);

/* Writes an operation of `overlap_ops` at once, whatever else is under way. */
void scheduler_interject(struct station *station, struct radio_op *op);

/* Writes the radio's panic bytes at once, and lets the line fall quiet afterwards. */
void scheduler_panic(struct station *station);

/* Throws away what has been written and has not left. Returns whether a frame may have been cut. */
bool scheduler_discard(struct station *station);

/* Whether, after so many misses in a row, no further attempt is to be made. */
bool scheduler_gives_up(const struct station *station, int misses);

/* When the query that is being answered was sent. */
int64_t scheduler_query_time(const struct station *station);

void scheduler_forget(struct station *station, const struct job *job);
void scheduler_port_opened(struct station *station);
void scheduler_reset(struct station *station);
void scheduler_free(struct scheduler *scheduler);

#endif
