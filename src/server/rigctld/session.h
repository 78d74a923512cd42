/* One client's conversation in the rigctld protocol: bytes in, bytes out, and no socket. The time
 * is the station's. */
#ifndef SERVER_RIGCTLD_SESSION_H
#define SERVER_RIGCTLD_SESSION_H

#include "server/client_tx.h"

/* Feed no more while `input` holds this much. */
#define SESSION_INPUT_LIMIT ((size_t)64 * 1024)

/* No command runs while `output` holds this much, except an unkey. */
#define SESSION_OUTPUT_LIMIT ((size_t)64 * 1024)

enum session_state {
    SESSION_NEEDS_INPUT,
    SESSION_BUSY,    /* run it again soon */
    SESSION_WAITING, /* for the station, or for `output` to be taken */
    SESSION_OVER,    /* send what is left of `output`, and close */
};

/* What one client has done about split. The arrays are by the radio's own VFO. */
struct client_split {
    bool arranged;     /* it has turned split on, or taken the receiver to another band in split */
    bool tuned[2];     /* it has chosen the frequency, other than by tuning what it found in use */
    bool sets_tx_mode; /* it has set the mode of the VFO that does not receive */
    /* Not 0 in a split that the radio cannot be given: the dial moves here while the client keys.
     */
    int64_t dial_tx_hz;
};

/* The receiver as it was, for a set that waits to see what the radio makes of it. */
struct receiver_before {
    int64_t freq_hz;
    int64_t other_freq_hz;
    int64_t filter_hz;
    enum mode mode;
};

struct session {
    struct tx_client client;
    struct buf input;
    struct buf output; /* the owner takes bytes from its front */
    const char *fault; /* why the client is being dropped, or NULL */
    bool asked_radio;  /* in the last run; the station's revision does not show that */
    bool quit;         /* it has sent q */

    bool screened; /* its first line is not HTTP */
    bool ended;
    bool overlong;
    size_t line_length;
    bool vfo_mode;

    bool waiting;  /* the first command in `input` has run, and has no answer yet */
    bool begun;    /* and it has acted */
    bool starting; /* what it waits for is the first connection to the radio */
    int64_t started_us;
    struct receiver_before before;
    uint64_t cuts;             /* client_tx_cuts, when it acted */
    size_t scanned;            /* `input` has been searched this far for an unkey */
    size_t keys_cancelled_to;  /* and an unkey has overtaken the key-downs before this offset, */
    size_t morse_cancelled_to; /* and the Morse before this one */

    bool vfo_pending; /* it has selected `pending_vfo`, and the radio has not followed */
    enum vfo pending_vfo;
    int64_t follow_us;
    bool followed;        /* the radio has at some time selected a VFO for it */
    bool names_exchanged; /* what it calls VFO A is the radio's B, and the other way round */
    /* Hamlib asks for the power status before \dump_state from 4.6 on, and after it until then. */
    bool asked_power;
    bool offered_vfo_b; /* by \dump_state, on a radio where only `dial_tx_hz` stands for it */
    struct client_split split;
};

void session_open(struct session *session, struct client_tx *shared, const char *name);
void session_feed(struct session *session, const void *bytes, size_t length);

/* Nothing more will be fed. What has come still runs, as if its last line were ended. */
void session_end_input(struct session *session);

/* Does a bounded amount of work. Call it on every turn, and by session_deadline at the latest. */
enum session_state session_run(struct session *session);
int64_t session_deadline(const struct session *session);

/* Unkeys what the client keyed, unless it has sent q. */
void session_close(struct session *session);

#endif
