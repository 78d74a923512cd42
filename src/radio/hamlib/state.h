/* The hamlib driver's state, and what its operations have in common. */
#ifndef RADIO_HAMLIB_STATE_H
#define RADIO_HAMLIB_STATE_H

#include "radio/exchange.h"
#include "radio/hamlib/protocol.h"

struct peer {
    struct profile profile;
    struct protocol talk;
    bool is_hamlib; /* it says so, and knows a command that imitations of rigctld do not */
    bool vfo_mode;
    enum vfo vfo; /* that receives; A where the radio does not say */
    bool split;
    size_t routed;      /* which of the exchange's replies is the one about a VFO */
    bool takes_set_vfo; /* it has been seen to */

    int64_t cache_ms;       /* how long the rigctld answers from memory; 0 if that is not known */
    bool mode_is_cached[2]; /* of each VFO: it was set, so the rigctld would only repeat that */

    bool keyed;             /* as last told, for a radio that cannot be asked */
    int morse_stops_left;   /* not 0 while the radio may hold Morse that it was sent */
    bool stop_morse_stalls; /* the radio ignores it, which holds up all else for seconds */
};

/* Starts an exchange. */
struct protocol *peer_begin(struct radio *radio);

/* The VFO argument for a command that is not about any one: "currVFO" in VFO mode, else NULL. */
const char *peer_any_vfo(const struct radio *radio);

enum progress peer_await(struct exchange *out, const char *what);

/* Whether the code says that the radio will never do this. */
bool peer_is_lacking(int code);

/* Whether the code says that the rigctld had no usable answer from the radio. */
bool peer_is_unanswered(int code);

/* OP_DONE for a good reply with that many values; otherwise why not. */
enum progress peer_judge(struct radio_op *op, const struct protocol_reply *reply, size_t values);

/* The same for a query of the operation's control, which is withdrawn if the radio lacks it. */
enum progress peer_judge_query(struct radio *radio, struct radio_op *op,
                               const struct protocol_reply *reply, size_t values);

/* The last stage of a set: judges the first reply. */
exchange_stage peer_confirm;

#endif
