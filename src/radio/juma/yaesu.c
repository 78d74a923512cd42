/* The JUMA TRX-2 in Yaesu CAT mode. Every fifth byte is an opcode and nothing marks where a frame
 * begins: with stray bytes in the radio, a frequency can be taken for "PTT on". So a poll proves
 * the framing right before each set, and unused bytes are FF, which is no opcode. */
#include <string.h>

#include "radio/juma/trx2.h"
#include "radio/registry.h"

enum opcode {
    LOCK_ON = 0x00,
    SET_FREQ = 0x01,
    SPLIT_ON = 0x02,
    READ_FREQ = 0x03,
    SET_MODE = 0x07,
    PTT_ON = 0x08,
    OFF = 0x80, /* added to the "on" codes */
    SWAP_VFO = 0x81,
    READ_RX = 0xE7,
    READ_TX = 0xF7,
};

enum {
    FRAME = 5,
    ROUNDS_PER_TRY = 3,
    REPLY_MS = 550,
    QUIET_MS = 30,
    SQUELCHED = 0x80,
    RECEIVING = 0x80,
    HIGH_SWR = 0x40,
    SIMPLEX = 0x20
};

/* What the last exchange was for. */
enum phase { BEGUN, POLLED, POLL_DRAINED, SHIFTED, ASKED, ASK_DRAINED, SENT };

struct yaesu {
    struct trx2 trx2;
    uint8_t reply[FRAME]; /* the last bytes that came */
    size_t count;         /* since the last query */
    size_t wanted;        /* how many end the exchange; 0 when none is awaited */
    bool framed;          /* the last poll was answered, and nothing has gone wrong since */
    bool may_hold_strays; /* a set has gone out, or a stray byte come in, since the last drain */
    bool late_reply_possible; /* a poll has gone unanswered, and its reply may yet come */
    size_t status_length;     /* 0 until it is known */
    bool split_sent;
    bool split;
    bool split_seen[2]; /* the status bit has agreed with an "off", and with an "on" */
};

static const char unkey[] = "\x88\x88\x88\x88\x88"; /* works at any offset */

static const struct control_caps controls[CTL_COUNT] = {
    [CTL_FREQ_A] = {TRX2_DIAL, .step = 10, .tolerance = 10, .poll_ms = 250, .keyed_poll_ms = 700},
    [CTL_MODE_A] = {CAN_BOTH},
    [CTL_SPLIT] = {CAN_SET, .max = 1},
    [CTL_LOCK] = {CAN_SET, .max = 1},
    [CTL_PTT] = {CAN_GET, .poll_ms = 250, .keyed_poll_ms = 100},
    [CTL_SMETER] = {CAN_GET | CAN_ESTIMATE, .max = TRX2_SMETER_TOP, .poll_ms = 100},
    [CTL_FORWARD] = {CAN_GET | CAN_RELATIVE, .max = 1000},
    [CTL_HIGH_SWR] = {CAN_GET, .max = 1},
    [CTL_SQUELCHED] = {CAN_GET, .max = 1},
};

static void describe(struct radio_caps *caps)
{
    memcpy(caps->controls, controls, sizeof controls);
    trx2_describe(caps);
    caps->witnesses[0] = caps->witnesses[1] = CTL_FREQ_A; /* nothing is safe without that query */
    caps->ops |= BIT(OP_SWAP_VFO);
    caps->panic = unkey;
    caps->panic_length = FRAME;
}

static size_t decode(struct radio *radio, const uint8_t *bytes, size_t length)
{
    struct yaesu *yaesu = radio->state;
    struct identity *identity = &yaesu->trx2.identity;
    if (yaesu->trx2.dumping) {
        return 0;
    }
    if (identity->listening) {
        return identify_decode(radio, identity, bytes, length);
    }
    if (!yaesu->trx2.in_cat_mode) {
        bool ended;
        identify_hear(identity, bytes, 1, &ended);
    }
    memmove(yaesu->reply, yaesu->reply + 1, FRAME - 1);
    yaesu->reply[FRAME - 1] = bytes[0];
    if (yaesu->wanted == 0) {
        yaesu->may_hold_strays = true;
    }
    if (++yaesu->count == yaesu->wanted) {
        yaesu->wanted = 0;
        radio_answer(radio, OUTCOME_DONE);
    }
    return 1;
}

static void add_frame(struct exchange *out, int opcode)
{
    exchange_add(out, TRX2_YAESU_POLL, FRAME - 1 - out->length);
    exchange_add_byte(out, opcode);
}

static enum progress ask(struct yaesu *yaesu, struct exchange *out, enum opcode opcode,
                         size_t wanted, const char *what)
{
    yaesu->count = 0;
    yaesu->wanted = wanted;
    add_frame(out, (int)opcode);
    return exchange_await(out, FRAME, REPLY_MS, what);
}

