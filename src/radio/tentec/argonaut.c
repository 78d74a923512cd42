/* The driver of the Ten-Tec Argonaut V: its capabilities, connecting and keying. */
#include "radio/tentec/argonaut.h"

#include <string.h>

#include "base/text.h"
#include "radio/registry.h"

/* The radio's own steps are not known, and may be coarser in AM and FM. */
#define DIAL                                                                                       \
    CAN_BOTH, .min = ARGONAUT_LOWEST_HZ, .max = ARGONAUT_HIGHEST_HZ, .step = 10, .tolerance = 99

/* The line carries some twelve exchanges a second. */
const struct control_caps argonaut_controls[CTL_COUNT] = {
    [CTL_FREQ_A] = {DIAL, .poll_ms = 700, .keyed_poll_ms = 1500},
    [CTL_FREQ_B] = {DIAL, .poll_ms = 1500, .keyed_poll_ms = 1500},
    [CTL_MODE_A] = {CAN_BOTH, .poll_ms = 1500, .keyed_poll_ms = 3000},
    [CTL_MODE_B] = {CAN_BOTH},
    [CTL_VFO] = {CAN_BOTH, .max = 1, .poll_ms = 2000, .keyed_poll_ms = 3000},
    [CTL_SPLIT] = {CAN_BOTH, .max = 1, .poll_ms = 3000, .keyed_poll_ms = 3000},
    [CTL_FILTER] = {CAN_BOTH, CAPS_LIST(argonaut_filters_hz, 200, 3000), .poll_ms = 2000},
    [CTL_PBT] = {CAN_BOTH, .min = -2990, .max = 2990, .step = 10, .poll_ms = 4000},
    [CTL_MEMORY_MODE] = {CAN_BOTH, .max = 1},
    [CTL_ATT] = {CAN_BOTH, .max = 1, .poll_ms = 5000},
    [CTL_SQUELCH] = {CAN_GET, .max = 100, .poll_ms = 5000},
    [CTL_NB] = {CAN_BOTH, .max = 9, .poll_ms = 5000},
    [CTL_TX_PERMIT] = {CAN_SET, .max = 1, .initial = 1},
    [CTL_KEYER] = {CAN_SET, .max = 1, .initial = 1},
    [CTL_WPM] = {CAN_SET, .min = 10, .max = 10 * ARGONAUT_TOP_WPM, .step = 10, .initial = 200},
    [CTL_PTT] = {CAN_GET, .poll_ms = 1000, .keyed_poll_ms = 500},
    [CTL_SMETER] = {CAN_GET, .max = TENTEC_SMETER_TOP, .poll_ms = 250},
    [CTL_DSP_LEVEL] = {CAN_GET | CAN_RELATIVE, .max = UINT16_MAX, .poll_ms = 4000},
    [CTL_AGC_LEVEL] = {CAN_GET | CAN_RELATIVE, .max = UINT8_MAX},
    [CTL_FORWARD] = {CAN_GET | CAN_ESTIMATE, .max = ARGONAUT_FULL_SCALE_TENTHS_W},
    [CTL_REFLECTED] = {CAN_GET | CAN_ESTIMATE, .max = ARGONAUT_FULL_SCALE_TENTHS_W},
    [CTL_SWR] = {CAN_GET | CAN_ESTIMATE, .max = SWR_LIMIT, .keyed_poll_ms = 300},
};

static void describe(struct radio_caps *caps)
{
    /* NULs fill out a memory record, and are not a valid channel number. The radio may miss input
     * while it refuses them, so "#0" follows several times, at different intervals. */
    static const char panic[] = "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"
                                "\r#0\r#0\r\r#0\r\r\r#0\r";
    text_copy(caps->title, sizeof caps->title, "Argonaut V");
    memcpy(caps->controls, argonaut_controls, sizeof argonaut_controls);
    caps->baud = 1200;
    caps->baud_fixed = true;
    caps->modes = TENTEC_MODES;
    caps->tx_modes = TENTEC_MODES;
    caps->am_filter_factor = 2;
    caps->ops = BIT(OP_KEY) | BIT(OP_RESTART) | BIT(OP_STORE_CHANNEL) | BIT(OP_RECALL_CHANNEL) |
                BIT(OP_READ_CHANNEL) | BIT(OP_WRITE_CHANNEL) | BIT(OP_COMMIT_CHANNELS);
    caps->acknowledges = true;
    caps->carrier_mode = MODE_FM;
    caps->first_channel = 1;
    caps->channel_count = 100;
    caps->panic = panic;
    caps->panic_length = sizeof panic - 1;
}

