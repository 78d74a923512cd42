/* Everything about a radio that is one number: its settings and its meters. A control has the same
 * name and unit on every radio; struct control_caps says what one radio makes of it. */
#ifndef RADIO_CONTROL_H
#define RADIO_CONTROL_H

#include "base/util.h"

enum mode {
    MODE_LSB,
    MODE_USB,
    MODE_CW,
    MODE_CWR,
    MODE_AM,
    MODE_FM,
    MODE_WFM,
    MODE_RTTY,
    MODE_RTTYR,
    MODE_PKTLSB,
    MODE_PKTUSB,
    MODE_PKTFM,
    MODE_UNKNOWN, /* the radio reports one that is not listed; it cannot be set */
};

enum vfo { VFO_A, VFO_B };
enum agc { AGC_SLOW, AGC_MEDIUM, AGC_FAST };
enum mic_source { SOURCE_MIC, SOURCE_LINE };
enum meter_law { LAW_WATTS, LAW_VOLTAGE };
enum keyer_type {
    KEYER_DOT_PRIORITY,
    KEYER_IAMBIC_A,
    KEYER_IAMBIC_B,
    KEYER_STRAIGHT,
    KEYER_BEACON
};
enum operate { OPERATE_STANDBY, OPERATE_ON, OPERATE_TUNE };

#define BEACON_CONTINUOUS (-1)

/* The settings pane and `status` list them in this order, which has no other meaning. */
enum control {
    CTL_FREQ_A, /* on a radio that shows one VFO only, that one */
    CTL_FREQ_B,
    CTL_MODE_A, /* without CTL_MODE_B, the mode of whichever VFO is in use */
    CTL_MODE_B,
    CTL_VFO,
    CTL_SPLIT, /* transmit on the other VFO */
    CTL_FILTER,
    CTL_STEP,
    CTL_LOCK,
    CTL_RIT,
    CTL_RIT_SWITCH,
    CTL_XIT,
    CTL_PBT,
    CTL_FINE,
    CTL_MEMORY_MODE,

    CTL_VOLUME,
    CTL_LINE_LEVEL,
    CTL_RFGAIN,
    CTL_ATT,
    CTL_PREAMP,
    CTL_AGC,
    CTL_SQUELCH,
    CTL_NB,
    CTL_NR,
    CTL_NOTCH,
    CTL_CONVERTER,

    CTL_OPERATE,
    CTL_POWER,
    CTL_TUNE_POWER,
    CTL_TX_FILTER,
    CTL_MIC,
    CTL_MIC_SOURCE,
    CTL_PROCESSOR,
    CTL_MONITOR,
    CTL_VOX,
    CTL_VOX_GAIN,
    CTL_ANTIVOX,
    CTL_VOX_HANG,
    CTL_AM_CARRIER,
    CTL_AMP_LOOP,
    CTL_AUX_HANG,
    CTL_SPARE,
    CTL_TUNER_IN,
    CTL_METER_LAW,
    CTL_TX_ENABLE, /* the operator's wish; the station derives CTL_TX_PERMIT from it */
    CTL_TX_PERMIT, /* the radio's own transmit inhibit, inverted */

    CTL_KEYER,
    CTL_KEYER_TYPE,
    CTL_KEYER_SWAP,
    CTL_WPM,    /* tenths */
    CTL_WEIGHT, /* percent of a dot and its gap that the key is down; 50 is standard */
    CTL_PITCH,
    CTL_SIDETONE,
    CTL_SPOT,
    CTL_QSK,

    CTL_PTT,    /* transmitting, for whatever reason, or between the elements of a beacon */
    CTL_SMETER, /* hundredths of an S-unit; S9 is 900 and each unit is 6 dB */
    CTL_DSP_LEVEL,
    CTL_AGC_LEVEL,
    CTL_FORWARD,   /* tenths of a watt, or with CAN_RELATIVE of a percent of the meter's scale */
    CTL_REFLECTED, /* likewise */
    CTL_SWR,       /* hundredths; 0 when there is too little power to tell */
    CTL_ALC,       /* percent of its scale */
    CTL_HIGH_SWR,  /* the radio's own warning, where it gives no figure */
    CTL_SUPPLY,    /* hundredths of a volt */
    CTL_DRAIN,     /* tenths of an ampere */
    CTL_SQUELCHED,
    CTL_BUSY,
    CTL_AUX_PORT,
    CTL_BEACON, /* rounds left, or BEACON_CONTINUOUS */

