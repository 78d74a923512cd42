#include "sim/tx136.h"

#include <string.h>

#include "base/text.h"

#define SIM_STATE struct sim_tx136
#define FIRST_LATER_FIRMWARE 109
#define BETWEEN_BANDS_HZ 300000
#define ALARM_DELAY_US (5 * US_PER_MS)
#define HANG_DOTS 7

enum { DIALECT_AUTO, DIALECT_MAKER, DIALECT_LATER };

bool sim_tx136_is_later(const struct sim_tx136 *radio)
{
    return radio->dialect == DIALECT_AUTO ? radio->firmware >= FIRST_LATER_FIRMWARE
                                          : radio->dialect == DIALECT_LATER;
}

void sim_tx136_set_freq(struct sim *sim, int64_t hz)
{
    /* By firmware, then by band. */
    static const int limits_hz[2][2][2] = {{{120000, 190000}, {420000, 600000}},
                                           {{135700, 137800}, {472000, 479000}}};
    const struct sim_tx136 *radio = sim->radio;
    bool high_band = sim_tx136_has_two_bands(radio) ? hz >= BETWEEN_BANDS_HZ : radio->is_tx500;
    const int *range_hz = limits_hz[sim_tx136_is_later(radio)][high_band];
    sim->vfos[SIM_VFO_A].hz = clamp_i64(hz, range_hz[0], range_hz[1]);
}

bool sim_tx136_has_two_bands(const struct sim_tx136 *radio)
{
    return radio->board == SIM_TX136_TWO_BANDS && sim_tx136_is_later(radio);
}

void sim_tx136_set_speed(struct sim_tx136 *radio, int64_t tenths_wpm)
{
    int64_t step = sim_tx136_is_later(radio) ? 10 : 1;
    radio->now.speed = clamp_i64(tenths_wpm / step * step, step, 500);
}

void sim_tx136_set_power(struct sim_tx136 *radio, int64_t level)
{
    int64_t if_too_high = sim_tx136_is_later(radio) ? 0 : 3;
    radio->now.power = level <= 3 ? level : if_too_high;
}

int64_t sim_tx136_number(const char *text, size_t length)
{
    int64_t value = 0;
    for (size_t i = 0; i < length; i++) {
        value = min_i64(value * 10 + (text[i] & 0x0F), INT32_MAX);
    }
    return value;
}

void sim_tx136_write_eeprom(struct sim *sim, const char *what)
{
    const struct sim_tx136 *radio = sim->radio;
    if (sim->keyed || sim->beacon) {
        sim_model_forbid(sim, "an EEPROM write while transmitting");
    }
    sim_model_write_flash(sim, what);
    sim->stall_until_us = sim->now_us + radio->eeprom_ms * US_PER_MS;
}

static void watch_swr(struct sim *sim)
{
    static const int limits[] = {3000, 1500, 600, 300};
    struct sim_tx136 *radio = sim->radio;
    bool too_high = sim->keyed && sim_meter_swr(sim) > limits[radio->now.power];
    radio->alarm_due_us =
        too_high ? min_i64(radio->alarm_due_us, sim->now_us + ALARM_DELAY_US) : NEVER;
}

static void settle(struct sim *sim)
{
    struct sim_tx136 *radio = sim->radio;
    if (radio->alarm || radio->now.keyer != SIM_TX136_BEACON_KEYER) {
        radio->beacon.restores = radio->beacon.restores && radio->alarm;
        sim_tx136_beacon_stop(sim);
    }
    if (radio->alarm) {
        radio->now.operate = SIM_TX136_STANDBY;
    }
    sim_tx136_set_freq(sim, sim->vfos[SIM_VFO_A].hz);
    sim->vfo = SIM_VFO_A;
    sim->vfos[SIM_VFO_B] = sim->vfos[SIM_VFO_A];
    sim_model_follow_vfos(sim, SIM_VFO_A, SIM_VFO_A);
    bool held = sim->mic_ptt && radio->now.operate != SIM_TX136_STANDBY;
    if (radio->was_held && !held) {
        radio->hang_until_us = sim->now_us + HANG_DOTS * sim_tx136_beacon_dot_us(radio);
    }
    radio->was_held = held;
    sim->beacon = radio->rounds != 0 && sim->powered;
    sim->keyed = held || radio->beacon.carrier;
    sim->transmitting = sim->keyed || sim->beacon || radio->hang_until_us != NEVER;
    watch_swr(sim);
}

static int64_t deadline_us(const struct sim *sim)
{
    const struct sim_tx136 *radio = sim->radio;
    int64_t beacon_us = radio->rounds != 0 && !radio->halted ? radio->beacon.next_us : NEVER;
    return min_i64(beacon_us, min_i64(radio->hang_until_us, radio->alarm_due_us));
}

