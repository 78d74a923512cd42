#include "radio/hamlib/vfos.h"

#include <string.h>

#include "base/text.h"

/* How a command gets to its VFO. */
enum route {
    ROUTE_RECEIVER, /* it is the one in use */
    ROUTE_NAME,     /* in VFO mode */
    ROUTE_SPLIT,    /* by the commands for the transmit side */
    ROUTE_VISIT,    /* by selecting it for a moment */
};

enum { FREQ_POLL_MS = 300, MODE_POLL_MS = 800, OTHER_POLL_MS = 1500 };

static bool is_freq(const struct radio_op *op)
{
    return op->control <= CTL_FREQ_B;
}

static enum vfo vfo_of(const struct peer *peer, const struct radio_op *op)
{
    if (op->control == CTL_FILTER) {
        return peer->vfo;
    }
    return op->control == CTL_FREQ_B || op->control == CTL_MODE_B ? VFO_B : VFO_A;
}

static enum route route_of(const struct radio *radio, const struct radio_op *op)
{
    const struct peer *peer = radio->state;
    bool receives = vfo_of(peer, op) == peer->vfo;
    if (peer->vfo_mode) {
        bool named = !receives || (radio_has(radio, CTL_VFO) && op->control != CTL_FILTER);
        return named ? ROUTE_NAME : ROUTE_RECEIVER;
    }
    return receives ? ROUTE_RECEIVER : peer->split ? ROUTE_SPLIT : ROUTE_VISIT;
}

/* The other VFO is polled only where that does not interrupt reception. */
static void arrange_polls(struct radio *radio)
{
    const struct peer *peer = radio->state;
    bool free_to_read = peer->profile.targetable && (peer->vfo_mode || peer->split);
    for (enum vfo vfo = VFO_A; vfo <= VFO_B; vfo++) {
        struct control_caps *freq = &radio->caps.controls[CTL_FREQ_A + vfo];
        struct control_caps *mode = &radio->caps.controls[CTL_MODE_A + vfo];
        int other_ms = free_to_read ? OTHER_POLL_MS : 0;
        freq->poll_ms = vfo == peer->vfo ? FREQ_POLL_MS : other_ms;
        mode->poll_ms = vfo == peer->vfo ? MODE_POLL_MS : 2 * other_ms;
        freq->keyed_poll_ms = freq->poll_ms ? OTHER_POLL_MS : 0;
    }
}

static void note_vfo(struct radio *radio, const struct talk_reply *reply)
{
    struct peer *peer = radio->state;
    if (radio_has(radio, CTL_VFO) && reply->code == RPRT_OK) {
        terms_vfo_by_name(reply->values[0], &peer->vfo);
        radio_report(radio, CTL_VFO, peer->vfo);
    }
    arrange_polls(radio);
}

static bool note_split(struct radio *radio, const struct talk_reply *reply)
{
    struct peer *peer = radio->state;
    int64_t split = 0;
    if (reply->code != RPRT_OK || !number_parse_int(reply->values[0], 0, 1, &split)) {
        return false;
    }
    peer->split = split;
    radio_report(radio, CTL_SPLIT, split);
    arrange_polls(radio);
    return true;
}

enum progress vfos_ask_all(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    struct talk *talk = peer_begin(radio);
    talk_ask(talk, out, "get_freq", peer_any_vfo(radio), NULL, NULL);
    talk_ask(talk, out, "get_vfo", NULL, NULL, NULL);
    talk_ask(talk, out, "get_split_vfo", peer_any_vfo(radio), NULL, NULL);
    return peer_await(out, "frequency, VFO and split query");
}

