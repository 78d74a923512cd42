#include "radio/hamlib/profile.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "radio/caps.h"

/* The columns of a row of ranges. */
enum { RANGE_LOW_HZ = 0, RANGE_HIGH_HZ = 1, RANGE_MODES = 2, RANGE_MOST_MW = 4, RANGE_VFOS = 5 };
enum { RANGE_FIELDS = 7, VFO_B_BITS = 0x2 | 1 << 25 };
enum { TARGETS_FREQ = 0x1, TARGETS_MODE = 0x2, TUNE_OPERATION = 0x800, PTT_TYPE_MIC_OR_DATA = 5 };
enum { USUAL_WATTS = 100, LARGEST_OFFSET_HZ = 100000000, WIDEST_HZ = 10000000, NARROW_HZ = 50 };

#define HIGHEST_HZ INT64_C(1000000000000)

/* Hamlib tells neither a level's range nor its steps, hence the loose tolerances. */
#define PERCENT .max = 100, .tolerance = 10, .poll_ms = 10000

static const int32_t off_or_on[] = {0, 100};

static const struct control_caps level_caps[CTL_COUNT] = {
    [CTL_LOCK] = {.max = 1, .poll_ms = 5000},
    [CTL_RIT_SWITCH] = {.max = 1, .poll_ms = 5000},
    [CTL_PBT] = {.tolerance = 50, .poll_ms = 5000},
    [CTL_VOLUME] = {PERCENT},
    [CTL_RFGAIN] = {PERCENT},
    [CTL_ATT] = {.max = 1, .poll_ms = 5000},
    [CTL_PREAMP] = {.poll_ms = 5000},
    [CTL_AGC] = {.max = AGC_FAST, .poll_ms = 5000},
    [CTL_SQUELCH] = {PERCENT},
    [CTL_NB] = {.max = 1, .poll_ms = 10000},
    [CTL_NR] = {.max = 1, .poll_ms = 10000},
    [CTL_NOTCH] = {.max = 1, .poll_ms = 10000},
    [CTL_POWER] = {.poll_ms = 3000},
    [CTL_MIC] = {PERCENT},
    [CTL_PROCESSOR] = {CAPS_LIST(off_or_on, 0, 100), .poll_ms = 10000},
    [CTL_MONITOR] = {PERCENT},
    [CTL_VOX] = {.max = 1, .poll_ms = 10000},
    [CTL_VOX_GAIN] = {PERCENT},
    [CTL_ANTIVOX] = {PERCENT},
    [CTL_VOX_HANG] = {.max = 3000, .step = 100, .tolerance = 200},
    [CTL_TUNER_IN] = {.max = 1, .poll_ms = 5000},
    [CTL_WPM] =
        {.min = 50, .max = 600, .step = 10, .initial = 200, .tolerance = 10, .poll_ms = 3000},
    [CTL_PITCH] = {.min = 200, .max = 1500, .initial = 600, .tolerance = 50, .poll_ms = 10000},
    [CTL_QSK] = {.max = 3000, .tolerance = 50},
    [CTL_SMETER] = {.max = 1900, .poll_ms = 200},
    [CTL_FORWARD] = {.keyed_poll_ms = 300},
    [CTL_SWR] = {.max = SWR_LIMIT, .keyed_poll_ms = 300},
    [CTL_ALC] = {.max = 100, .keyed_poll_ms = 300},
    [CTL_SUPPLY] = {.max = 1600, .poll_ms = 10000},
    [CTL_DRAIN] = {.max = 250, .keyed_poll_ms = 1000},
};

static void add_to_list(struct control_list *list, int64_t value)
{
    size_t at = 0;
    while (at < list->count && list->values[at] < value) {
        at++;
    }
    if (value < 0 || value > WIDEST_HZ || list->count == COUNT_OF(list->values) ||
        (at < list->count && list->values[at] == value)) {
        return;
    }
    memmove(list->values + at + 1, list->values + at, (list->count - at) * sizeof(int32_t));
    list->count++;
    list->values[at] = (int32_t)value;
}