static enum progress drain(struct radio_op *op, struct exchange *out, enum phase phase)
{
    op->step = (int)phase;
    return exchange_await_quiet(out, QUIET_MS, QUIET_MS, "wait for a quiet line");
}

static enum progress poll_radio(struct yaesu *yaesu, struct radio_op *op, struct exchange *out)
{
    op->step = POLLED;
    out->may_be_silent = true;
    return exchange_about(out, CTL_FREQ_A, ask(yaesu, out, READ_FREQ, FRAME, "frequency query"));
}

/* One more byte shifts the radio's frame boundary by one, unless the pause resets it. */
static enum progress shift_frame(struct radio_op *op, struct exchange *out)
{
    op->step = SHIFTED;
    exchange_add_byte(out, 0xFF);
    out->pause_ms = TRX2_YAESU_MS;
    return exchange_tell(out, "resynchronise");
}

/* Polls until the framing is proved, and reports the frequency and mode. Some firmware may
 * acknowledge a set with a byte, so after one the reply is the last five bytes before silence. */
static enum progress synchronise(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct yaesu *yaesu = radio->state;
    int64_t hz;
    if (op->step == BEGUN || op->step == SHIFTED) {
        return poll_radio(yaesu, op, out);
    }
    yaesu->wanted = 0;
    if (op->step == POLLED && yaesu->count >= FRAME &&
        (yaesu->may_hold_strays || yaesu->count > FRAME)) {
        return drain(op, out, POLL_DRAINED);
    }
    yaesu->may_hold_strays = false;
    yaesu->framed =
        yaesu->count >= FRAME && yaesu->count < 2 * FRAME && identify_yaesu_hz(yaesu->reply, &hz);
    if (yaesu->framed && !yaesu->late_reply_possible) {

        radio_report(radio, CTL_FREQ_A, hz);
        radio_report(radio, CTL_MODE_A, trx2_mode(yaesu->reply[FRAME - 1]));
        return OP_DONE;
    }
    yaesu->late_reply_possible = !yaesu->framed;
    if (yaesu->framed) {
        yaesu->framed = false;
        return poll_radio(yaesu, op, out); /* that may have been the reply to an earlier one */
    }
    yaesu->may_hold_strays = true;
    /* The station's own retries carry the search on, where it makes any. */
    bool retried = op->kind == OP_GET || op->kind == OP_SET;
    if (++op->tries > (retried ? ROUNDS_PER_TRY : TRX2_YAESU_ROUNDS)) {
        return OP_RETRY;
    }
    /* A damaged reply still shows that the radio took the frame. */
    return yaesu->count >= FRAME - 1 ? poll_radio(yaesu, op, out) : shift_frame(op, out);
}

/* The manual and the radios that it imitates disagree on the sense of the split bit. */
static void report_split(struct radio *radio, bool split)
{
    struct yaesu *yaesu = radio->state;
    if (yaesu->split_sent && split == yaesu->split) {
        yaesu->split_seen[split] = true;
    }
    if (yaesu->split_seen[false] && yaesu->split_seen[true]) {
        radio->caps.controls[CTL_SPLIT].can |= CAN_GET;
        radio_report(radio, CTL_SPLIT, split);
    }
}

static void report_status(struct radio *radio, enum opcode opcode, uint8_t status)
{
    if (opcode == READ_RX) {
        radio_report(radio, CTL_SQUELCHED, (status & SQUELCHED) != 0);
        radio_report(radio, CTL_SMETER, trx2_smeter(status & 0x0F, 9, 15));
        return;
    }
    bool transmitting = !(status & RECEIVING);
    radio_report(radio, CTL_PTT, transmitting);
    radio_report(radio, CTL_FORWARD, transmitting ? (status & 0x0F) * 1000 / 15 : 0);
    radio_report(radio, CTL_HIGH_SWR, transmitting && (status & HIGH_SWR));
    report_split(radio, !(status & SIMPLEX));
}

/* The status byte comes alone, or with up to four NULs after it. */
static enum progress take_status(struct radio *radio, struct radio_op *op, struct exchange *out,
                                 enum opcode opcode)
{
    struct yaesu *yaesu = radio->state;
    size_t count = yaesu->count;
    if (op->step == ASKED && yaesu->status_length == 0 && count > 0 && count < FRAME) {
        yaesu->wanted = FRAME;
        return drain(op, out, ASK_DRAINED);
    }
    yaesu->wanted = 0;
    bool fits = count > 0 && count <= FRAME && count >= yaesu->status_length;
    bool padded_with_nuls =
        fits && memcmp(yaesu->reply + FRAME - count + 1, "\0\0\0\0", count - 1) == 0;
    if (!padded_with_nuls) {
        yaesu->framed = false;
        yaesu->late_reply_possible = true;
        yaesu->status_length = 0;
        return OP_RETRY;
    }
    if (yaesu->status_length == 0) {
        yaesu->may_hold_strays = false;
    }
    yaesu->status_length = count;
    report_status(radio, opcode, yaesu->reply[FRAME - count]);
    return OP_DONE;
}

