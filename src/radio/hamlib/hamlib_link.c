#include "radio/hamlib/hamlib_link.h"

/* The rigctld may itself be retrying on a slow serial line. A reply after this is late; the station
 * waits longer before it takes the link for lost. */
enum { REPLY_MS = 2000 };

struct protocol *hamlib_link_begin(struct radio *radio)
{
    struct hamlib_link *link = radio->state;
    protocol_begin(&link->protocol);
    return &link->protocol;
}

const char *hamlib_link_any_vfo(const struct radio *radio)
{
    return hamlib_link_of(radio)->vfo_mode ? "currVFO" : NULL;
}

enum progress hamlib_link_await(struct exchange *out, const char *what)
{
    return exchange_await(out, 0, REPLY_MS, what);
}

/* The command that a message names for the operation. */
static const char *subject(const struct radio_op *op)
{
    switch (op->kind) {
    case OP_GET:
    case OP_SET:
        return control_table[op->control].name;
    case OP_TUNER:
        return "tuner";
    case OP_SEND_MORSE:
        return "send";
    case OP_CONNECT:
        return "freq";
    default:
        return "ptt";
    }
}

enum progress hamlib_link_judge(struct radio_op *op, const struct protocol_reply *reply,
                                size_t values)
{
    int code = reply->code;
    if (protocol_is_unanswered(code)) {
        return OP_FAIL(op, FAIL_UNREACHABLE,
                       "The rigctld gets no answer from its radio (RPRT %d). Check that the radio "
                       "is on and connected.",
                       code);
    }
    if (code == RPRT_OK) {
        return reply->value_count == values ? OP_DONE : OP_RETRY;
    }
    if (protocol_is_lacking(code)) {
        return OP_FAIL(op, FAIL_UNSUPPORTED, "The radio behind the rigctld cannot do this '%s'.",
                       subject(op));
    }
    return OP_FAIL(op, FAIL_REFUSED, "The rigctld refused '%s' (RPRT %d). %s", subject(op), code,
                   code == RPRT_INVALID ? "Try another value."
                                        : "Check the radio's panel, and the rigctld's log.");
}

enum progress hamlib_link_judge_query(struct radio *radio, struct radio_op *op,
                                      const struct protocol_reply *reply, size_t values)
{
    /* Some radios say of a meter that they lack it, when it is only the wrong moment to ask. */
    bool optional = op->control != CTL_FREQ_A && op->control != CTL_MODE_A &&
                    control_table[op->control].group != GROUP_METER;
    if (optional && op->kind == OP_GET && protocol_is_lacking(reply->code)) {
        radio->caps.controls[op->control] = (struct control_caps){0};
    }
    if (op->checks_link && reply->code != RPRT_OK && reply->code != RPRT_REJECTED &&
        !protocol_is_unanswered(reply->code)) {
        /* Hamlib has turned it down by itself, which shows nothing of the radio. */
        return OP_RETRY;
    }
    return hamlib_link_judge(op, reply, values);
}

enum progress hamlib_link_confirm(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    return hamlib_link_judge(op, &hamlib_link_of(radio)->protocol.replies[0], 0);
}
