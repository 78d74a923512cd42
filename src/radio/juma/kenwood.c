/* The JUMA TRX-2 in Kenwood CAT mode. */
#include <string.h>

#include "base/number.h"
#include "radio/juma/trx2.h"
#include "radio/registry.h"

enum { REPLY_MS = 500, IDENTITY_TRIES = 2, LONGEST_REPLY = 39, SHORTEST_STATUS = 34 };

/* The flags of "IF", counted back from its end, because the manual disagrees with itself about
 * the length of what comes before them. */
enum { BACK_RIT = 14, BACK_TX = 9, BACK_MODE = 8, BACK_VFO = 7, BACK_SPLIT = 5 };

struct query {
    const char *text; /* without the ';' */
    size_t digits;    /* in the reply, after `text` */
    enum control control;
};

struct kenwood {
    struct trx2 trx2;
    const struct query *awaited;
    int64_t number; /* of the last reply */
    bool split;
    bool keyed; /* as last told or reported */
};

/* The factory widths of the three filters, and the "SH" code that picks each. */
static const int32_t filters_hz[] = {1000, 2205, 2500};
static const int filter_codes[] = {0, 4, 6};
static const int32_t off_or_on[] = {0, 100};

static const struct query status = {"IF", LONGEST_REPLY - 3, CTL_PTT};
static const struct query tx_vfo = {"FT", 1, CTL_COUNT};
static const struct query queries[] = {
    {"FA", 11, CTL_FREQ_A}, {"FB", 11, CTL_FREQ_B},    {"FR", 1, CTL_VFO},  {"MD", 1, CTL_MODE_A},
    {"SH", 2, CTL_FILTER},  {"RT", 1, CTL_RIT_SWITCH}, {"FS", 1, CTL_FINE}, {"NB", 1, CTL_NB},
    {"SM0", 4, CTL_SMETER}, {"PR", 1, CTL_PROCESSOR},  {"RS", 1, CTL_BUSY},
};

static const struct control_caps controls[CTL_COUNT] = {
    [CTL_FREQ_A] = {TRX2_DIAL, .tolerance = 9, .poll_ms = 250, .keyed_poll_ms = 700},
    [CTL_FREQ_B] = {TRX2_DIAL, .tolerance = 9, .poll_ms = 400, .keyed_poll_ms = 700},
    [CTL_MODE_A] = {CAN_BOTH},
    [CTL_VFO] = {CAN_BOTH, .max = 1},
    [CTL_SPLIT] = {CAN_BOTH, .max = 1},
    [CTL_FILTER] = {CAN_BOTH, CAPS_LIST(filters_hz, 1000, 2500), .poll_ms = 1000},
    [CTL_RIT] = {CAN_GET, .min = -1000, .max = 1000},
    [CTL_RIT_SWITCH] = {CAN_BOTH, .max = 1},
    [CTL_FINE] = {CAN_BOTH, .max = 1, .poll_ms = 2000},
    [CTL_NB] = {CAN_BOTH, .max = 1, .poll_ms = 2000},
    [CTL_PROCESSOR] = {CAN_BOTH, CAPS_LIST(off_or_on, 0, 100), .poll_ms = 2000},
    [CTL_PTT] = {CAN_GET, .poll_ms = 300, .keyed_poll_ms = 200},
    [CTL_SMETER] = {CAN_GET | CAN_ESTIMATE, .max = TRX2_SMETER_TOP, .poll_ms = 100},
    [CTL_BUSY] = {CAN_GET, .max = 1, .poll_ms = 3000},
};

static void describe(struct radio_caps *caps)
{
    /* A bare ';' would complete a cut-off "TX". */
    static const char panic[] = "~;RX;";
    memcpy(caps->controls, controls, sizeof controls);
    trx2_describe(caps);
    caps->ops |= BIT(OP_INFO);
    caps->panic = panic;
    caps->panic_length = sizeof panic - 1;
}

