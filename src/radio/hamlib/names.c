#include "radio/hamlib/names.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum { PLACES = 6, ONE = 1000000, S9 = 900, DB_PER_S_UNIT = 6 };

/* No level comes near it, and below it no product here overflows. */
#define LARGEST_LEVEL (INT64_C(1000000) * ONE)

static const struct hamlib_level levels[] = {
    {"NB", 1, CTL_NB, SCALE_SWITCH, 0},
    {"COMP", 2, CTL_PROCESSOR, SCALE_SWITCH, 0},
    {"VOX", 3, CTL_VOX, SCALE_SWITCH, 0},
    {"ANF", 8, CTL_NOTCH, SCALE_SWITCH, 0},
    {"NR", 9, CTL_NR, SCALE_SWITCH, 0},
    {"LOCK", 16, CTL_LOCK, SCALE_SWITCH, 0},
    {"RIT", 24, CTL_RIT_SWITCH, SCALE_SWITCH, 0},
    {"TUNER", 30, CTL_TUNER_IN, SCALE_SWITCH, 0},

    {"PREAMP", 0, CTL_PREAMP, SCALE_WHOLE, 1},
    {"ATT", 1, CTL_ATT, SCALE_PAD, 0},
    {"VOXDELAY", 2, CTL_VOX_HANG, SCALE_WHOLE, 100},
    {"AF", 3, CTL_VOLUME, SCALE_FRACTION, 0},
    {"RF", 4, CTL_RFGAIN, SCALE_FRACTION, 0},
    {"SQL", 5, CTL_SQUELCH, SCALE_FRACTION, 0},
    {"IF", 6, CTL_PBT, SCALE_WHOLE, 1},
    {"CWPITCH", 11, CTL_PITCH, SCALE_WHOLE, 1},
    {"RFPOWER", 12, CTL_POWER, SCALE_FRACTION, 0},
    {"MICGAIN", 13, CTL_MIC, SCALE_FRACTION, 0},
    {"KEYSPD", 14, CTL_WPM, SCALE_WHOLE, 10},
    {"COMP", 16, CTL_PROCESSOR, SCALE_FRACTION, 0},
    {"AGC", 17, CTL_AGC, SCALE_AGC, 0},
    {"VOXGAIN", 21, CTL_VOX_GAIN, SCALE_FRACTION, 0},
    {"ANTIVOX", 22, CTL_ANTIVOX, SCALE_FRACTION, 0},
    {"BKIN_DLYMS", 25, CTL_QSK, SCALE_WHOLE, 1},
    {"MONITOR_GAIN", 37, CTL_MONITOR, SCALE_FRACTION, 0},
    {"NB", 38, CTL_NB, SCALE_FRACTION, 0},
    {"SWR", 28, CTL_SWR, SCALE_DECIMAL, 100},
    {"ALC", 29, CTL_ALC, SCALE_FRACTION, 0},
    {"STRENGTH", 30, CTL_SMETER, SCALE_OVER_S9, 0},
    {"RFPOWER_METER_WATTS", 39, CTL_FORWARD, SCALE_DECIMAL, 10},
    {"RFPOWER_METER", 32, CTL_FORWARD, SCALE_FRACTION, 0},
    {"VD_METER", 34, CTL_SUPPLY, SCALE_DECIMAL, 100},
    {"ID_METER", 35, CTL_DRAIN, SCALE_DECIMAL, 10},
};

static const uint64_t mode_bits[MODE_UNKNOWN] = {
    [MODE_AM] = 0x1,      [MODE_CW] = 0x2,       [MODE_USB] = 0x4,      [MODE_LSB] = 0x8,
    [MODE_RTTY] = 0x10,   [MODE_FM] = 0x20,      [MODE_WFM] = 0x40,     [MODE_CWR] = 0x80,
    [MODE_RTTYR] = 0x100, [MODE_PKTLSB] = 0x400, [MODE_PKTUSB] = 0x800, [MODE_PKTFM] = 0x1000,
};

static const int agc_numbers[] = {[AGC_SLOW] = 3, [AGC_MEDIUM] = 5, [AGC_FAST] = 2};