/* Returns how many numbers the line holds, or -1 if it holds something else. */
static int read_fields(const char *line, int64_t *fields, int most)
{
    int count = 0;
    while (*(line += strspn(line, " ")) && count < most) {
        const char *end = NULL;
        if (text_starts(line, "0x")) {
            char *digits_end = NULL;
            fields[count] = (int64_t)strtoull(line, &digits_end, 16);
            end = digits_end;
        } else {
            end = number_scan(line, 0, &fields[count]);
        }
        if (!end || (*end && *end != ' ')) {
            return -1;
        }
        line = end;
        count++;
    }
    return count;
}

static void add_range(struct profile *profile, const int64_t *fields)
{
    struct freq_range *range = &profile->range;
    int64_t low_hz = fields[RANGE_LOW_HZ];
    int64_t high_hz = fields[RANGE_HIGH_HZ];
    uint32_t modes = names_modes_in((uint64_t)fields[RANGE_MODES]);
    if (low_hz < 0 || high_hz < low_hz || high_hz > HIGHEST_HZ) {
        return;
    }
    range->low_hz = range->high_hz ? min_i64(range->low_hz, low_hz) : low_hz;
    range->high_hz = max_i64(range->high_hz, high_hz);
    profile->modes |= modes;
    profile->has_vfo_b |= ((uint64_t)fields[RANGE_VFOS] & VFO_B_BITS) != 0;
    if (profile->part == PROFILE_TX_RANGES) {
        profile->tx_modes |= modes;
        profile->most_mw = max_i64(profile->most_mw, min_i64(fields[RANGE_MOST_MW], 10000000));
    }
}

static void add_filter(struct profile *profile, uint32_t modes, int64_t width_hz)
{
    add_to_list(&profile->filters, width_hz);
    for (enum mode mode = 0; mode < MODE_UNKNOWN; mode++) {
        if (modes & BIT(mode)) {
            add_to_list(&profile->mode_filters[mode], width_hz);
        }
    }
}

static bool lists_ranges(enum profile_part part)
{
    return part == PROFILE_RX_RANGES || part == PROFILE_TX_RANGES;
}

/* A row of one of the four lists. Returns false for the row of zeros that ends it. */
static bool add_row(struct profile *profile, const int64_t *fields, int count)
{
    bool is_range = lists_ranges(profile->part);
    profile->garbled |= count != (is_range ? RANGE_FIELDS : 2);
    if (fields[0] == 0 && fields[1] == 0) {
        return false;
    }
    if (is_range) {
        add_range(profile, fields);
    } else if (profile->part == PROFILE_STEPS) {
        int64_t step_hz = clamp_i64(fields[1], 1, WIDEST_HZ); /* 0 stands for any. */
        profile->step_hz = profile->step_hz ? min_i64(profile->step_hz, step_hz) : step_hz;
    } else if (fields[1] > 0) {
        add_filter(profile, names_modes_in((uint64_t)fields[0]), fields[1]);
    }
    return true;
}

/* Whether the line gives a number to this key. */
static bool read_key(const char *line, const char *key, int64_t *value)
{
    return text_starts(line, key) && read_fields(line + strlen(key), value, 1) == 1;
}

