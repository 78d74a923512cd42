/* The Ten-Tec Jupiter in its own command set, which leaves the front panel working. Any Pegasus
 * set but "Q" may disable the panel, so every other set here begins with '*'. */
#include <string.h>

#include "base/text.h"
#include "radio/registry.h"
#include "radio/tentec/pegasus_link.h"

enum {
    LEVEL_TOP = 127,
    FIRST_FIRMWARE = 1180,
    LATER_FILTERS = 5, /* the narrowest, which the first firmware lacks */
    RECALL_MS = 300,
    BUSY_MS = 3000, /* the last wait for its version */
};

/* The places in the data of "*K" and "?K". */
enum { NOISE_BLANKER = 0, NOISE_REDUCTION = 1, NOISE_NOTCH = 2 };

struct jupiter {
    struct pegasus_link link;
    uint8_t modes[2]; /* these four as last read */
    uint8_t noise[3];
    uint8_t filter;
    int64_t pbt_hz;
    bool keeping_pbt; /* `kept_pbt_hz` outlives a retry, which would read the moved one */
    int64_t kept_pbt_hz;
    uint8_t kept_filter;
    uint8_t wanted_noise[3];
    bool plain_blanker; /* as the guide has it */
};

/* The radio numbers them from the widest down. */
static const int32_t filters_hz[] = {
    150,  165,  180,  225,  260,  300,  330,  375,  450,  525,  600,  675,  750,
    900,  1050, 1200, 1350, 1500, 1650, 1800, 1950, 2100, 2250, 2400, 2550, 2700,
    2850, 3000, 3300, 3600, 3900, 4200, 4500, 4800, 5100, 5400, 5700, 6000, 8000,
};

#define LAST_FILTER (COUNT_OF(filters_hz) - 1)
#define DIAL CAN_BOTH, .min = 100000, .max = 30000000, .tolerance = 9

static const struct control_caps controls[CTL_COUNT] = {
    [CTL_FREQ_A] = {DIAL, .poll_ms = 200, .keyed_poll_ms = 500},
    [CTL_FREQ_B] = {DIAL, .poll_ms = 700, .keyed_poll_ms = 700},
    [CTL_MODE_A] = {CAN_BOTH, .poll_ms = 500, .keyed_poll_ms = 700},
    [CTL_MODE_B] = {CAN_BOTH},
    [CTL_SPLIT] = {CAN_BOTH, .max = 1, .poll_ms = 1000, .keyed_poll_ms = 1000},
    [CTL_FILTER] = {CAN_BOTH, CAPS_LIST(filters_hz, 150, 8000), .poll_ms = 700},
    [CTL_PBT] = {CAN_BOTH, .min = -8192, .max = 8192, .poll_ms = 1000},
    [CTL_VOLUME] = {CAN_BOTH, .max = 100, .poll_ms = 1500},
    [CTL_RFGAIN] = {CAN_SET, .max = 100, .initial = 100}, /* "?I" does not give what was set */
    [CTL_ATT] = {CAN_BOTH, .max = 1, .poll_ms = 1500},
    [CTL_AGC] = {CAN_BOTH, .max = AGC_FAST, .poll_ms = 1500},
    [CTL_SQUELCH] = {CAN_BOTH, .max = 100, .poll_ms = 1500},
    [CTL_NB] = {CAN_BOTH, .max = 7, .poll_ms = 1500},
    [CTL_NR] = {CAN_BOTH, .max = 1},
    [CTL_NOTCH] = {CAN_BOTH, .max = 1},
};

static const char letters[CTL_COUNT] = {
    [CTL_FREQ_A] = 'A', [CTL_FREQ_B] = 'B', [CTL_MODE_A] = 'M', [CTL_MODE_B] = 'M',
    [CTL_SPLIT] = 'O',  [CTL_FILTER] = 'W', [CTL_PBT] = 'P',    [CTL_VOLUME] = 'U',
    [CTL_RFGAIN] = 'I', [CTL_ATT] = 'J',    [CTL_AGC] = 'G',    [CTL_SQUELCH] = 'H',
    [CTL_NB] = 'K',     [CTL_NR] = 'K',     [CTL_NOTCH] = 'K',
};

