/* The JUMA TX136 and TX500, which differ only in their band. */
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "radio/juma/tx136_beacon.h"
#include "radio/juma/tx136_text.h"
#include "radio/registry.h"

enum { IDENTITY_TRIES = 3 };

struct model {
    const char *title;
    enum identity_kind kind;
    struct freq_range range; /* of the original firmware */
    struct freq_range band;  /* to which later firmware keeps */
};

static const struct model tx136 = {"TX136", IDENTITY_TX136, {120000, 190000}, {135700, 137800}};
static const struct model tx500 = {"TX500", IDENTITY_TX500, {420000, 600000}, {472000, 479000}};

static const struct control_caps controls[CTL_COUNT] = {
    [CTL_FREQ_A] = {CAN_BOTH, .poll_ms = 300, .keyed_poll_ms = 700},
    [CTL_MODE_A] = {CAN_SET | CAN_HOST, .initial = MODE_CW},
    [CTL_PREAMP] = {CAN_BOTH, CAPS_LIST(tx136_preamps_db, 0, 20), .poll_ms = 2000},
    [CTL_CONVERTER] = {CAN_BOTH, .max = 1, .poll_ms = 2000},
    [CTL_OPERATE] = {CAN_BOTH, .max = OPERATE_TUNE, .poll_ms = 500, .keyed_poll_ms = 500},
    [CTL_POWER] = {CAN_BOTH, CAPS_LIST(tx136_powers_w, 4, 60), .poll_ms = 1000,
                   .keyed_poll_ms = 1000},
    [CTL_SPARE] = {CAN_BOTH, .max = 1, .poll_ms = 2000, .keyed_poll_ms = 2000},
    [CTL_KEYER_TYPE] = {CAN_BOTH, .max = 4, .poll_ms = 2000, .keyed_poll_ms = 2000},
    [CTL_WPM] = {CAN_BOTH, .min = 1, .max = 500, .initial = 200, .poll_ms = 1000,
                 .keyed_poll_ms = 1000},
    [CTL_PTT] = {CAN_GET, .poll_ms = 250, .keyed_poll_ms = 100},
    [CTL_FORWARD] = {CAN_GET, .max = 800, .keyed_poll_ms = 130},
    [CTL_SWR] = {CAN_GET, .max = SWR_LIMIT, .keyed_poll_ms = 170},
    [CTL_SUPPLY] = {CAN_GET, .max = 1600, .poll_ms = 1000, .keyed_poll_ms = 700},
    [CTL_DRAIN] = {CAN_GET, .max = 100, .poll_ms = 2000, .keyed_poll_ms = 400},
    [CTL_BEACON] = {CAN_GET, .min = BEACON_CONTINUOUS, .max = 9},
};

/* "=B0" before "=O0": standby alone does not stop a beacon, and stopping one can undo it. */
#define STOP "\r=B0\r=O0\r"

#define TEXT_OPS                                                                                   \
    (BIT(OP_GET_TEXT) | BIT(OP_SET_TEXT) | BIT(OP_SAVE_TEXT) | BIT(OP_START_BEACON) |              \
     BIT(OP_SEND_MORSE) | BIT(OP_RESTORE))

static void set_range(struct radio_caps *caps, struct freq_range range)
{
    caps->controls[CTL_FREQ_A].min = range.low_hz;
    caps->controls[CTL_FREQ_A].max = range.high_hz;
}

static void describe(struct radio_caps *caps, const struct model *model)
{
    /* After three bytes, '=' begins a new line and drops a cut-off "=B1" or "=E". */
    static const char panic[] = "   =B0" STOP;
    text_copy(caps->title, sizeof caps->title, model->title);
    memcpy(caps->controls, controls, sizeof controls);
    set_range(caps, model->range);
    caps->baud = 9600;
    caps->modes = BIT(MODE_CW);
    caps->tx_modes = BIT(MODE_CW);
    caps->ops = TEXT_OPS | BIT(OP_INFO);
    caps->overlap_ops = BIT(OP_UNKEY);
    caps->cw_method = CW_STORED;
    caps->beacon_rounds = 9;
    caps->panic = panic;
    caps->panic_length = sizeof panic - 1;
}

static void describe_tx136(struct radio_caps *caps)
{
    describe(caps, &tx136);
}

static void describe_tx500(struct radio_caps *caps)
{
    describe(caps, &tx500);
}

static const struct model *model_of(const struct radio *radio)
{
    return radio->driver == &tx136_driver ? &tx136 : &tx500;
}

static void withdraw(struct radio_caps *caps, enum control control)
{
    caps->controls[control] = (struct control_caps){0};
}

