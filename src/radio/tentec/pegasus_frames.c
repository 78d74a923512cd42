#include "radio/tentec/pegasus_frames.h"

#include <string.h>

#include "radio/tentec/tentec.h"

enum {
    SYNTHESIZER_STEP_HZ = 2500,
    IF_STEPS = 18000, /* 45 MHz */
    BFO_BASE_HZ = 8000,
    SSB_GAP_HZ = 200, /* from the carrier to the edge of the filter */
    CW_GAP_HZ = 300,
    TX_TONE_HZ = 1500,
    WIDEST_FILTER = 33,
    DOT_TICKS = 72000, /* sixths of a millisecond, at a tenth of a word a minute */
};

const int32_t pegasus_filters_hz[34] = {
    300,  330,  375,  450,  525,  600,  675,  750,  900,  1050, 1200, 1350,
    1500, 1650, 1800, 1950, 2100, 2250, 2400, 2550, 2700, 2850, 3000, 3300,
    3600, 3900, 4200, 4500, 4800, 5100, 5400, 5700, 6000, 8000,
};

/* One command. `add` writes what goes between the prefix and the CR. */
struct command {
    const char *prefix;
    void (*add)(const struct command *command, const int64_t *values, struct exchange *out);
    enum control control;
    int base; /* the full scale of a level, or the code for a value of 0 */
};

static bool receives_on_b(const int64_t *values)
{
    return values[CTL_VFO] == VFO_B;
}

static bool transmits_on_b(const int64_t *values)
{
    return receives_on_b(values) != (values[CTL_SPLIT] != 0);
}

static int64_t mode_of(const int64_t *values, bool vfo_b)
{
    return values[vfo_b ? CTL_MODE_B : CTL_MODE_A];
}

static int64_t dial_of(const int64_t *values, bool vfo_b)
{
    return values[vfo_b ? CTL_FREQ_B : CTL_FREQ_A];
}

static void add_modes(const struct command *command, const int64_t *values, struct exchange *out)
{
    (void)command;
    exchange_add_byte(out, tentec_mode_code(mode_of(values, receives_on_b(values))));
    exchange_add_byte(out, tentec_mode_code(mode_of(values, transmits_on_b(values))));
}

/* The radio numbers its filters from 6000 Hz down, and then 8000 Hz. */
static void add_filter(const struct command *command, const int64_t *values, struct exchange *out)
{
    int64_t at = (int64_t)caps_nearest(pegasus_filters_hz, COUNT_OF(pegasus_filters_hz),
                                       values[command->control]);
    exchange_add_byte(out, at == WIDEST_FILTER ? at : WIDEST_FILTER - 1 - at);
}

/* The synthesizer comes within half a step of `centre_hz`, the frequency at the middle of the
 * filter, and a mixer at 12000 samples a second does the rest. The BFO runs at twice that rate.
 * The radio's constants are 5.46 and 2.73, not the exact ratios. */
static void add_factors(struct exchange *out, int64_t centre_hz, int64_t bfo_hz)
{
    int64_t edge_hz = centre_hz - SYNTHESIZER_STEP_HZ / 2;
    exchange_add_number(out, IF_STEPS + edge_hz / SYNTHESIZER_STEP_HZ, 2);
    exchange_add_number(out, edge_hz % SYNTHESIZER_STEP_HZ * 546 / 100, 2);
    exchange_add_number(out, bfo_hz * 273 / 100, 2);
}

static void add_receive_tuning(const struct command *command, const int64_t *values,
                               struct exchange *out)
{
    (void)command;
    int64_t mode = mode_of(values, receives_on_b(values));
    int64_t centre_hz = dial_of(values, receives_on_b(values)) + values[CTL_RIT];
    int64_t half_hz = values[CTL_FILTER] / 2;
    int64_t audio_hz = 0; /* where the middle of the filter sounds */
    if (mode == MODE_USB || mode == MODE_LSB) {
        audio_hz = half_hz + SSB_GAP_HZ + values[CTL_PBT];
        centre_hz += mode == MODE_USB ? audio_hz : -audio_hz;
    } else if (mode == MODE_CW) {
        audio_hz = max_i64(values[CTL_PITCH], half_hz + CW_GAP_HZ) + values[CTL_PBT];
        centre_hz += values[CTL_PITCH] - audio_hz;
    }
    add_factors(out, centre_hz, audio_hz + BFO_BASE_HZ);
}

