/* What the station can do with each control: the radio's capability table, plus what the host adds
 * to it. */
#include <stdlib.h>

#include "station/questions.h"

#define HOST (CAN_SET | CAN_HOST)

static const int32_t steps_hz[] = {1,    10,   50,    100,   500,   1000,   2500,
                                   5000, 9000, 10000, 12500, 25000, 100000, 1000000};

static struct control_caps tuning_steps(const struct radio_caps *radio)
{
    size_t first = 0;
    while (first + 1 < COUNT_OF(steps_hz) && steps_hz[first] < radio->controls[CTL_FREQ_A].step) {
        first++;
    }
    return (struct control_caps){.can = HOST,
                                 .min = steps_hz[first],
                                 .max = steps_hz[COUNT_OF(steps_hz) - 1],
                                 .initial = max_i64(100, steps_hz[first]),
                                 .values = steps_hz + first,
                                 .value_count = COUNT_OF(steps_hz) - first};
}

static struct control_caps added_by_host(const struct radio_caps *radio, enum control control)
{
    const struct control_caps *power = &radio->controls[CTL_POWER];
    switch (control) {
    case CTL_STEP:
        return tuning_steps(radio);
    case CTL_LOCK:
        return (struct control_caps){.can = HOST};
    case CTL_WPM:
        return (struct control_caps){
            .can = HOST, .min = KEYER_SLOWEST, .max = KEYER_FASTEST, .step = 10, .initial = 200};
    case CTL_WEIGHT:
        return (struct control_caps){.can = HOST, .min = 25, .max = 75, .initial = 50};
    case CTL_TX_ENABLE:
        return (struct control_caps){.can = radio->controls[CTL_TX_PERMIT].can ? HOST : 0,
                                     .initial = 1};
    case CTL_TUNE_POWER:
        return (struct control_caps){
            .can = (power->can & CAN_SET) && radio->carrier_mode != MODE_UNKNOWN ? HOST : 0,
            .min = power->min,
            .max = power->max,
            .initial = clamp_i64(20, power->min, power->max)};
    default:
        return (struct control_caps){0};
    }
}

static int64_t scale_of(const struct station *station, enum control control)
{
    return control == CTL_FILTER ? max_i64(station_state(station)->values.filter_scale, 1) : 1;
}

static bool is_only_listed(const struct control_caps *caps)
{
    return caps->values && !(caps->can & CAN_UNLISTED);
}

struct control_caps controls_of(const struct station *station, enum control control)
{
    const struct radio_caps *radio = station_caps(station);
    struct control_caps caps = radio->controls[control];
    if (!caps.can && station_state(station)->radio.driver) {
        caps = added_by_host(radio, control);
    }
    if (control == CTL_WPM && keyer_on_key_jack(station)) {
        caps.max = max_i64(caps.max, KEYER_FASTEST);
    }
    const char *const *words = control_table[control].words;
    const struct control_list *own = caps.by_mode ? &caps.by_mode[tuning_mode(station)] : NULL;
    if (own && own->count > 0) {
        caps.values = own->values;
        caps.value_count = own->count;
    }
    if (is_only_listed(&caps)) {
        caps.min = caps.values[0] * scale_of(station, control);
        caps.max = caps.values[caps.value_count - 1] * scale_of(station, control);
    } else if (words && caps.max == 0) {
        while (words[caps.max + 1]) {
            caps.max++;
        }
    }
    caps.step = max_i64(caps.step, 1);
    return caps;
}

bool controls_has(const struct station *station, enum control control)
{
    return station_radio_has(station, control) || controls_of(station, control).can;
}

bool controls_require(const struct station *station, enum control control, struct error *error)
{
    return controls_has(station, control) ||
           FAIL(error, FAIL_UNSUPPORTED, "The %s has no '%s' control.", station_title(station),
                control_table[control].name);
}

int64_t controls_choice(const struct station *station, enum control control, size_t index)
{
    return controls_of(station, control).values[index] * scale_of(station, control);
}

static size_t nearest_choice(const struct station *station, enum control control,
                             const struct control_caps *caps, int64_t value)
{
    int64_t scale = scale_of(station, control);
    size_t best = 0;
    for (size_t i = 1; i < caps->value_count; i++) {
        if (llabs(caps->values[i] * scale - value) <= llabs(caps->values[best] * scale - value)) {
            best = i;
        }
    }
    return best;
}

bool controls_has_word(const struct station *station, enum control control, int64_t value)
{
    if (control_is_mode(control)) {
        return value >= 0 && value < MODE_UNKNOWN && (station_caps(station)->modes & BIT(value));
    }
    struct control_caps caps = controls_of(station, control);
    if (caps.values) {
        return caps.values[nearest_choice(station, control, &caps, value)] == value;
    }
    return value >= caps.min && value <= caps.max;
}

static bool takes_nearest(enum control control)
{
    return control == CTL_FILTER || control == CTL_TX_FILTER;
}

