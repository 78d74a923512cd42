/* The Ten-Tec Pegasus, and a Jupiter that stands in for one. */
#include <string.h>

#include "base/text.h"
#include "radio/registry.h"
#include "radio/tentec/pegasus_frames.h"
#include "radio/tentec/pegasus_link.h"

enum {
    LOWEST_HZ = 100000,
    HIGHEST_HZ = 30000000,
    START_HZ = 14025000,
    NARROWEST_TX_FILTER = 8, /* its place in pegasus_filters_hz */
    TX_FILTER_COUNT = 18,
    MOST_PROBES = 8,
    MOST_TRIALS = 3,
    PATIENT_TRIAL_MS = 3000,
    /* Together the two waits for a banner after "XX" stay within the 7 s that silence may take. */
    FIRST_RESTART_MS = 4500,
    SECOND_RESTART_MS = 2000,
};

/* What OP_CONNECT sent last. */
enum connect_step {
    SENT_NOTHING,
    SENT_RESTART,
    SENT_PROGRAM,
    SENT_VERSION,
    SENT_TRIAL,
    SENT_SETTINGS
};

struct pegasus {
    struct pegasus_link link;
    struct pegasus_frames frames;
    bool permitted; /* "#1" was sent last */
    bool permit_in_doubt;
    int probes;
};

#define SWITCH(on)                                                                                 \
    {                                                                                              \
        CAN_SET, .max = 1, .initial = (on)                                                         \
    }
#define PERCENT(start)                                                                             \
    {                                                                                              \
        CAN_SET, .max = 100, .initial = (start)                                                    \
    }
#define RANGE(low, high, start)                                                                    \
    {                                                                                              \
        CAN_SET, .min = (low), .max = (high), .initial = (start)                                   \
    }

static const struct control_caps controls[CTL_COUNT] = {
    [CTL_FREQ_A] = RANGE(LOWEST_HZ, HIGHEST_HZ, START_HZ),
    [CTL_FREQ_B] = RANGE(LOWEST_HZ, HIGHEST_HZ, START_HZ),
    [CTL_MODE_A] = {CAN_SET, .initial = MODE_CW},
    [CTL_MODE_B] = {CAN_SET, .initial = MODE_CW},
    [CTL_VFO] = SWITCH(VFO_A),
    [CTL_SPLIT] = SWITCH(0),
    [CTL_FILTER] = {CAN_SET, CAPS_LIST(pegasus_filters_hz, 300, 8000), .initial = 600},
    [CTL_RIT] = RANGE(-9999, 9999, 0),
    [CTL_XIT] = RANGE(-9999, 9999, 0),
    [CTL_PBT] = RANGE(-2000, 2000, 0),
    [CTL_VOLUME] = PERCENT(30),
    [CTL_LINE_LEVEL] = PERCENT(100),
    [CTL_RFGAIN] = PERCENT(100),
    [CTL_ATT] = SWITCH(0),
    [CTL_AGC] = RANGE(AGC_SLOW, AGC_FAST, AGC_MEDIUM),
    [CTL_SQUELCH] = PERCENT(0),
    [CTL_NB] = RANGE(0, 7, 0),
    [CTL_NR] = SWITCH(0),
    [CTL_NOTCH] = SWITCH(0),
    [CTL_POWER] = RANGE(5, 100, 50),
    [CTL_TX_FILTER] = {CAN_SET, .min = 900, .max = 3900, .initial = 2550,
                       .values = pegasus_filters_hz + NARROWEST_TX_FILTER,
                       .value_count = TX_FILTER_COUNT},
    [CTL_MIC] = PERCENT(40),
    [CTL_MIC_SOURCE] = SWITCH(0),
    [CTL_PROCESSOR] = PERCENT(0),
    [CTL_MONITOR] = PERCENT(0),
    [CTL_VOX] = SWITCH(0),
    [CTL_VOX_GAIN] = PERCENT(30),
    [CTL_ANTIVOX] = PERCENT(30),
    [CTL_VOX_HANG] = RANGE(0, 5450, 500),
    [CTL_AM_CARRIER] = PERCENT(28),
    [CTL_AMP_LOOP] = SWITCH(0),
    [CTL_AUX_HANG] = RANGE(0, 255, 0),
    [CTL_TX_PERMIT] = SWITCH(0),
    [CTL_KEYER] = SWITCH(0), /* on, it would take a straight key's plug for a held paddle */
    [CTL_KEYER_SWAP] = SWITCH(0),
    [CTL_WPM] = {CAN_SET, .min = 50, .max = 600, .step = 10, .initial = 200},
    [CTL_WEIGHT] = RANGE(25, 75, 50),
    [CTL_PITCH] = RANGE(300, 1200, 700),
    [CTL_SIDETONE] = PERCENT(30),
    [CTL_SPOT] = PERCENT(0),
    [CTL_QSK] = RANGE(0, 127, 0),
    [CTL_AUX_PORT] = {CAN_GET, .max = UINT8_MAX},
};