static void add_key(struct profile *profile, const char *line)
{
    static const char version_key[] = "rigctld_version=";
    int64_t value = 0;
    if (read_key(line, "ptt_type=", &value)) {
        profile->lacks_ptt = value == 0;
        profile->has_data_ptt = value == PTT_TYPE_MIC_OR_DATA;
    } else if (read_key(line, "has_set_vfo=", &value) ||
               read_key(line, "rigcon_selects_vfo=", &value)) {
        profile->fixed_vfo |= value == 0;
    } else if (read_key(line, "vfo_ops=", &value)) {
        profile->has_tuner = value & TUNE_OPERATION;
    } else if (read_key(line, "targetable_vfo=", &value)) {
        profile->targets_freq = value & TARGETS_FREQ;
        profile->targets_mode = value & TARGETS_MODE;
    } else if (text_starts(line, version_key)) {
        /* "Hamlib 4.5.4 Jan 10 ..." or "rigcon 1.0.0" */
        const char *program = line + strlen(version_key);
        const char *number = program + strcspn(program, " ");
        if (*number == ' ') {
            number++;
        }
        profile->says_hamlib = text_starts(program, "Hamlib ");
        profile->is_rigcon = text_starts(program, "rigcon ");
        const char *start = profile->is_rigcon ? program : number;
        text_format(profile->version, sizeof profile->version, "%.*s",
                    (int)(number + strcspn(number, " ") - start), start);
    }
}

void profile_add_line(struct profile *profile, const char *line)
{
    enum profile_part part = profile->part;
    if (part == PROFILE_KEYS) {
        add_key(profile, line);
        return;
    }
    int64_t fields[RANGE_FIELDS + 1] = {0};
    int count = read_fields(line, fields, RANGE_FIELDS + 1);
    if (lists_ranges(part) || part == PROFILE_STEPS || part == PROFILE_FILTERS) {
        if (!add_row(profile, fields, count)) {
            profile->part++;
        }
        return;
    }
    if (part == PROFILE_PREAMPS || part == PROFILE_ATTENUATORS) {
        struct control_list *list =
            part == PROFILE_PREAMPS ? &profile->preamps : &profile->attenuators;
        profile->garbled |= count < 0;
        for (size_t i = 0; i < COUNT_OF(fields); i++) {
            add_to_list(list, fields[i]); /* The fields left over put 0, for off, in front. */
        }
    } else {
        profile->garbled |= count != 1;
        profile->numbers[part] = (uint64_t)fields[0];
    }
    profile->part++;
}

bool profile_is_whole(const struct profile *profile)
{
    return profile->part == PROFILE_KEYS && !profile->garbled;
}

static unsigned abilities_in(const struct profile *profile, bool function, int bit)
{
    uint64_t readable = profile->numbers[function ? PROFILE_GET_FUNCTIONS : PROFILE_GET_LEVELS];
    uint64_t settable = profile->numbers[function ? PROFILE_SET_FUNCTIONS : PROFILE_SET_LEVELS];
    uint64_t mask = UINT64_C(1) << bit;
    return (readable & mask ? CAN_GET : 0) | (settable & mask ? CAN_SET : 0);
}

bool profile_has_switch(const struct profile *profile, int bit)
{
    return abilities_in(profile, true, bit) == CAN_BOTH;
}

const struct hamlib_level *profile_level(const struct profile *profile, enum control control)
{
    const struct hamlib_level *level;
    for (size_t i = 0; (level = names_at(i)); i++) {
        if (level->control == control &&
            abilities_in(profile, names_is_function(level), level->bit)) {
            break;
        }
    }
    return level;
}

static int64_t largest_offset(const struct profile *profile, enum profile_part part)
{
    return profile->numbers[part] > LARGEST_OFFSET_HZ ? 0 : (int64_t)profile->numbers[part];
}

static void take_list(struct control_caps *caps, const struct control_list *list)
{
    caps->values = list->values;
    caps->value_count = list->count;
    caps->min = list->values[0];
    caps->max = list->values[list->count - 1];
}

