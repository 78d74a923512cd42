#include "sim/trx2.h"

#include <stdlib.h>

#include "base/text.h"

#define SIM_STATE struct sim_trx2
#define SIDEBAND_HZ 2600

enum { LIMITS_IARU = 0, LIMITS_USA = 1 };
enum { VOICE_IGNORED, VOICE_ECHOED, VOICE_KEYS };

/* For IARU Region 1, then the USA. */
static const struct edges {
    int low_khz;
    int high_khz;
} bands[][2] = {
    {{1810, 2000}, {1800, 2000}},     {{3500, 3800}, {3500, 4000}},
    {{7000, 7200}, {7000, 7300}},     {{10100, 10150}, {10100, 10150}},
    {{14000, 14350}, {14000, 14350}}, {{18068, 18168}, {18068, 18168}},
    {{21000, 21450}, {21000, 21450}}, {{24890, 24990}, {24890, 24990}},
    {{28000, 29700}, {28000, 29700}},
};

bool sim_trx2_set_freq(struct sim *sim, int64_t vfo, int64_t hz)
{
    if (hz > SIM_TOP_HZ) {
        sim_model_forbid(sim, "a frequency above 30 MHz");
    } else {
        sim->vfos[vfo].hz = hz;
    }
    return true;
}

bool sim_trx2_set_split(struct sim *sim, bool on)
{
    const struct sim_trx2 *radio = sim->radio;
    sim->split = on && !radio->vfo_memories;
    return true;
}

void sim_trx2_choose_filter(struct sim *sim, int64_t hz)
{
    struct sim_trx2 *radio = sim->radio;
    for (int64_t i = 0; i < SIM_TRX2_FILTERS; i++) {
        if (llabs(radio->widths_hz[i] - hz) < llabs(radio->widths_hz[radio->filter] - hz)) {
            radio->filter = i;
        }
    }
}

int64_t sim_trx2_over_s9_db(const struct sim *sim)
{
    return clamp_i64((sim_meter_signal(sim) - SIM_S9) * 6 / 100, 0, 40);
}

static bool is_in_band(const struct sim *sim)
{
    const struct sim_trx2 *radio = sim->radio;
    int64_t low_hz = sim->tx_freq_hz - radio->edges_excluded;
    int64_t high_hz = sim->tx_freq_hz + radio->edges_excluded;
    if (sim->tx_mode == SIM_USB) {
        high_hz += SIDEBAND_HZ;
    } else if (sim->tx_mode == SIM_LSB) {
        low_hz -= SIDEBAND_HZ;
    } else if (sim->tx_mode == SIM_CW) {
        low_hz -= radio->pitch_hz;
        high_hz -= radio->cw_top_corrected ? radio->pitch_hz : 0;
    }
    for (size_t i = 0; i < COUNT_OF(bands); i++) {
        const struct edges *band = &bands[i][radio->usa ? LIMITS_USA : LIMITS_IARU];
        if (low_hz >= band->low_khz * 1000 && high_hz <= band->high_khz * 1000) {
            return true;
        }
    }
    return false;
}

/* A direct-conversion receiver with a low-pass filter hears from the dial outwards. */
static void tune_receiver(struct sim *sim)
{
    const struct sim_trx2 *radio = sim->radio;
    sim->freq_hz += radio->rit_on ? radio->rit_hz : 0;
    sim->filter_hz = radio->widths_hz[radio->filter];
    int64_t offset_hz = (sim->mode == SIM_USB ? 1 : -1) * sim->filter_hz / 2;
    sim_meter_tune(sim, (struct sim_passband){sim->freq_hz + offset_hz, sim->filter_hz,
                                              radio->attenuator * 6});
}

