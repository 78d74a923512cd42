/* Any radio that Hamlib knows, through its rigctld; or another rigcon, through --listen. */
#include <string.h>

#include "base/text.h"
#include "radio/caps.h"
#include "radio/hamlib/keying.h"
#include "radio/hamlib/vfos.h"
#include "radio/registry.h"

enum { RIT_FUNCTION = 24, XIT_FUNCTION = 31 };

/* For both settings of VFO mode. Each gets one unkey that it takes, and no command is left open. */
static const char panic[] = "\nT currVFO 0\nT 0\n0\n\\stop_morse currVFO\n";

static void describe(struct radio_caps *caps)
{
    text_copy(caps->title, sizeof caps->title, "Hamlib radio");
    caps->controls[CTL_FREQ_A] =
        (struct control_caps){CAN_BOTH, .min = 10000, .max = INT64_C(10500000000)};
    caps->controls[CTL_MODE_A] = (struct control_caps){.can = CAN_BOTH};
    caps->controls[CTL_PTT] = (struct control_caps){CAN_GET, .poll_ms = 500, .keyed_poll_ms = 250};
    caps->modes = caps->tx_modes = BIT(MODE_UNKNOWN) - 1;
    caps->ops = BIT(OP_KEY) | BIT(OP_SEND_MORSE);
    caps->witnesses[0] = CTL_FREQ_A;
    caps->witnesses[1] = CTL_MODE_A;
    caps->acknowledges = caps->far_end_retries = true;
    caps->cw_method = CW_QUEUED;
    caps->panic = panic;
    caps->panic_length = sizeof panic - 1;
}

static enum progress ask_vfo_mode(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    protocol_ask(peer_begin(radio), out, "chk_vfo", NULL, NULL, NULL);
    return peer_await(out, "VFO mode query");
}

static enum progress ask_profile(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    struct peer *peer = radio->state;
    peer->vfo_mode = strcmp(peer->talk.replies[0].values[0], "1") == 0;
    protocol_ask(peer_begin(radio), out, "dump_state", NULL, NULL, NULL);
    peer->talk.profile = &peer->profile;
    return peer_await(out, "capability query");
}

static enum progress take_profile(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct peer *peer = radio->state;
    struct profile *profile = &peer->profile;
    enum progress progress = peer_judge(op, &peer->talk.replies[0], 0);
    if (progress != OP_DONE || !profile_is_whole(profile)) {
        return progress == OP_DONE ? OP_RETRY : progress;
    }
    profile_describe(profile, &radio->caps);
    text_format(radio->firmware, sizeof radio->firmware, "%s%s",
                profile->version[0] && !profile->is_rigcon ? "rigctld " : "", profile->version);
    if (!profile->is_rigcon) {
        return OP_DONE; /* Some versions of rigctld would report the change to other clients. */
    }
    peer->vfo_mode = profile->targets_freq = profile->targets_mode = true;
    protocol_ask(peer_begin(radio), out, "set_vfo_opt", NULL, "1", NULL);
    return peer_await(out, "VFO mode on");
}

/* Without it, another rigcon would cut short the end of a message. */
static enum progress say_goodbye(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    peer_begin(radio);
    exchange_add_text(out, "q\n");
    return exchange_tell(out, "goodbye");
}

static int64_t full_of(const struct radio *radio, const struct term *term)
{
    const struct peer *peer = radio->state;
    return term->scale == SCALE_PAD ? peer->profile.attenuators.values[1]
                                    : radio->caps.controls[term->control].max;
}

static const struct term *term_of(const struct radio *radio, const struct radio_op *op)
{
    return profile_term(&((const struct peer *)radio->state)->profile, op->control);
}

static enum progress ask_level(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    const struct term *term = term_of(radio, op);
    protocol_ask(peer_begin(radio), out, names_is_function(term) ? "get_func" : "get_level",
                 peer_any_vfo(radio), term->name, term->name);
    return peer_await(out, term->name);
}

static enum progress take_level(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    const struct term *term = term_of(radio, op);
    const struct protocol_reply *reply = &((const struct peer *)radio->state)->talk.replies[0];
    enum progress progress = peer_judge_query(radio, op, reply, 1);
    int64_t value = 0;
    if (progress != OP_DONE) {
        return progress;
    }
    if (op->control == CTL_SWR && text_equal(reply->values[0], "inf")) {
        value = SWR_LIMIT;
    } else if (!names_read(term, reply->values[0], full_of(radio, term), &value)) {
        /* Not worth a retry: radios do report AGC modes of their own, and "nan". */
        return OP_FAIL(op, FAIL_REFUSED, "The rigctld gives '%s' for %s, which is no reading.",
                       reply->values[0], term->name);
    }
    radio_report(radio, op->control, op->control == CTL_SWR ? min_i64(value, SWR_LIMIT) : value);
    return OP_DONE;
}

