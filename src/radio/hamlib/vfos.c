#include "radio/hamlib/vfos.h"

#include <string.h>

#include "base/text.h"
#include "radio/hamlib/route.h"

enum { FREQ_POLL_MS = 300, MODE_POLL_MS = 800, OTHER_POLL_MS = 1500 };

/* After each vain attempt to reopen a radio that is off, Hamlib gives the last frequency as if it
 * were fresh. It keeps no levels. */
static enum control first_witness(const struct radio *radio)
{
    static const enum control levels[] = {CTL_POWER, CTL_VOLUME, CTL_SMETER};
    const struct peer *peer = radio->state;
    for (size_t i = 0; peer->is_hamlib && i < COUNT_OF(levels); i++) {
        if (radio_can_read(radio, levels[i])) {
            return levels[i];
        }
    }
    return CTL_FREQ_A + peer->vfo;
}

/* The other VFO is polled only where that does not interrupt reception. */
static void arrange_polls(struct radio *radio)
{
    const struct peer *peer = radio->state;
    int other_freq_ms = route_other_is_free(peer, true) ? OTHER_POLL_MS : 0;
    int other_mode_ms = route_other_is_free(peer, false) ? 2 * OTHER_POLL_MS : 0;
    for (enum vfo vfo = VFO_A; vfo <= VFO_B; vfo++) {
        struct control_caps *freq = &radio->caps.controls[CTL_FREQ_A + vfo];
        struct control_caps *mode = &radio->caps.controls[CTL_MODE_A + vfo];
        freq->poll_ms = vfo == peer->vfo ? FREQ_POLL_MS : other_freq_ms;
        mode->poll_ms = vfo == peer->vfo ? MODE_POLL_MS : other_mode_ms;
        freq->keyed_poll_ms = freq->poll_ms ? OTHER_POLL_MS : 0;
    }
    radio->caps.witnesses[0] = first_witness(radio);
    radio->caps.witnesses[1] = CTL_MODE_A + peer->vfo;
}

static void note_vfo(struct radio *radio, const struct protocol_reply *reply)
{
    struct peer *peer = radio->state;
    if (radio_has(radio, CTL_VFO) && reply->code == RPRT_OK) {
        names_vfo_by_name(reply->values[0], &peer->vfo);
        radio_report(radio, CTL_VFO, peer->vfo);
    }
    arrange_polls(radio);
}

static bool note_split(struct radio *radio, const struct protocol_reply *reply)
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

/* The first replies to vfos_ask_all. */
enum { ALL_VFO, ALL_SPLIT, ALL_CACHE };

/* The frequency comes after the queries that a radio may ignore. Its reply thus shows that the
 * rigctld is through with those. */
enum progress vfos_ask_all(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    struct protocol *talk = peer_begin(radio);
    protocol_ask(talk, out, "get_vfo", NULL, NULL, NULL);
    protocol_ask(talk, out, "get_split_vfo", peer_any_vfo(radio), NULL, NULL);
    if (((const struct peer *)radio->state)->profile.says_hamlib) {
        protocol_ask(talk, out, "get_cache", NULL, NULL, NULL);
    }
    protocol_ask(talk, out, "get_freq", peer_any_vfo(radio), NULL, NULL);
    return peer_await(out, "VFO, split and frequency query");
}

enum progress vfos_take_all(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct peer *peer = radio->state;
    const struct protocol_reply *replies = peer->talk.replies;
    struct control_caps *controls = radio->caps.controls;
    enum progress progress = peer_judge(op, &replies[peer->talk.count - 1], 1);
    if (progress != OP_DONE) {
        return progress;
    }
    if (peer->profile.fixed_vfo || peer_is_lacking(replies[ALL_VFO].code)) {
        controls[CTL_VFO] = (struct control_caps){0};
    }
    if (peer_is_lacking(replies[ALL_SPLIT].code)) {
        controls[CTL_SPLIT].can = radio_has(radio, CTL_FREQ_B) ? CAN_SET : 0;
    }
    peer->is_hamlib = peer->profile.says_hamlib &&
                      number_parse_int(replies[ALL_CACHE].values[0], 0, INT32_MAX, &peer->cache_ms);
    note_vfo(radio, &replies[ALL_VFO]);
    note_split(radio, &replies[ALL_SPLIT]);
    if (!peer_is_unanswered(replies[ALL_VFO].code) &&
        !peer_is_unanswered(replies[ALL_SPLIT].code)) {
        return OP_DONE;
    }
    /* The radio may be off, and the frequency only from the rigctld's memory. */
    protocol_ask(peer_begin(radio), out, "get_mode", peer_any_vfo(radio), NULL, NULL);
    op->tries++;
    return peer_await(out, "mode query");
}

enum progress vfos_take_proof(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    const struct protocol_reply *reply = &((const struct peer *)radio->state)->talk.replies[0];
    return op->tries > 0 && peer_is_unanswered(reply->code) ? peer_judge(op, reply, 2) : OP_DONE;
}

/* The panel may have changed the VFO, and a reply about the one in use does not name it. */
static bool checks_vfo_first(const struct radio *radio, const struct radio_op *op)
{
    const struct peer *peer = radio->state;
    return !peer->vfo_mode && !op->checks_link && route_vfo(peer, op) == peer->vfo &&
           radio_can_read(radio, CTL_VFO);
}