static void fit_caps(struct radio *radio)
{
    const struct tx136_link *link = radio->state;
    struct radio_caps *caps = &radio->caps;
    if (link->firmware == TX136_UNEXAMINED) {
        withdraw(caps, CTL_WPM);
        withdraw(caps, CTL_SPARE);
        withdraw(caps, CTL_PREAMP);
        withdraw(caps, CTL_CONVERTER);
        caps->ops &= ~TEXT_OPS;
        caps->cw_method = CW_NONE;
    } else if (link->firmware == TX136_REDEFINED) {
        set_range(caps, model_of(radio)->band);
        caps->controls[CTL_WPM].min = 10;
        caps->controls[CTL_WPM].step = 10;
        caps->beacon_rounds = 1;
    }
    if (link->two_band) {
        set_range(caps, (struct freq_range){tx136.band.low_hz, tx500.band.high_hz});
        withdraw(caps, CTL_SPARE); /* there it selects the band */
    }
}

/* From "=IIJUMA-TX500, SW v1.04, DATE 24.03.2010"; later firmware has no 'v'. */
static void take_identity(struct radio *radio)
{
    struct tx136_link *link = radio->state;
    const char *label = strstr(link->identity.answer, "SW ");
    const char *number = label ? label + strspn(label, "SW vV") : "";
    int64_t version = 0;
    if (number_scan(number, 2, &version) && version >= 100 && version <= INT32_MAX) {
        text_format(radio->firmware, sizeof radio->firmware, "%.*s", (int)strcspn(number, ", "),
                    number);
        radio->caps.firmware_version = (int)version;
    } else {
        text_copy(radio->firmware, sizeof radio->firmware, "unknown");
        radio->caps.firmware_version = TX136_VERSION_UNKNOWN;
    }
    link->firmware = tx136_link_firmware(&radio->caps);
    if (link->firmware == TX136_UNEXAMINED) {
        radio_tell(radio, EVENT_NOTICE,
                   "The commands of this firmware version are not known, so rigcon keeps to "
                   "frequency, state, power, keyer type, the meters and stop.");
    }
    link->two_band = link->identity.kind == IDENTITY_TX_TWO_BAND;
    link->identity.listening = false;
    fit_caps(radio);
}

/* A board that does not know its own model shows it by its frequency. */
static enum progress identify_by_frequency(struct radio *radio, struct radio_op *op,
                                           struct exchange *out)
{
    struct tx136_link *link = radio->state;
    if (link->identity.listening) {
        take_identity(radio);
        return tx136_link_ask(radio, out, "F");
    }
    if (exchange_failed(op)) {
        return OP_RETRY;
    }
    link->identity.kind = link->number <= tx136.range.high_hz ? tx136.kind : tx500.kind;
    return link->identity.kind == model_of(radio)->kind
               ? OP_DONE
               : identify_refuse(radio, &link->identity, op);
}

/* In Terminal mode, the factory setting, most letters do something and 's' transmits. */
static enum progress connect_radio(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct tx136_link *link = radio->state;
    struct identity *identity = &link->identity;
    if (identity->kind == model_of(radio)->kind || identity->kind == IDENTITY_TX_TWO_BAND) {
        take_identity(radio);
        return OP_DONE;
    }
    if (identity->kind == IDENTITY_TX_UNKNOWN) {
        return identify_by_frequency(radio, op, out);
    }
    int sent = op->step++;
    if (sent == 0) {
        return identify_clear_line(identity, out, "\r");
    }
    bool undecided = !identify_settled(identity) || identity->kind == IDENTITY_AMPLIFIER_MODE;
    if (undecided && sent <= IDENTITY_TRIES) {
        return identify_ask(identity, out, "?II\r", TX136_REPLY_MS);
    }
    if (undecided && sent == IDENTITY_TRIES + 1 && identity->kind != IDENTITY_NOTHING) {
        return identify_ask(identity, out, "?V\r", TX136_REPLY_MS); /* perhaps a Ten-Tec */
    }
    return identify_refuse(radio, identity, op);
}

/* A stop is confirmed only if the radio is in standby too. When a text ends, standby means an
 * alarm. */
static enum progress ask_state(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    struct tx136_link *link = radio->state;
    link->number = OPERATE_STANDBY;
    bool matters = link->rounds == 0 && (link->stopping || link->running);
    if (!matters || !radio_can_read(radio, CTL_OPERATE)) {
        return OP_DONE;
    }
    return exchange_about(out, CTL_OPERATE, tx136_link_ask(radio, out, "O"));
}

static enum progress report_ptt(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    (void)out;
    struct tx136_link *link = radio->state;
    bool still_operating = link->stopping && link->number != OPERATE_STANDBY;
    bool transmitting = link->rounds != 0 || link->keyed || still_operating;
    link->stopping = link->stopping && transmitting;
    link->running = link->running && transmitting;
    radio_report(radio, CTL_BEACON, link->sending_morse ? 0 : link->rounds);
    radio_report(radio, CTL_PTT, transmitting);
    if (!transmitting) {
        radio_report(radio, CTL_FORWARD, 0);
        radio_report(radio, CTL_SWR, 0);
    }
    return OP_DONE;
}

static enum progress ask_control(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    return tx136_link_ask(radio, out, tx136_link_letters(op->control));
}

