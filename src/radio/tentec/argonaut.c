/* The Ten-Tec Argonaut V. Here "#1" keys the transmitter, and "#4" and "#5" forbid and permit. */
#include <string.h>

#include "base/text.h"
#include "radio/registry.h"
#include "radio/tentec/argonaut_link.h"

enum { FULL_SCALE_TENTHS_W = 300, FLASH_MS = 10000, COMMIT = 0xFF, TOP_WPM = 40, POOR_SWR = 250 };

struct argonaut {
    struct argonaut_link link;
    uint8_t modes[2]; /* these four as last read */
    uint8_t selection[2];
    uint8_t forward;
    uint8_t reflected;
    uint8_t earlier_forward;
    bool keyed;                                  /* by "#1", with no "#0" since */
    bool was_keyed;                              /* at any time on this connection */
    uint8_t blanker[ARGONAUT_LINK_LONG_BLANKER]; /* as last read */
    size_t blanker_length;                       /* 0 until it has been read */
    bool blanker_forms_differ;                   /* "*K" takes the other form than "?K" gives */
    bool lacks_agc_query;
    bool lacks_status; /* "?C" came with firmware 1.07 */
};

/* The radio's own steps are not known, and may be coarser in AM and FM. */
#define DIAL                                                                                       \
    CAN_BOTH, .min = ARGONAUT_LOWEST_HZ, .max = ARGONAUT_HIGHEST_HZ, .step = 10, .tolerance = 99

/* The line carries some twelve exchanges a second. */
static const struct control_caps controls[CTL_COUNT] = {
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
    [CTL_WPM] = {CAN_SET, .min = 10, .max = 10 * TOP_WPM, .step = 10, .initial = 200},
    [CTL_PTT] = {CAN_GET, .poll_ms = 1000, .keyed_poll_ms = 500},
    [CTL_SMETER] = {CAN_GET, .max = TENTEC_SMETER_TOP, .poll_ms = 250},
    [CTL_DSP_LEVEL] = {CAN_GET | CAN_RELATIVE, .max = UINT16_MAX, .poll_ms = 4000},
    [CTL_AGC_LEVEL] = {CAN_GET | CAN_RELATIVE, .max = UINT8_MAX},
    [CTL_FORWARD] = {CAN_GET | CAN_ESTIMATE, .max = FULL_SCALE_TENTHS_W},
    [CTL_REFLECTED] = {CAN_GET | CAN_ESTIMATE, .max = FULL_SCALE_TENTHS_W},
    [CTL_SWR] = {CAN_GET | CAN_ESTIMATE, .max = SWR_LIMIT, .keyed_poll_ms = 300},
};

static const char letters[CTL_COUNT] = {
    [CTL_FREQ_A] = 'A',  [CTL_FREQ_B] = 'B',      [CTL_MODE_A] = 'M',    [CTL_MODE_B] = 'M',
    [CTL_VFO] = 'E',     [CTL_MEMORY_MODE] = 'E', [CTL_SPLIT] = 'O',     [CTL_FILTER] = 'W',
    [CTL_PBT] = 'P',     [CTL_ATT] = 'J',         [CTL_SQUELCH] = 'H',   [CTL_NB] = 'K',
    [CTL_PTT] = 'C',     [CTL_SMETER] = 'S',      [CTL_DSP_LEVEL] = 'X', [CTL_AGC_LEVEL] = 'Y',
    [CTL_FORWARD] = 'F', [CTL_REFLECTED] = 'R',   [CTL_SWR] = 'F',
};

