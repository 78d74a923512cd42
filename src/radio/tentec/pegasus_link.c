#include "radio/tentec/pegasus_link.h"

#include <math.h>
#include <string.h>

enum {
    METER_MS = 50,
    DSP_METER_MS = 500,
    BYTE_QUIET_MS = 40,
    PROBE_TRIES = 3,
    RECEIVE_REPLY_LIMIT = 15, /* about half a second of them */
    LONGEST_REPLY = 6,
    KEY_RELEASED = 0x80,
    KEY_F1 = 0x11,
    KEY_F3 = 0x13,
};

static void offer_power_meters(struct control_caps *controls, bool offered)
{
    controls[CTL_FORWARD] =
        (struct control_caps){offered ? CAN_GET | CAN_RELATIVE : 0, .max = 1000};
    controls[CTL_REFLECTED] = controls[CTL_FORWARD];
    controls[CTL_SWR] =
        (struct control_caps){offered ? CAN_GET | CAN_ESTIMATE : 0, .max = SWR_LIMIT};
    controls[CTL_PTT].can = offered ? CAN_GET : CAN_GET | CAN_ESTIMATE;
}

void pegasus_link_describe(struct radio_caps *caps)
{
    struct control_caps *controls = caps->controls;
    caps->baud = 57600;
    caps->baud_fixed = true;
    caps->rts_cts = true;
    caps->dtr = true;
    caps->modes = TENTEC_MODES;
    caps->carrier_mode = MODE_CW;
    controls[CTL_PTT] =
        (struct control_caps){CAN_GET, .poll_ms = METER_MS, .keyed_poll_ms = METER_MS};
    controls[CTL_SMETER] = (struct control_caps){CAN_GET, .max = TENTEC_SMETER_TOP};
    controls[CTL_DSP_LEVEL] =
        (struct control_caps){CAN_GET | CAN_RELATIVE, .max = UINT16_MAX, .poll_ms = DSP_METER_MS};
    controls[CTL_AGC_LEVEL] = (struct control_caps){CAN_GET | CAN_RELATIVE, .max = UINT8_MAX};
    controls[CTL_METER_LAW] = (struct control_caps){CAN_SET | CAN_HOST, .initial = LAW_WATTS};
    offer_power_meters(controls, true);
}

enum progress pegasus_link_tell(struct radio *radio, struct exchange *out, const char *what)
{
    struct pegasus_link *link = radio->state;
    if (out->length > 0) {
        link->unconfirmed = true;
    }
    return exchange_tell(out, what);
}

/* The one data byte of these replies may or may not come between a letter and a CR, so only a
 * quiet line shows where they end. */
static bool is_unframed(char letter)
{
    return letter == 'Y' || letter == '!';
}

enum progress pegasus_link_ask(struct radio *radio, struct exchange *out, char letter,
                               const char *what)
{
    struct pegasus_link *link = radio->state;
    link->awaited = letter;
    if (letter == 'U' && link->volumes_owed < PROBE_TRIES) {
        link->volumes_owed++;
    }
    exchange_printf(out, "?%c\r", letter);
    if (is_unframed(letter)) {
        return exchange_await_quiet(out, PEGASUS_LINK_REPLY_MS, BYTE_QUIET_MS, what);
    }
    return exchange_await(out, LONGEST_REPLY, PEGASUS_LINK_REPLY_MS, what);
}

enum progress pegasus_link_ask_status(struct radio *radio, struct radio_op *op,
                                      struct exchange *out)
{
    (void)op;
    return pegasus_link_ask(radio, out, 'S', "meter query");
}

/* Returns -1 unless all four are hexadecimal digits. */
static int64_t hex_word(const uint8_t *digits)
{
    static const char hex[] = "0123456789ABCDEFabcdef";
    int64_t value = 0;
    for (int i = 0; i < 4; i++) {
        const char *at = digits[i] ? strchr(hex, digits[i]) : NULL;
        if (!at) {
            return -1;
        }
        int64_t place = at - hex;
        value = value * 16 + (place < 16 ? place : place - 6); /* a to f count as A to F */
    }
    return value;
}

