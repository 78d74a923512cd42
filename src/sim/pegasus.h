/* The Pegasus command set, which the Jupiter obeys as well. */
#ifndef SIM_PEGASUS_H
#define SIM_PEGASUS_H

#include "sim/tentec.h"

#define SIM_PEGASUS_FILTERS 34

enum sim_pegasus_banner { SIM_BANNER_OWNER, SIM_BANNER_GUIDE, SIM_BANNER_CAPTURE };

struct sim_pegasus_factors {
    int64_t coarse;
    int64_t fine;
    int64_t bfo;
};

/* The fields are described in pegasus_fields.c. */
struct sim_pegasus {
    struct sim_tentec parser;
    int64_t grace_until_us; /* commands sent to the monitor before then are not counted */
    int64_t tuned_hz;       /* where the tuner last found a match */
    int64_t key_held;       /* on the 302 */

    int64_t firmware, banner, smeter_format, transmit_form, x_reply, byte_reply, keyer_codes,
        extras, fm_filter;
    int64_t power_meter, meter_percent, keep_alive_ms, restart_keep_alive, tx_at_start, tuner;
    int64_t monitor, monitor_reply, program_command, remote_always;

    struct sim_pegasus_factors rx, tx;
    int64_t rx_mode, tx_mode, filter, tx_filter, pitch_hz;
    int64_t volume, line_level, rf_gain, attenuator, agc, squelch, blanker, reduction, notch;
    int64_t power, mic_source, mic_gain, processor, tx_monitor, sidetone, spot, am_carrier;
    int64_t vox, vox_gain, anti_vox, vox_hang, qsk_delay, aux_hang;
    int64_t keyer, dit, dah, space, tx_enable, amp_loop, keep_alive;
    int64_t tuner_in, tuner_c, tuner_l, tuner_high;
};

/* The switches that the Jupiter shares, and the settings that a restart puts back. */
extern const struct sim_field sim_pegasus_switches[];
extern const struct sim_field sim_pegasus_settings[];

extern const struct sim_tentec_command sim_pegasus_commands[];

/* The 302 remote. */
extern const struct sim_action sim_pegasus_actions[];

/* Puts the settings as they are when the radio program starts. */
void sim_pegasus_reset(struct sim *sim);

/* As XX: the settings are lost, and a banner follows. */
void sim_pegasus_restart(struct sim *sim);

int64_t sim_pegasus_filter_hz(int64_t index);
int64_t sim_pegasus_bfo_hz(const struct sim_pegasus_factors *factors);

bool sim_pegasus_set_attenuator(struct sim *sim, const uint8_t *data);
bool sim_pegasus_set_agc(struct sim *sim, const uint8_t *data);

/* Answers a query other than ?V. False if it is unknown. */
bool sim_pegasus_ask(struct sim *sim, uint8_t letter);

void sim_pegasus_say_banner(struct sim *sim);

/* These three suit a `struct sim_model`. */
void sim_pegasus_settle(struct sim *sim);
int64_t sim_pegasus_deadline_us(const struct sim *sim);
void sim_pegasus_wake(struct sim *sim);

#endif