static void settle(struct sim *sim)
{
    struct sim_trx2 *radio = sim->radio;
    if (sim->split) {
        sim->vfo = SIM_VFO_A;
    }
    sim_model_follow_vfos(sim, sim->vfo, sim->split ? SIM_VFO_B : sim->vfo);
    tune_receiver(sim);
    bool wanted = sim->ptt || sim->mic_ptt;
    radio->blocked = wanted && radio->tx_disable && !is_in_band(sim);
    sim->keyed = wanted && !radio->blocked;
    sim->transmitting = sim->keyed || (wanted && radio->blocked_shows_tx);
}

static void receive_voice(struct sim *sim, uint8_t byte)
{
    const struct sim_trx2 *radio = sim->radio;
    sim_model_heard(sim, &byte, 1);
    if (radio->voice_letters == VOICE_ECHOED) {
        sim_model_say(sim, "%c", byte);
    } else if (radio->voice_letters == VOICE_KEYS && text_is_letter((char)byte)) {
        sim->ptt = true;
    }
}

static void receive(struct sim *sim, uint8_t byte)
{
    const struct sim_trx2 *radio = sim->radio;
    if (radio->halted) {
        sim_model_heard(sim, &byte, 1);
        return;
    }
    switch (radio->port) {
    case SIM_TRX2_YAESU:
        sim_trx2_yaesu_receive(sim, byte);
        break;
    case SIM_TRX2_KENWOOD:
        sim_trx2_kenwood_receive(sim, byte);
        break;
    case SIM_TRX2_TEST:
        sim_trx2_test_receive(sim, byte);
        break;
    case SIM_TRX2_VOICE:
        receive_voice(sim, byte);
        break;
    default:
        sim_model_heard(sim, &byte, 1);
    }
}

/* From 1 for 160 m to 9 for 10 m. */
static int64_t band_number(const struct sim *sim)
{
    size_t number = 1;
    while (number < COUNT_OF(bands) &&
           sim->tx_freq_hz > bands[number - 1][LIMITS_USA].high_khz * 1000) {
        number++;
    }
    return (int64_t)number;
}

static int64_t deadline_us(const struct sim *sim)
{
    const struct sim_trx2 *radio = sim->radio;
    if (radio->port != SIM_TRX2_AMPLIFIER) {
        return NEVER;
    }
    if (radio->announced_band != band_number(sim)) {
        return sim->now_us;
    }
    return radio->band_message_ms ? radio->announced_us + radio->band_message_ms * US_PER_MS
                                  : NEVER;
}

static void announce_band(struct sim *sim)
{
    struct sim_trx2 *radio = sim->radio;
    radio->announced_us = sim->now_us;
    radio->announced_band = band_number(sim);
    sim_model_say(sim, "=B%d\n\r", (int)radio->announced_band);
}

static void boot(struct sim *sim)
{
    const struct sim_trx2 *radio = sim->radio;
    if (radio->port == SIM_TRX2_TEST) {
        sim_trx2_test_greet(sim);
    }
}

static void power_off(struct sim *sim)
{
    struct sim_trx2 *radio = sim->radio;
    radio->halted = false;
    radio->muted = false;
    radio->lock = false;
    radio->attenuator = 0;
    radio->prompt = 0;
    radio->announced_band = 0;
}

static void set_port(struct sim *sim, int64_t port)
{
    struct sim_trx2 *radio = sim->radio;
    radio->port = port;
    radio->prompt = 0;
    sim->frame_length = 0;
}

static void create_kenwood(struct sim *sim)
{
    set_port(sim, SIM_TRX2_KENWOOD);
}

static void create_yaesu(struct sim *sim)
{
    set_port(sim, SIM_TRX2_YAESU);
}

static int64_t get_pending(const struct sim *sim)
{
    return (int64_t)sim->frame_length;
}