static struct control_caps describe_level(const struct profile *profile,
                                          const struct hamlib_level *level)
{
    enum control control = level->control;
    int64_t watts = profile->most_mw > 0 ? (profile->most_mw + 999) / 1000 : USUAL_WATTS;
    struct control_caps caps = level_caps[control];
    caps.can = abilities_in(profile, names_is_function(level), level->bit);
    if (control_table[control].group == GROUP_METER) {
        caps.can &= CAN_GET;
    }
    if (control == CTL_POWER) {
        caps.initial = caps.max = watts;
        caps.tolerance = (int)(watts / 4);
    } else if (control == CTL_FORWARD) {
        bool relative = level->scale == SCALE_FRACTION;
        caps.can |= relative && caps.can ? CAN_RELATIVE : 0;
        caps.max = relative ? 1000 : watts * 10;
    } else if (control == CTL_PBT) {
        caps.max = largest_offset(profile, PROFILE_IF_SHIFT);
        caps.min = -caps.max;
    } else if (control == CTL_PREAMP) {
        take_list(&caps, &profile->preamps);
    }
    /* Where the radio can be set to an offset, its switch goes with that. */
    bool needless = (control == CTL_ATT && profile->attenuators.count < 2) ||
                    (control == CTL_RIT_SWITCH && largest_offset(profile, PROFILE_RIT));
    return caps.can && caps.max > 0 && !needless ? caps : (struct control_caps){0};
}

static struct control_caps describe_offset(int64_t largest_hz)
{
    struct control_caps caps = {CAN_BOTH, .min = -largest_hz, .max = largest_hz, .tolerance = 10,
                                .poll_ms = 2000};
    return largest_hz ? caps : (struct control_caps){0};
}

/* Hamlib lists only the widths that a radio comes with, and most radios take others too. */
static struct control_caps describe_filter(const struct profile *profile)
{
    struct control_caps caps = {CAN_BOTH | CAN_UNLISTED, .tolerance = WIDEST_HZ};
    take_list(&caps, &profile->filters);
    caps.min = clamp_i64(caps.min / 4, 1, NARROW_HZ);
    caps.max *= 2;
    /* Another rigcon lists only the usual width for a mode whose widths are scaled. */
    caps.by_mode = profile->is_rigcon ? NULL : profile->mode_filters;
    return caps;
}

static void describe_dial(const struct profile *profile, struct radio_caps *caps)
{
    struct control_caps *controls = caps->controls;
    if (profile->range.high_hz > 0) {
        controls[CTL_FREQ_A].min = profile->range.low_hz;
        controls[CTL_FREQ_A].max = profile->range.high_hz;
    }
    /* The steps listed may be only the knob's, so the rounding is left to the radio. */
    controls[CTL_FREQ_A].tolerance = (int)max_i64(profile->step_hz, 10);
    if (profile->has_vfo_b) {
        controls[CTL_FREQ_B] = controls[CTL_FREQ_A];
        controls[CTL_MODE_B] = controls[CTL_MODE_A];
        controls[CTL_VFO] = (struct control_caps){CAN_BOTH, .max = 1, .poll_ms = 1000};
    }
    controls[CTL_SPLIT] =
        (struct control_caps){CAN_BOTH, .max = 1, .poll_ms = 1500, .keyed_poll_ms = 1500};
    if (profile->filters.count > 0) {
        controls[CTL_FILTER] = describe_filter(profile);
    }
    controls[CTL_RIT] = describe_offset(largest_offset(profile, PROFILE_RIT));
    controls[CTL_XIT] = describe_offset(largest_offset(profile, PROFILE_XIT));
}

void profile_describe(const struct profile *profile, struct radio_caps *caps)
{
    describe_dial(profile, caps);
    for (enum control control = 0; control < CTL_COUNT; control++) {
        const struct hamlib_level *level = profile_level(profile, control);
        if (level) {
            caps->controls[control] = describe_level(profile, level);
        }
    }
    if (profile->modes) {
        caps->modes = profile->modes;
        /* Hamlib's transmit ranges leave out modes that many radios do send, data among them. */
        bool exact = profile->is_rigcon && profile->tx_modes;
        caps->tx_modes = exact ? profile->tx_modes : profile->modes;
    }
    if (profile->has_tuner) {
        caps->ops |= BIT(OP_TUNER);
        caps->tuner_keys = true;
    }
    if (!profile->lacks_ptt && (profile->tx_modes & BIT(MODE_FM))) {
        caps->carrier_mode = MODE_FM;
    }
}
