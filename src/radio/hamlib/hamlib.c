/* Any radio that Hamlib knows, through its rigctld; or another rigcon, through --listen. */
#include <string.h>

#include "base/text.h"
#include "radio/caps.h"
#include "radio/hamlib/keying.h"
#include "radio/hamlib/vfos.h"
#include "radio/registry.h"

/* Their bits in Hamlib's masks of functions. */
enum { RIT_FUNCTION = 24, XIT_FUNCTION = 31 };

/* Holds one valid unkey for VFO mode on and one for off, and leaves no command unfinished. */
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
    protocol_ask(hamlib_link_begin(radio), out, "chk_vfo", NULL, NULL, NULL);
    return hamlib_link_await(out, "VFO mode query");
}

static enum progress ask_profile(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    struct hamlib_link *link = radio->state;
    link->vfo_mode = strcmp(link->protocol.replies[0].values[0], "1") == 0;
    protocol_ask(hamlib_link_begin(radio), out, "dump_state", NULL, NULL, NULL);
    link->protocol.profile = &link->profile;
    return hamlib_link_await(out, "capability query");
}

static enum progress take_profile(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct hamlib_link *link = radio->state;
    struct profile *profile = &link->profile;
    enum progress progress = hamlib_link_judge(op, &link->protocol.replies[0], 0);
    if (progress != OP_DONE) {
        return progress;
    }
    if (!profile_is_whole(profile)) {
        return OP_RETRY;
    }
    profile_describe(profile, &radio->caps);
    text_format(radio->firmware, sizeof radio->firmware, "%s%s",
                profile->version[0] && !profile->is_rigcon ? "rigctld " : "", profile->version);
    if (!profile->is_rigcon) {
        return OP_DONE; /* Some versions of rigctld would report the change to other clients. */
    }
    link->vfo_mode = profile->targets_freq = profile->targets_mode = true;
    protocol_ask(hamlib_link_begin(radio), out, "set_vfo_opt", NULL, "1", NULL);
    return hamlib_link_await(out, "VFO mode on");
}

/* Without it, another rigcon would cut short the end of a message. */
static enum progress send_quit(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    hamlib_link_begin(radio);
    exchange_add_text(out, "q\n");
    return exchange_tell(out, "goodbye");
}

static int64_t full_scale_of(const struct radio *radio, const struct hamlib_level *level)
{
    const struct hamlib_link *link = radio->state;
    return level->scale == SCALE_PAD ? link->profile.attenuators.values[1]
                                     : radio->caps.controls[level->control].max;
}

static const struct hamlib_level *level_of(const struct radio *radio, const struct radio_op *op)
{
    return profile_level(&hamlib_link_of(radio)->profile, op->control);
}

static enum progress ask_level(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    const struct hamlib_level *level = level_of(radio, op);
    protocol_ask(hamlib_link_begin(radio), out, names_is_function(level) ? "get_func" : "get_level",
                 hamlib_link_any_vfo(radio), level->name, level->name);
    return hamlib_link_await(out, level->name);
}

static enum progress take_level(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    const struct hamlib_level *level = level_of(radio, op);
    const struct protocol_reply *reply = &hamlib_link_of(radio)->protocol.replies[0];
    enum progress progress = hamlib_link_judge_query(radio, op, reply, 1);
    int64_t value = 0;
    if (progress != OP_DONE) {
        return progress;
    }
    if (op->control == CTL_SWR && text_equal(reply->values[0], "inf")) {
        value = SWR_LIMIT;
    } else if (!names_read(level, reply->values[0], full_scale_of(radio, level), &value)) {
        /* Not worth a retry: radios do report AGC modes of their own, and "nan". */
        return OP_FAIL(op, FAIL_REFUSED, "The rigctld gives '%s' for %s, which is no reading.",
                       reply->values[0], level->name);
    }
    radio_report(radio, op->control, op->control == CTL_SWR ? min_i64(value, SWR_LIMIT) : value);
    return OP_DONE;
}