static void wake(struct sim *sim)
{
    struct sim_tx136 *radio = sim->radio;
    if (radio->alarm_due_us <= sim->now_us) {
        radio->alarm = SIM_TX136_SWR_ALARM;
    } else if (radio->hang_until_us <= sim->now_us) {
        radio->hang_until_us = NEVER;
    } else {
        sim_tx136_beacon_step(sim);
    }
}

static void receive(struct sim *sim, uint8_t byte)
{
    const struct sim_tx136 *radio = sim->radio;
    bool takes_tones = sim_tx136_is_later(radio) && radio->now.emission == SIM_TX136_REMOTE &&
                       radio->now.operate == SIM_TX136_OPERATE;
    if (radio->halted || takes_tones) {
        return;
    }
    if (radio->terminal) {
        sim_tx136_terminal_receive(sim, byte);
    } else {
        sim_tx136_protocol_receive(sim, byte);
    }
}

/* A beacon that was running at a power-off by the button starts again. */
static void boot(struct sim *sim)
{
    const struct sim_tx136 *radio = sim->radio;
    if (radio->terminal) {
        sim_tx136_terminal_greet(sim);
    }
    if (radio->rounds != 0) {
        sim_tx136_beacon_load(sim, radio->stored);
    }
}

static void power_off(struct sim *sim)
{
    struct sim_tx136 *radio = sim->radio;
    if (radio->loses_settings) {
        radio->now = radio->saved;
        radio->rounds = 0;
        sim->vfos[SIM_VFO_A].hz = radio->saved_hz;
    }
    radio->saved = radio->now;
    radio->saved_hz = sim->vfos[SIM_VFO_A].hz;
    text_copy(radio->message, sizeof radio->message,
              sim_tx136_is_later(radio) ? "" : radio->stored);
    radio->beacon.carrier = false;
    radio->hang_until_us = NEVER;
    radio->alarm = SIM_TX136_NO_ALARM;
    radio->halted = false;
    radio->prompt = 0;
}

static void create(struct sim *sim)
{
    struct sim_tx136 *radio = sim->radio;
    radio->is_tx500 = sim->model == &sim_tx500;
    sim->vfos[SIM_VFO_A].hz = radio->is_tx500 ? 500000 : 136000;
    text_copy(radio->stored, sizeof radio->stored, "vvv vvv de JUMA Beacon # ");
    text_copy(radio->call, sizeof radio->call, "N0CALL");
    text_copy(radio->locator, sizeof radio->locator, "JJ00");
    radio->alarm_due_us = NEVER;
    power_off(sim);
}

static bool show_or_change(char *text, const char *argument, struct buf *reply, struct error *error)
{
    if (strlen(argument) >= SIM_TX136_TEXT_SIZE) {
        return FAIL(error, FAIL_INVALID, "The text has %zu bytes; the radio keeps %d at most.",
                    strlen(argument), SIM_TX136_TEXT_SIZE - 1);
    }
    if (*argument) {
        text_copy(text, SIM_TX136_TEXT_SIZE, argument);
    } else {
        text_add_safe(reply, text, true);
        buf_add_char(reply, '\n');
    }
    return true;
}

static bool run_message(struct sim *sim, const char *argument, struct buf *reply,
                        struct error *error)
{
    struct sim_tx136 *radio = sim->radio;
    return show_or_change(radio->message, argument, reply, error);
}

static bool run_stored(struct sim *sim, const char *argument, struct buf *reply,
                       struct error *error)
{
    struct sim_tx136 *radio = sim->radio;
    return show_or_change(radio->stored, argument, reply, error);
}

static void set_terminal(struct sim *sim, int64_t terminal)
{
    struct sim_tx136 *radio = sim->radio;
    radio->terminal = terminal;
    radio->prompt = 0;
    sim->frame_length = 0;
}

static void set_rounds(struct sim *sim, int64_t rounds)
{
    const struct sim_tx136 *radio = sim->radio;
    sim_tx136_beacon_stop(sim);
    if (rounds != 0) {
        sim_tx136_beacon_start(sim, sim_tx136_is_later(radio) ? radio->stored : radio->message,
                               rounds, false);
    }
}

static const struct sim_action actions[] = {
    {"message", "[TEXT]", "Print or change the beacon text in RAM", run_message},
    {"stored-message", "[TEXT]", "Print or change the beacon text in EEPROM", run_stored},
    {0},
};

