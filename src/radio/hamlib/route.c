#include "radio/hamlib/route.h"

bool route_is_freq(const struct radio_op *op)
{
    return op->control <= CTL_FREQ_B;
}

enum vfo route_vfo(const struct peer *peer, const struct radio_op *op)
{
    if (op->control == CTL_FILTER) {
        return peer->vfo;
    }
    return op->control == CTL_FREQ_B || op->control == CTL_MODE_B ? VFO_B : VFO_A;
}

/* Whether Hamlib reaches this part of the other VFO without selecting it. */
static bool is_targetable(const struct peer *peer, bool freq)
{
    return freq ? peer->profile.targets_freq : peer->profile.targets_mode;
}

/* A name is better than the split commands for a mode: on an IC-7300, Hamlib 4.5 sets the
 * receiver's by those, and takes the radio out of split for a moment to read it. */
static enum route route_to_other(const struct peer *peer, bool freq)
{
    bool by_name = peer->is_hamlib && is_targetable(peer, freq) && !(freq && peer->split);
    return peer->vfo_mode || by_name ? ROUTE_NAME : peer->split ? ROUTE_SPLIT : ROUTE_VISIT;
}

enum route route_of(const struct radio *radio, const struct radio_op *op)
{
    const struct peer *peer = radio->state;
    if (route_vfo(peer, op) != peer->vfo) {
        return route_to_other(peer, route_is_freq(op));
    }
    bool named = peer->vfo_mode && radio_has(radio, CTL_VFO) && op->control != CTL_FILTER;
    return named ? ROUTE_NAME : ROUTE_RECEIVER;
}

bool route_other_is_free(const struct peer *peer, bool freq)
{
    return is_targetable(peer, freq) && route_to_other(peer, freq) != ROUTE_VISIT;
}

static bool is_on_air(const struct radio *radio)
{
    return ((const struct peer *)radio->state)->keyed || radio->values[CTL_PTT];
}

static bool may_swap_vfos(const struct peer *peer, const struct radio_op *op, enum route route)
{
    bool has_own_command = route_is_freq(op) && peer->split;
    return route == ROUTE_VISIT || (route_vfo(peer, op) != peer->vfo &&
                                    !is_targetable(peer, route_is_freq(op)) && !has_own_command);
}

/* Adds a command that takes no VFO and one word. */
static void add_switch(struct protocol *talk, struct exchange *out, const char *name,
                       const char *word)
{
    protocol_ask(talk, out, name, NULL, word, word);
}

/* Whatever the command needs changed is put back in the same write, so that neither an unkey nor
 * the end of rigcon can leave the wrong VFO selected, or a shared rigctld altered. */
enum progress route_send(struct radio *radio, struct radio_op *op, struct exchange *out,
                         const char *arguments)
{
    static const char *const names[2][2][2] = {
        {{"get_mode", "get_split_mode"}, {"get_freq", "get_split_freq"}},
        {{"set_mode", "set_split_mode"}, {"set_freq", "set_split_freq"}},
    };
    struct peer *peer = radio->state;
    enum route route = route_of(radio, op);
    if (may_swap_vfos(peer, op, route) && is_on_air(radio)) {
        return OP_FAIL(op, FAIL_REFUSED,
                       "The other VFO cannot be reached while transmitting. Type 'stop' first.");
    }
    struct protocol *talk = peer_begin(radio);
    const char *vfo = names_vfo_name(route_vfo(peer, op));
    const char *name = names[arguments != NULL][route_is_freq(op)][route == ROUTE_SPLIT];
    bool borrows_vfo_mode = route == ROUTE_NAME && !peer->vfo_mode;
    bool skips_cache = !arguments && !route_is_freq(op) && peer->cache_ms > 0 &&
                       peer->mode_is_cached[route_vfo(peer, op)];
    if (skips_cache) {
        add_switch(talk, out, "set_cache", "0");
    }
    if (route == ROUTE_VISIT) {
        add_switch(talk, out, "set_vfo", vfo);
    } else if (borrows_vfo_mode) {
        add_switch(talk, out, "set_vfo_opt", "1");
    }
    peer->routed = talk->count;
    protocol_ask(talk, out, name, route == ROUTE_NAME ? vfo : peer_any_vfo(radio), arguments,
                 route == ROUTE_NAME && !arguments ? vfo : NULL);
    if (route == ROUTE_VISIT) {
        add_switch(talk, out, "set_vfo", names_vfo_name(peer->vfo));
    } else if (borrows_vfo_mode) {
        add_switch(talk, out, "set_vfo_opt", "0");
    }
    if (skips_cache) {
        add_switch(talk, out, "set_cache", number_text(peer->cache_ms, 0).text);
    }
    return peer_await(out, name);
}

const struct protocol_reply *route_reply(const struct peer *peer)
{
    return &peer->talk.replies[peer->routed];
}

/* The code of set_vfo_opt is passed over: Hamlib 4.5 obeys it, and says that it cannot. */
enum progress route_judge(struct radio *radio, struct radio_op *op, size_t values)
{
    const struct protocol_reply *reply = route_reply(radio->state);
    if (route_of(radio, op) != ROUTE_VISIT) {
        return peer_judge_query(radio, op, reply, values);
    }
    enum progress progress = peer_judge_query(radio, op, reply - 1, 0);
    progress = progress == OP_DONE ? peer_judge(op, reply + 1, 0) : progress;
    return progress == OP_DONE ? peer_judge_query(radio, op, reply, values) : progress;
}

/* A visit selects a VFO twice. If the radio ignored that, the two stalls would pass for a dead
 * link; so it is first tried once, on the VFO in use. */
enum progress route_try_set_vfo(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    const struct peer *peer = radio->state;
    if (!peer->is_hamlib || peer->takes_set_vfo || route_of(radio, op) != ROUTE_VISIT ||
        is_on_air(radio)) {
        return OP_DONE;
    }
    op->tries++;
    add_switch(peer_begin(radio), out, "set_vfo", names_vfo_name(peer->vfo));
    return exchange_about(out, op->control, peer_await(out, "set_vfo"));
}

enum progress route_note_set_vfo(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    struct peer *peer = radio->state;
    if (op->tries == 0) {
        return OP_DONE;
    }
    peer->takes_set_vfo = peer->talk.replies[0].code == RPRT_OK;
    return peer_judge_query(radio, op, &peer->talk.replies[0], 0);
}
