/* The JUMA TRX-2: one radio, whose panel chooses what its port speaks. */
#ifndef SIM_TRX2_H
#define SIM_TRX2_H

#include "sim/model.h"

#define SIM_TRX2_FILTERS 3

enum sim_trx2_port {
    SIM_TRX2_YAESU,
    SIM_TRX2_KENWOOD,
    SIM_TRX2_AMPLIFIER,
    SIM_TRX2_VOICE,
    SIM_TRX2_TEST,
};

/* The fields are described in trx2.c. */
struct sim_trx2 {
    int64_t announced_us; /* the last band message to the amplifier */
    int64_t announced_band;
    uint8_t prompt; /* the test letter whose input is being typed, or 0 */

    int64_t port, usa, tx_disable, pitch_hz, vfo_memories, reference_hz;
    int64_t filter, widths_hz[SIM_TRX2_FILTERS], rit_on, rit_hz, blanker, processor, fine, lock;
    int64_t squelch, attenuator, muted, halted, blocked;

    int64_t edges_excluded, cw_top_corrected, blocked_shows_tx, tune_code;
    int64_t ptt_reply, unknown_reply, if_format, if_sign, s9_point, sh_tie_high, split_off;
    int64_t status_length, set_ack, split_bit, rounds_nearest, db_per_step, power_bar;
    int64_t band_message_ms, voice_letters, line_ending, o_overwrites, dump_true;
};

/* Both return true, so that a command can end with them. */
bool sim_trx2_set_freq(struct sim *sim, int64_t vfo, int64_t hz);
bool sim_trx2_set_split(struct sim *sim, bool on);

/* Narrow, mid and wide are 0 to 2. */
void sim_trx2_choose_filter(struct sim *sim, int64_t hz);

/* In dB above S9, up to the 40 at which the meter ends; 0 below S9. */
int64_t sim_trx2_over_s9_db(const struct sim *sim);

void sim_trx2_kenwood_receive(struct sim *sim, uint8_t byte);
void sim_trx2_yaesu_receive(struct sim *sim, uint8_t byte);
void sim_trx2_test_receive(struct sim *sim, uint8_t byte);
void sim_trx2_test_greet(struct sim *sim);

#endif
