/* After an operation has drawn no usable reply, finds out whether the link or only that operation
 * is at fault, by asking the radio's witnesses. */
#ifndef STATION_LINK_LINK_CHECK_H
#define STATION_LINK_LINK_CHECK_H

#include "station/request.h"

/* An operation that went unanswered. It has been put back in its queue. */
struct miss {
    struct radio_op op;
    struct job *job;    /* that it belongs to, or NULL */
    enum control query; /* the control whose query failed; CTL_COUNT if it was a command */
    bool sent_command;  /* before that query, so the command may be what delayed the reply */
    int64_t started_us;
};

struct link_check {
    bool running;
    struct miss first; /* that began it */
    struct buf reply;  /* what came in answer to that */
    int misses;        /* in a row, that one included */
    int answers;
    int turn; /* which witness is asked; the one that answered is asked first the next time */
};

/* Starts the check, or counts against it. May end in link_lost. */
void link_check_missed(struct station *station, const struct miss *miss, const struct buf *reply);

/* A witness has answered. May end the check, and settle what becomes of its first miss. */
void link_check_answered(struct station *station);

/* An unkey has been answered. If that took long, blames the query that it `cut_off`, if any. */
void link_check_unkey_answered(struct station *station, enum control cut_off, int64_t started_us);

/* The query to send next, while the check runs. */
struct radio_op link_check_next(const struct station *station);

/* Whether the check runs and nothing has answered yet. */
bool link_check_unanswered(const struct station *station);

/* How long after the silence began a late answer to the present operation still counts; or 0. */
int64_t link_check_patience_us(const struct station *station);

#endif