static const struct query *query_for(enum control control)
{
    for (size_t i = 0; i < COUNT_OF(queries); i++) {
        if (queries[i].control == control) {
            return &queries[i];
        }
    }
    return &status;
}

static int mode_code(int64_t mode)
{
    return trx2_mode_code(mode) + 1;
}

static enum mode mode_of(int64_t code)
{
    return trx2_mode(code - 1);
}

/* The nearest of the three filters to an "SH" code. */
static int64_t filter_hz_of(int64_t code)
{
    if (code <= 1) {
        return filters_hz[0];
    }
    return code <= 4 ? filters_hz[1] : filters_hz[2];
}

/* Returns -1 unless all are digits. */
static int64_t read_digits(const uint8_t *digits, size_t count)
{
    int64_t value = 0;
    for (size_t i = 0; i < count; i++) {
        if (digits[i] < '0' || digits[i] > '9') {
            return -1;
        }
        value = value * 10 + digits[i] - '0';
    }
    return value;
}

static int64_t read_rit(const uint8_t *field, const uint8_t *end)
{
    while (field < end && *field == ' ') {
        field++;
    }
    int sign = *field == '-' ? -1 : 1;
    if (*field == '-' || *field == '+') {
        field++;
    }
    return end - field < 4 ? 0 : sign * clamp_i64(read_digits(field, 4), 0, 1000);
}

static bool is_flag(int64_t number)
{
    return number == 0 || number == 1;
}

/* `end` is at the ';'. The frequency is left to "FA" and "FB", since this one may include RIT. */
static bool report_status(struct radio *radio, const uint8_t *reply, const uint8_t *end)
{
    struct kenwood *kenwood = radio->state;
    int64_t rit = read_digits(end - BACK_RIT, 1);
    int64_t tx = read_digits(end - BACK_TX, 1);
    int64_t mode = read_digits(end - BACK_MODE, 1);
    int64_t vfo = read_digits(end - BACK_VFO, 1);
    int64_t split = read_digits(end - BACK_SPLIT, 1);
    bool flags_valid = is_flag(rit) && is_flag(tx) && is_flag(split);
    if (read_digits(reply + 2, 11) < 0 || !flags_valid || mode < 0 || vfo < 0) {
        return false;
    }
    kenwood->split = split;
    kenwood->keyed = tx;
    radio_report(radio, CTL_VFO, vfo == 1 && !split ? VFO_B : VFO_A);
    radio_report(radio, CTL_SPLIT, split);
    radio_report(radio, CTL_MODE_A, mode_of(mode));
    radio_report(radio, CTL_RIT_SWITCH, rit);
    radio_report(radio, CTL_RIT, rit ? read_rit(reply + 13, end - BACK_RIT) : 0);
    radio_report(radio, CTL_PTT, tx);
    return true;
}

static bool report_number(struct radio *radio, enum control control, int64_t number)
{
    struct kenwood *kenwood = radio->state;
    int64_t value = number;
    switch (control) {
    case CTL_FREQ_A:
    case CTL_FREQ_B:
        value = number <= controls[control].max ? number : -1;
        break;
    case CTL_MODE_A:
        value = mode_of(number);
        break;
    case CTL_FILTER:
        value = filter_hz_of(number);
        break;
    case CTL_SMETER:
        value = trx2_smeter(number, 15, 30);
        break;
    case CTL_VFO:
        value = number == 1 ? VFO_B : VFO_A;
        break;
    case CTL_PROCESSOR:
        value = is_flag(number) ? number * 100 : -1;
        break;
    default:
        value = is_flag(number) ? number : -1;
    }
    if (number < 0 || value < 0) {
        return false;
    }
    kenwood->number = number;
    if (control != CTL_COUNT) {
        radio_report(radio, control, value);
    }
    return true;
}