static void describe(struct radio_caps *caps)
{
    /* NULs fill out a memory record, and are no channel number. The radio may be deaf while it
     * refuses them, so "#0" then comes at several distances. */
    static const char panic[] = "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"
                                "\r#0\r#0\r\r#0\r\r\r#0\r";
    text_copy(caps->title, sizeof caps->title, "Argonaut V");
    memcpy(caps->controls, controls, sizeof controls);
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

static bool report_modes(struct radio *radio, const uint8_t *data)
{
    struct argonaut *argonaut = radio->state;
    memcpy(argonaut->modes, data, sizeof argonaut->modes);
    return tentec_report_modes(radio, data);
}

static bool report_selection(struct radio *radio, const uint8_t *data)
{
    struct argonaut *argonaut = radio->state;
    if ((data[0] != 'V' && data[0] != 'M') || (data[1] != 'A' && data[1] != 'B')) {
        return false;
    }
    memcpy(argonaut->selection, data, sizeof argonaut->selection);
    radio_report(radio, CTL_MEMORY_MODE, data[0] == 'M');
    radio_report(radio, CTL_VFO, data[1] == 'A' ? VFO_A : VFO_B);
    return true;
}

static bool report_filter(struct radio *radio, const uint8_t *data)
{
    if (data[0] >= COUNT_OF(argonaut_filters_hz)) {
        return false;
    }
    radio_report(radio, CTL_FILTER, argonaut_filters_hz[data[0]]);
    return true;
}

static bool report_squelch(struct radio *radio, const uint8_t *data)
{
    radio_report(radio, CTL_SQUELCH, divide_rounded(data[0] * 100, UINT8_MAX));
    return true;
}

static bool report_blanker(struct radio *radio, const uint8_t *data)
{
    struct argonaut *argonaut = radio->state;
    if ((data[0] & 0x0F) > 9) {
        return false;
    }
    memcpy(argonaut->blanker, data, argonaut->link.data_length);
    argonaut->blanker_length = argonaut->link.data_length;
    radio_report(radio, CTL_NB, data[0] & 0x0F);
    return true;
}

static void report_ptt(struct radio *radio, bool transmitting)
{
    radio_report(radio, CTL_PTT, transmitting);
    if (!transmitting) {
        tentec_report_no_power(radio);
    }
}

static bool report_status(struct radio *radio, const uint8_t *data)
{
    report_ptt(radio, data[1] & 1);
    return true;
}

static bool report_smeter(struct radio *radio, const uint8_t *data)
{
    tentec_report_smeter(radio, tentec_number(data, 2));
    return true;
}

static bool report_agc_level(struct radio *radio, const uint8_t *data)
{
    radio_report(radio, CTL_AGC_LEVEL, data[0]);
    return true;
}

static bool report_levels(struct radio *radio, const uint8_t *data)
{
    radio_report(radio, CTL_DSP_LEVEL, tentec_number(data, 2));
    return report_agc_level(radio, data + 2);
}

static int64_t tenths_of_watt(int64_t voltage)
{
    return divide_rounded(FULL_SCALE_TENTHS_W * voltage * voltage, 65536);
}

static bool report_forward(struct radio *radio, const uint8_t *data)
{
    struct argonaut *argonaut = radio->state;
    argonaut->forward = data[0];
    radio_report(radio, CTL_FORWARD, tenths_of_watt(data[0]));
    return true;
}

static bool report_reflected(struct radio *radio, const uint8_t *data)
{
    struct argonaut *argonaut = radio->state;
    argonaut->reflected = data[0];
    radio_report(radio, CTL_REFLECTED, tenths_of_watt(data[0]));
    return true;
}

static const struct tentec_query queries[] = {
    {'A', 4, "VFO A query", tentec_report_freq_a},
    {'B', 4, "VFO B query", tentec_report_freq_b},
    {'M', 2, "mode query", report_modes},
    {'E', 2, "VFO query", report_selection},
    {'O', 1, "split query", tentec_report_split},
    {'W', 1, "filter query", report_filter},
    {'P', 2, "PBT query", tentec_report_pbt},
    {'J', 1, "attenuator query", tentec_report_att},
    {'H', 1, "squelch query", report_squelch},
    {'K', 1, "blanker query", report_blanker},
    {'C', 2, "status query", report_status},
    {'S', 2, "S-meter query", report_smeter},
    {'X', 3, "DSP level query", report_levels},
    {'Y', 1, "AGC level query", report_agc_level},
    {'F', 1, "forward power query", report_forward},
    {'R', 1, "reflected power query", report_reflected},
    {0},
};

static enum progress ask(struct radio *radio, struct exchange *out, char letter)
{
    return argonaut_link_ask(radio, out, tentec_find(queries, letter));
}

static enum progress ask_control(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    return ask(radio, out, letters[op->control]);
}

/* The other half of a setting that the radio takes only whole. */
static enum progress ask_before_set(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    return exchange_about(out, op->control, ask_control(radio, op, out));
}

static enum progress ask_forward(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    return ask(radio, out, 'F');
}

static enum progress ask_reflected(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    return ask(radio, out, 'R');
}

static enum progress ask_filter(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    if (!radio_can_read(radio, CTL_FILTER)) {
        return OP_DONE;
    }
    return exchange_about(out, CTL_FILTER, ask(radio, out, 'W'));
}

/* The two voltages are read 67 ms apart, and speech can rise in between. That would look like a
 * bad antenna, so a poor figure is taken against the forward voltage on both sides of it. */
static enum progress check_forward(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct argonaut *argonaut = radio->state;
    argonaut->earlier_forward = argonaut->forward;
    bool poor = tentec_swr(argonaut->forward, argonaut->reflected) > POOR_SWR;
    return poor ? ask_forward(radio, op, out) : OP_DONE;
}

static enum progress derive_swr(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    (void)out;
    const struct argonaut *argonaut = radio->state;
    int64_t forward = max_i64(argonaut->forward, argonaut->earlier_forward);
    radio_report(radio, CTL_SWR, tentec_swr(forward, argonaut->reflected));
    return OP_DONE;
}

static enum progress derive_ptt(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    (void)out;
    const struct argonaut *argonaut = radio->state;
    report_ptt(radio, argonaut->keyed || argonaut->forward >= TENTEC_LEAST_FORWARD);
    return OP_DONE;
}

static bool was_refused(enum progress progress, const struct radio_op *op)
{
    return progress == OP_FAILED && op->error.kind == FAIL_REFUSED;
}

/* Begins the operation again, with other stages. */
static void fall_back(struct radio_op *op)
{
    *op = (struct radio_op){.kind = op->kind, .control = op->control, .report = op->report};
}

static enum progress get_ptt(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    static exchange_stage *const by_status[] = {ask_control, NULL};
    static exchange_stage *const by_power[] = {ask_forward, derive_ptt, NULL};
    struct argonaut *argonaut = radio->state;
    if (!argonaut->lacks_status) {
        enum progress progress = argonaut_link_run(by_status, true, radio, op, out);
        if (!was_refused(progress, op)) {
            return progress;
        }
        argonaut->lacks_status = true;
        fall_back(op);
    }
    return argonaut_link_run(by_power, true, radio, op, out);
}

static enum progress ask_levels(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    return ask(radio, out, 'X');
}

/* The reply to "?Y" is a guess; "?X" holds the same level. */
static enum progress get_level(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    static exchange_stage *const own[] = {ask_control, NULL};
    static exchange_stage *const both[] = {ask_levels, NULL};
    struct argonaut *argonaut = radio->state;
    if (op->control == CTL_AGC_LEVEL && !argonaut->lacks_agc_query) {
        enum progress progress = argonaut_link_run(own, true, radio, op, out);
        out->may_be_silent = true;
        if (progress == OP_SEND || progress == OP_DONE) {
            return progress;
        }
        argonaut->lacks_agc_query = true;
        fall_back(op);
    }
    enum progress progress = argonaut_link_run(both, true, radio, op, out);
    return was_refused(progress, op) ? exchange_withdraw(radio, op) : progress;
}

static enum progress get(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    static exchange_stage *const plain[] = {ask_control, NULL};
    static exchange_stage *const swr[] = {ask_forward, ask_reflected, check_forward, derive_swr,
                                          NULL};
    switch (letters[op->control]) {
    case 0:
        return exchange_unsupported(radio, op);
    case 'C':
        return get_ptt(radio, op, out);
    case 'X':
    case 'Y':
        return get_level(radio, op, out);
    default:
        return argonaut_link_run(op->control == CTL_SWR ? swr : plain, true, radio, op, out);
    }
}

static enum progress send_set(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    const struct argonaut *argonaut = radio->state;
    char letter = letters[op->control];
    exchange_printf(out, "*%c", letter);
    switch (letter) {
    case 'A':
    case 'B':
    case 'P':
        exchange_add_number(out, op->value, letter == 'P' ? 2 : 4);
        break;
    case 'M':
        tentec_add_modes(out, op, argonaut->modes);
        break;
    case 'E':
        exchange_add_byte(out, op->control == CTL_VFO ? argonaut->selection[0] : "VM"[op->value]);
        exchange_add_byte(out, op->control == CTL_VFO ? 'A' + op->value : argonaut->selection[1]);
        break;
    case 'W':
        exchange_add_byte(out, argonaut_channel_filter_code(op->value));
        break;
    default:
        exchange_add_byte(out, letter == 'J' ? '0' + op->value : op->value);
    }
    return argonaut_link_command(radio, out, control_table[op->control].name);
}

static enum progress learn_blanker_form(struct radio *radio, struct radio_op *op,
                                        struct exchange *out)
{
    const struct argonaut *argonaut = radio->state;
    bool needed = argonaut->blanker_length != 1 && radio_can_read(radio, CTL_NB);
    return needed ? ask_before_set(radio, op, out) : OP_DONE;
}

/* The guide gives it no "G", unlike every other command. */
static enum progress send_blanker(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    const struct argonaut *argonaut = radio->state;
    exchange_printf(out, "*K%c", (int)op->value);
    if (argonaut->blanker_length > 1 && !argonaut->blanker_forms_differ) {
        exchange_add(out, argonaut->blanker + 1, ARGONAUT_LINK_LONG_BLANKER - 1);
    }
    return argonaut_link_quiet_command(radio, out, "nb");
}

/* The first try is in the form of the reply. The station repeats a set that did not take, and that
 * goes in the other form. */
static enum progress set_blanker(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    static exchange_stage *const stages[] = {learn_blanker_form, send_blanker, learn_blanker_form,
                                             NULL};
    struct argonaut *argonaut = radio->state;
    enum progress progress = argonaut_link_run(stages, true, radio, op, out);
    if (!was_refused(progress, op) && progress != OP_DONE) {
        return progress;
    }
    if (argonaut->blanker_length > 1 && (argonaut->blanker[0] & 0x0F) != op->value) {
        argonaut->blanker_forms_differ = !argonaut->blanker_forms_differ;
    }
    return argonaut->blanker_length > 1 ? OP_DONE : progress;
}

/* A speed switches the keyer on, so while it is off a new speed waits in the host. */
static enum progress send_keyer(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    bool speed = op->control == CTL_WPM;
    int64_t tenths = speed ? op->value : radio->values[CTL_WPM];
    if (speed ? radio->values[CTL_KEYER] : op->value) {
        exchange_printf(out, "#7%c", (int)clamp_i64(divide_rounded(tenths, 10), 1, TOP_WPM));
    } else if (speed) {
        return OP_DONE;
    } else {
        exchange_add_text(out, "#6");
    }
    return argonaut_link_command(radio, out, "keyer");
}

static enum progress send_permit(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    exchange_add_text(out, op->value ? "#5" : "#4");
    return argonaut_link_command(radio, out, op->value ? "permit transmit" : "inhibit transmit");
}

static enum progress set(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    static exchange_stage *const plain[] = {send_set, NULL};
    static exchange_stage *const shared[] = {ask_before_set, send_set, ask_filter, NULL};
    static exchange_stage *const keyer[] = {send_keyer, NULL};
    static exchange_stage *const permit[] = {send_permit, NULL};
    char letter = letters[op->control];
    if (op->control == CTL_TX_PERMIT) {
        enum progress progress = argonaut_link_run(permit, true, radio, op, out);
        return was_refused(progress, op) ? exchange_withdraw(radio, op) : progress;
    }
    if (op->control == CTL_KEYER || op->control == CTL_WPM) {
        return argonaut_link_run(keyer, true, radio, op, out);
    }
    if (op->control == CTL_NB) {
        return set_blanker(radio, op, out);
    }
    if (!(controls[op->control].can & CAN_SET)) {
        return exchange_unsupported(radio, op);
    }
    return argonaut_link_run(letter == 'M' || letter == 'E' ? shared : plain, true, radio, op, out);
}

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

static enum progress send_memory(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    bool recall = op->kind == OP_RECALL_CHANNEL;
    exchange_printf(out, "*%c%c", recall ? 'R' : 'S', (int)op->value);
    return argonaut_link_command(radio, out, recall ? "memory recall" : "memory store");
}

static enum progress send_record(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    exchange_printf(out, "*@%c", (int)op->value);
    argonaut_channel_encode(&op->channel, out);
    return argonaut_link_command(radio, out, "memory write");
}

static enum progress ask_record(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    return argonaut_link_ask_channel(radio, out, (int)op->value);
}

static enum progress take_record(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    const struct argonaut *argonaut = radio->state;
    op->channel = argonaut->link.channel;
    return OP_DONE;
}

static enum progress send_commit(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    const struct argonaut *argonaut = radio->state;
    if (argonaut->keyed || radio->values[CTL_PTT]) {
        return OP_FAIL(op, FAIL_REFUSED, "Flash is not written while transmitting. Unkey first.");
    }
    exchange_printf(out, "*S%c", COMMIT);
    argonaut_link_command(radio, out, "write memories to flash");
    out->timeout_ms = FLASH_MS;
    return OP_SEND;
}

/* The "G" may come before the flash is written, with the radio deaf until then. */
static enum progress await_commit(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    out->may_be_silent = true;
    return ask(radio, out, radio_can_read(radio, CTL_FILTER) ? 'W' : 'A');
}

static enum progress commit(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    static exchange_stage *const stages[] = {send_commit, await_commit, NULL};
    if (op->step == 2 && op->outcome == OUTCOME_SILENT &&
        ++op->tries < FLASH_MS / ARGONAUT_LINK_REPLY_MS) {
        return await_commit(radio, op, out);
    }
    return argonaut_link_run(stages, false, radio, op, out);
}

static enum progress use_channel(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    static exchange_stage *const whole[] = {send_memory, NULL};
    static exchange_stage *const reading[] = {ask_record, take_record, NULL};
    static exchange_stage *const writing[] = {send_record, NULL};
    if (!exchange_has_channel(radio, op)) {
        return OP_FAILED;
    }
    if (op->kind == OP_STORE_CHANNEL || op->kind == OP_RECALL_CHANNEL) {
        return argonaut_link_run(whole, true, radio, op, out);
    }
    enum progress progress =
        argonaut_link_run(op->kind == OP_READ_CHANNEL ? reading : writing, true, radio, op, out);
    if (was_refused(progress, op)) {
        return OP_FAIL(op, FAIL_UNSUPPORTED,
                       "This Argonaut V cannot copy its memories. That takes firmware 1.07.");
    }
    return progress;
}

/* A stray byte in the radio spoils the first "?V". */
static enum progress connect_radio(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct argonaut_link *link = &((struct argonaut *)radio->state)->link;
    struct adapter_id *identity = &link->identity;
    if (identity->kind == IDENTITY_ARGONAUT) {
        tentec_take_version(radio, identity);
        link->awaited = 0;
        link->mute = op->outcome == OUTCOME_SILENT;
        radio->caps.acknowledges = !link->mute;
        return OP_DONE;
    }
    if (identity_settled(identity) || op->step++ == TENTEC_VERSION_TRIES) {
        return identity_refuse(radio, identity, op);
    }
    identity->refusal_ends_wait = true;
    return identity_ask(identity, out, "?V\r", ARGONAUT_LINK_REPLY_MS);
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
        return get(radio, op, out);
    case OP_SET:
        return set(radio, op, out);
    case OP_KEY:
        return argonaut_link_run(key, false, radio, op, out);
    case OP_CLOSE:
        return op->value || argonaut->was_keyed ? argonaut_link_run(unkey, true, radio, op, out)
                                                : OP_DONE;
    case OP_UNKEY:
        /* It waits for no quiet line after a failure, but is tried again at once. */
        argonaut_link_excuse_silence(radio, op);
        return exchange_run(unkey, radio, op, out);
    case OP_RESTART:
        return tentec_restart(&argonaut->link.identity, op, out, "*X\r");
    case OP_STORE_CHANNEL:
    case OP_RECALL_CHANNEL:
    case OP_READ_CHANNEL:
    case OP_WRITE_CHANNEL:
        return use_channel(radio, op, out);
    case OP_COMMIT_CHANNELS:
        return commit(radio, op, out);
    default:
        return exchange_unsupported(radio, op);
    }
}

static size_t decode(struct radio *radio, const uint8_t *bytes, size_t length)
{
    return argonaut_link_decode(radio, queries, bytes, length);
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