static void describe(struct radio_caps *caps)
{
    /* NULs fill out the longest frame, and mean "off" or "least" wherever they land. */
    static const char panic[] = "\0\0\0\0\0\0\0\rQ0\r";
    text_copy(caps->title, sizeof caps->title, "Pegasus");
    memcpy(caps->controls, controls, sizeof controls);
    pegasus_link_describe(caps);
    caps->tx_modes = TENTEC_MODES & ~BIT(MODE_AM);
    caps->witnesses[1] = CTL_FORWARD;
    caps->ops = BIT(OP_KEY) | BIT(OP_RESTART) | BIT(OP_TUNER);
    caps->overlap_ops = BIT(OP_SET) | BIT(OP_KEY) | BIT(OP_UNKEY);
    caps->stateless = true;
    caps->cw_method = CW_EDGES;
    caps->panic = panic;
    caps->panic_length = sizeof panic - 1;
}

/* The transmitter is inhibited before, and permitted after, everything else. */
static enum progress program(struct radio *radio, const int64_t *values, struct exchange *out,
                             const char *what)
{
    struct pegasus *pegasus = radio->state;
    bool permit = values[CTL_TX_PERMIT];
    if (!permit && (pegasus->permitted || pegasus->permit_in_doubt)) {
        exchange_add_text(out, "#0\r");
    }
    pegasus_frames_update(&pegasus->frames, values, out);
    if (permit && (!pegasus->permitted || pegasus->permit_in_doubt)) {
        exchange_add_text(out, "#1\r");
    }
    pegasus->permitted = permit;
    pegasus->permit_in_doubt = false;
    return pegasus_link_tell(radio, out, what);
}

static void sets_lost(struct radio *radio)
{
    struct pegasus *pegasus = radio->state;
    memset(pegasus->frames.sent, 0, sizeof pegasus->frames.sent);
    pegasus->permit_in_doubt = true;
}

/* Tries "R" to see whether it draws a "Z". Any query can follow it, so the second trial uses a
 * different one in case the first is what fails. */
static enum progress send_trial(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct pegasus *pegasus = radio->state;
    pegasus->link.refused = false;
    op->step = SENT_TRIAL;
    exchange_add_text(out, "#0\r#9\rR\x0F\r");
    pegasus_link_tell(radio, out, NULL);
    bool by_status = op->tries == 0 ? radio_can_read(radio, CTL_PTT) : op->tries == MOST_TRIALS - 1;
    pegasus_link_ask(radio, out, by_status ? 'S' : 'F',
                     "inhibit, keep-alive, and a trial of the later commands");
    out->timeout_ms = op->tries == 0 ? PATIENT_TRIAL_MS : out->timeout_ms;
    return OP_SEND;
}

static enum progress take_identity(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct pegasus *pegasus = radio->state;
    if (pegasus->link.identity.kind == IDENTITY_JUPITER) {
        text_copy(radio->caps.title, sizeof radio->caps.title, "Jupiter as Pegasus");
        radio_tell(radio, EVENT_NOTICE,
                   "This is a Jupiter. Driving it as a Pegasus disables its front panel; "
                   "-r jupiter leaves the panel working.");
    }
    tentec_take_version(radio, &pegasus->link.identity);
    op->tries = 0;
    return send_trial(radio, op, out);
}

/* Firmware that refuses "R" would misread the other commands that came after the guide: its
 * microphone would be dead, and a "UQ" could pass for "Q". */
static enum progress set_up(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct pegasus *pegasus = radio->state;
    if (exchange_failed(op)) {
        return ++op->tries < MOST_TRIALS ? send_trial(radio, op, out) : OP_RETRY;
    }
    pegasus->frames.early = pegasus->link.refused;
    for (enum control control = 0; pegasus->frames.early && control < CTL_COUNT; control++) {
        if (pegasus_frames_is_later(control)) {
            radio->caps.controls[control] = (struct control_caps){0};
        }
    }
    radio->caps.mic_modes = radio_has(radio, CTL_AM_CARRIER) ? BIT(MODE_AM) : 0;
    op->step = SENT_SETTINGS;
    return program(radio, radio->values, out, "all settings");
}

static enum progress send_probe(struct radio *radio, struct radio_op *op, struct exchange *out,
                                enum connect_step next)
{
    static const char *const frames[] = {
        [SENT_RESTART] = "XX\r", [SENT_PROGRAM] = "P1\r", [SENT_VERSION] = "?V\r"};
    struct pegasus *pegasus = radio->state;
    struct identity *identity = &pegasus->link.identity;
    if (pegasus->probes++ == MOST_PROBES) {
        identity->listening = false;
        return OP_FAIL(op, FAIL_UNREACHABLE,
                       "The Pegasus answers, but its radio program does not come up. Switch it off "
                       "and on again.");
    }
    op->step = (int)next;
    identity->refusal_ends_wait = true;
    int timeouts_ms[] = {[SENT_RESTART] = op->tries == 0 ? FIRST_RESTART_MS : SECOND_RESTART_MS,
                         [SENT_PROGRAM] = TENTEC_RESTART_MS,
                         [SENT_VERSION] = PEGASUS_LINK_REPLY_MS};
    return identify_ask(identity, out, frames[next], timeouts_ms[next]);
}