    CTL_COUNT
};

enum control_group {
    GROUP_TUNING,
    GROUP_RECEIVE,
    GROUP_TRANSMIT,
    GROUP_CW,
    GROUP_METER,
    GROUP_INTERNAL, /* has no command of its own */
};

enum control_trait {
    TRAIT_READING = 1 << 0, /* the radio only reports it: a meter, PTT or the beacon's rounds */
    TRAIT_RECEIVE_METER = 1 << 1,  /* means nothing while transmitting */
    TRAIT_TRANSMIT_METER = 1 << 2, /* means nothing while receiving */
    TRAIT_VFO = 1 << 3,            /* frequency, mode, filter, or which VFO is used for what */
    TRAIT_EMISSION = 1 << 4,       /* decides where the transmitted signal lies */
    TRAIT_LETS_RADIO_KEY = 1 << 5, /* once it is on, the radio may key with no further request */
};

struct control_info {
    const char *name;  /* the command, and the key in saved settings */
    const char *label; /* on the screen */
    const char *unit;  /* "" for none */
    enum control_group group;
    int decimals;             /* the value counts units of 10^-decimals */
    const char *const *words; /* names of the values from 0 up, NULL-ended; NULL for a number */
    int64_t nudge;            /* one press of an arrow key; 0 means the radio's step */
    const char *help;
    unsigned traits; /* enum control_trait */
};

extern const struct control_info control_table[CTL_COUNT];

bool control_lets_radio_key(enum control control, int64_t value);

enum control_ability {
    CAN_SET = 1 << 0,
    CAN_GET = 1 << 1,      /* the radio can be asked; otherwise the host remembers the value */
    CAN_HOST = 1 << 2,     /* with CAN_SET: a set never reaches the driver */
    CAN_RELATIVE = 1 << 3, /* a meter whose scale is unknown */
    CAN_ESTIMATE = 1 << 4, /* a meter whose figure rests on a guess */
    CAN_UNLISTED = 1 << 5, /* `values` are only the usual ones: any from `min` to `max` is sent */
};

/* Ascending, and each only once. */
struct control_list {
    int32_t values[64];
    size_t count;
};

struct control_caps {
    unsigned can;          /* enum control_ability; 0 when the radio lacks the control */
    int tolerance;         /* a read-back this close counts as the radio's rounding */
    int64_t min;           /* a control with words may leave `min` and `max` at 0 for all of them */
    int64_t max;           /* of a meter: full scale */
    int64_t step;          /* values are rounded to a multiple; 0 means 1 */
    int64_t initial;       /* where the radio cannot be asked and nothing is saved */
    const int32_t *values; /* if not NULL, the only values, ascending, from `min` to `max` */
    size_t value_count;
    /* If not NULL, a list for each enum mode. One that is not empty stands in for `values`. */
    const struct control_list *by_mode;
    int poll_ms;       /* wanted period in receive; 0 for none. A slow line stretches them all */
    int keyed_poll_ms; /* the same in transmit */
};

static inline bool control_is(enum control control, enum control_trait trait)
{
    return control_table[control].traits & trait;
}

static inline enum control control_freq_of(enum vfo vfo)
{
    return vfo == VFO_B ? CTL_FREQ_B : CTL_FREQ_A;
}

static inline enum control control_mode_of(enum vfo vfo)
{
    return vfo == VFO_B ? CTL_MODE_B : CTL_MODE_A;
}

static inline bool control_is_freq(enum control control)
{
    return control == CTL_FREQ_A || control == CTL_FREQ_B;
}

static inline bool control_is_mode(enum control control)
{
    return control == CTL_MODE_A || control == CTL_MODE_B;
}

/* Returns CTL_COUNT for a name that is not in the table. */
enum control control_by_name(const char *name);

const char *control_mode_name(enum mode mode);

/* Also takes the usual aliases (CW-R, USB-D, FM-D, NFM). Returns MODE_UNKNOWN for the rest. */
enum mode control_mode_by_name(const char *name);

bool control_mode_is_data(enum mode mode);

/* The mode `wanted`, or if that is not among the BITs `available`, the plain mode that can stand in
 * for it: USB for PKTUSB, CW for CWR. The result may not be available either. */
enum mode control_mode_for(uint32_t available, enum mode wanted);

#endif