static void describe(struct radio_caps *caps)
{
    /* The filler byte is not a valid memory number, and its lowest bit, which would key, is 0. */
    static const char panic[] = "\x80\x80\x80\x80\x80\rQ0\r";
    text_copy(caps->title, sizeof caps->title, "Jupiter");
    memcpy(caps->controls, controls, sizeof controls);
    pegasus_link_describe(caps);
    caps->tx_modes = TENTEC_MODES;
    caps->ops = BIT(OP_KEY) | BIT(OP_RESTART) | BIT(OP_STORE_CHANNEL) | BIT(OP_RECALL_CHANNEL);
    caps->overlap_ops = BIT(OP_UNKEY);
    caps->split_vfo_unknown = true;
    caps->channel_count = 128;
    caps->panic = panic;
    caps->panic_length = sizeof panic - 1;
}

static bool report_modes(struct radio *radio, const uint8_t *data)
{
    struct jupiter *jupiter = radio->state;
    memcpy(jupiter->modes, data, sizeof jupiter->modes);
    return tentec_report_modes(radio, data);
}

static bool report_filter(struct radio *radio, const uint8_t *data)
{
    struct jupiter *jupiter = radio->state;
    if (data[0] > LAST_FILTER) {
        return false;
    }
    jupiter->filter = data[0];
    radio_report(radio, CTL_FILTER, filters_hz[LAST_FILTER - data[0]]);
    return true;
}

static bool report_pbt(struct radio *radio, const uint8_t *data)
{
    struct jupiter *jupiter = radio->state;
    jupiter->pbt_hz = tentec_signed(data);
    return tentec_report_pbt(radio, data);
}

static bool report_agc(struct radio *radio, const uint8_t *data)
{
    static const enum agc speeds[] = {[1] = AGC_SLOW, [2] = AGC_MEDIUM, [3] = AGC_FAST};
    int code = data[0] & 0x0F;
    if (code < 1 || code > 3) {
        return false;
    }
    radio_report(radio, CTL_AGC, speeds[code]);
    return true;
}

/* Two percentages can share a byte; the one that was set is the one to show. */
static bool report_level(struct radio *radio, enum control control, uint8_t byte)
{
    int64_t shown = radio->values[control];
    byte &= LEVEL_TOP;
    bool same = shown >= 0 && shown <= 100 && tentec_percent_byte(shown, LEVEL_TOP) == byte;
    radio_report(radio, control, same ? shown : divide_rounded(byte * 100, LEVEL_TOP));
    return true;
}

static bool report_volume(struct radio *radio, const uint8_t *data)
{
    return report_level(radio, CTL_VOLUME, data[0]);
}

static bool report_squelch(struct radio *radio, const uint8_t *data)
{
    return report_level(radio, CTL_SQUELCH, data[0]);
}

static bool report_noise(struct radio *radio, const uint8_t *data)
{
    struct jupiter *jupiter = radio->state;
    if (data[NOISE_BLANKER] > 15 || data[NOISE_REDUCTION] > 1 || data[NOISE_NOTCH] > 1) {
        return false;
    }
    memcpy(jupiter->noise, data, sizeof jupiter->noise);
    radio_report(radio, CTL_NB, min_i64(data[NOISE_BLANKER], 7));
    radio_report(radio, CTL_NR, data[NOISE_REDUCTION]);
    radio_report(radio, CTL_NOTCH, data[NOISE_NOTCH]);
    return true;
}

static const struct tentec_query queries[] = {
    {'A', 4, "VFO A query", tentec_report_freq_a},
    {'B', 4, "VFO B query", tentec_report_freq_b},
    {'M', 2, "mode query", report_modes},
    {'O', 1, "split query", tentec_report_split},
    {'W', 1, "filter query", report_filter},
    {'P', 2, "PBT query", report_pbt},
    {'U', 1, "volume query", report_volume},
    {'J', 1, "attenuator query", tentec_report_att},
    {'G', 1, "AGC query", report_agc},
    {'H', 1, "squelch query", report_squelch},
    {'K', 3, "noise query", report_noise},
    {0},
};

