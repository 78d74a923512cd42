/* Hamlib's vocabulary, for both ends of the rigctld protocol: result codes, modes, levels and
 * functions, and its numbers. */
#ifndef RADIO_HAMLIB_NAMES_H
#define RADIO_HAMLIB_NAMES_H

#include "base/number.h"
#include "radio/control.h"

enum rprt {
    RPRT_LATER = 1, /* never on the wire: the answer is not known yet */
    RPRT_OK = 0,
    RPRT_INVALID = -1,
    RPRT_NOT_IMPLEMENTED = -4,
    RPRT_TIMEOUT = -5,
    RPRT_IO = -6,
    RPRT_INTERNAL = -7,
    RPRT_PROTOCOL = -8,
    RPRT_REJECTED = -9,
    RPRT_UNAVAILABLE = -11,
    RPRT_NOT_TARGETABLE = -12,
    RPRT_BUS_ERROR = -13,
    RPRT_BUS_BUSY = -14,
    RPRT_BAD_VFO = -16,
    RPRT_POWERED_OFF = -20,
    RPRT_LIMIT = -21,
};

/* How a control's value appears on the wire. Some depend on a figure of the radio, `full`. */
enum level_scale {
    SCALE_WHOLE,    /* an integer, each unit being `per_unit` of the control's */
    SCALE_DECIMAL,  /* likewise, with a fraction */
    SCALE_FRACTION, /* 0 to 1 of `full` */
    SCALE_SWITCH,   /* 0, or 1 for `full` */
    SCALE_PAD,      /* 0, or `full` dB for on */
    SCALE_AGC,
    SCALE_OVER_S9,
};

/* One of Hamlib's levels, or with SCALE_SWITCH one of its functions, and the control that it is. */
struct hamlib_level {
    const char *name;
    int bit; /* in the masks of \dump_state */
    enum control control;
    enum level_scale scale;
    int per_unit;
};

/* Returns NULL past the last. Where several serve one control, the most precise comes first. */
const struct hamlib_level *names_at(size_t index);

static inline bool names_is_function(const struct hamlib_level *level)
{
    return level->scale == SCALE_SWITCH;
}

struct short_text names_write(const struct hamlib_level *level, int64_t value, int64_t full);
bool names_read(const struct hamlib_level *level, const char *text, int64_t full, int64_t *value);

/* Between sets of BIT(enum mode) and Hamlib's masks. */
uint64_t names_mode_mask(uint32_t modes);
uint32_t names_modes_in(uint64_t mask);

const char *names_mode_name(enum mode mode);
const char *names_vfo_name(enum vfo vfo);

/* Takes VFOA and Main, VFOB and Sub. */
bool names_vfo_by_name(const char *name, enum vfo *vfo);

/* number_parse for what C's printf makes of a double: also "7.03e6" and "7030000.". */
bool names_number(const char *text, int decimals, int64_t *value);

#endif
