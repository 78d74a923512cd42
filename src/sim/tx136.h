/* The JUMA TX136 and TX500, with the maker's firmware or the later one that redefines commands. */
#ifndef SIM_TX136_H
#define SIM_TX136_H

#include "sim/model.h"

#define SIM_TX136_TEXT_SIZE 256
#define SIM_TX136_ENDLESS (-1)
#define SIM_TX136_BEACON_KEYER 4

enum sim_tx136_alarm { SIM_TX136_NO_ALARM, SIM_TX136_SWR_ALARM, SIM_TX136_TEXT_ALARM };
enum sim_tx136_board { SIM_TX136_ONE_BAND, SIM_TX136_TWO_BANDS, SIM_TX136_UNKNOWN };
enum sim_tx136_operate { SIM_TX136_STANDBY = 0, SIM_TX136_OPERATE = 1, SIM_TX136_TUNE = 2 };

/* The later firmware's modes. All but CW, QRSS and DFCW are sent as a plain carrier. */
enum sim_tx136_emission {
    SIM_TX136_CW = 0,
    SIM_TX136_QRSS = 1,
    SIM_TX136_DFCW = 2,
    SIM_TX136_JASON = 3,
    SIM_TX136_WSQ2 = 4,
    SIM_TX136_JT9 = 8,
    SIM_TX136_REMOTE = 10,
};

/* What a power-off by the button saves. */
struct sim_tx136_settings {
    int64_t operate, keyer, speed, power, spare, preamp, converter;
    int64_t control, emission, dot_s, shift, frame, slot_clock, gps, ident;
};

struct sim_tx136_beacon {
    char text[SIM_TX136_TEXT_SIZE * 6]; /* with the call and the locator filled in */
    size_t position;
    const char *elements; /* what is left of the character being handled */
    bool carrier;
    bool restores; /* the next two, at the end */
    int64_t operate_before;
    int64_t keyer_before;
    int64_t next_us;
    int64_t round_start_us;
};

/* The fields are described in tx136.c. */
struct sim_tx136 {
    struct sim_tx136_settings now, saved;
    struct sim_tx136_beacon beacon;
    char message[SIM_TX136_TEXT_SIZE]; /* in RAM */
    char stored[SIM_TX136_TEXT_SIZE];  /* in EEPROM */
    char short_text[SIM_TX136_TEXT_SIZE];
    char script[SIM_TX136_TEXT_SIZE];
    char call[SIM_TX136_TEXT_SIZE];
    char locator[SIM_TX136_TEXT_SIZE];
    bool is_tx500;
    bool was_held;  /* the operator's key */
    uint8_t prompt; /* the Terminal letter whose input is being typed, or 0 */
    int64_t saved_hz;
    int64_t hang_until_us; /* of the PTT output, or NEVER */
    int64_t alarm_due_us;  /* or NEVER */
    int64_t rounds, alarm, halted, terminal, supply;
    int64_t firmware, dialect, board, eeprom_ms, carrier_ms, loses_settings, crlf, terminal_menu;
};

/* Whether the commands have the meanings of firmware 1.15. */
bool sim_tx136_is_later(const struct sim_tx136 *radio);

bool sim_tx136_has_two_bands(const struct sim_tx136 *radio);

/* These limit a value as the firmware does, for a command and for an escape alike. */
void sim_tx136_set_freq(struct sim *sim, int64_t hz);
void sim_tx136_set_speed(struct sim_tx136 *radio, int64_t tenths_wpm);
void sim_tx136_set_power(struct sim_tx136 *radio, int64_t level);

/* Each character counts as its low four bits. */
int64_t sim_tx136_number(const char *text, size_t length);

/* Counts an EEPROM write, during which no command is served. */
void sim_tx136_write_eeprom(struct sim *sim, const char *what);

void sim_tx136_protocol_receive(struct sim *sim, uint8_t byte);
void sim_tx136_terminal_receive(struct sim *sim, uint8_t byte);
void sim_tx136_terminal_greet(struct sim *sim);

/* Forces operate and the beacon keyer, and sends the text `rounds` times or endlessly. */
void sim_tx136_beacon_start(struct sim *sim, const char *text, int64_t rounds, bool restores);

/* Makes the round in progress start again with this text. */
void sim_tx136_beacon_load(struct sim *sim, const char *text);

void sim_tx136_beacon_stop(struct sim *sim);

/* Makes the key edge that is due at `beacon.next_us`. */
void sim_tx136_beacon_step(struct sim *sim);

int64_t sim_tx136_beacon_dot_us(const struct sim_tx136 *radio);

#endif