static enum progress set_level(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    const struct hamlib_level *level = level_of(radio, op);
    char arguments[80];
    text_format(arguments, sizeof arguments, "%s %s", level->name,
                names_write(level, op->value, full_scale_of(radio, level)).text);
    protocol_ask(hamlib_link_begin(radio), out, names_is_function(level) ? "set_func" : "set_level",
                 hamlib_link_any_vfo(radio), arguments, NULL);
    return hamlib_link_await(out, level->name);
}

/* In Hamlib an offset acts only while its switch is on; here 0 is off. NULL without a switch. */
static const char *switch_of(const struct radio *radio, const struct radio_op *op)
{
    const struct hamlib_link *link = radio->state;
    bool rit = op->control == CTL_RIT;
    if (!profile_has_switch(&link->profile, rit ? RIT_FUNCTION : XIT_FUNCTION)) {
        return NULL;
    }
    return rit ? "RIT" : "XIT";
}

static enum progress ask_offset(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct protocol *protocol = hamlib_link_begin(radio);
    const char *name = op->control == CTL_RIT ? "get_rit" : "get_xit";
    const char *function = switch_of(radio, op);
    protocol_ask(protocol, out, name, hamlib_link_any_vfo(radio), NULL, NULL);
    if (function) {
        protocol_ask(protocol, out, "get_func", hamlib_link_any_vfo(radio), function, function);
    }
    return hamlib_link_await(out, name);
}

static enum progress take_offset(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    const struct protocol_reply *replies = hamlib_link_of(radio)->protocol.replies;
    enum progress progress = hamlib_link_judge_query(radio, op, &replies[0], 1);
    int64_t hz = 0;
    if (progress != OP_DONE) {
        return progress;
    }
    if (!names_number(replies[0].values[0], 0, &hz)) {
        return OP_RETRY;
    }
    bool switched_off = strcmp(replies[1].values[0], "0") == 0;
    radio_report(radio, op->control, switched_off ? 0 : hz);
    return OP_DONE;
}

static enum progress set_offset(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct protocol *protocol = hamlib_link_begin(radio);
    const char *name = op->control == CTL_RIT ? "set_rit" : "set_xit";
    const char *function = switch_of(radio, op);
    protocol_ask(protocol, out, name, hamlib_link_any_vfo(radio), number_text(op->value, 0).text,
                 NULL);
    if (function) {
        char arguments[8];
        text_format(arguments, sizeof arguments, "%s %d", function, op->value != 0);
        protocol_ask(protocol, out, "set_func", hamlib_link_any_vfo(radio), arguments, NULL);
    }
    return hamlib_link_await(out, name);
}

#define STAGES(name, ...) static exchange_stage *const name[] = {__VA_ARGS__, NULL}

static exchange_stage *const *control_stages(const struct radio *radio, const struct radio_op *op)
{
    STAGES(get_offset, ask_offset, take_offset);
    STAGES(put_offset, set_offset, hamlib_link_confirm);
    STAGES(get_level, ask_level, take_level);
    STAGES(put_level, set_level, hamlib_link_confirm);
    bool gets = op->kind == OP_GET;
    if (vfos_handles(op->control)) {
        return vfos_stages(op);
    }
    if (op->control == CTL_RIT || op->control == CTL_XIT) {
        return gets ? get_offset : put_offset;
    }
    if (!level_of(radio, op)) {
        return NULL;
    }
    return gets ? get_level : put_level;
}

/* NULL for what has to do with transmitting, and for what the driver cannot do. */
static exchange_stage *const *stages_of(const struct radio *radio, const struct radio_op *op)
{
    STAGES(connecting, ask_vfo_mode, ask_profile, take_profile, vfos_ask_all, vfos_take_all,
           vfos_check_mode_reply);
    STAGES(closing, send_quit);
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
    return protocol_decode(&hamlib_link_of(radio)->protocol, radio, bytes, length);
}

const struct radio_driver hamlib_driver = {
    .name = "hamlib",
    .summary = "Any radio behind Hamlib's rigctld, or another rigcon",
    .silence_remedy = "Check that a rigctld, or a rigcon with --listen, serves that port, "
                      "and that its radio is on.",
    .state_size = sizeof(struct hamlib_link),
    .describe = describe,
    .advance = advance,
    .decode = decode,
    .knows_symbol = keying_knows_symbol,
};