static enum progress ask(struct radio *radio, struct exchange *out, char letter)
{
    return pegasus_link_ask(radio, out, letter, tentec_find(queries, letter)->what);
}

static enum progress ask_control(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    return exchange_about(out, op->control, ask(radio, out, letters[op->control]));
}

static enum progress get(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    static exchange_stage *const stages[] = {ask_control, NULL};
    if (op->control == CTL_SPLIT) {
        return pegasus_link_probe(radio, op, out, 'O', "split query");
    }
    if (!tentec_find(queries, letters[op->control])) {
        return pegasus_link_get_meter(radio, op, out);
    }
    return exchange_run(stages, radio, op, out);
}

static int64_t filter_code(int64_t hz)
{
    return (int64_t)(LAST_FILTER - caps_nearest(filters_hz, COUNT_OF(filters_hz), hz));
}

/* For the sets that have one byte of data. */
static int64_t data_byte(const struct radio_op *op)
{
    switch (op->control) {
    case CTL_FILTER:
        return filter_code(op->value);
    case CTL_AGC:
        return tentec_agc_code(op->value);
    case CTL_ATT:
    case CTL_SPLIT:
        return '0' + op->value;
    default:
        return tentec_percent_byte(op->value, LEVEL_TOP);
    }
}

static enum progress send_set(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct jupiter *jupiter = radio->state;
    exchange_printf(out, "*%c", letters[op->control]);
    if (!tentec_add_common_set(out, op, jupiter->modes)) {
        exchange_add_byte(out, data_byte(op));
    }
    exchange_add_byte(out, CR);
    return pegasus_link_tell(radio, out, control_table[op->control].name);
}

static enum progress ask_pbt(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    return radio_can_read(radio, CTL_PBT) ? exchange_about(out, CTL_PBT, ask(radio, out, 'P'))
                                          : OP_DONE;
}

static enum progress keep_pbt(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct jupiter *jupiter = radio->state;
    if (!jupiter->keeping_pbt) {
        jupiter->keeping_pbt = true;
        jupiter->kept_pbt_hz = jupiter->pbt_hz;
    }
    jupiter->kept_filter = jupiter->filter;
    return send_set(radio, op, out);
}

/* A new frequency or filter can move the PBT. */
static enum progress restore_pbt(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct jupiter *jupiter = radio->state;
    jupiter->keeping_pbt = false;
    if (jupiter->pbt_hz == jupiter->kept_pbt_hz || !radio_can_read(radio, CTL_PBT)) {
        return OP_DONE;
    }
    send_set(radio, &(struct radio_op){.control = CTL_PBT, .value = jupiter->kept_pbt_hz}, out);
    return ask_pbt(radio, op, out);
}

static bool filter_taken(const struct radio *radio, const struct radio_op *op)
{
    const struct jupiter *jupiter = radio->state;
    return jupiter->filter == filter_code(op->value);
}

static enum progress repeat_filter(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    if (filter_taken(radio, op)) {
        return OP_DONE;
    }
    send_set(radio, op, out);
    return ask_control(radio, op, out);
}

/* The radio may have fallen back on a filter of its own choice. */
static enum progress undo_filter(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    const struct jupiter *jupiter = radio->state;
    if (filter_taken(radio, op)) {
        return OP_DONE;
    }
    int64_t kept_hz = filters_hz[LAST_FILTER - jupiter->kept_filter];
    send_set(radio, &(struct radio_op){.control = CTL_FILTER, .value = kept_hz}, out);
    return ask_control(radio, op, out);
}

static enum progress judge_filter(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    struct control_caps *filter = &radio->caps.controls[CTL_FILTER];
    if (filter_taken(radio, op)) {
        return OP_DONE;
    }
    filter->values = filters_hz + LATER_FILTERS;
    filter->value_count = COUNT_OF(filters_hz) - LATER_FILTERS;
    filter->min = filter->values[0];
    return OP_FAIL(op, FAIL_UNSUPPORTED,
                   "Firmware %s of the Jupiter has no %d Hz filter; its narrowest is %d Hz.",
                   radio->firmware, (int)op->value, (int)filter->min);
}