static bool report_dsp(struct radio *radio, const uint8_t *frame, size_t length)
{
    int64_t level = length >= 5 ? hex_word(frame + 1) : tentec_number(frame + 1, 2);
    if (level >= 0) {
        radio_report(radio, CTL_DSP_LEVEL, level);
    }
    return level >= 0;
}

static bool take_unframed(struct radio *radio, const struct radio_op *op, char letter)
{
    const uint8_t *held = op->held;
    size_t length = op->held_length;
    if (length > 1 && held[length - 1] == CR) {
        length--;
        if (length == 1 && held[0] == 'Z') {
            return false;
        }
    }
    if (length != 1 && (length != 2 || held[0] != (uint8_t)letter)) {
        return false;
    }
    radio_report(radio, op->control, held[length - 1]);
    return true;
}

/* Whether the query was answered, also by bytes that the decoder could not frame. */
static bool answered(struct radio *radio, const struct radio_op *op, char letter)
{
    struct pegasus_link *link = radio->state;
    link->awaited = 0;
    if (is_unframed(letter)) {
        return op->outcome == OUTCOME_DONE && take_unframed(radio, op, letter);
    }
    bool dsp_reply_without_cr = letter == 'X' && op->outcome == OUTCOME_SILENT &&
                                (op->held_length == 3 || op->held_length == 5) &&
                                op->held[0] == 'X';
    if (dsp_reply_without_cr && !link->ever_answered[CTL_DSP_LEVEL]) {
        /* Twice, because a single reply may just have lost its end. */
        bool again = op->step > 1 && link->unended_length == op->held_length;
        link->dsp_length = again ? op->held_length : 0;
        return again && report_dsp(radio, op->held, op->held_length);
    }
    return op->outcome == OUTCOME_DONE;
}

enum progress pegasus_link_probe(struct radio *radio, struct radio_op *op, struct exchange *out,
                                 char letter, const char *what)
{
    struct pegasus_link *link = radio->state;
    if (op->step > PROBE_TRIES) {
        return exchange_failed(op) ? OP_RETRY : OP_DONE;
    }
    if (op->step > 0 && answered(radio, op, letter)) {
        link->ever_answered[op->control] = true;
        return OP_DONE;
    }
    bool in_status = letter == 'F' || letter == 'R'; /* the reply to "?S" holds these two as well */
    bool refused = op->outcome == OUTCOME_REJECTED || (op->held_length == 2 && op->held[0] == 'Z');
    bool unended = letter == 'X' && op->held_length > 0;
    bool worth_repeating =
        !link->ever_answered[op->control] && !op->checks_link && (in_status || refused || unended);
    if (op->step > 0 && !worth_repeating) {
        return OP_RETRY;
    }
    link->unended_length = op->held_length;
    if (op->step++ < PROBE_TRIES) {
        out->may_be_silent = true;
        return pegasus_link_ask(radio, out, letter, what);
    }
    if (in_status) {
        return pegasus_link_ask_status(radio, op, out);
    }
    return refused ? exchange_withdraw(radio, op) : OP_RETRY;
}

enum progress pegasus_link_get_meter(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    static exchange_stage *const status[] = {pegasus_link_ask_status, NULL};
    switch (op->control) {
    case CTL_PTT:
    case CTL_SMETER:
    case CTL_SWR:
        return exchange_run(status, radio, op, out);
    case CTL_FORWARD:
        return pegasus_link_probe(radio, op, out, 'F', "forward power query");
    case CTL_REFLECTED:
        return pegasus_link_probe(radio, op, out, 'R', "reflected power query");
    case CTL_DSP_LEVEL:
        return pegasus_link_probe(radio, op, out, 'X', "DSP level query");
    case CTL_AGC_LEVEL:
        return pegasus_link_probe(radio, op, out, 'Y', "AGC level query");
    default:
        return exchange_unsupported(radio, op);
    }
}

static void answer(struct radio *radio, enum outcome outcome)
{
    struct pegasus_link *link = radio->state;
    link->awaited = 0;
    if (outcome == OUTCOME_DONE) {
        link->unconfirmed = false;
    }
    radio_answer(radio, outcome);
}

