/* The TRX-2's imitation of a Yaesu: every fifth byte is an opcode, whatever came before. */
#include "sim/trx2.h"

#define FRAME_LENGTH 5
#define HIGH_SWR 300

enum opcode {
    LOCK = 0x00,
    SET_FREQ = 0x01,
    SPLIT_ON = 0x02,
    READ_FREQ = 0x03,
    SET_MODE = 0x07,
    PTT_ON = 0x08,
    UNLOCK = 0x80,
    SWAP_VFO = 0x81,
    SPLIT_OFF = 0x82,
    PTT_OFF = 0x88,
    READ_RX = 0xE7,
    READ_TX = 0xF7,
};

static const enum sim_mode modes[] = {SIM_LSB, SIM_USB, SIM_CW};

static void say_freq(struct sim *sim)
{
    const struct sim_trx2 *radio = sim->radio;
    int64_t tens = (sim->vfos[sim->vfo].hz + (radio->rounds_nearest ? 5 : 0)) / 10;
    for (int64_t unit = 1000000; unit > 0; unit /= 100) {
        int pair = (int)(tens / unit % 100);
        sim_model_say(sim, "%c", pair / 10 * 16 + pair % 10);
    }
    int code = (int)radio->tune_code;
    for (size_t i = 0; i < COUNT_OF(modes); i++) {
        if (modes[i] == sim->mode) {
            code = (int)i;
        }
    }
    sim_model_say(sim, "%c", code);
}

static int64_t rx_status(const struct sim *sim)
{
    const struct sim_trx2 *radio = sim->radio;
    int64_t units = sim_meter_signal(sim) / 100;
    int64_t level = min_i64(units, 9) + sim_trx2_over_s9_db(sim) / radio->db_per_step;
    return (units < radio->squelch ? 0x80 : 0) | min_i64(level, 15);
}

static int64_t tx_status(const struct sim *sim)
{
    const struct sim_trx2 *radio = sim->radio;
    bool split_bit = radio->split_bit ? sim->split && sim->transmitting : !sim->split;
    bool high_swr = sim->keyed && sim_meter_swr(sim) > HIGH_SWR;
    return (sim->transmitting ? 0 : 0x80) | (high_swr ? 0x40 : 0) | (split_bit ? 0x20 : 0) |
           (sim->keyed ? radio->power_bar : 0);
}

static void say_status(struct sim *sim, int64_t status)
{
    const struct sim_trx2 *radio = sim->radio;
    const uint8_t bytes[FRAME_LENGTH] = {(uint8_t)status};
    buf_add(&sim->reply, bytes, (size_t)radio->status_length);
}

static int64_t read_hz(const uint8_t *data)
{
    int64_t tens = 0;
    for (size_t i = 0; i < FRAME_LENGTH - 1; i++) {
        tens = tens * 100 + (data[i] >> 4) * 10 + (data[i] & 0x0F);
    }
    return tens * 10;
}

static void set(struct sim *sim, uint8_t opcode)
{
    struct sim_trx2 *radio = sim->radio;
    if (opcode == LOCK || opcode == UNLOCK) {
        radio->lock = opcode == LOCK;
    } else if (opcode == PTT_ON || opcode == PTT_OFF) {
        sim->ptt = opcode == PTT_ON;
    } else if (opcode == SPLIT_ON || opcode == SPLIT_OFF) {
        sim_trx2_set_split(sim, opcode == SPLIT_ON);
    } else if (opcode == SWAP_VFO) {
        sim->vfo = sim_model_other_vfo(sim->vfo);
    } else if (opcode == SET_FREQ) {
        sim_trx2_set_freq(sim, sim->vfo, read_hz(sim->frame));
    } else if (sim->frame[0] < COUNT_OF(modes)) {
        sim->vfos[sim->vfo].mode = modes[sim->frame[0]];
    } else {
        sim_model_forbid(sim, "a mode that the radio lacks");
    }
}

static void obey(struct sim *sim, uint8_t opcode)
{
    const struct sim_trx2 *radio = sim->radio;
    switch (opcode) {
    case READ_FREQ:
        say_freq(sim);
        break;
    case READ_RX:
    case READ_TX:
        say_status(sim, opcode == READ_RX ? rx_status(sim) : tx_status(sim));
        break;
    case LOCK:
    case UNLOCK:
    case PTT_ON:
    case PTT_OFF:
    case SPLIT_ON:
    case SPLIT_OFF:
    case SWAP_VFO:
    case SET_FREQ:
    case SET_MODE:
        if (!sim_model_ignores(sim)) {
            set(sim, opcode);
        }
        if (radio->set_ack) {
            buf_add_char(&sim->reply, '\0');
        }
        break;
    default:
        if (radio->unknown_reply) {
            buf_add_text(&sim->reply, "\xF0");
        }
    }
}

void sim_trx2_yaesu_receive(struct sim *sim, uint8_t byte)
{
    sim->frame[sim->frame_length++] = byte;
    if (sim->frame_length == FRAME_LENGTH) {
        sim_model_heard(sim, sim->frame, FRAME_LENGTH);
        obey(sim, byte);
        sim->frame_length = 0;
    }
}