enum progress vfos_take_all(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    const struct peer *peer = radio->state;
    const struct talk_reply *replies = peer->talk.replies;
    struct control_caps *controls = radio->caps.controls;
    enum progress progress = peer_judge(radio, op, &replies[0], 1);
    if (progress != OP_DONE) {
        return progress;
    }
    if (peer->profile.fixed_vfo || peer_is_lacking(replies[1].code)) {
        controls[CTL_VFO] = (struct control_caps){0};
    }
    if (peer_is_lacking(replies[2].code)) {
        controls[CTL_SPLIT].can = radio_has(radio, CTL_FREQ_B) ? CAN_SET : 0;
    }
    note_vfo(radio, &replies[1]);
    note_split(radio, &replies[2]);
    return OP_DONE;
}

/* A visit goes out in one write, so that an unkey cannot leave the wrong VFO selected. */
static enum progress send_routed(struct radio *radio, struct radio_op *op, struct exchange *out,
                                 const char *arguments)
{
    static const char *const names[2][2][2] = {
        {{"get_mode", "get_split_mode"}, {"get_freq", "get_split_freq"}},
        {{"set_mode", "set_split_mode"}, {"set_freq", "set_split_freq"}},
    };
    struct peer *peer = radio->state;
    enum route route = route_of(radio, op);
    const char *vfo = terms_vfo_name(vfo_of(peer, op));
    bool swaps = route == ROUTE_VISIT ||
                 (vfo_of(peer, op) != peer->vfo && !peer->split && !peer->profile.targetable);
    if (swaps && (peer->keyed || radio->values[CTL_PTT])) {
        return OP_FAIL(op, FAIL_REFUSED,
                       "The other VFO cannot be reached while transmitting. Type 'stop' first.");
    }
    struct talk *talk = peer_begin(radio);
    const char *name = names[arguments != NULL][is_freq(op)][route == ROUTE_SPLIT];
    if (route == ROUTE_VISIT) {
        talk_ask(talk, out, "set_vfo", NULL, vfo, vfo);
    } else if (route == ROUTE_RECEIVER && !arguments && !peer->vfo_mode &&
               radio_has(radio, CTL_VFO)) {
        talk_ask(talk, out, "get_vfo", NULL, NULL, NULL); /* The panel may have changed it. */
    }
    talk_ask(talk, out, name, route == ROUTE_NAME ? vfo : peer_any_vfo(radio), arguments,
             route == ROUTE_NAME && !arguments ? vfo : NULL);
    if (route == ROUTE_VISIT) {
        talk_ask(talk, out, "set_vfo", NULL, terms_vfo_name(peer->vfo), NULL);
    }
    return peer_await(out, name);
}

static const struct talk_reply *routed_reply(const struct peer *peer)
{
    return &peer->talk.replies[peer->talk.count > 1];
}

static enum progress judge_routed(struct radio *radio, struct radio_op *op, size_t values)
{
    const struct peer *peer = radio->state;
    bool visit = peer->talk.count == TALK_COMMANDS;
    enum progress progress =
        visit ? peer_judge_query(radio, op, &peer->talk.replies[0], 0) : OP_DONE;
    return progress == OP_DONE ? peer_judge_query(radio, op, routed_reply(peer), values) : progress;
}

static enum progress ask(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    return send_routed(radio, op, out, NULL);
}

static bool report(struct radio *radio, const struct radio_op *op, const struct talk_reply *reply)
{
    const struct peer *peer = radio->state;
    enum vfo vfo = vfo_of(peer, op);
    int64_t hz = 0;
    if (!terms_number(reply->values[!is_freq(op)], 0, &hz) || hz < 0) {
        return false;
    }
    if (is_freq(op)) {
        radio_report(radio, op->control, hz);
        return true;
    }
    radio_report(radio, CTL_MODE_A + vfo, control_mode_by_name(reply->values[0]));
    if (vfo == peer->vfo && radio_has(radio, CTL_FILTER)) {
        radio_report(radio, CTL_FILTER, hz);
    }
    return true;
}

static enum progress take(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    const struct peer *peer = radio->state;
    enum vfo before = peer->vfo;
    if (strcmp(peer->talk.replies[0].name, "get_vfo") == 0) {
        note_vfo(radio, &peer->talk.replies[0]);
    }
    enum progress progress = judge_routed(radio, op, is_freq(op) ? 1 : 2);
    if (progress == OP_DONE && (peer->vfo != before || !report(radio, op, routed_reply(peer)))) {
        return OP_RETRY;
    }
    return progress;
}