/* By Hamlib's number: off, superfast, fast, slow, user, medium and auto. */
static const enum agc nearest_agc[] = {AGC_FAST,   AGC_FAST,   AGC_FAST,  AGC_SLOW,
                                       AGC_MEDIUM, AGC_MEDIUM, AGC_MEDIUM};

const struct hamlib_level *names_at(size_t index)
{
    return index < COUNT_OF(levels) ? &levels[index] : NULL;
}

struct short_text names_write(const struct hamlib_level *level, int64_t value, int64_t full)
{
    switch (level->scale) {
    case SCALE_WHOLE:
        return number_text(divide_rounded(value, level->per_unit), 0);
    case SCALE_DECIMAL:
        return number_text(value * ONE / level->per_unit, PLACES);
    case SCALE_FRACTION:
        return number_text(divide_rounded(value * ONE, max_i64(full, 1)), PLACES);
    case SCALE_SWITCH:
        return number_text(value != 0, 0);
    case SCALE_PAD:
        return number_text(value ? full : 0, 0);
    case SCALE_AGC:
        return number_text(agc_numbers[clamp_i64(value, 0, COUNT_OF(agc_numbers) - 1)], 0);
    default:
        return number_text(divide_rounded((value - S9) * DB_PER_S_UNIT, 100), 0);
    }
}

bool names_read(const struct hamlib_level *level, const char *text, int64_t full, int64_t *value)
{
    int64_t wire = 0;
    if (!names_number(text, PLACES, &wire) || llabs(wire) > LARGEST_LEVEL) {
        return false;
    }
    switch (level->scale) {
    case SCALE_WHOLE:
    case SCALE_DECIMAL:
        *value = divide_rounded(wire * level->per_unit, ONE);
        return true;
    case SCALE_FRACTION:
        *value = divide_rounded(wire * full, ONE);
        return wire >= 0;
    case SCALE_SWITCH:
        *value = wire != 0 ? full : 0;
        return wire >= 0;
    case SCALE_PAD:
        *value = wire != 0;
        return wire >= 0;
    case SCALE_AGC:
        if (wire < 0 || wire / ONE >= (int64_t)COUNT_OF(nearest_agc)) {
            return false;
        }
        *value = nearest_agc[wire / ONE];
        return true;
    default:
        *value = max_i64(S9 + divide_rounded(wire * 100, DB_PER_S_UNIT * ONE), 0);
        return true;
    }
}

uint64_t names_mode_mask(uint32_t modes)
{
    uint64_t mask = 0;
    for (enum mode mode = 0; mode < MODE_UNKNOWN; mode++) {
        mask |= modes & BIT(mode) ? mode_bits[mode] : 0;
    }
    return mask;
}

uint32_t names_modes_in(uint64_t mask)
{
    uint32_t modes = 0;
    for (enum mode mode = 0; mode < MODE_UNKNOWN; mode++) {
        modes |= mask & mode_bits[mode] ? BIT(mode) : 0;
    }
    return modes;
}

const char *names_mode_name(enum mode mode)
{
    if (mode == MODE_PKTFM) {
        return "FM-D";
    }
    return mode >= MODE_UNKNOWN ? "None" : control_mode_name(mode);
}

const char *names_vfo_name(enum vfo vfo)
{
    return vfo == VFO_B ? "VFOB" : "VFOA";
}

bool names_vfo_by_name(const char *name, enum vfo *vfo)
{
    bool a = text_equal(name, "VFOA") || text_equal(name, "Main") || text_equal(name, "MainA");
    bool b = text_equal(name, "VFOB") || text_equal(name, "Sub") || text_equal(name, "MainB");
    if (a || b) {
        *vfo = b ? VFO_B : VFO_A;
    }
    return a || b;
}

bool names_number(const char *text, int decimals, int64_t *value)
{
    const char *power = strpbrk(text, "eE");
    int64_t exponent = 0;
    if (power && !number_parse_int(power + 1, -99, 18, &exponent)) {
        return false;
    }
    int64_t places = decimals + exponent;
    const char *end = number_scan(text, (int)max_i64(places, 0), value);
    if (!end) {
        return false;
    }
    for (; places < 0; places++) {
        *value /= 10;
    }
    if (*end == '.') {
        end++;
    }
    return power ? end == power : *end == '\0';
}
