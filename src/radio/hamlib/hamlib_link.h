/* The link to a rigctld: what is known of it, and how an exchange is started and judged. */
#ifndef RADIO_HAMLIB_HAMLIB_LINK_H
#define RADIO_HAMLIB_HAMLIB_LINK_H

#include "radio/exchange.h"
#include "radio/hamlib/protocol.h"

struct hamlib_link {
    struct profile profile;
    struct protocol protocol;
    bool is_hamlib; /* it says so, and knows a command that imitations of rigctld do not */
    bool vfo_mode;
    enum vfo vfo; /* that receives; A where the radio does not say */
    bool split;
    size_t routed;      /* which of the exchange's replies is the one about a VFO */
    bool takes_set_vfo; /* the radio has been seen to obey set_vfo */

    int64_t cache_ms;       /* how long the rigctld answers from memory; 0 if that is not known */
    bool mode_is_cached[2]; /* of each VFO: it was set, so the rigctld would only repeat that */

    bool keyed;             /* as last told, for a radio that cannot be asked */
    int morse_stops_left;   /* not 0 while the radio may hold Morse that it was sent */
    bool stop_morse_stalls; /* the radio ignores it, which holds up all else for seconds */
};

static inline struct hamlib_link *hamlib_link_of(const struct radio *radio)
{
    return radio->state;
}

/* Starts an exchange. */
struct protocol *hamlib_link_begin(struct radio *radio);

/* The VFO argument for a command that is not about any one: "currVFO" in VFO mode, else NULL. */
const char *hamlib_link_any_vfo(const struct radio *radio);

enum progress hamlib_link_await(struct exchange *out, const char *what);

/* OP_DONE for a good reply with that many values; otherwise why not. */
enum progress hamlib_link_judge(struct radio_op *op, const struct protocol_reply *reply,
                                size_t values);

/* The same for a query of the operation's control, which is withdrawn if the radio lacks it. */
enum progress hamlib_link_judge_query(struct radio *radio, struct radio_op *op,
                                      const struct protocol_reply *reply, size_t values);

/* The last stage of a set: judges the first reply. */
exchange_stage hamlib_link_confirm;

#endif