/* A frame of `whole` bytes, the last of them CR. */
static int framed(const uint8_t *bytes, size_t length, size_t whole)
{
    if (length < whole) {
        return NEED_MORE;
    }
    return bytes[whole - 1] == CR ? (int)whole : NO_FRAME;
}

static bool report_forward(struct radio *radio, const uint8_t *data)
{
    radio_report(radio, CTL_FORWARD, divide_rounded(data[0] * 1000, UINT8_MAX));
    return true;
}

static bool report_reflected(struct radio *radio, const uint8_t *data)
{
    radio_report(radio, CTL_REFLECTED, divide_rounded(data[0] * 1000, UINT8_MAX));
    return true;
}

/* The Jupiter's guide has no transmit form of the reply, so some firmware may lack it. */
static bool presumes_transmitting(struct radio *radio)
{
    struct pegasus_link *link = radio->state;
    bool presuming = radio->caps.controls[CTL_PTT].can & CAN_ESTIMATE;
    if (!link->told_to_key || link->shows_transmit) {
        return false;
    }
    if (!presuming && ++link->receive_replies < RECEIVE_REPLY_LIMIT) {
        return false;
    }
    if (!presuming) {
        offer_power_meters(radio->caps.controls, false);
        radio_tell(radio, EVENT_NOTICE,
                   "This radio does not show that it is transmitting, so rigcon goes by its own "
                   "commands, without power meters or SWR limit. Check that there is output.");
    }
    return true;
}

/* Which law holds is not known. Watts is the default, since it gives the higher SWR. */
static int64_t estimate_swr(const struct radio *radio, int64_t forward, int64_t reflected)
{
    if (forward < TENTEC_LEAST_FORWARD || radio->values[CTL_METER_LAW] == LAW_VOLTAGE) {
        return tentec_swr(forward, reflected);
    }
    return tentec_swr(llround(1e4 * sqrt((double)forward)), llround(1e4 * sqrt((double)reflected)));
}

static int decode_receiving(struct radio *radio, const uint8_t *bytes, size_t length)
{
    struct pegasus_link *link = radio->state;
    bool binary = length > 1 && bytes[1] < '0';
    int used = framed(bytes, length, binary ? 4 : 6);
    if (used <= 0) {
        return used;
    }
    int64_t reading = binary ? tentec_number(bytes + 1, 2) : hex_word(bytes + 1);
    if (reading < 0) {
        return NO_FRAME;
    }
    if (link->awaited == 'S') {
        link->transmitting = false;
        radio_report(radio, CTL_PTT, presumes_transmitting(radio));
        tentec_report_smeter(radio, reading);
        tentec_report_no_power(radio);
        answer(radio, OUTCOME_DONE);
    }
    return used;
}

static int decode_transmitting(struct radio *radio, const uint8_t *bytes, size_t length)
{
    struct pegasus_link *link = radio->state;
    int used = framed(bytes, length, 4);
    if (used > 0 && link->awaited == 'S') {
        link->transmitting = link->shows_transmit = true;
        offer_power_meters(radio->caps.controls, true);
        radio_report(radio, CTL_PTT, 1);
        radio_report(radio, CTL_SMETER, 0);
        report_forward(radio, bytes + 1);
        report_reflected(radio, bytes + 2);
        radio_report(radio, CTL_SWR, estimate_swr(radio, bytes[1], bytes[2]));
        answer(radio, OUTCOME_DONE);
    }
    return used;
}

/* Two binary bytes or four hexadecimal digits. */
static int decode_dsp(struct radio *radio, const uint8_t *bytes, size_t length)
{
    const struct pegasus_link *link = radio->state;
    int used = framed(bytes, length, 4);
    if (link->dsp_length) {
        used = length < link->dsp_length ? NEED_MORE : (int)link->dsp_length;
    } else if (used == NO_FRAME) {
        used = framed(bytes, length, 6);
    }
    if (used > 0 && link->awaited == 'X') {
        if (!report_dsp(radio, bytes, (size_t)used)) {
            return NO_FRAME;
        }
        answer(radio, OUTCOME_DONE);
    }
    return used;
}

