#include "server/rigctld/verbs_level.h"

#include <string.h>

#include "base/text.h"
#include "radio/caps.h"

enum { FRACTION_PLACES = 6, FRACTION_ONE = 1000000, MW_PER_W = 1000 };

static bool offers(const struct station *station, const struct hamlib_level *level,
                   enum verbs_level_kind kind)
{
    bool wants_function = kind == LEVELS_GET_FUNCTION || kind == LEVELS_SET_FUNCTION;
    if (names_is_function(level) != wants_function) {
        return false;
    }
    struct control_caps caps = controls_of(station, level->control);
    bool two_valued = caps.max == 1 || caps.value_count == 2;
    if ((level->scale == SCALE_FRACTION && two_valued) ||
        (level->scale == SCALE_DECIMAL && (caps.can & CAN_RELATIVE))) {
        return false;
    }
    return kind == LEVELS_SET || kind == LEVELS_SET_FUNCTION ? caps.can & CAN_SET : caps.can;
}

uint64_t verbs_level_mask(const struct station *station, enum verbs_level_kind kind)
{
    uint64_t mask = 0;
    const struct hamlib_level *level;
    for (size_t i = 0; (level = names_at(i)); i++) {
        mask |= offers(station, level, kind) ? UINT64_C(1) << level->bit : 0;
    }
    return mask;
}

void verbs_level_list(const struct station *station, enum verbs_level_kind kind, struct buf *out)
{
    const struct hamlib_level *level;
    for (size_t i = 0; (level = names_at(i)); i++) {
        if (offers(station, level, kind)) {
            buf_printf(out, "%s ", level->name);
        }
    }
}

static int64_t full_of(const struct station *station, const struct hamlib_level *level)
{
    struct control_caps caps = controls_of(station, level->control);
    if (level->control == CTL_FORWARD && !(caps.can & CAN_RELATIVE) &&
        controls_has(station, CTL_POWER)) {
        return controls_of(station, CTL_POWER).max * 10; /* So that it compares with RFPOWER. */
    }
    return level->scale == SCALE_PAD ? VERBS_LEVEL_ATTENUATOR_DB : caps.max;
}

/* The transmit meters have nothing to say in receive, nor the S-meter in transmit. */
static bool is_at_rest(const struct station *station, enum control control)
{
    bool transmit_meter = control == CTL_FORWARD || control == CTL_SWR || control == CTL_ALC;
    return transmit_on_air(station) ? control == CTL_SMETER : transmit_meter;
}

static enum rprt get_level_value(struct request *request, const struct hamlib_level *level)
{
    const struct station *station = request->station;
    bool resting = is_at_rest(station, level->control);
    int64_t value = resting ? 0 : station_value(station, level->control);
    request_say(request, NULL, "%s", names_write(level, value, full_of(station, level)).text);
    return resting ? RPRT_OK : request_read(request, level->control);
}

/* A client cannot know the radio's steps, nor that it stops short of 0. */
static int64_t nearest_possible(const struct control_caps *caps, int64_t value)
{
    if (caps->values) {
        return caps->values[caps_nearest(caps->values, caps->value_count, value)];
    }
    return max_i64(value, caps->min);
}

static enum rprt set_level_value(struct request *request, const struct hamlib_level *level)
{
    const struct station *station = request->station;
    struct control_caps caps = controls_of(station, level->control);
    int64_t value = 0;
    if (!names_read(level, request->words[1], full_of(station, level), &value) ||
        value > caps.max) {
        return RPRT_INVALID;
    }
    if (names_is_function(level) && value && caps.max > 1 && !caps.values) {
        /* Switching on a level keeps the one it has, or takes the middle. */
        enum rprt result = request_read(request, level->control);
        if (result != RPRT_OK || station_value(station, level->control)) {
            return result;
        }
        value = (caps.max + 1) / 2;
    }
    return request_set(request, level->control,
                       level->scale == SCALE_FRACTION ? nearest_possible(&caps, value) : value);
}

