/* Reading an Argonaut V: its queries, their replies, and the meters derived from them. */
#include <string.h>

#include "radio/tentec/argonaut.h"

enum { POOR_SWR = 250 };

const char argonaut_letters[CTL_COUNT] = {
    [CTL_FREQ_A] = 'A',  [CTL_FREQ_B] = 'B',      [CTL_MODE_A] = 'M',    [CTL_MODE_B] = 'M',
    [CTL_VFO] = 'E',     [CTL_MEMORY_MODE] = 'E', [CTL_SPLIT] = 'O',     [CTL_FILTER] = 'W',
    [CTL_PBT] = 'P',     [CTL_ATT] = 'J',         [CTL_SQUELCH] = 'H',   [CTL_NB] = 'K',
    [CTL_PTT] = 'C',     [CTL_SMETER] = 'S',      [CTL_DSP_LEVEL] = 'X', [CTL_AGC_LEVEL] = 'Y',
    [CTL_FORWARD] = 'F', [CTL_REFLECTED] = 'R',   [CTL_SWR] = 'F',
};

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
    return divide_rounded(ARGONAUT_FULL_SCALE_TENTHS_W * voltage * voltage, 65536);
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

const struct tentec_query argonaut_queries[] = {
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

enum progress argonaut_ask(struct radio *radio, struct exchange *out, char letter)
{
    return argonaut_link_ask(radio, out, tentec_find(argonaut_queries, letter));
}

static enum progress ask_control(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    return argonaut_ask(radio, out, argonaut_letters[op->control]);
}

static enum progress ask_forward(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    return argonaut_ask(radio, out, 'F');
}

static enum progress ask_reflected(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    return argonaut_ask(radio, out, 'R');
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
        if (!argonaut_link_was_refused(progress, op)) {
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
    return argonaut_ask(radio, out, 'X');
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
    return argonaut_link_was_refused(progress, op) ? exchange_withdraw(radio, op) : progress;
}

enum progress argonaut_get(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    static exchange_stage *const plain[] = {ask_control, NULL};
    static exchange_stage *const swr[] = {ask_forward, ask_reflected, check_forward, derive_swr,
                                          NULL};
    switch (argonaut_letters[op->control]) {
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