/* The blanker is read as a plain level, but set with the level above an "on" bit. */
static enum progress send_noise(struct radio *radio, struct exchange *out)
{
    const struct jupiter *jupiter = radio->state;
    const uint8_t *wanted = jupiter->wanted_noise;
    int blanker = jupiter->plain_blanker ? wanted[NOISE_BLANKER] : 2 * wanted[NOISE_BLANKER] + 1;
    exchange_printf(out, "*K%c%c%c\r", blanker, wanted[NOISE_REDUCTION], wanted[NOISE_NOTCH]);
    pegasus_link_tell(radio, out, NULL);
    return pegasus_link_ask(radio, out, 'K', "blanker, noise reduction and notch");
}

static enum progress change_noise(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct jupiter *jupiter = radio->state;
    memcpy(jupiter->wanted_noise, jupiter->noise, sizeof jupiter->noise);
    jupiter->wanted_noise[NOISE_BLANKER] = (uint8_t)min_i64(jupiter->noise[NOISE_BLANKER], 7);
    if (op->control == CTL_NB) {
        jupiter->wanted_noise[NOISE_BLANKER] = (uint8_t)op->value;
    } else if (op->control == CTL_NOTCH) {
        jupiter->wanted_noise[NOISE_NOTCH] = (uint8_t)op->value;
    } else {
        jupiter->wanted_noise[NOISE_REDUCTION] = (uint8_t)op->value;
    }
    return send_noise(radio, out);
}

/* Only one firmware is known to use that bit. If the other form fails too, a second run of this
 * stage returns to the first. */
static enum progress try_other_blanker(struct radio *radio, struct radio_op *op,
                                       struct exchange *out)
{
    (void)op;
    struct jupiter *jupiter = radio->state;
    if (jupiter->noise[NOISE_BLANKER] == jupiter->wanted_noise[NOISE_BLANKER]) {
        return OP_DONE;
    }
    jupiter->plain_blanker = !jupiter->plain_blanker;
    return send_noise(radio, out);
}

static enum progress set(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    static exchange_stage *const plain[] = {send_set, NULL};
    static exchange_stage *const modes[] = {ask_control, send_set, NULL};
    static exchange_stage *const noise[] = {ask_control, change_noise, try_other_blanker,
                                            try_other_blanker, NULL};
    static exchange_stage *const tuning[] = {ask_pbt, keep_pbt, ask_pbt, restore_pbt, NULL};
    static exchange_stage *const later_filter[] = {
        ask_control, ask_pbt, keep_pbt,    ask_control,  repeat_filter,
        undo_filter, ask_pbt, restore_pbt, judge_filter, NULL};
    struct jupiter *jupiter = radio->state;
    bool may_lack_filter =
        op->value < filters_hz[LATER_FILTERS] && radio_can_read(radio, CTL_FILTER);
    switch (letters[op->control]) {
    case 0:
        return exchange_unsupported(radio, op);
    case 'M':
        return exchange_run(modes, radio, op, out);
    case 'K':
        return exchange_run(noise, radio, op, out);
    case 'W':
        return exchange_run(may_lack_filter ? later_filter : tuning, radio, op, out);
    case 'A':
    case 'B':
        return exchange_run(tuning, radio, op, out);
    case 'P':
        jupiter->keeping_pbt = false;
        return exchange_run(plain, radio, op, out);
    default:
        return exchange_run(plain, radio, op, out);
    }
}

/* A command without a read-back. Any "Z" for it arrives before the reply to the query after it. */
static enum progress send_command(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct jupiter *jupiter = radio->state;
    jupiter->link.refused = false;
    if (op->kind == OP_KEY) {
        jupiter->link.told_to_key = true;
        jupiter->link.receive_replies = 0;
        exchange_add_text(out, "Q1\r");
        return pegasus_link_tell(radio, out, "key down");
    }
    bool recall = op->kind == OP_RECALL_CHANNEL;
    exchange_printf(out, "*%c%c\r", recall ? 'R' : 'S', (int)op->value);
    out->pause_ms = recall ? RECALL_MS : 0;
    return pegasus_link_tell(radio, out, recall ? "memory recall" : "memory store");
}