static int decode_refusal(struct radio *radio, const uint8_t *bytes, size_t length)
{
    struct pegasus_link *link = radio->state;
    int used = framed(bytes, length, 2);
    if (used > 0 && link->unconfirmed) {
        link->refused = true;
    } else if (used > 0 && link->awaited) {
        answer(radio, OUTCOME_REJECTED);
    }
    return used;
}

static bool is_key(uint8_t code)
{
    return (code >= '0' && code <= '9') || code == '.' || code == CR ||
           (code >= KEY_F1 && code <= KEY_F3);
}

static int keypad_key_of(uint8_t code)
{
    static const enum keypad_key function_keys[] = {KEYPAD_F1, KEYPAD_F2, KEYPAD_F3};
    return code >= KEY_F1 && code <= KEY_F3 ? (int)function_keys[code - KEY_F1] : code;
}

static int decode_key(struct radio *radio, const uint8_t *bytes, size_t length)
{
    int used = framed(bytes, length, 3);
    if (used > 0 && is_key(bytes[1])) {
        radio_signal(radio, EVENT_KEYPAD, keypad_key_of(bytes[1]));
    }
    return used;
}

static int decode_knob(struct radio *radio, const uint8_t *bytes, size_t length)
{
    int used = framed(bytes, length, 5);
    if (used <= 0) {
        return used;
    }
    uint8_t held = bytes[3] & (KEY_RELEASED - 1);
    if (held != 0 && !is_key(held)) {
        return NO_FRAME;
    }
    radio_signal(radio, EVENT_KNOB, tentec_signed(bytes + 1));
    return used;
}

/* A reply that nobody awaits is late, and may be older than a set: it is passed over. */
static int decode_reply(struct radio *radio, const struct tentec_query *query, const uint8_t *bytes,
                        size_t length)
{
    struct pegasus_link *link = radio->state;
    int used = framed(bytes, length, query->data_length + 2);
    if (used > 0 && query->letter == 'U') {
        link->volumes_owed--;
    }
    if (used > 0 && link->awaited == query->letter) {
        if (!query->report(radio, bytes + 1)) {
            return NO_FRAME;
        }
        answer(radio, OUTCOME_DONE);
    }
    return used;
}

static int decode_frame(struct radio *radio, const struct tentec_query *queries,
                        const uint8_t *bytes, size_t length)
{
    static const struct tentec_query meters[] = {
        {'F', 1, NULL, report_forward},
        {'R', 1, NULL, report_reflected},
        {0},
    };
    const struct pegasus_link *link = radio->state;
    switch (bytes[0]) {
    case 'S':
        return decode_receiving(radio, bytes, length);
    case 'T':
        return decode_transmitting(radio, bytes, length);
    case 'X':
        return decode_dsp(radio, bytes, length);
    case 'Z':
        return decode_refusal(radio, bytes, length);
    case '!':
        return decode_knob(radio, bytes, length);
    default:
        break;
    }
    if (bytes[0] == 'U' && link->volumes_owed == 0) {
        return decode_key(radio, bytes, length);
    }
    const struct tentec_query *query = tentec_find(meters, bytes[0]);
    query = query ? query : tentec_find(queries, bytes[0]);
    return query ? decode_reply(radio, query, bytes, length) : NO_FRAME;
}

size_t pegasus_link_decode(struct radio *radio, const struct tentec_query *queries,
                           const uint8_t *bytes, size_t length)
{
    struct pegasus_link *link = radio->state;
    if (link->identity.listening) {
        return identify_decode(radio, &link->identity, bytes, length);
    }
    if (is_unframed(link->awaited) && length <= 3) {
        return 0;
    }
    int banner = tentec_decode_banner(radio, &link->awaited, bytes, length);
    if (banner != NO_FRAME) {
        return (size_t)banner;
    }
    if (is_unframed(link->awaited)) {
        answer(radio, OUTCOME_GARBLED); /* something else came with it */
    }
    int used = decode_frame(radio, queries, bytes, length);
    if (used != NO_FRAME) {
        return (size_t)used;
    }
    if (link->awaited &&
        (bytes[0] == (uint8_t)link->awaited || (bytes[0] == 'T' && link->awaited == 'S'))) {
        answer(radio, OUTCOME_GARBLED);
    }
    return 1;
}