/* Until a banner shows the radio program running, it may be the monitor that listens, and that
 * can rewrite the flash: it gets nothing but "XX", and "P1" as the direct answer to its banner. */
static enum progress connect_radio(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct pegasus *pegasus = radio->state;
    struct identity *identity = &pegasus->link.identity;
    if (op->step == SENT_NOTHING) {
        return send_probe(radio, op, out, SENT_RESTART);
    }
    if (op->step == SENT_SETTINGS) {
        return OP_DONE;
    }
    if (op->step == SENT_TRIAL) {
        return set_up(radio, op, out);
    }
    switch (identity->kind) {
    case IDENTITY_MONITOR:
        return send_probe(radio, op, out, op->step == SENT_RESTART ? SENT_PROGRAM : SENT_RESTART);
    case IDENTITY_STARTED:
        return send_probe(radio, op, out, SENT_VERSION);
    case IDENTITY_PEGASUS:
    case IDENTITY_JUPITER:
        return take_identity(radio, op, out);
    default:
        break;
    }
    bool asking = op->step == SENT_VERSION;
    if (!identify_settled(identity) && ++op->tries < (asking ? 4 : 2)) {
        return send_probe(radio, op, out, asking ? SENT_VERSION : SENT_RESTART);
    }
    if (identity->kind == IDENTITY_REFUSAL && !asking) {
        return send_probe(radio, op, out, SENT_VERSION); /* no monitor refuses "XX" twice */
    }
    return identify_refuse(radio, identity, op);
}

static enum progress set(struct radio *radio, const struct radio_op *op, struct exchange *out)
{
    int64_t values[CTL_COUNT];
    memcpy(values, radio->values, sizeof values);
    values[op->control] = op->value;
    return program(radio, values, out, control_table[op->control].name);
}

/* The operations that are one write. */
static enum progress tell(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    static const char tuner_codes[] = {
        [TUNER_BYPASS] = '0', [TUNER_TUNE] = '1',   [TUNER_C_UP] = '3',   [TUNER_C_DOWN] = '4',
        [TUNER_L_UP] = '5',   [TUNER_L_DOWN] = '6', [TUNER_HIGH_Z] = '7', [TUNER_LOW_Z] = '8',
    };
    static const char mute[] = "V\0\rL\x3F\r";
    switch (op->kind) {
    case OP_SET:
        return set(radio, op, out);
    case OP_KEY:
        exchange_add_text(out, "Q1\r");
        return pegasus_link_tell(radio, out, "key down");
    case OP_UNKEY:
    case OP_CLOSE:
        exchange_add_text(out, "Q0\r");
        if (op->kind == OP_CLOSE && op->value) {
            exchange_add(out, mute, sizeof mute - 1);
        }
        return pegasus_link_tell(radio, out, "key up");
    case OP_TUNER:
        exchange_printf(out, "$%c\r", tuner_codes[op->value]);
        return pegasus_link_tell(radio, out, "tuner");
    case OP_RESTART:
        return OP_DONE; /* connecting begins with one */
    default:
        return exchange_unsupported(radio, op);
    }
}

static enum progress advance(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    if (op->kind == OP_CONNECT) {
        return connect_radio(radio, op, out);
    }
    if (op->kind == OP_GET && op->control == CTL_AUX_PORT) {
        return pegasus_link_probe(radio, op, out, '!', "auxiliary port query");
    }
    if (op->kind == OP_GET) {
        return pegasus_link_get_meter(radio, op, out);
    }
    return op->outcome == OUTCOME_FIRST ? tell(radio, op, out) : OP_DONE;
}

static size_t decode(struct radio *radio, const uint8_t *bytes, size_t length)
{
    static const struct tentec_query none[] = {{0}};
    return pegasus_link_decode(radio, none, bytes, length);
}

static void emission(const struct radio *radio, enum mode mode, struct freq_range *offsets)
{
    int64_t width_hz = radio->values[CTL_TX_FILTER];
    int64_t edge_hz = pegasus_frames_tone_hz(width_hz) + width_hz / 2;
    if (mode == MODE_USB) {
        offsets->high_hz = edge_hz;
    } else if (mode == MODE_LSB) {
        offsets->low_hz = -edge_hz;
    }
}

const struct radio_driver pegasus_driver = {
    .name = "pegasus",
    .summary = "Ten-Tec Pegasus (550), or a Jupiter standing in for one",
    .silence_remedy = PEGASUS_LINK_REMEDY,
    .state_size = sizeof(struct pegasus),
    .describe = describe,
    .advance = advance,
    .decode = decode,
    .sets_lost = sets_lost,
    .emission = emission,
};