static enum rprt on_level(struct request *request, enum verbs_level_kind kind)
{
    bool sets = kind == LEVELS_SET || kind == LEVELS_SET_FUNCTION;
    if (strcmp(request->words[0], "?") == 0) {
        struct buf names = {0};
        verbs_level_list(request->station, kind, &names);
        request_say(request, NULL, "%s", buf_text(&names));
        buf_free(&names);
        request->lists = sets;
        return RPRT_OK;
    }
    const struct hamlib_level *level;
    for (size_t i = 0; (level = names_at(i)); i++) {
        if (text_equal(level->name, request->words[0]) && offers(request->station, level, kind)) {
            return sets ? set_level_value(request, level) : get_level_value(request, level);
        }
    }
    return RPRT_UNAVAILABLE;
}

enum rprt verbs_level_get_level(struct request *request)
{
    return on_level(request, LEVELS_GET);
}

enum rprt verbs_level_set_level(struct request *request)
{
    return on_level(request, LEVELS_SET);
}

enum rprt verbs_level_get_function(struct request *request)
{
    return on_level(request, LEVELS_GET_FUNCTION);
}

enum rprt verbs_level_set_function(struct request *request)
{
    return on_level(request, LEVELS_SET_FUNCTION);
}

static enum rprt get_hertz(struct request *request, enum control control, const char *label)
{
    request_say_number(request, label, station_value(request->station, control));
    return request_read(request, control);
}

static enum rprt set_hertz(struct request *request, enum control control)
{
    int64_t hz = 0;
    if (!names_number(request->words[0], 0, &hz)) {
        return RPRT_INVALID;
    }
    /* Loggers clear the offsets after each contact, whether or not the radio has any. */
    bool settable = controls_of(request->station, control).can & CAN_SET;
    if (!settable && hz == 0 && station_value(request->station, control) == 0) {
        return RPRT_OK;
    }
    return request_set(request, control, hz);
}

enum rprt verbs_level_get_rit(struct request *request)
{
    return get_hertz(request, CTL_RIT, "RIT");
}

enum rprt verbs_level_set_rit(struct request *request)
{
    return set_hertz(request, CTL_RIT);
}

enum rprt verbs_level_get_xit(struct request *request)
{
    return get_hertz(request, CTL_XIT, "XIT");
}

enum rprt verbs_level_set_xit(struct request *request)
{
    return set_hertz(request, CTL_XIT);
}

enum rprt verbs_level_get_step(struct request *request)
{
    return get_hertz(request, CTL_STEP, "Tuning Step");
}

enum rprt verbs_level_set_step(struct request *request)
{
    return set_hertz(request, CTL_STEP);
}

enum rprt verbs_level_get_carrier(struct request *request)
{
    request_say_number(request, "DCD", !station_value(request->station, CTL_SQUELCHED));
    return request_read(request, CTL_SQUELCHED);
}

static int64_t full_milliwatts(const struct station *station)
{
    return controls_of(station, CTL_POWER).max * MW_PER_W;
}

enum rprt verbs_level_to_milliwatts(struct request *request)
{
    int64_t full_mw = full_milliwatts(request->station);
    int64_t share = 0;
    if (!names_number(request->words[0], FRACTION_PLACES, &share) || share < 0 ||
        share > FRACTION_ONE) {
        return RPRT_INVALID;
    }
    request_say_number(request, "Power mW", divide_rounded(share * full_mw, FRACTION_ONE));
    return full_mw > 0 ? RPRT_OK : RPRT_UNAVAILABLE;
}

enum rprt verbs_level_from_milliwatts(struct request *request)
{
    int64_t full_mw = full_milliwatts(request->station);
    int64_t mw = 0;
    if (full_mw <= 0) {
        return RPRT_UNAVAILABLE;
    }
    if (!number_parse_int(request->words[0], 0, full_mw, &mw)) {
        return RPRT_INVALID;
    }
    request_say(request, "Power [0.0..1.0]", "%s",
                number_text(divide_rounded(mw * FRACTION_ONE, full_mw), FRACTION_PLACES).text);
    return RPRT_OK;
}
