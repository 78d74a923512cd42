#include "radio/hamlib/state.h"

/* The rigctld may itself be retrying on a slow serial line. A reply after this is late; the station
 * waits longer before it takes the link for lost. */
enum { REPLY_MS = 2000 };

struct protocol *peer_begin(struct radio *radio)
{
    struct peer *peer = radio->state;
    protocol_begin(&peer->talk);
    return &peer->talk;
}

const char *peer_any_vfo(const struct radio *radio)
{
    return ((const struct peer *)radio->state)->vfo_mode ? "currVFO" : NULL;
}

enum progress peer_await(struct exchange *out, const char *what)
{
    return exchange_await(out, 0, REPLY_MS, what);
}

bool peer_is_lacking(int code)
{
    return code == RPRT_NOT_IMPLEMENTED || code == RPRT_UNAVAILABLE || code == RPRT_NOT_TARGETABLE;
}

/* After most of these a rigctld closes the radio's port for a second, so none is cheap to repeat.
 */
bool peer_is_unanswered(int code)
{
    return code == RPRT_TIMEOUT || code == RPRT_IO || code == RPRT_INTERNAL ||
           code == RPRT_PROTOCOL || code == RPRT_BUS_ERROR || code == RPRT_BUS_BUSY ||
           code == RPRT_POWERED_OFF;
}

static const char *subject(const struct radio_op *op)
{
    if (op->kind == OP_GET || op->kind == OP_SET) {
        return control_table[op->control].name;
    }
    if (op->kind == OP_TUNER) {
        return "tuner";
    }
    return op->kind == OP_SEND_MORSE ? "send" : op->kind == OP_CONNECT ? "freq" : "ptt";
}

enum progress peer_judge(struct radio_op *op, const struct protocol_reply *reply, size_t values)
{
    int code = reply->code;
    if (peer_is_unanswered(code)) {
        return OP_FAIL(op, FAIL_UNREACHABLE,
                       "The rigctld gets no answer from its radio (RPRT %d). Check that the radio "
                       "is on and connected.",
                       code);
    }
    if (code == RPRT_OK) {
        return reply->value_count == values ? OP_DONE : OP_RETRY;
    }
    if (peer_is_lacking(code)) {
        return OP_FAIL(op, FAIL_UNSUPPORTED, "The radio behind the rigctld cannot do this '%s'.",
                       subject(op));
    }
    return OP_FAIL(op, FAIL_REFUSED, "The rigctld refused '%s' (RPRT %d). %s", subject(op), code,
                   code == RPRT_INVALID ? "Try another value."
                                        : "Check the radio's panel, and the rigctld's log.");
}

enum progress peer_judge_query(struct radio *radio, struct radio_op *op,
                               const struct protocol_reply *reply, size_t values)
{
    /* Some radios say of a meter that they lack it, when it is only the wrong moment to ask. */
    bool optional = op->control != CTL_FREQ_A && op->control != CTL_MODE_A &&
                    control_table[op->control].group != GROUP_METER;
    if (optional && op->kind == OP_GET && peer_is_lacking(reply->code)) {
        radio->caps.controls[op->control] = (struct control_caps){0};
    }
    if (op->checks_link && reply->code != RPRT_OK && reply->code != RPRT_REJECTED &&
        !peer_is_unanswered(reply->code)) {
        return OP_RETRY; /* Hamlib has turned it down by itself, which shows nothing of the radio.
                          */
    }
    return peer_judge(op, reply, values);
}

enum progress peer_confirm(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    return peer_judge(op, &((struct peer *)radio->state)->talk.replies[0], 0);
}
