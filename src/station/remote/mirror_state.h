/* What an attached console knows of its station: the latest snapshot, with the requests that are
 * still on their way applied on top of it. For mirror.c and mirror_link.c. */
#ifndef STATION_REMOTE_MIRROR_STATE_H
#define STATION_REMOTE_MIRROR_STATE_H

#include "station/remote/heartbeat.h"
#include "station/remote/prediction.h"
#include "station/remote/protocol.h"
#include "station/remote/sent_request.h"

/* With nothing heard for this long the link counts as stalled, and nothing is keyed. */
#define MIRROR_STALL_US US_PER_S

enum mirror_stage {
    MIRROR_DOWN,
    MIRROR_GREETING, /* a link is open, and the other end has yet to greet */
    MIRROR_STATE_AWAITED,
    MIRROR_LIVE,
};

struct mirror_ask {
    bool made;
    int64_t since_us;
    enum async_status status;
    struct error error;
};

struct mirror {
    struct station *station;  /* the copy that frontends read */
    struct hello first_hello; /* with the flags that the user gave */
    struct hello hello;
    char host[CONSOLE_NAME_SIZE]; /* empty for this machine */
    void (*trace)(void *context, int64_t time_us, const char *entry);
    void *trace_context;

    /* The link. */
    enum mirror_stage stage;
    struct buf in;
    struct buf out;   /* its owner sends it, and consumes what has gone */
    struct buf batch; /* frames that have yet to go to `out` */
    int64_t batch_us; /* when some last did */
    bool batch_is_urgent;
    struct heartbeat beat;
    int64_t heard_us;
    int64_t awake_us;   /* when this process was last seen to run */
    bool station_ended; /* on purpose, so it is not started again unasked */

    /* What the station has said, and what it has yet to serve. */
    struct snapshot told;
    struct snapshot_lists lists;
    struct prediction_arrays arrays;
    struct sent_request **pending;
    size_t pending_count;
    size_t pending_capacity;
    uint64_t sent_count;
    struct mirror_ask asks[ASK_KIND_COUNT];

    /* The console's own part of the state, which outlasts a link. Its counts never go back. */
    struct option_choices choices;
    uint64_t stops;
    uint64_t failures;
    struct error failure;
    uint64_t tx_serials;
    uint64_t keyer_offset; /* added to the station's counts of symbols */
    int64_t refuse_until_us;
    bool stop_is_owed; /* it was asked for, and no link has carried it */
    bool lost_on_air;  /* the station was transmitting when it was last heard */
    bool announced;
    bool needs_radio; /* until then a radio that does not answer is no failure of this console */
    bool reconnect_wanted;
    enum leaving leaving;
    int64_t leave_by_us;
};

/* Builds the copy's state anew. */
void mirror_state_refresh(struct mirror *mirror);

/* Brings up to date what the state says of the link to the station. */
void mirror_state_show_route(struct mirror *mirror);

/* Predicts the request and, if it is accepted, sends it. It takes `sent`. */
enum async_status mirror_state_request(struct mirror *mirror, struct sent_request *sent,
                                       struct error *error);

/* Forgets the oldest of the pending requests. */
void mirror_state_drop_pending(struct mirror *mirror, size_t count);

/* Queues a frame, and frees `fields`. */
void mirror_state_send(struct mirror *mirror, enum message_type type, struct buf *fields);

/* A station failure that only this console has. */
void mirror_state_fail(struct mirror *mirror, const struct error *why);

/* "the station on shack", for messages. */
struct station_phrase {
    char text[CONSOLE_NAME_SIZE + 16];
};

struct station_phrase mirror_state_name(const struct mirror *mirror);

#endif
