/* What a rigctld says of its radio in \dump_state, and the capability table made from that. */
#ifndef RADIO_HAMLIB_PROFILE_H
#define RADIO_HAMLIB_PROFILE_H

#include "radio/hamlib/names.h"
#include "radio/radio.h"

/* The parts of that reply, which the parser steps through in the order of the wire. */
enum profile_part {
    PROFILE_VERSION,
    PROFILE_MODEL,
    PROFILE_REGION,
    PROFILE_RX_RANGES,
    PROFILE_TX_RANGES,
    PROFILE_STEPS,
    PROFILE_FILTERS,
    PROFILE_RIT,
    PROFILE_XIT,
    PROFILE_IF_SHIFT,
    PROFILE_ANNOUNCEMENTS,
    PROFILE_PREAMPS,
    PROFILE_ATTENUATORS,
    PROFILE_GET_FUNCTIONS,
    PROFILE_SET_FUNCTIONS,
    PROFILE_GET_LEVELS,
    PROFILE_SET_LEVELS,
    PROFILE_GET_PARAMETERS,
    PROFILE_SET_PARAMETERS,
    PROFILE_KEYS,
};

/* All zeros is ready for the first line. */
struct profile {
    enum profile_part part;
    bool garbled;
    uint64_t numbers[PROFILE_KEYS]; /* of the parts that are one number */
    struct freq_range range;
    uint32_t modes;
    uint32_t tx_modes;
    int64_t most_mw;
    int64_t step_hz;
    bool has_vfo_b;
    struct control_list filters; /* of all modes */
    struct control_list mode_filters[MODE_UNKNOWN + 1];
    struct control_list preamps;
    struct control_list attenuators;

    bool lacks_ptt;
    bool has_data_ptt; /* it can be keyed for the microphone, or for the data input */
    bool has_tuner;
    bool targets_freq; /* the other VFO's frequency can be reached without selecting it */
    bool targets_mode; /* likewise its mode */
    bool fixed_vfo;    /* the receiving VFO cannot be changed */
    bool says_hamlib;  /* in its version, which an old one does not give */
    bool is_rigcon;
    char version[32];
};

void profile_add_line(struct profile *profile, const char *line);
bool profile_is_whole(const struct profile *profile);

/* The table then points into the profile. */
void profile_describe(const struct profile *profile, struct radio_caps *caps);

/* The level or function that serves a control, or NULL. */
const struct hamlib_level *profile_level(const struct profile *profile, enum control control);

/* Whether a function of this bit can be both read and set. */
bool profile_has_switch(const struct profile *profile, int bit);

#endif
