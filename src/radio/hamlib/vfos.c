#include "radio/hamlib/vfos.h"

#include <string.h>

#include "base/text.h"
#include "radio/hamlib/route.h"

enum { FREQ_POLL_MS = 300, MODE_POLL_MS = 800, OTHER_POLL_MS = 1500 };

/* After each failed attempt to reopen a radio that is off, Hamlib gives the last frequency as if it
 * were fresh. It caches no levels, so one of those is better. */
static enum control first_witness(const struct radio *radio)
{
    static const enum control levels[] = {CTL_POWER, CTL_VOLUME, CTL_SMETER};
    const struct hamlib_link *link = radio->state;
    for (size_t i = 0; link->is_hamlib && i < COUNT_OF(levels); i++) {
        if (radio_can_read(radio, levels[i])) {
            return levels[i];
        }
    }
    return control_freq_of(link->vfo);
}

/* The other VFO is polled only where that does not interrupt reception. */
static void arrange_polls(struct radio *radio)
{
    const struct hamlib_link *link = radio->state;
    int other_freq_ms = route_reads_other_directly(link, true) ? OTHER_POLL_MS : 0;
    int other_mode_ms = route_reads_other_directly(link, false) ? 2 * OTHER_POLL_MS : 0;
    static const enum vfo vfos[] = {VFO_A, VFO_B};
    for (size_t i = 0; i < COUNT_OF(vfos); i++) {
        enum vfo vfo = vfos[i];
        struct control_caps *freq = &radio->caps.controls[control_freq_of(vfo)];
        struct control_caps *mode = &radio->caps.controls[control_mode_of(vfo)];
        freq->poll_ms = vfo == link->vfo ? FREQ_POLL_MS : other_freq_ms;
        mode->poll_ms = vfo == link->vfo ? MODE_POLL_MS : other_mode_ms;
        freq->keyed_poll_ms = freq->poll_ms ? OTHER_POLL_MS : 0;
    }
    radio->caps.witnesses[0] = first_witness(radio);
    radio->caps.witnesses[1] = control_mode_of(link->vfo);
}

static void note_vfo(struct radio *radio, const struct protocol_reply *reply)
{
    struct hamlib_link *link = radio->state;
    if (radio_has(radio, CTL_VFO) && reply->code == RPRT_OK) {
        names_vfo_by_name(reply->values[0], &link->vfo);
        radio_report(radio, CTL_VFO, link->vfo);
    }
    arrange_polls(radio);
}

static bool note_split(struct radio *radio, const struct protocol_reply *reply)
{
    struct hamlib_link *link = radio->state;
    int64_t split = 0;
    if (reply->code != RPRT_OK || !number_parse_int(reply->values[0], 0, 1, &split)) {
        return false;
    }
    link->split = split;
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
    struct protocol *protocol = hamlib_link_begin(radio);
    protocol_ask(protocol, out, "get_vfo", NULL, NULL, NULL);
    protocol_ask(protocol, out, "get_split_vfo", hamlib_link_any_vfo(radio), NULL, NULL);
    if (hamlib_link_of(radio)->profile.says_hamlib) {
        protocol_ask(protocol, out, "get_cache", NULL, NULL, NULL);
    }
    protocol_ask(protocol, out, "get_freq", hamlib_link_any_vfo(radio), NULL, NULL);
    return hamlib_link_await(out, "VFO, split and frequency query");
}

enum progress vfos_take_all(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct hamlib_link *link = radio->state;
    const struct protocol_reply *replies = link->protocol.replies;
    struct control_caps *controls = radio->caps.controls;
    enum progress progress = hamlib_link_judge(op, &replies[link->protocol.count - 1], 1);
    if (progress != OP_DONE) {
        return progress;
    }
    if (link->profile.fixed_vfo || protocol_is_lacking(replies[ALL_VFO].code)) {
        controls[CTL_VFO] = (struct control_caps){0};
    }
    if (protocol_is_lacking(replies[ALL_SPLIT].code)) {
        controls[CTL_SPLIT].can = radio_has(radio, CTL_FREQ_B) ? CAN_SET : 0;
    }
    link->is_hamlib = link->profile.says_hamlib &&
                      number_parse_int(replies[ALL_CACHE].values[0], 0, INT32_MAX, &link->cache_ms);
    note_vfo(radio, &replies[ALL_VFO]);
    note_split(radio, &replies[ALL_SPLIT]);
    if (!protocol_is_unanswered(replies[ALL_VFO].code) &&
        !protocol_is_unanswered(replies[ALL_SPLIT].code)) {
        return OP_DONE;
    }
    /* The radio may be off, and the frequency only from the rigctld's memory. */
    protocol_ask(hamlib_link_begin(radio), out, "get_mode", hamlib_link_any_vfo(radio), NULL, NULL);
    op->tries++;
    return hamlib_link_await(out, "mode query");
}