/* On this radio "#1" keys the transmitter; on a Pegasus it only permits that. */
static enum progress send_ptt(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct argonaut *argonaut = radio->state;
    bool key = op->kind == OP_KEY;
    argonaut->keyed = argonaut->keyed || key;
    argonaut->was_keyed = argonaut->was_keyed || key;
    exchange_add_text(out, key ? "#1" : "#0");
    return argonaut_link_command(radio, out, key ? "key down" : "key up");
}

static enum progress note_unkeyed(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    (void)out;
    struct argonaut *argonaut = radio->state;
    argonaut->keyed = false;
    return OP_DONE;
}

/* A stray byte in the radio spoils the first "?V". */
static enum progress connect_radio(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct argonaut *argonaut = radio->state;
    struct argonaut_link *link = &argonaut->link;
    struct identity *identity = &link->identity;
    if (identity->kind == IDENTITY_ARGONAUT) {
        tentec_take_version(radio, identity);
        link->awaited = 0;
        link->lacks_ack = op->outcome == OUTCOME_SILENT;
        radio->caps.acknowledges = !link->lacks_ack;
        return OP_DONE;
    }
    if (identify_settled(identity) || op->step++ == TENTEC_VERSION_TRIES) {
        return identify_refuse(radio, identity, op);
    }
    identity->refusal_ends_wait = true;
    return identify_ask(identity, out, "?V\r", ARGONAUT_LINK_REPLY_MS);
}

static enum progress advance(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    static exchange_stage *const key[] = {send_ptt, NULL};
    static exchange_stage *const unkey[] = {send_ptt, note_unkeyed, NULL};
    struct argonaut *argonaut = radio->state;
    switch (op->kind) {
    case OP_CONNECT:
        return connect_radio(radio, op, out);
    case OP_GET:
        return argonaut_get(radio, op, out);
    case OP_SET:
        return argonaut_set(radio, op, out);
    case OP_KEY:
        return argonaut_link_run(key, false, radio, op, out);
    case OP_CLOSE:
        if (op->value || argonaut->was_keyed) {
            return argonaut_link_run(unkey, true, radio, op, out);
        }
        return OP_DONE;
    case OP_UNKEY:
        /* It waits for no quiet line after a failure, but is tried again at once. */
        argonaut_link_end_exchange(radio, op);
        return exchange_run(unkey, radio, op, out);
    case OP_RESTART:
        return tentec_restart(&argonaut->link.identity, op, out, "*X\r");
    case OP_STORE_CHANNEL:
    case OP_RECALL_CHANNEL:
    case OP_READ_CHANNEL:
    case OP_WRITE_CHANNEL:
        return argonaut_use_memory(radio, op, out);
    case OP_COMMIT_CHANNELS:
        return argonaut_commit_memories(radio, op, out);
    default:
        return exchange_unsupported(radio, op);
    }
}

static size_t decode(struct radio *radio, const uint8_t *bytes, size_t length)
{
    return argonaut_link_decode(radio, argonaut_queries, bytes, length);
}

const struct radio_driver argonaut_driver = {
    .name = "argonaut-v",
    .summary = "Ten-Tec Argonaut V (516)",
    .silence_remedy = "Check that it is on, that the cable is straight through, and that -r names "
                      "the radio on this port.",
    .state_size = sizeof(struct argonaut),
    .describe = describe,
    .advance = advance,
    .decode = decode,
    .inspect_channel = argonaut_channel_inspect,
};