static enum progress await_refusal(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    if (!radio_can_read(radio, CTL_PTT)) {
        return OP_DONE;
    }
    return exchange_about(out, CTL_PTT, pegasus_link_ask_status(radio, op, out));
}

static enum progress judge_command(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    struct jupiter *jupiter = radio->state;
    if (!jupiter->link.refused || (op->kind == OP_KEY && jupiter->link.transmitting)) {
        return OP_DONE;
    }
    if (op->kind != OP_KEY) {
        return OP_FAIL(op, FAIL_REFUSED,
                       "The Jupiter refused memory %d. Use another, or rigcon's own memories.",
                       (int)op->value);
    }
    jupiter->link.told_to_key = false;
    radio->caps.ops &= ~BIT(OP_KEY);
    radio->caps.carrier_mode = MODE_UNKNOWN;
    return OP_FAIL(op, FAIL_UNSUPPORTED,
                   "Firmware %s of the Jupiter has no PTT command. Use --ptt-port or -r pegasus.",
                   radio->firmware);
}

/* OP_KEY and the two memory operations. */
static enum progress command(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    static exchange_stage *const stages[] = {send_command, await_refusal, judge_command, NULL};
    if (op->kind != OP_KEY && !exchange_has_channel(radio, op)) {
        return OP_FAILED;
    }
    enum progress progress = exchange_run(stages, radio, op, out);
    return progress == OP_RETRY && op->kind == OP_KEY ? OP_DONE : progress; /* a poll will tell */
}

/* A Pegasus that has just been switched on is sure to answer only "XX". It goes unrecognised here,
 * because that would restart a Jupiter that is merely busy. */
static enum progress connect_radio(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct jupiter *jupiter = radio->state;
    struct identity *identity = &jupiter->link.identity;
    if (identity->kind == IDENTITY_JUPITER) {
        int64_t version = tentec_take_version(radio, identity);
        if (version > 0 && version < FIRST_FIRMWARE) {
            return OP_FAIL(op, FAIL_UNREACHABLE,
                           "This Jupiter has firmware %s, and its own commands came with 1.18. "
                           "Update it, or use -r pegasus.",
                           radio->firmware);
        }
        return OP_DONE;
    }
    /* A banner has used up one of the waits. */
    int tries = TENTEC_VERSION_TRIES + (identity->kind == IDENTITY_STARTED ? 1 : 0);
    if (identify_settled(identity) || op->step++ >= tries) {
        return identify_refuse(radio, identity, op);
    }
    identity->refusal_ends_wait = true;
    int timeout_ms = op->step == TENTEC_VERSION_TRIES ? BUSY_MS : PEGASUS_LINK_REPLY_MS;
    return identify_ask(identity, out, "?V\r", timeout_ms);
}

static enum progress advance(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct jupiter *jupiter = radio->state;
    switch (op->kind) {
    case OP_CONNECT:
        return connect_radio(radio, op, out);
    case OP_CLOSE:
        return OP_DONE;
    case OP_GET:
        return get(radio, op, out);
    case OP_SET:
        return set(radio, op, out);
    case OP_KEY:
    case OP_STORE_CHANNEL:
    case OP_RECALL_CHANNEL:
        return command(radio, op, out);
    case OP_UNKEY:
        if (op->outcome != OUTCOME_FIRST) {
            return OP_DONE;
        }
        jupiter->link.told_to_key = false;
        exchange_add_text(out, "Q0\r");
        return pegasus_link_tell(radio, out, "key up");
    case OP_RESTART:
        return tentec_restart(&jupiter->link.identity, op, out, "XX\r");
    default:
        return exchange_unsupported(radio, op);
    }
}

static size_t decode(struct radio *radio, const uint8_t *bytes, size_t length)
{
    return pegasus_link_decode(radio, queries, bytes, length);
}

const struct radio_driver jupiter_driver = {
    .name = "jupiter",
    .summary = "Ten-Tec Jupiter (538), with its front panel working",
    .silence_remedy = PEGASUS_LINK_REMEDY,
    .state_size = sizeof(struct jupiter),
    .describe = describe,
    .advance = advance,
    .decode = decode,
};