int64_t pegasus_frames_tone_hz(int64_t tx_filter_hz)
{
    return max_i64(TX_TONE_HZ, tx_filter_hz / 2 + SSB_GAP_HZ);
}

static void add_transmit_tuning(const struct command *command, const int64_t *values,
                                struct exchange *out)
{
    (void)command;
    int64_t mode = mode_of(values, transmits_on_b(values));
    int64_t centre_hz = dial_of(values, transmits_on_b(values)) + values[CTL_XIT];
    int64_t tone_hz = 0;
    if (mode == MODE_USB || mode == MODE_LSB) {
        tone_hz = pegasus_frames_tone_hz(values[CTL_TX_FILTER]);
        centre_hz += mode == MODE_USB ? tone_hz : -tone_hz;
    } else if (mode == MODE_CW) {
        tone_hz = values[CTL_PITCH];
        centre_hz += tone_hz - TX_TONE_HZ;
    }
    add_factors(out, centre_hz, tone_hz);
}

/* "P0" and "P1" choose a program in the monitor, so those two bytes are avoided. */
static void add_power(const struct command *command, const int64_t *values, struct exchange *out)
{
    int level = tentec_level_byte(divide_rounded((values[command->control] - 5) * 255, 95));
    if (level == '0') {
        level--;
    } else if (level == '1') {
        level++;
    }
    exchange_add_byte(out, level);
}

static void add_percent(const struct command *command, const int64_t *values, struct exchange *out)
{
    exchange_add_byte(out, tentec_percent_byte(values[command->control], command->base));
}

static void add_attenuation(const struct command *command, const int64_t *values,
                            struct exchange *out)
{
    exchange_add_byte(out, tentec_percent_byte(100 - values[command->control], command->base));
}

static void add_code(const struct command *command, const int64_t *values, struct exchange *out)
{
    exchange_add_byte(out, tentec_level_byte(command->base + values[command->control]));
}

static void add_agc(const struct command *command, const int64_t *values, struct exchange *out)
{
    exchange_add_byte(out, tentec_agc_code(values[command->control]));
}

/* `base` is the radio's unit in microseconds. */
static void add_delay(const struct command *command, const int64_t *values, struct exchange *out)
{
    int64_t units = divide_rounded(values[command->control] * 1000, command->base);
    exchange_add_byte(out, tentec_level_byte(units));
}

static void add_noise(const struct command *command, const int64_t *values, struct exchange *out)
{
    add_code(command, values, out);
    exchange_add_byte(out, '0' + values[CTL_NOTCH]);
}

static bool is_early_microphone(const struct command *command)
{
    return strcmp(command->prefix, "O") == 0;
}

/* The source is binary after "O1", and a digit in the older form. */
static void add_microphone(const struct command *command, const int64_t *values,
                           struct exchange *out)
{
    int source = values[CTL_MIC_SOURCE] == SOURCE_LINE ? 1 : 0;
    exchange_add_byte(out, is_early_microphone(command) ? '0' + source : source);
    add_percent(command, values, out);
}

static void add_keyer(const struct command *command, const int64_t *values, struct exchange *out)
{
    exchange_add_byte(out, command->base + (values[CTL_KEYER] != values[CTL_KEYER_SWAP]));
}