static enum progress set_level(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    const struct term *term = term_of(radio, op);
    char arguments[80];
    text_format(arguments, sizeof arguments, "%s %s", term->name,
                names_write(term, op->value, full_of(radio, term)).text);
    protocol_ask(peer_begin(radio), out, names_is_function(term) ? "set_func" : "set_level",
                 peer_any_vfo(radio), arguments, NULL);
    return peer_await(out, term->name);
}

/* In Hamlib an offset acts only while its switch is on; here 0 is off. NULL without a switch. */
static const char *switch_of(const struct radio *radio, const struct radio_op *op)
{
    const struct peer *peer = radio->state;
    bool rit = op->control == CTL_RIT;
    if (!profile_has_switch(&peer->profile, rit ? RIT_FUNCTION : XIT_FUNCTION)) {
        return NULL;
    }
    return rit ? "RIT" : "XIT";
}

static enum progress ask_offset(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct protocol *talk = peer_begin(radio);
    const char *name = op->control == CTL_RIT ? "get_rit" : "get_xit";
    const char *function = switch_of(radio, op);
    protocol_ask(talk, out, name, peer_any_vfo(radio), NULL, NULL);
    if (function) {
        protocol_ask(talk, out, "get_func", peer_any_vfo(radio), function, function);
    }
    return peer_await(out, name);
}

static enum progress take_offset(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    const struct protocol_reply *replies = ((const struct peer *)radio->state)->talk.replies;
    enum progress progress = peer_judge_query(radio, op, &replies[0], 1);
    int64_t hz = 0;
    if (progress != OP_DONE || !names_number(replies[0].values[0], 0, &hz)) {
        return progress == OP_DONE ? OP_RETRY : progress;
    }
    radio_report(radio, op->control, strcmp(replies[1].values[0], "0") == 0 ? 0 : hz);
    return OP_DONE;
}

static enum progress set_offset(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct protocol *talk = peer_begin(radio);
    const char *name = op->control == CTL_RIT ? "set_rit" : "set_xit";
    const char *function = switch_of(radio, op);
    protocol_ask(talk, out, name, peer_any_vfo(radio), number_text(op->value, 0).text, NULL);
    if (function) {
        char arguments[8];
        text_format(arguments, sizeof arguments, "%s %d", function, op->value != 0);
        protocol_ask(talk, out, "set_func", peer_any_vfo(radio), arguments, NULL);
    }
    return peer_await(out, name);
}

#define STAGES(name, ...) static exchange_stage *const name[] = {__VA_ARGS__, NULL}

static exchange_stage *const *control_stages(const struct radio *radio, const struct radio_op *op)
{
    STAGES(get_offset, ask_offset, take_offset);
    STAGES(put_offset, set_offset, peer_confirm);
    STAGES(get_level, ask_level, take_level);
    STAGES(put_level, set_level, peer_confirm);
    bool gets = op->kind == OP_GET;
    if (op->control <= CTL_FILTER) {
        return vfos_stages(op);
    }
    if (op->control == CTL_RIT || op->control == CTL_XIT) {
        return gets ? get_offset : put_offset;
    }
    return !term_of(radio, op) ? NULL : gets ? get_level : put_level;
}

/* NULL for what has to do with transmitting, and for what the driver cannot do. */
static exchange_stage *const *stages_of(const struct radio *radio, const struct radio_op *op)
{
    STAGES(connecting, ask_vfo_mode, ask_profile, take_profile, vfos_ask_all, vfos_take_all,
           vfos_take_proof);
    STAGES(closing, say_goodbye);
    switch (op->kind) {
    case OP_CONNECT:
        return connecting;
    case OP_CLOSE:
        return closing;
    case OP_GET:
    case OP_SET:
        return control_stages(radio, op);
    default:
        return NULL;
    }
}

static enum progress advance(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    exchange_stage *const *stages = stages_of(radio, op);
    return stages ? exchange_run(stages, radio, op, out) : keying_advance(radio, op, out);
}

static size_t decode(struct radio *radio, const uint8_t *bytes, size_t length)
{
    return protocol_decode(&((struct peer *)radio->state)->talk, radio, bytes, length);
}

const struct radio_driver hamlib_driver = {
    .name = "hamlib",
    .summary = "Any radio behind Hamlib's rigctld, or another rigcon",
    .silence_remedy = "Check that a rigctld, or a rigcon with --listen, serves that port, "
                      "and that its radio is on.",
    .state_size = sizeof(struct peer),
    .describe = describe,
    .advance = advance,
    .decode = decode,
    .knows_symbol = keying_knows_symbol,
};