static bool fits(const struct station *station, enum control control, int64_t *value)
{
    struct control_caps caps = controls_of(station, control);
    if (control_table[control].words || (caps.values && !takes_nearest(control))) {
        return controls_has_word(station, control, *value);
    }
    if (is_only_listed(&caps)) {
        /* Near enough to the table to mean its end: 250 Hz is the 300 Hz filter, 5 Hz a slip. */
        if (*value < caps.min / 4 || *value > caps.max * 2) {
            return false;
        }
        *value = controls_choice(station, control, nearest_choice(station, control, &caps, *value));
        return true;
    }
    if (*value < caps.min || *value > caps.max) {
        return false;
    }
    *value = clamp_i64(divide_rounded(*value, caps.step) * caps.step, caps.min, caps.max);
    return true;
}

bool controls_fit(const struct station *station, enum control control, int64_t *value,
                  struct error *error)
{
    if (fits(station, control, value)) {
        return true;
    }
    struct buf range = {0};
    controls_describe(station, control, &range);
    error_set(error, FAIL_INVALID, "%s is out of range for %s: the %s takes %s.",
              values_text(control, *value).text, tuning_command_name(station, control),
              station_title(station), buf_text(&range));
    buf_free(&range);
    return false;
}

static int64_t next_word(const struct station *station, enum control control, int64_t from,
                         int direction)
{
    int64_t count = controls_of(station, control).max + 1;
    for (int64_t i = 1; i <= count; i++) {
        int64_t value = ((from + i * direction) % count + count) % count;
        if (controls_has_word(station, control, value)) {
            return value;
        }
    }
    return from;
}

/* From a value that is not in the list, the first notch goes to its neighbour on that side. */
static int64_t nudge_past_unlisted(const struct control_caps *caps, int64_t from, int64_t count)
{
    int64_t to = from;
    for (size_t i = 0; i < caps->value_count && count != 0; i++) {
        int64_t value = caps->values[count > 0 ? i : caps->value_count - 1 - i];
        if (count > 0 ? value > from : value < from) {
            to = value;
            count += count > 0 ? -1 : 1;
        }
    }
    return to;
}

int64_t controls_nudge(const struct station *station, enum control control, int64_t from,
                       int64_t count)
{
    struct control_caps caps = controls_of(station, control);
    if (control_table[control].words) {
        for (int64_t i = 0; i < llabs(count); i++) {
            from = next_word(station, control, from, count > 0 ? 1 : -1);
        }
        return from;
    }
    if (caps.can & CAN_UNLISTED) {
        return nudge_past_unlisted(&caps, from, count);
    }
    if (caps.values) {
        int64_t index = (int64_t)nearest_choice(station, control, &caps, from) + count;
        return controls_choice(station, control,
                               (size_t)clamp_i64(index, 0, (int64_t)caps.value_count - 1));
    }
    int64_t notch = max_i64(control_table[control].nudge, caps.step);
    if (control_is_freq(control)) {
        /* The first notch lands on the grid of the tuning step. */
        notch = max_i64(station_value(station, CTL_STEP), caps.step);
        from = (count > 0 ? from : from + notch - 1) / notch * notch;
    }
    return clamp_i64(from + count * notch, caps.min, caps.max);
}

void controls_describe(const struct station *station, enum control control, struct buf *out)
{
    struct control_caps caps = controls_of(station, control);
    bool words = control_table[control].words != NULL;
    if (!words && (!caps.values || takes_nearest(control))) {
        buf_printf(out, "%s to %s", values_text(control, caps.min).text,
                   values_text(control, caps.max).text);
    } else {
        int64_t listed[32] = {0};
        size_t count = 0;
        size_t total = caps.values ? caps.value_count : (size_t)caps.max + 1;
        for (size_t i = 0; i < total && count < COUNT_OF(listed); i++) {
            listed[count] = caps.values ? caps.values[i] : (int64_t)i;
            count += controls_has_word(station, control, listed[count]);
        }
        for (size_t i = 0; i < count; i++) {
            const char *joint = i + 1 == count ? " or " : ", ";
            buf_printf(out, "%s%s", i == 0 ? "" : joint, values_text(control, listed[i]).text);
        }
    }
    const char *unit = controls_unit(station, control);
    buf_printf(out, "%s%s", *unit ? " " : "", unit);
}

const char *controls_unit(const struct station *station, enum control control)
{
    bool power = control == CTL_FORWARD || control == CTL_REFLECTED;
    return power && (station_caps(station)->controls[control].can & CAN_RELATIVE)
               ? "%"
               : control_table[control].unit;
}

bool values_confirmed(const struct station *station, enum control control)
{
    const struct slot *slot = &station_state(station)->values.slots[control];
    unsigned can = controls_of(station, control).can;
    return link_ready(station) && slot->known && slot->state == SLOT_SETTLED &&
           ((can & CAN_HOST) || slot->delivered);
}