enum progress vfos_check_mode_reply(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    const struct protocol_reply *reply = &hamlib_link_of(radio)->protocol.replies[0];
    return op->tries > 0 && protocol_is_unanswered(reply->code) ? hamlib_link_judge(op, reply, 2)
                                                                : OP_DONE;
}

/* The panel may have changed the VFO, and a reply about the one in use does not name it. */
static bool checks_vfo_first(const struct radio *radio, const struct radio_op *op)
{
    const struct hamlib_link *link = radio->state;
    return !link->vfo_mode && !op->checks_link && route_vfo(link, op) == link->vfo &&
           radio_can_read(radio, CTL_VFO);
}

static enum progress ask_vfo_first(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    if (!checks_vfo_first(radio, op)) {
        return OP_DONE;
    }
    protocol_ask(hamlib_link_begin(radio), out, "get_vfo", NULL, NULL, NULL);
    return exchange_about(out, CTL_VFO, hamlib_link_await(out, "get_vfo"));
}

static enum progress take_vfo_first(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    const struct protocol_reply *reply = &hamlib_link_of(radio)->protocol.replies[0];
    if (op->outcome == OUTCOME_FIRST) {
        return OP_DONE; /* It was not asked. */
    }
    note_vfo(radio, reply);
    return protocol_is_unanswered(reply->code) ? hamlib_link_judge(op, reply, 1) : OP_DONE;
}

static enum progress ask(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    return route_send(radio, op, out, NULL);
}

static bool report(struct radio *radio, const struct radio_op *op,
                   const struct protocol_reply *reply)
{
    const struct hamlib_link *link = radio->state;
    enum vfo vfo = route_vfo(link, op);
    int64_t hz = 0;
    /* The reply is a frequency, or a mode and then a width. */
    const char *hz_text = reply->values[control_is_freq(op->control) ? 0 : 1];
    if (!names_number(hz_text, 0, &hz) || hz < 0) {
        return false;
    }
    if (control_is_freq(op->control)) {
        radio_report(radio, op->control, hz);
        return true;
    }
    radio_report(radio, control_mode_of(vfo), control_mode_by_name(reply->values[0]));
    if (vfo == link->vfo && radio_has(radio, CTL_FILTER)) {
        radio_report(radio, CTL_FILTER, hz);
    }
    return true;
}

static enum progress take(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    struct hamlib_link *link = radio->state;
    const struct protocol_reply *reply = route_reply(link);
    if (op->control == CTL_MODE_A && protocol_is_lacking(reply->code)) {
        return OP_RETRY; /* Once withdrawn it can still be set, and the band check allows for it. */
    }
    enum progress progress = route_judge(radio, op, control_is_freq(op->control) ? 1 : 2);
    if (progress != OP_DONE) {
        return progress;
    }
    /* From 4.6, that is the answer once the panel has ended the split. */
    if (route_of(radio, op) == ROUTE_SPLIT && strcmp(reply->values[0], "0") == 0) {
        return OP_FAIL(op, FAIL_UNSUPPORTED, "The radio is no longer in split.");
    }
    if (!control_is_freq(op->control)) {
        link->mode_is_cached[route_vfo(link, op)] = false;
    }
    return report(radio, op, reply) ? OP_DONE : OP_RETRY;
}

/* If the radio refused to select the other VFO, the set would land on the VFO in use; so a read
 * goes first. A width can only be set together with the mode, which must be read too. */
static bool reads_first(const struct radio *radio, const struct radio_op *op)
{
    return op->control == CTL_FILTER || route_of(radio, op) == ROUTE_SELECT;
}

static enum progress ask_first(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    const struct hamlib_link *link = radio->state;
    enum control query = op->control == CTL_FILTER ? control_mode_of(link->vfo) : op->control;
    return reads_first(radio, op) ? exchange_about(out, query, ask(radio, op, out)) : OP_DONE;
}