static enum progress refuse_remote(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    const struct tx136_link *link = radio->state;
    if (link->number != TX136_MODE_REMOTE) {
        return OP_DONE;
    }
    return OP_FAIL(op, FAIL_REFUSED,
                   "The %s is in remote mode: out of standby it would take no commands, not even "
                   "stop. Select another mode on its panel.",
                   radio->caps.title);
}

static enum progress send_set(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct tx136_link *link = radio->state;
    const struct control_caps *caps = &radio->caps.controls[op->control];
    int64_t value = op->control == CTL_WPM ? clamp_i64(op->value, caps->min, 500) : op->value;
    if (link->two_band && op->control == CTL_FREQ_A && value > tx136.band.high_hz &&
        value < tx500.band.low_hz) {
        return OP_FAIL(op, FAIL_INVALID,
                       "This transmitter tunes 135.7 to 137.8 and 472 to 479 kHz, not %s kHz.",
                       number_brief(value, 3).text);
    }
    /* What the operator sets during a transmission is what should hold after it. */
    link->saved[op->control].number = tx136_link_number(op->control, value);
    tx136_link_add_set(radio, out, op->control, link->saved[op->control].number);
    return exchange_tell(out, control_table[op->control].name);
}

static enum progress send_stop(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    struct tx136_link *link = radio->state;
    link->operating = false;
    link->stopping = true;
    exchange_add_text(out, STOP);
    return exchange_tell(out, "stop");
}

static enum progress write_info(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    static const char *const modes[] = {"CW",   "QRSS",  "DFCW", "JASON",  "WSQ2",  "OPERA",
                                        "WSPR", "FST4W", "JT9",  "script", "remote"};
    const struct tx136_link *link = radio->state;
    const char *answer = strstr(link->identity.answer, "=II");
    buf_printf(&op->report, "System: %s\n", answer ? answer + strlen("=II") : "");
    if (link->firmware == TX136_REDEFINED && link->number <= TX136_MODE_REMOTE) {
        buf_printf(&op->report, "Mode: %s\n", modes[link->number]);
    }
    return OP_DONE;
}

static enum progress use_control(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    static exchange_stage *const ptt[] = {tx136_link_ask_rounds, tx136_link_ask_key, ask_state,
                                          report_ptt, NULL};
    static exchange_stage *const get[] = {ask_control, NULL};
    static exchange_stage *const set[] = {send_set, NULL};
    static exchange_stage *const leave_standby[] = {tx136_link_ask_mode, refuse_remote, send_set,
                                                    NULL};
    unsigned can = radio->caps.controls[op->control].can;
    if (!(can & (op->kind == OP_GET ? CAN_GET : CAN_SET)) || !tx136_link_letters(op->control)) {
        return exchange_unsupported(radio, op);
    }
    if (op->kind == OP_GET) {
        bool status = op->control == CTL_PTT || op->control == CTL_BEACON;
        return exchange_run(status ? ptt : get, radio, op, out);
    }
    bool leaves_standby = op->control == CTL_OPERATE && op->value != OPERATE_STANDBY;
    return exchange_run(leaves_standby ? leave_standby : set, radio, op, out);
}

static enum progress advance(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    static exchange_stage *const stop[] = {send_stop, NULL};
    static exchange_stage *const info[] = {tx136_link_ask_mode, write_info, NULL};
    if (tx136_link_extend_wait(radio, op, out)) {
        return OP_SEND;
    }
    switch (op->kind) {
    case OP_CONNECT:
        return connect_radio(radio, op, out);
    case OP_CLOSE:
        return OP_DONE;
    case OP_GET:
    case OP_SET:
        return use_control(radio, op, out);
    case OP_UNKEY:
        return exchange_run(stop, radio, op, out);
    case OP_INFO:
        return exchange_run(info, radio, op, out);
    default:
        return BIT(op->kind) & TEXT_OPS ? tx136_beacon_advance(radio, op, out)
                                        : exchange_unsupported(radio, op);
    }
}

#define TX136_DRIVER                                                                               \
    .silence_remedy = "Check that it is on, that its panel has RS232 = TX136/500 and the baud "    \
                      "rate of -b (9600 unless given), and that -r names the radio on this port.", \
    .state_size = sizeof(struct tx136_link),                                                       \
    .lasting_size = offsetof(struct tx136_link, identity), .advance = advance,                     \
    .decode = tx136_link_decode, .inspect_text = tx136_text_inspect,                               \
    .knows_symbol = tx136_text_knows_symbol

const struct radio_driver tx136_driver = {
    .name = "tx136",
    .summary = "JUMA TX136, a 2200 m transmitter",
    .describe = describe_tx136,
    TX136_DRIVER,
};

const struct radio_driver tx500_driver = {
    .name = "tx500",
    .summary = "JUMA TX500, a 630 m transmitter",
    .describe = describe_tx500,
    TX136_DRIVER,
};