static enum progress get(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct yaesu *yaesu = radio->state;
    bool receive = op->control == CTL_SMETER || op->control == CTL_SQUELCHED;
    enum opcode opcode = receive ? READ_RX : READ_TX;
    if (op->control == CTL_FREQ_A || op->control == CTL_MODE_A) {
        return synchronise(radio, op, out);
    }
    if (op->step == ASKED || op->step == ASK_DRAINED) {
        return take_status(radio, op, out, opcode);
    }
    if (op->step != BEGUN || yaesu->may_hold_strays || !yaesu->framed) {
        yaesu->status_length = yaesu->status_length == FRAME ? FRAME : 0;
        enum progress progress = synchronise(radio, op, out);
        if (progress != OP_DONE) {
            return progress;
        }
    }
    op->step = ASKED;
    return ask(yaesu, out, opcode, yaesu->status_length ? yaesu->status_length : 1,
               receive ? "receive status query" : "transmit status query");
}

static void add_frequency(struct exchange *out, int64_t hz)
{
    int64_t tens = divide_rounded(hz, 10);
    for (int64_t scale = 1000000; scale > 0; scale /= 100) {
        int64_t pair = tens / scale % 100;
        exchange_add_byte(out, pair / 10 * 16 + pair % 10);
    }
}

/* Returns the opcode, having added the parameters. */
static int add_set(struct yaesu *yaesu, const struct radio_op *op, struct exchange *out)
{
    switch (op->control) {
    case CTL_FREQ_A:
        add_frequency(out, op->value);
        return SET_FREQ;
    case CTL_MODE_A:
        exchange_add_byte(out, trx2_mode_code(op->value));
        return SET_MODE;
    case CTL_SPLIT:
        yaesu->split_sent = true;
        yaesu->split = op->value;
        return SPLIT_ON + (op->value ? 0 : OFF);
    default:
        return LOCK_ON + (op->value ? 0 : OFF);
    }
}

/* OP_SET, OP_KEY and OP_SWAP_VFO. */
static enum progress command(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct yaesu *yaesu = radio->state;
    if (op->step == SENT) {
        return OP_DONE;
    }
    enum progress progress = synchronise(radio, op, out);
    if (progress != OP_DONE) {
        return progress;
    }
    op->step = SENT;
    yaesu->may_hold_strays = true;
    if (op->kind == OP_SET) {
        add_frame(out, add_set(yaesu, op, out));
        return exchange_tell(out, control_table[op->control].name);
    }
    add_frame(out, op->kind == OP_KEY ? PTT_ON : SWAP_VFO);
    return exchange_tell(out, op->kind == OP_KEY ? "key down" : "swap VFOs");
}

static enum progress connect_radio(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct trx2 *trx2 = radio->state;
    enum progress progress = trx2->probes ? OP_RETRY : synchronise(radio, op, out);
    if (progress != OP_RETRY) {
        trx2->in_cat_mode = progress == OP_DONE;
        return progress;
    }
    if (trx2->probes == 0 && trx2->identity.kind == IDENTITY_YAESU) {
        trx2->identity.kind = IDENTITY_NOISE;
    }
    return trx2_search(radio, op, out, IDENTITY_YAESU);
}

static enum progress advance(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct yaesu *yaesu = radio->state;
    switch (op->kind) {
    case OP_CONNECT:
        return connect_radio(radio, op, out);
    case OP_CLOSE:
        return OP_DONE;
    case OP_GET:
        return get(radio, op, out);
    case OP_SET:
        return controls[op->control].can & CAN_SET ? command(radio, op, out)
                                                   : exchange_unsupported(radio, op);
    case OP_KEY:
    case OP_SWAP_VFO:
        return command(radio, op, out);
    case OP_UNKEY:
        if (op->outcome != OUTCOME_FIRST) {
            return OP_DONE;
        }
        yaesu->may_hold_strays = true;
        exchange_add_text(out, unkey);
        return exchange_tell(out, "key up");
    case OP_DUMP_SETTINGS:
    case OP_READ_CHANNEL:
        return trx2_service(radio, op, out);
    default:
        return exchange_unsupported(radio, op);
    }
}

const struct radio_driver trx2_yaesu_driver = {
    .name = "trx2-yaesu",
    .summary = "JUMA TRX-2 in Yaesu CAT mode (its factory setting)",
    .silence_remedy = TRX2_REMEDY("Yaesu CAT"),
    .state_size = sizeof(struct yaesu),
    .describe = describe,
    .advance = advance,
    .decode = decode,
    .emission = trx2_emission,
};