static enum progress set(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct hamlib_link *link = radio->state;
    enum progress progress = reads_first(radio, op) ? take(radio, op, out) : OP_DONE;
    char arguments[64];
    if (control_is_freq(op->control)) {
        text_format(arguments, sizeof arguments, "%lld", (long long)op->value);
    } else if (op->control != CTL_FILTER) {
        text_format(arguments, sizeof arguments, "%s -1", names_mode_name((enum mode)op->value));
    } else {
        enum mode mode = control_mode_by_name(route_reply(link)->values[0]);
        if (progress == OP_DONE && mode == MODE_UNKNOWN) {
            return OP_FAIL(op, FAIL_REFUSED,
                           "The filter cannot be set in this mode. Choose another first.");
        }
        text_format(arguments, sizeof arguments, "%s %lld", names_mode_name(mode),
                    (long long)op->value);
    }
    if (!control_is_freq(op->control)) {
        link->mode_is_cached[route_vfo(link, op)] = true;
    }
    return progress == OP_DONE ? route_send(radio, op, out, arguments) : progress;
}

static enum progress confirm(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    return route_judge(radio, op, 0);
}

static enum progress ask_vfo_or_split(struct radio *radio, struct radio_op *op,
                                      struct exchange *out)
{
    bool split = op->control == CTL_SPLIT;
    const char *name = split ? "get_split_vfo" : "get_vfo";
    protocol_ask(hamlib_link_begin(radio), out, name, split ? hamlib_link_any_vfo(radio) : NULL,
                 NULL, NULL);
    return hamlib_link_await(out, name);
}

static enum progress take_vfo_or_split(struct radio *radio, struct radio_op *op,
                                       struct exchange *out)
{
    (void)out;
    const struct protocol_reply *reply = &hamlib_link_of(radio)->protocol.replies[0];
    enum progress progress = hamlib_link_judge(op, reply, op->control == CTL_SPLIT ? 2 : 1);
    if (progress == OP_DONE && op->control == CTL_VFO) {
        note_vfo(radio, reply);
    } else if (progress == OP_DONE && !note_split(radio, reply)) {
        return OP_RETRY;
    }
    return progress;
}

static enum progress set_vfo_or_split(struct radio *radio, struct radio_op *op,
                                      struct exchange *out)
{
    const struct hamlib_link *link = radio->state;
    if (op->control == CTL_VFO) {
        protocol_ask(hamlib_link_begin(radio), out, "set_vfo", NULL,
                     names_vfo_name((enum vfo)op->value), NULL);
        return hamlib_link_await(out, "set_vfo");
    }
    char arguments[16];
    bool split = op->value != 0;
    bool sends_on_b = (link->vfo == VFO_B) != split;
    text_format(arguments, sizeof arguments, "%d %s", split,
                names_vfo_name(sends_on_b ? VFO_B : VFO_A));
    protocol_ask(hamlib_link_begin(radio), out, "set_split_vfo", hamlib_link_any_vfo(radio),
                 arguments, NULL);
    return hamlib_link_await(out, "set_split_vfo");
}

static enum progress note_vfo_or_split(struct radio *radio, struct radio_op *op,
                                       struct exchange *out)
{
    (void)out;
    struct hamlib_link *link = radio->state;
    if (op->control == CTL_VFO) {
        link->vfo = (enum vfo)op->value;
    } else {
        link->split = op->value;
    }
    arrange_polls(radio);
    return OP_DONE;
}

bool vfos_handles(enum control control)
{
    return control_is_freq(control) || control_is_mode(control) || control == CTL_FILTER ||
           control == CTL_VFO || control == CTL_SPLIT;
}

exchange_stage *const *vfos_stages(const struct radio_op *op)
{
    static exchange_stage *const get[] = {
        ask_vfo_first, take_vfo_first, route_try_set_vfo, route_note_set_vfo, ask, take, NULL};
    static exchange_stage *const put[] = {
        route_try_set_vfo, route_note_set_vfo, ask_first, set, confirm, NULL};
    static exchange_stage *const get_vfo_or_split[] = {ask_vfo_or_split, take_vfo_or_split, NULL};
    static exchange_stage *const put_vfo_or_split[] = {set_vfo_or_split, hamlib_link_confirm,
                                                       note_vfo_or_split, NULL};
    if (op->control == CTL_VFO || op->control == CTL_SPLIT) {
        return op->kind == OP_GET ? get_vfo_or_split : put_vfo_or_split;
    }
    return op->kind == OP_GET ? get : put;
}