/* `reply` begins with the query's letters, and `length` takes in the ';'. */
static bool report(struct radio *radio, const struct query *query, const uint8_t *reply,
                   size_t length)
{
    size_t letters = strlen(query->text);
    if (query == &status) {
        return length >= SHORTEST_STATUS && length <= LONGEST_REPLY &&
               report_status(radio, reply, reply + length - 1);
    }
    return length == letters + query->digits + 1 &&
           report_number(radio, query->control, read_digits(reply + letters, query->digits));
}

/* All but the awaited reply is passed over: "?;", an echo of "TX" or "RX", a late reply, noise. */
static size_t decode(struct radio *radio, const uint8_t *bytes, size_t length)
{
    struct kenwood *kenwood = radio->state;
    const struct query *query = kenwood->awaited;
    if (kenwood->trx2.dumping) {
        return 0;
    }
    if (kenwood->trx2.identity.listening) {
        return identify_decode(radio, &kenwood->trx2.identity, bytes, length);
    }
    const uint8_t *end = memchr(bytes, ';', length);
    if (!end) {
        return length > LONGEST_REPLY ? length - LONGEST_REPLY : 0;
    }
    size_t used = (size_t)(end - bytes) + 1;
    const uint8_t *reply = NULL;
    for (const uint8_t *at = bytes; query && at + strlen(query->text) <= end; at++) {
        if (memcmp(at, query->text, strlen(query->text)) == 0) {
            reply = at;
        }
    }
    if (reply) {
        kenwood->awaited = NULL;
        bool good = report(radio, query, reply, (size_t)(end - reply) + 1);
        radio_answer(radio, good ? OUTCOME_DONE : OUTCOME_GARBLED);
    }
    return used;
}

static enum progress ask(struct radio *radio, struct exchange *out, const struct query *query)
{
    struct kenwood *kenwood = radio->state;
    kenwood->awaited = query;
    exchange_printf(out, "%s;", query->text);
    return exchange_await(out, strlen(query->text) + query->digits + 1, REPLY_MS, NULL);
}

static enum progress ask_control(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    return ask(radio, out, query_for(op->control));
}

static enum progress ask_status(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    if (!radio_can_read(radio, CTL_SPLIT)) {
        return OP_DONE;
    }
    return exchange_about(out, CTL_SPLIT, ask(radio, out, &status));
}

static enum progress ask_vfo_b(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    return exchange_about(out, CTL_FREQ_B, ask(radio, out, query_for(CTL_FREQ_B)));
}

static enum progress ask_tx_vfo(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    return ask(radio, out, &tx_vfo);
}

static enum progress send_set(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)radio;
    const struct query *query = query_for(op->control);
    int64_t number = op->value;
    if (op->control == CTL_MODE_A) {
        number = mode_code(op->value);
    } else if (op->control == CTL_FILTER) {
        number = filter_codes[caps_nearest(filters_hz, COUNT_OF(filters_hz), op->value)];
    } else if (op->control == CTL_PROCESSOR) {
        number = op->value != 0;
    }
    exchange_printf(out, "%s%0*lld;", query->text, (int)query->digits, (long long)number);
    return exchange_tell(out, control_table[op->control].name);
}

static enum progress send_split_on(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    struct kenwood *kenwood = radio->state;
    kenwood->split = true;
    exchange_printf(out, "FB%011lld;FR0;FT1;", (long long)kenwood->number);
    return exchange_tell(out, "split on");
}

/* This selects VFO A as well, so it is sent only when split may be on. */
static enum progress send_split_off(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    struct kenwood *kenwood = radio->state;
    if (!kenwood->split && radio_can_read(radio, CTL_SPLIT)) {
        return OP_DONE;
    }
    kenwood->split = false;
    exchange_add_text(out, "FR0;FT0;");
    return exchange_tell(out, "split off");
}

/* The panel may have ended it since the last poll. */
static enum progress check_split(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    const struct kenwood *kenwood = radio->state;
    return kenwood->split ? ask_status(radio, op, out) : OP_DONE;
}