static const struct sim_field fields[] = {
    {"firmware", SIM_SWITCH, SIM_AT(firmware), SIM_RANGE(104, 100, 199), .decimals = 2,
     .help = "The version, as 104 or 1.04. =BT needs 1.02, and = or ? in a text 1.03"},
    {"dialect", SIM_SWITCH, SIM_AT(dialect), .words = "auto|maker|later",
     .help = "Whether commands mean what they do in 1.04 or in 1.15; auto changes at 1.09"},
    {"board", SIM_SWITCH, SIM_AT(board), .words = "one-band|two-band|unknown",
     .help = "The board that the firmware finds; two bands need the later dialect"},
    {"eeprom-ms", SIM_SWITCH, SIM_AT(eeprom_ms), SIM_RANGE(1000, 0, 60000),
     .help = "How long a text takes to save"},
    {"carrier-ms", SIM_SWITCH, SIM_AT(carrier_ms), SIM_RANGE(5000, 1, 3600000),
     .help = "Later dialect: the length of \\C, and of a round in a digital mode"},
    {"power-off", SIM_SWITCH, SIM_AT(loses_settings), .words = "button|supply",
     .help = "The button saves the settings and a running beacon; a failing supply does not"},
    {"line-ending", SIM_SWITCH, SIM_AT(crlf), .words = "lfcr|crlf", .help = "The end of a reply"},
    {"terminal-reply", SIM_SWITCH, SIM_AT(terminal_menu), .words = "banner|menu",
     .help = "What the letter I draws in Terminal mode"},
    {"supply", SIM_SWITCH, SIM_AT(supply), SIM_RANGE(1350, 0, 2000),
     .help = "The supply without load, in hundredths of a volt"},
    {"alarm", SIM_FAULT, SIM_AT(alarm), .words = "off|swr|text|current",
     .help = "An alarm holds standby; off is the operator pressing OPER"},
    {"port-mode", SIM_PANEL, SIM_AT(terminal), .words = "protocol|terminal", .set = set_terminal,
     .help = "The RS232 page; a radio leaves the factory in Terminal mode"},
    {"operate", SIM_PANEL, SIM_AT(now.operate), .words = "standby|operate|tune", .help = "O"},
    {"keyer", SIM_PANEL, SIM_AT(now.keyer), .initial = 2,
     .words = "dot-priority|iambic-a|iambic-b|straight|beacon", .help = "K"},
    {"speed", SIM_PANEL, SIM_AT(now.speed), SIM_RANGE(200, 1, 500), .help = "S, in tenths of wpm"},
    {"power-level", SIM_PANEL, SIM_AT(now.power), SIM_RANGE(0, 0, 3), .help = "P"},
    {"spare", SIM_PANEL, SIM_AT(now.spare), SIM_OFF, .help = "X"},
    {"preamp", SIM_PANEL, SIM_AT(now.preamp), SIM_RANGE(0, 0, 2), .help = "A"},
    {"converter", SIM_PANEL, SIM_AT(now.converter), SIM_OFF, .help = "C"},
    {"rounds", SIM_PANEL, SIM_AT(rounds), SIM_RANGE(0, SIM_TX136_ENDLESS, 9), .set = set_rounds,
     .help = "B: the beacon's rounds that are left; -1 is endless"},
    {"tx-control", SIM_PANEL, SIM_AT(now.control), .words = "auto|mox|rts",
     .help = "Later dialect: T"},
    {"emission", SIM_PANEL, SIM_AT(now.emission),
     .words = "cw|qrss|dfcw|jason|wsq2|opera|wspr|fst4w|jt9|script|remote",
     .help = "Later dialect: G"},
    {"dot-seconds", SIM_PANEL, SIM_AT(now.dot_s), SIM_RANGE(3, 1, 120), .help = "Later dialect: D"},
    {"dfcw-shift", SIM_PANEL, SIM_AT(now.shift), SIM_RANGE(10, 1, 50), .help = "Later dialect: R"},
    {"frame", SIM_PANEL, SIM_AT(now.frame), SIM_RANGE(0, 0, 5),
     .help = "Later dialect: Q; with any but 0, =B1 is endless"},
    {"slot-clock", SIM_READING, SIM_AT(now.slot_clock), .help = "Later dialect: N"},
    {"gps", SIM_READING, SIM_AT(now.gps), .help = "Later dialect: V"},
    {"cw-ident", SIM_READING, SIM_AT(now.ident), .help = "Later dialect: Y"},
    {"halted", SIM_READING, SIM_AT(halted), SIM_OFF,
     .help = "Terminal mode: Z has stopped the processor"},
    {0},
};

#define TX136                                                                                      \
    .baud = 9600, .modes = BIT(SIM_CW), .size = sizeof(struct sim_tx136), .fields = {fields},      \
    .actions = actions, .queue_size = 256, .create = create, .receive = receive, .settle = settle, \
    .refusal = "", .boot = boot, .power_off = power_off, .deadline_us = deadline_us, .wake = wake

const struct sim_model sim_tx136 = {.name = "tx136", TX136};
const struct sim_model sim_tx500 = {.name = "tx500", TX136};
