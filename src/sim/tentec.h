/* The command parser of the Ten-Tec radios: a prefix, a counted number of data bytes, and CR. */
#ifndef SIM_TENTEC_H
#define SIM_TENTEC_H

#include "sim/model.h"

#define SIM_TENTEC_MODES (BIT(SIM_AM) | BIT(SIM_USB) | BIT(SIM_LSB) | BIT(SIM_CW) | BIT(SIM_FM))

/* A table of these ends with a row without a prefix. */
struct sim_tentec_command {
    const char *prefix;
    size_t data_length;
    /* Returns false if this firmware does not know the command. The prefix precedes `data`. */
    bool (*run)(struct sim *sim, const uint8_t *data);
    size_t offset; /* without `run`: where in the radio the data byte is stored */
    bool eager;    /* takes effect without waiting for its CR */
};

struct sim_tentec_dialect {
    const struct sim_tentec_command *tables[3];
    /* Optional. Called before a command of that table takes effect. */
    void (*before_set)(struct sim *sim, const struct sim_tentec_command *table, const char *prefix);
};

/* The first member of each Ten-Tec model's state. */
struct sim_tentec {
    int64_t short_frame;
    int64_t empty_line;
    int64_t after_eager;
    int64_t acknowledges; /* with G */
    int64_t freq_step_hz;
    int64_t out_of_range;
    int64_t cr_channel;
    bool skipping; /* up to the next CR */
    bool cr_due;   /* from an eager command */
};

/* The switches of all three, and of the two that have VFOs and memories. */
extern const struct sim_field sim_tentec_fields[];
extern const struct sim_field sim_tentec_vfo_fields[];

void sim_tentec_receive(struct sim *sim, const struct sim_tentec_dialect *dialect, uint8_t byte);

/* High byte first. */
int64_t sim_tentec_number(const uint8_t *bytes, size_t length);
int64_t sim_tentec_signed_word(const uint8_t *bytes);
void sim_tentec_put_number(uint8_t *bytes, int64_t value, size_t length);

/* Replies with the letter, a binary number of that length, and CR. Returns true. */
bool sim_tentec_answer(struct sim *sim, char letter, int64_t value, size_t length);

/* The mode for an ASCII code. An invalid one gives AM. */
int64_t sim_tentec_mode(uint8_t code);

/* The S-meter in 256ths of a unit, and the DSP's and the front end's shares of it. */
int64_t sim_tentec_smeter(const struct sim *sim);
int64_t sim_tentec_dsp_level(const struct sim *sim);
int64_t sim_tentec_analog_level(const struct sim *sim);

/* The commands and queries on VFOs that the Jupiter and the Argonaut V have in common. */
void sim_tentec_tune(struct sim *sim, const uint8_t *data, int64_t lowest_hz);
bool sim_tentec_takes_channel(const struct sim *sim, uint8_t channel);
bool sim_tentec_set_modes(struct sim *sim, const uint8_t *data);
bool sim_tentec_ask_vfo(struct sim *sim, uint8_t letter);

/* When a watchdog of this length will run out, or NEVER; and what it does then. */
int64_t sim_tentec_watchdog_us(const struct sim *sim, int64_t length_ms);
void sim_tentec_watchdog_unkey(struct sim *sim);

#endif