/* Both VFOs are in use in split, and "MD" reaches only the selected one. So VFO B is selected for a
 * moment, all in one write, so that an operation which is abandoned does not leave it selected. */
static enum progress send_mode(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    const struct kenwood *kenwood = radio->state;
    if (!kenwood->split || kenwood->keyed) {
        return send_set(radio, op, out);
    }
    int code = mode_code(op->value);
    exchange_printf(out, "FR0;FT0;FR1;MD%d;FR0;MD%d;FT1;", code, code);
    return exchange_tell(out, "mode of both VFOs");
}

static enum progress send_ptt(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct kenwood *kenwood = radio->state;
    kenwood->keyed = op->kind == OP_KEY;
    exchange_add_text(out, op->kind == OP_KEY ? "TX;" : "RX;");
    return exchange_tell(out, op->kind == OP_KEY ? "key down" : "key up");
}

static enum progress write_info(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    const struct kenwood *kenwood = radio->state;
    buf_printf(&op->report, "Protocol: Kenwood CAT (ID020)\nTransmit VFO: %c\n",
               kenwood->number ? 'B' : 'A');
    return OP_DONE;
}

static enum progress set(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    static exchange_stage *const plain[] = {send_set, NULL};
    static exchange_stage *const vfo[] = {send_set, ask_status, NULL}; /* each has its own mode */
    static exchange_stage *const split_on[] = {ask_vfo_b, send_split_on, NULL};
    static exchange_stage *const split_off[] = {ask_status, send_split_off, NULL};
    static exchange_stage *const mode[] = {check_split, send_mode, NULL};
    if (!(controls[op->control].can & CAN_SET)) {
        return exchange_unsupported(radio, op);
    }
    if (op->control == CTL_SPLIT) {
        return exchange_run(op->value ? split_on : split_off, radio, op, out);
    }
    if (op->control == CTL_MODE_A) {
        return exchange_run(mode, radio, op, out);
    }
    return exchange_run(op->control == CTL_VFO ? vfo : plain, radio, op, out);
}

static enum progress connect_radio(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct trx2 *trx2 = radio->state;
    if (trx2->identity.kind == IDENTITY_KENWOOD) {
        trx2->identity.listening = false;
        trx2->in_cat_mode = true;
        return OP_DONE;
    }
    if (op->step == 0) {
        op->step++;
        return identify_clear_line(&trx2->identity, out, ";");
    }
    if (op->tries++ < IDENTITY_TRIES && !identify_settled(&trx2->identity)) {
        return identify_ask(&trx2->identity, out, "ID;", REPLY_MS);
    }
    return trx2_search(radio, op, out, IDENTITY_KENWOOD);
}

static enum progress advance(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    static exchange_stage *const get[] = {ask_control, NULL};
    static exchange_stage *const ptt[] = {send_ptt, NULL};
    static exchange_stage *const info[] = {ask_tx_vfo, write_info, NULL};
    switch (op->kind) {
    case OP_CONNECT:
        return connect_radio(radio, op, out);
    case OP_CLOSE:
        return OP_DONE;
    case OP_GET:
        return exchange_run(get, radio, op, out);
    case OP_SET:
        return set(radio, op, out);
    case OP_KEY:
    case OP_UNKEY:
        return exchange_run(ptt, radio, op, out);
    case OP_INFO:
        return exchange_run(info, radio, op, out);
    case OP_DUMP_SETTINGS:
    case OP_READ_CHANNEL:
        return trx2_service(radio, op, out);
    default:
        return exchange_unsupported(radio, op);
    }
}

const struct radio_driver trx2_kenwood_driver = {
    .name = "trx2-kenwood",
    .summary = "JUMA TRX-2 in Kenwood CAT mode (the better of its two)",
    .silence_remedy = TRX2_REMEDY("Kenwood CAT"),
    .state_size = sizeof(struct kenwood),
    .describe = describe,
    .advance = advance,
    .decode = decode,
    .emission = trx2_emission,
};
