/* The station's side of one attached console: serves its requests, and ends its transmission when
 * it falls silent. It takes and leaves bytes, and goes by the station's time. */
#ifndef STATION_REMOTE_ATTACHMENT_H
#define STATION_REMOTE_ATTACHMENT_H

#include "station/remote/heartbeat.h"
#include "station/remote/protocol.h"
#include "station/remote/sent_request.h"
#include "station/remote/series.h"

struct attachment_ask {
    bool waiting;
    int64_t since_us;
};

struct attachment_job {
    struct sent_request *sent; /* NULL for a free place */
    uint64_t number;           /* of its request */
    struct job job;
};

struct attachment {
    struct station *station;
    int id;
    struct buf in;
    struct buf out; /* the owner sends it, and consumes what has gone */
    struct heartbeat beat;
    int64_t heard_us;
    bool greeted; /* its hello has come, and it is among the station's consoles */
    bool ended;   /* nothing is left but to send `out` */
    bool quit;    /* it has left by `quit` */
    bool left;
    bool station_ends; /* so its going is not announced */
    struct hello hello;

    uint64_t served;
    uint64_t refusals;
    uint64_t own_stops;
    uint64_t tx_serial;
    struct attachment_ask asks[ASK_KIND_COUNT];
    struct attachment_job jobs[SENT_JOB_LIMIT];

    /* For state_push.c. */
    struct buf events; /* records for the next MESSAGE_STATE */
    size_t skipped_trace_lines;
    bool urgent; /* the console is waiting for that message */
    int64_t pushed_us;
    struct buf parts[PART_END]; /* as last sent */
    struct series_sent series;
};

/* Leaves the greeting in `out`. */
struct attachment *attachment_create(struct station *station, int id);
void attachment_destroy(struct attachment *attachment);

void attachment_receive(struct attachment *attachment, const void *bytes, size_t length);

/* Call it on every turn, before the station's own tick. Returns when it is next due. */
int64_t attachment_tick(struct attachment *attachment);

/* Ends what the console has begun, and says goodbye with the reason. */
void attachment_end(struct attachment *attachment, const struct error *why, bool station_ends);

/* The same for a link that has closed or has been replaced. */
void attachment_lost(struct attachment *attachment);

#endif
