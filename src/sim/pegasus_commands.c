/* The commands and queries of the Pegasus's radio program. */
#include <math.h>

#include "sim/pegasus.h"

#define SIM_STATE struct sim_pegasus
#define LOWEST_VOICE_TONE_HZ 1500

enum { FORMAT_HEX, FORMAT_BINARY, FORMAT_DECIMAL, FORMAT_NEGATIVE };
enum { X_HEX, X_BINARY, X_UNKNOWN, X_SILENT };
enum { METER_USUAL, METER_VOLTAGE, METER_WATTS };
enum { BYTE_FULL, BYTE_NO_LETTER, BYTE_NO_CR };

static struct sim_pegasus_factors read_factors(const uint8_t *data)
{
    return (struct sim_pegasus_factors){.coarse = sim_tentec_number(data, 2),
                                        .fine = sim_tentec_number(data + 2, 2),
                                        .bfo = sim_tentec_number(data + 4, 2)};
}

static bool tune_receiver(struct sim *sim, const uint8_t *data)
{
    struct sim_pegasus *radio = sim->radio;
    radio->rx = read_factors(data);
    return true;
}

/* The receive factors do not hold the CW pitch, so the dial frequency needs it from here. */
static bool tune_transmitter(struct sim *sim, const uint8_t *data)
{
    struct sim_pegasus *radio = sim->radio;
    radio->tx = read_factors(data);
    int64_t tone_hz = sim_pegasus_bfo_hz(&radio->tx);
    if (radio->tx_mode == SIM_CW || (tone_hz > 0 && tone_hz < LOWEST_VOICE_TONE_HZ)) {
        radio->pitch_hz = tone_hz;
    }
    return true;
}

static bool set_modes(struct sim *sim, const uint8_t *data)
{
    struct sim_pegasus *radio = sim->radio;
    radio->rx_mode = sim_tentec_mode(data[0]);
    radio->tx_mode = sim_tentec_mode(data[1]);
    return true;
}

bool sim_pegasus_set_attenuator(struct sim *sim, const uint8_t *data)
{
    struct sim_pegasus *radio = sim->radio;
    radio->attenuator = data[0] == '1';
    return true;
}

bool sim_pegasus_set_agc(struct sim *sim, const uint8_t *data)
{
    struct sim_pegasus *radio = sim->radio;
    radio->agc = data[0] >= '1' && data[0] <= '3' ? data[0] - '0' : 2;
    return true;
}

static bool set_timing(struct sim *sim, const uint8_t *data)
{
    struct sim_pegasus *radio = sim->radio;
    radio->dit = sim_tentec_number(data, 2);
    radio->dah = sim_tentec_number(data + 2, 2);
    radio->space = sim_tentec_number(data + 4, 2);
    return true;
}

static bool set_input(struct sim *sim, const uint8_t *data)
{
    struct sim_pegasus *radio = sim->radio;
    radio->mic_source = data[0] & 1;
    radio->mic_gain = data[1];
    return true;
}

static bool set_input_long(struct sim *sim, const uint8_t *data)
{
    const struct sim_pegasus *radio = sim->radio;
    return radio->extras && set_input(sim, data);
}

static bool set_power(struct sim *sim, const uint8_t *data)
{
    struct sim_pegasus *radio = sim->radio;
    if (radio->program_command && (data[0] == '0' || data[0] == '1')) {
        sim_model_forbid(sim, "a power level that chooses a program");
        radio->monitor = data[0] == '0';
        sim_pegasus_restart(sim);
    } else {
        radio->power = data[0];
    }
    return true;
}

static bool set_dsp(struct sim *sim, const uint8_t *data)
{
    struct sim_pegasus *radio = sim->radio;
    radio->reduction = data[0] == '1';
    radio->notch = data[1] == '1';
    return true;
}

static bool set_key(struct sim *sim, const uint8_t *data)
{
    sim->ptt = data[0] == '1';
    return true;
}

static bool set_vox(struct sim *sim, const uint8_t *data)
{
    struct sim_pegasus *radio = sim->radio;
    radio->vox = data[-1] == '1';
    return true;
}

static bool set_extra(struct sim *sim, const uint8_t *data)
{
    struct sim_pegasus *radio = sim->radio;
    if (!radio->extras) {
        return false;
    }
    if (data[-1] == 'Q') {
        radio->qsk_delay = data[0];
    } else if (data[-1] == 'T') {
        radio->aux_hang = data[0];
    } else {
        radio->am_carrier = data[0];
    }
    return true;
}

static bool control_transmitter(struct sim *sim, const uint8_t *data)
{
    struct sim_pegasus *radio = sim->radio;
    bool on = data[0] & 1; /* The digits come in pairs: even for off, odd for on. */
    switch (data[0] & ~1) {
    case '0':
        radio->tx_enable = on;
        return true;
    case '2':
        radio->amp_loop = on;
        return true;
    case '6':
        radio->keyer = on != radio->keyer_codes;
        return true;
    case '8':
        radio->keep_alive = on;
        if (!on) {
            sim_model_forbid(sim, "#8, keep-alive off");
        }
        return true;
    default:
        return false;
    }
}