/* Weight moves time from the gap to the element, which keeps the speed. */
static void add_timing(const struct command *command, const int64_t *values, struct exchange *out)
{
    int64_t period = 2 * (DOT_TICKS / clamp_i64(values[command->control], 50, 600));
    int64_t dot = period * values[CTL_WEIGHT] / 100;
    exchange_add_number(out, dot, 2);
    exchange_add_number(out, dot + period, 2);
    exchange_add_number(out, period - dot, 2);
}

/* In the order of sending: the tuning after what it depends on, and the volume after all that
 * can be heard. */
static const struct command commands[] = {
    {"M", add_modes, CTL_MODE_A, 0},
    {"W", add_filter, CTL_FILTER, 0},
    {"C", add_filter, CTL_TX_FILTER, 0},
    {"N", add_receive_tuning, CTL_FREQ_A, 0},
    {"T", add_transmit_tuning, CTL_FREQ_A, 0},
    {"P", add_power, CTL_POWER, 0},
    {"A", add_attenuation, CTL_RFGAIN, 255},
    {"B", add_code, CTL_ATT, '0'},
    {"G", add_agc, CTL_AGC, 0},
    {"S", add_percent, CTL_SQUELCH, 19},
    {"D", add_code, CTL_NB, 0},
    {"K", add_noise, CTL_NR, '0'},
    {"O1", add_microphone, CTL_MIC, 15},
    {"O", add_microphone, CTL_MIC, 15},
    {"Y", add_percent, CTL_PROCESSOR, 127},
    {"H", add_percent, CTL_MONITOR, 63},
    {"R", add_percent, CTL_AM_CARRIER, 0x35},
    {"UG", add_percent, CTL_VOX_GAIN, 255},
    {"UA", add_percent, CTL_ANTIVOX, 255},
    {"UH", add_delay, CTL_VOX_HANG, 21400},
    {"U", add_code, CTL_VOX, '0'},
    {"UQ", add_delay, CTL_QSK, 500},
    {"UT", add_code, CTL_AUX_HANG, 0},
    {"E", add_timing, CTL_WPM, 0},
    {"#", add_keyer, CTL_KEYER, '6'},
    {"#", add_code, CTL_AMP_LOOP, '2'},
    {"J", add_percent, CTL_SIDETONE, 255},
    {"F", add_percent, CTL_SPOT, 255},
    {"L", add_attenuation, CTL_LINE_LEVEL, 63},
    {"V", add_percent, CTL_VOLUME, 255},
};

_Static_assert(COUNT_OF(commands) == PEGASUS_FRAME_COUNT, "a place for each command");

bool pegasus_frames_is_later(enum control control)
{
    return control == CTL_AM_CARRIER || control == CTL_QSK || control == CTL_AUX_HANG;
}

static bool is_known(const struct pegasus_frames *frames, const struct command *command)
{
    if (command->add == add_microphone) {
        return frames->early == is_early_microphone(command);
    }
    return !frames->early || !pegasus_frames_is_later(command->control);
}

void pegasus_frames_update(struct pegasus_frames *frames, const int64_t *values,
                           struct exchange *out)
{
    /* A new mode, filter or pitch needs both tuning frames, even if they come out the same. */
    size_t begin = out->length;
    bool retune = frames->pitch_hz != values[CTL_PITCH];
    frames->pitch_hz = values[CTL_PITCH];
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        const struct command *command = &commands[i];
        struct pegasus_frame *sent = &frames->sent[i];
        size_t start = out->length;
        if (!is_known(frames, command)) {
            continue;
        }
        retune = retune || (command->add == add_receive_tuning && start > begin);
        exchange_add_text(out, command->prefix);
        command->add(command, values, out);
        exchange_add_byte(out, CR);
        size_t length = out->length - start;
        bool unchanged =
            sent->length == length && memcmp(sent->bytes, out->bytes + start, length) == 0;
        bool forced = retune && command->control == CTL_FREQ_A;
        if (unchanged && !forced) {
            out->length = start;
        } else {
            memcpy(sent->bytes, out->bytes + start, length);
            sent->length = length;
        }
    }
}