static enum progress ask_vfo_first(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    if (!checks_vfo_first(radio, op)) {
        return OP_DONE;
    }
    protocol_ask(peer_begin(radio), out, "get_vfo", NULL, NULL, NULL);
    return exchange_about(out, CTL_VFO, peer_await(out, "get_vfo"));
}

static enum progress take_vfo_first(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    const struct protocol_reply *reply = &((const struct peer *)radio->state)->talk.replies[0];
    if (op->outcome == OUTCOME_FIRST) {
        return OP_DONE; /* It was not asked. */
    }
    note_vfo(radio, reply);
    return peer_is_unanswered(reply->code) ? peer_judge(op, reply, 1) : OP_DONE;
}

static enum progress ask(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    return route_send(radio, op, out, NULL);
}

static bool report(struct radio *radio, const struct radio_op *op,
                   const struct protocol_reply *reply)
{
    const struct peer *peer = radio->state;
    enum vfo vfo = route_vfo(peer, op);
    int64_t hz = 0;
    if (!names_number(reply->values[!route_is_freq(op)], 0, &hz) || hz < 0) {
        return false;
    }
    if (route_is_freq(op)) {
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
    struct peer *peer = radio->state;
    const struct protocol_reply *reply = route_reply(peer);
    if (op->control == CTL_MODE_A && peer_is_lacking(reply->code)) {
        return OP_RETRY; /* Once withdrawn it can still be set, and the band check allows for it. */
    }
    enum progress progress = route_judge(radio, op, route_is_freq(op) ? 1 : 2);
    if (progress != OP_DONE) {
        return progress;
    }
    /* From 4.6, that is the answer once the panel has ended the split. */
    if (route_of(radio, op) == ROUTE_SPLIT && strcmp(reply->values[0], "0") == 0) {
        return OP_FAIL(op, FAIL_UNSUPPORTED, "The radio is no longer in split.");
    }
    peer->mode_is_cached[route_vfo(peer, op)] &= route_is_freq(op);
    return report(radio, op, reply) ? OP_DONE : OP_RETRY;
}

/* If the radio refused the visit, the set would land on the VFO in use; so a read goes first. A
 * width can only be set together with the mode, which must be read too. */
static bool reads_first(const struct radio *radio, const struct radio_op *op)
{
    return op->control == CTL_FILTER || route_of(radio, op) == ROUTE_VISIT;
}

static enum progress ask_first(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    const struct peer *peer = radio->state;
    enum control query = op->control == CTL_FILTER ? CTL_MODE_A + peer->vfo : op->control;
    return reads_first(radio, op) ? exchange_about(out, query, ask(radio, op, out)) : OP_DONE;
}

static enum progress set(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct peer *peer = radio->state;
    enum progress progress = reads_first(radio, op) ? take(radio, op, out) : OP_DONE;
    char arguments[64];
    if (route_is_freq(op)) {
        text_format(arguments, sizeof arguments, "%lld", (long long)op->value);
    } else if (op->control != CTL_FILTER) {
        text_format(arguments, sizeof arguments, "%s -1", names_mode_name((enum mode)op->value));
    } else {
        enum mode mode = control_mode_by_name(route_reply(peer)->values[0]);
        if (progress == OP_DONE && mode == MODE_UNKNOWN) {
            return OP_FAIL(op, FAIL_REFUSED,
                           "The filter cannot be set in this mode. Choose another first.");
        }
        text_format(arguments, sizeof arguments, "%s %lld", names_mode_name(mode),
                    (long long)op->value);
    }
    peer->mode_is_cached[route_vfo(peer, op)] |= !route_is_freq(op);
    return progress == OP_DONE ? route_send(radio, op, out, arguments) : progress;
}

static enum progress confirm(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    return route_judge(radio, op, 0);
}

static enum progress ask_choice(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    bool split = op->control == CTL_SPLIT;
    const char *name = split ? "get_split_vfo" : "get_vfo";
    protocol_ask(peer_begin(radio), out, name, split ? peer_any_vfo(radio) : NULL, NULL, NULL);
    return peer_await(out, name);
}

static enum progress take_choice(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    const struct protocol_reply *reply = &((const struct peer *)radio->state)->talk.replies[0];
    enum progress progress = peer_judge(op, reply, op->control == CTL_SPLIT ? 2 : 1);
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
        protocol_ask(peer_begin(radio), out, "set_vfo", NULL, names_vfo_name((enum vfo)op->value),
                     NULL);
        return peer_await(out, "set_vfo");
    }
    char arguments[16];
    text_format(arguments, sizeof arguments, "%d %s", op->value != 0,
                names_vfo_name((peer->vfo == VFO_B) != (op->value != 0) ? VFO_B : VFO_A));
    protocol_ask(peer_begin(radio), out, "set_split_vfo", peer_any_vfo(radio), arguments, NULL);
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
    static exchange_stage *const get[] = {
        ask_vfo_first, take_vfo_first, route_try_set_vfo, route_note_set_vfo, ask, take, NULL};
    static exchange_stage *const put[] = {
        route_try_set_vfo, route_note_set_vfo, ask_first, set, confirm, NULL};
    static exchange_stage *const get_choice[] = {ask_choice, take_choice, NULL};
    static exchange_stage *const put_choice[] = {set_choice, peer_confirm, note_choice, NULL};
    if (op->control == CTL_VFO || op->control == CTL_SPLIT) {
        return op->kind == OP_GET ? get_choice : put_choice;
    }
    return op->kind == OP_GET ? get : put;
}