static const struct sim_field fields[] = {
    {"edges", SIM_SWITCH, SIM_AT(edges_excluded), .words = "included|excluded",
     .help = "Whether a band's very edges may be transmitted on"},
    {"cw-top-edge", SIM_SWITCH, SIM_AT(cw_top_corrected), .words = "dial|carrier",
     .help = "What is held against the top of the band in CW"},
    {"blocked-shows", SIM_SWITCH, SIM_AT(blocked_shows_tx), .words = "rx|tx",
     .help = "What IF and F7 show when TX Disable blocks a transmission"},
    {"tune-code", SIM_SWITCH, SIM_AT(tune_code), SIM_RANGE(6, 0, 9),
     .help = "The mode that is reported in Tune"},
    {"ptt-reply", SIM_SWITCH, SIM_AT(ptt_reply), .words = "silent|echo|complain",
     .help = "Kenwood: TX and RX draw nothing, TX0; and RX0;, or ?; if nothing changes"},
    {"unknown-reply", SIM_SWITCH, SIM_AT(unknown_reply), .words = "silent|complain",
     .help = "An unknown command draws nothing, or ?; (Kenwood) or F0 (Yaesu)"},
    {"if-format", SIM_SWITCH, SIM_AT(if_format), .words = "standard|printed|spaced",
     .help = "Kenwood: IF has 38 bytes, is as the manual prints it, or that with five spaces"},
    {"if-sign", SIM_SWITCH, SIM_AT(if_sign), .words = "plus|space|zero",
     .help = "Kenwood: the sign of a positive RIT in a standard IF"},
    {"s9-point", SIM_SWITCH, SIM_AT(s9_point), SIM_RANGE(15, 1, 30),
     .help = "Kenwood: what SM reads at S9"},
    {"sh-tie", SIM_SWITCH, SIM_AT(sh_tie_high), .words = "low|high",
     .help = "Kenwood: the SH code for a width midway between two"},
    {"split-off", SIM_SWITCH, SIM_AT(split_off), .words = "either|ft|fr|never",
     .help = "Kenwood: which of FT0; and FR0; ends split"},
    {"status-length", SIM_SWITCH, SIM_AT(status_length), SIM_RANGE(5, 1, 5),
     .help = "Yaesu: the bytes that E7 and F7 draw"},
    {"set-ack", SIM_SWITCH, SIM_AT(set_ack), SIM_OFF, .help = "Yaesu: a set draws one byte"},
    {"split-bit", SIM_SWITCH, SIM_AT(split_bit), .words = "manual|ft817",
     .help = "Yaesu: bit 5 of F7 is 0 in split, or 1 in split while transmitting"},
    {"rounding", SIM_SWITCH, SIM_AT(rounds_nearest), .words = "down|nearest",
     .help = "Yaesu: how 03 comes to 10 Hz"},
    {"db-per-step", SIM_SWITCH, SIM_AT(db_per_step), SIM_RANGE(6, 1, 40),
     .help = "Yaesu: the steps of E7 above S9"},
    {"power-bar", SIM_SWITCH, SIM_AT(power_bar), SIM_RANGE(10, 0, 15),
     .help = "Yaesu: what F7 reads at full power"},
    {"band-message-ms", SIM_SWITCH, SIM_AT(band_message_ms), SIM_RANGE(500, 0, 60000),
     .help = "Amplifier: the time between band messages; 0 sends them only on a change"},
    {"voice-letters", SIM_SWITCH, SIM_AT(voice_letters), .words = "ignored|echoed|key",
     .help = "Voice Memory: what stray letters do"},
    {"line-ending", SIM_SWITCH, SIM_AT(line_ending), .words = "lfcr|crlf|lf|cr",
     .help = "Test: the end of each line"},
    {"o-command", SIM_SWITCH, SIM_AT(o_overwrites), .words = "shows|overwrites", .initial = 1,
     .help = "Test: what o does to the reference frequency"},
    {"dump-filters", SIM_SWITCH, SIM_AT(dump_true), .words = "swapped|true",
     .help = "Test: whether u swaps Wide and Narrow, as the manual's sample does"},

    {"port-mode", SIM_PANEL, SIM_AT(port), .words = "yaesu|kenwood|amplifier|voice|test",
     .set = set_port, .help = "The RS-232 page of the configuration"},
    {"band-limits", SIM_PANEL, SIM_AT(usa), .words = "iaru|usa", .help = "Whose band edges apply"},
    {"tx-disable", SIM_PANEL, SIM_AT(tx_disable), SIM_ON, .help = "No transmitting out of band"},
    {"cw-pitch", SIM_PANEL, SIM_AT(pitch_hz), SIM_RANGE(700, 300, 1100),
     .help = "CW goes out this far below the dial, in Hz"},
    {"vfo-memories", SIM_PANEL, SIM_AT(vfo_memories), SIM_OFF,
     .help = "3 to 26 VFO memories are configured, so there is no split"},
    {"reference", SIM_PANEL, SIM_AT(reference_hz), SIM_RANGE(180000000, 179980000, 180020000),
     .help = "The reference oscillator's calibration, in Hz"},
    {"filter-index", SIM_PANEL, SIM_AT(filter), .words = "narrow|mid|wide", .initial = 2,
     .help = "SH"},
    {"narrow-hz", SIM_PANEL, SIM_AT(widths_hz[0]), SIM_RANGE(1000, 100, 5000), .help = "Its width"},
    {"mid-hz", SIM_PANEL, SIM_AT(widths_hz[1]), SIM_RANGE(2205, 100, 5000), .help = "Its width"},
    {"wide-hz", SIM_PANEL, SIM_AT(widths_hz[2]), SIM_RANGE(2500, 100, 5000), .help = "Its width"},
    {"rit-on", SIM_PANEL, SIM_AT(rit_on), SIM_OFF, .help = "RT"},
    {"rit", SIM_PANEL, SIM_AT(rit_hz), SIM_RANGE(0, -1000, 1000), .help = "The RIT knob, in Hz"},
    {"nb", SIM_PANEL, SIM_AT(blanker), SIM_OFF, .help = "NB"},
    {"processor", SIM_PANEL, SIM_AT(processor), SIM_OFF, .help = "PR"},
    {"fine", SIM_PANEL, SIM_AT(fine), SIM_OFF, .help = "FS"},
    {"lock", SIM_PANEL, SIM_AT(lock), SIM_OFF, .help = "Opcodes 00 and 80"},
    {"squelch", SIM_PANEL, SIM_AT(squelch), SIM_RANGE(0, 0, 15), .help = "In S-units, for E7"},

    {"blocked", SIM_READING, SIM_AT(blocked), SIM_OFF, .help = "The display says Out Of Band"},
    {"pending", SIM_READING, .get = get_pending, .help = "Bytes of an unfinished command"},
    {"att", SIM_READING, SIM_AT(attenuator), .help = "Test: steps of + less steps of -"},
    {"muted", SIM_READING, SIM_AT(muted), SIM_OFF, .help = "Test: s and S"},
    {"halted", SIM_READING, SIM_AT(halted), SIM_OFF, .help = "Test: Z has stopped the processor"},
    {0},
};

#define TRX2                                                                                       \
    .baud = 9600, .modes = BIT(SIM_LSB) | BIT(SIM_USB) | BIT(SIM_CW) | BIT(SIM_TUNE),              \
    .size = sizeof(struct sim_trx2), .fields = {fields}, .receive = receive, .settle = settle,     \
    .boot = boot, .power_off = power_off, .choose_filter = sim_trx2_choose_filter,                 \
    .deadline_us = deadline_us, .wake = announce_band

const struct sim_model sim_trx2_kenwood = {
    .name = "trx2-kenwood", .refusal = "?;", .create = create_kenwood, TRX2};
const struct sim_model sim_trx2_yaesu = {
    .name = "trx2-yaesu", .refusal = "\xF0", .opcode_last = true, .create = create_yaesu, TRX2};