/* The tuner listens to the serial line while there is RF. The radio knows no $ command. */
static bool control_tuner(struct sim *sim, const uint8_t *data)
{
    struct sim_pegasus *radio = sim->radio;
    uint8_t code = radio->tuner && sim->keyed ? data[0] : 0;
    if (code == '0' || code == '1') {
        radio->tuner_in = code == '1';
        radio->tuned_hz = sim->tx_freq_hz;
    } else if (code == '7' || code == '8') {
        radio->tuner_high = code == '7';
    } else if (code == '3' || code == '4') {
        radio->tuner_c += code == '3' ? 1 : -1;
    } else if (code == '5' || code == '6') {
        radio->tuner_l += code == '5' ? 1 : -1;
    }
    return false;
}

static bool measures_watts(const struct sim *sim)
{
    const struct sim_pegasus *radio = sim->radio;
    return radio->power_meter != METER_VOLTAGE;
}

static int64_t forward_byte(const struct sim *sim)
{
    const struct sim_pegasus *radio = sim->radio;
    double watts = sim->keyed ? 5 + 95 * (double)radio->power / UINT8_MAX : 0;
    double reading = measures_watts(sim) ? watts : 24 * sqrt(watts);
    return min_i64(llround(reading * (double)radio->meter_percent / 100), UINT8_MAX);
}

static int64_t reflected_byte(const struct sim *sim)
{
    return measures_watts(sim) ? sim_meter_reflected_power(sim, forward_byte(sim))
                               : sim_meter_reflected(sim, forward_byte(sim));
}

static bool answer_meter(struct sim *sim)
{
    const struct sim_pegasus *radio = sim->radio;
    if (sim->transmitting && radio->transmit_form) {
        return sim_tentec_answer(sim, 'T', forward_byte(sim) * 256 + reflected_byte(sim), 2);
    }
    if (radio->smeter_format == FORMAT_BINARY) {
        return sim_tentec_answer(sim, 'S', sim_tentec_smeter(sim), 2);
    }
    if (radio->smeter_format == FORMAT_DECIMAL) {
        sim_model_say(sim, "S%04d\r", (int)sim_meter_signal(sim));
    } else if (radio->smeter_format == FORMAT_NEGATIVE) {
        sim_model_say(sim, "SFFC0\r");
    } else {
        sim_model_say(sim, "S%04X\r", (unsigned)sim_tentec_smeter(sim));
    }
    return true;
}

static bool answer_dsp_level(struct sim *sim)
{
    const struct sim_pegasus *radio = sim->radio;
    if (radio->x_reply == X_HEX) {
        sim_model_say(sim, "X%04X\r", (unsigned)sim_tentec_dsp_level(sim));
    } else if (radio->x_reply == X_BINARY) {
        sim_tentec_answer(sim, 'X', sim_tentec_dsp_level(sim), 2);
    }
    return radio->x_reply != X_UNKNOWN;
}

static bool answer_byte(struct sim *sim, const char *letter, int64_t value)
{
    const struct sim_pegasus *radio = sim->radio;
    sim_model_say(sim, "%s%c%s", radio->byte_reply == BYTE_NO_LETTER ? "" : letter, (int)value,
                  radio->byte_reply == BYTE_NO_CR ? "" : "\r");
    return true;
}

bool sim_pegasus_ask(struct sim *sim, uint8_t letter)
{
    const struct sim_pegasus *radio = sim->radio;
    switch (letter) {
    case 'S':
        return answer_meter(sim);
    case 'X':
        return answer_dsp_level(sim);
    case 'Y':
        return answer_byte(sim, "Y", sim_tentec_analog_level(sim));
    case '!':
        return answer_byte(sim, "!", radio->key_held);
    case 'F':
        return sim_tentec_answer(sim, 'F', forward_byte(sim), 1);
    case 'R':
        return sim_tentec_answer(sim, 'R', reflected_byte(sim), 1);
    default:
        return false;
    }
}

const struct sim_tentec_command sim_pegasus_commands[] = {
    {"N", 6, .run = tune_receiver},
    {"T", 6, .run = tune_transmitter},
    {"M", 2, .run = set_modes},
    {"W", 1, SIM_AT(filter)},
    {"C", 1, SIM_AT(tx_filter)},
    {"V", 1, SIM_AT(volume)},
    {"L", 1, SIM_AT(line_level)},
    {"A", 1, SIM_AT(rf_gain)},
    {"B", 1, .run = sim_pegasus_set_attenuator},
    {"G", 1, .run = sim_pegasus_set_agc},
    {"S", 1, SIM_AT(squelch)},
    {"D", 1, SIM_AT(blanker)},
    {"K", 2, .run = set_dsp},
    {"P", 1, .run = set_power},
    {"O", 2, .run = set_input},
    {"O1", 2, .run = set_input_long},
    {"Y", 1, SIM_AT(processor)},
    {"H", 1, SIM_AT(tx_monitor)},
    {"J", 1, SIM_AT(sidetone)},
    {"F", 1, SIM_AT(spot)},
    {"R", 1, .run = set_extra},
    {"U0", 0, .run = set_vox},
    {"U1", 0, .run = set_vox},
    {"UG", 1, SIM_AT(vox_gain)},
    {"UA", 1, SIM_AT(anti_vox)},
    {"UH", 1, SIM_AT(vox_hang)},
    {"UQ", 1, .run = set_extra},
    {"UT", 1, .run = set_extra},
    {"E", 6, .run = set_timing},
    {"Q", 1, .run = set_key},
    {"#", 1, .run = control_transmitter},
    {"$", 1, .run = control_tuner},
    {0},
};