/* If the radio refused the visit, the set would land on the VFO in use; so a read goes first. A
 * width can only be set together with the mode, which must be read too. */
static bool reads_first(const struct radio *radio, const struct radio_op *op)
{
    return op->control == CTL_FILTER || route_of(radio, op) == ROUTE_VISIT;
}

static enum progress ask_first(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    return reads_first(radio, op) ? ask(radio, op, out) : OP_DONE;
}

static enum progress set(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    enum progress progress = reads_first(radio, op) ? take(radio, op, out) : OP_DONE;
    char arguments[64];
    if (is_freq(op)) {
        text_format(arguments, sizeof arguments, "%lld", (long long)op->value);
    } else if (op->control != CTL_FILTER) {
        text_format(arguments, sizeof arguments, "%s -1", terms_mode_name((enum mode)op->value));
    } else {
        enum mode mode = control_mode_by_name(routed_reply(radio->state)->values[0]);
        if (progress == OP_DONE && mode == MODE_UNKNOWN) {
            return OP_FAIL(op, FAIL_REFUSED,
                           "The filter cannot be set in this mode. Choose another first.");
        }
        text_format(arguments, sizeof arguments, "%s %lld", terms_mode_name(mode),
                    (long long)op->value);
    }
    return progress == OP_DONE ? send_routed(radio, op, out, arguments) : progress;
}

static enum progress confirm(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    return judge_routed(radio, op, 0);
}

static enum progress ask_choice(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    bool split = op->control == CTL_SPLIT;
    const char *name = split ? "get_split_vfo" : "get_vfo";
    talk_ask(peer_begin(radio), out, name, split ? peer_any_vfo(radio) : NULL, NULL, NULL);
    return peer_await(out, name);
}

static enum progress take_choice(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    const struct talk_reply *reply = &((const struct peer *)radio->state)->talk.replies[0];
    enum progress progress = peer_judge(radio, op, reply, op->control == CTL_SPLIT ? 2 : 1);
    if (progress == OP_DONE && op->control == CTL_VFO) {
        note_vfo(radio, reply);
    } else if (progress == OP_DONE && !note_split(radio, reply)) {
        return OP_RETRY;
    }
    return progress;
}

static enum progress set_choice(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    const struct peer *peer = radio->state;
    if (op->control == CTL_VFO) {
        talk_ask(peer_begin(radio), out, "set_vfo", NULL, terms_vfo_name((enum vfo)op->value),
                 NULL);
        return peer_await(out, "set_vfo");
    }
    char arguments[16];
    text_format(arguments, sizeof arguments, "%d %s", op->value != 0,
                terms_vfo_name((peer->vfo == VFO_B) != (op->value != 0) ? VFO_B : VFO_A));
    talk_ask(peer_begin(radio), out, "set_split_vfo", peer_any_vfo(radio), arguments, NULL);
    return peer_await(out, "set_split_vfo");
}

static enum progress note_choice(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    struct peer *peer = radio->state;
    if (op->control == CTL_VFO) {
        peer->vfo = (enum vfo)op->value;
    } else {
        peer->split = op->value;
    }
    arrange_polls(radio);
    return OP_DONE;
}

exchange_stage *const *vfos_stages(const struct radio_op *op)
{
    static exchange_stage *const get[] = {ask, take, NULL};
    static exchange_stage *const put[] = {ask_first, set, confirm, NULL};
    static exchange_stage *const get_choice[] = {ask_choice, take_choice, NULL};
    static exchange_stage *const put_choice[] = {set_choice, peer_confirm, note_choice, NULL};
    if (op->control == CTL_VFO || op->control == CTL_SPLIT) {
        return op->kind == OP_GET ? get_choice : put_choice;
    }
    return op->kind == OP_GET ? get : put;
}
