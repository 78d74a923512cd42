#include "radio/hamlib/route.h"

enum vfo route_vfo(const struct hamlib_link *link, const struct radio_op *op)
{
    if (op->control == CTL_FILTER) {
        return link->vfo;
    }
    return op->control == CTL_FREQ_B || op->control == CTL_MODE_B ? VFO_B : VFO_A;
}

/* Whether Hamlib reaches this part of the other VFO without selecting it. */
static bool is_targetable(const struct hamlib_link *link, bool freq)
{
    return freq ? link->profile.targets_freq : link->profile.targets_mode;
}

/* A name is better than the split commands for a mode: on an IC-7300, Hamlib 4.5 sets the
 * receiver's by those, and takes the radio out of split for a moment to read it. */
static enum route route_to_other(const struct hamlib_link *link, bool freq)
{
    bool by_name = link->is_hamlib && is_targetable(link, freq) && !(freq && link->split);
    if (link->vfo_mode || by_name) {
        return ROUTE_NAME;
    }
    return link->split ? ROUTE_SPLIT : ROUTE_SELECT;
}

enum route route_of(const struct radio *radio, const struct radio_op *op)
{
    const struct hamlib_link *link = radio->state;
    if (route_vfo(link, op) != link->vfo) {
        return route_to_other(link, control_is_freq(op->control));
    }
    bool named = link->vfo_mode && radio_has(radio, CTL_VFO) && op->control != CTL_FILTER;
    return named ? ROUTE_NAME : ROUTE_RECEIVER;
}

bool route_reads_other_directly(const struct hamlib_link *link, bool freq)
{
    return is_targetable(link, freq) && route_to_other(link, freq) != ROUTE_SELECT;
}

static bool is_on_air(const struct radio *radio)
{
    return hamlib_link_of(radio)->keyed || radio->values[CTL_PTT];
}

static bool may_swap_vfos(const struct hamlib_link *link, const struct radio_op *op,
                          enum route route)
{
    bool freq = control_is_freq(op->control);
    bool is_other_vfo = route_vfo(link, op) != link->vfo;
    bool has_own_command = freq && link->split;
    return route == ROUTE_SELECT ||
           (is_other_vfo && !is_targetable(link, freq) && !has_own_command);
}

/* Adds a command that takes no VFO and one word. */
static void add_switch(struct protocol *protocol, struct exchange *out, const char *name,
                       const char *word)
{
    protocol_ask(protocol, out, name, NULL, word, word);
}

static const char *command_name(enum control control, enum route route, bool sets)
{
    if (control_is_freq(control) && route == ROUTE_SPLIT) {
        return sets ? "set_split_freq" : "get_split_freq";
    }
    if (control_is_freq(control)) {
        return sets ? "set_freq" : "get_freq";
    }
    if (route == ROUTE_SPLIT) {
        return sets ? "set_split_mode" : "get_split_mode";
    }
    return sets ? "set_mode" : "get_mode";
}

/* Whatever the command needs changed is put back in the same write, so that neither an unkey nor
 * the end of rigcon can leave the wrong VFO selected, or a shared rigctld altered. */
enum progress route_send(struct radio *radio, struct radio_op *op, struct exchange *out,
                         const char *arguments)
{

    struct hamlib_link *link = radio->state;
    enum route route = route_of(radio, op);
    if (may_swap_vfos(link, op, route) && is_on_air(radio)) {
        return OP_FAIL(op, FAIL_REFUSED,
                       "The other VFO cannot be reached while transmitting. Type 'stop' first.");
    }
    struct protocol *protocol = hamlib_link_begin(radio);
    const char *vfo = names_vfo_name(route_vfo(link, op));
    const char *name = command_name(op->control, route, arguments != NULL);
    bool borrows_vfo_mode = route == ROUTE_NAME && !link->vfo_mode;
    bool skips_cache = !arguments && !control_is_freq(op->control) && link->cache_ms > 0 &&
                       link->mode_is_cached[route_vfo(link, op)];
    if (skips_cache) {
        add_switch(protocol, out, "set_cache", "0");
    }
    if (route == ROUTE_SELECT) {
        add_switch(protocol, out, "set_vfo", vfo);
    } else if (borrows_vfo_mode) {
        add_switch(protocol, out, "set_vfo_opt", "1");
    }
    link->routed = protocol->count;
    protocol_ask(protocol, out, name, route == ROUTE_NAME ? vfo : hamlib_link_any_vfo(radio),
                 arguments, route == ROUTE_NAME && !arguments ? vfo : NULL);
    if (route == ROUTE_SELECT) {
        add_switch(protocol, out, "set_vfo", names_vfo_name(link->vfo));
    } else if (borrows_vfo_mode) {
        add_switch(protocol, out, "set_vfo_opt", "0");
    }
    if (skips_cache) {
        add_switch(protocol, out, "set_cache", number_text(link->cache_ms, 0).text);
    }
    return hamlib_link_await(out, name);
}

const struct protocol_reply *route_reply(const struct hamlib_link *link)
{
    return &link->protocol.replies[link->routed];
}

/* The code of set_vfo_opt is passed over: Hamlib 4.5 obeys it, and says that it cannot. */
enum progress route_judge(struct radio *radio, struct radio_op *op, size_t values)
{
    const struct protocol_reply *reply = route_reply(radio->state);
    if (route_of(radio, op) != ROUTE_SELECT) {
        return hamlib_link_judge_query(radio, op, reply, values);
    }
    const struct protocol_reply *selecting = reply - 1;
    const struct protocol_reply *returning = reply + 1;
    enum progress progress = hamlib_link_judge_query(radio, op, selecting, 0);
    if (progress == OP_DONE) {
        progress = hamlib_link_judge(op, returning, 0);
    }
    return progress == OP_DONE ? hamlib_link_judge_query(radio, op, reply, values) : progress;
}

/* ROUTE_SELECT selects a VFO twice. If the radio ignored that, the two stalls would pass for a dead
 * link; so it is first tried once, on the VFO in use. */
enum progress route_try_set_vfo(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    const struct hamlib_link *link = radio->state;
    if (!link->is_hamlib || link->takes_set_vfo || route_of(radio, op) != ROUTE_SELECT ||
        is_on_air(radio)) {
        return OP_DONE;
    }
    op->tries++;
    add_switch(hamlib_link_begin(radio), out, "set_vfo", names_vfo_name(link->vfo));
    return exchange_about(out, op->control, hamlib_link_await(out, "set_vfo"));
}

enum progress route_note_set_vfo(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    struct hamlib_link *link = radio->state;
    if (op->tries == 0) {
        return OP_DONE;
    }
    link->takes_set_vfo = link->protocol.replies[0].code == RPRT_OK;
    return hamlib_link_judge_query(radio, op, &link->protocol.replies[0], 0);
}
