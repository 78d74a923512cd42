#include "station/tuning.h"

#include "station/internal.h"
#include "station/values.h"

enum async_status tuning_read(struct station *station, unsigned parts, int64_t since_us,
                              struct error *error)
{
    if (!link_require(station, error)) {
        return ASYNC_FAILED;
    }
    const enum control needed[] = {
        CTL_VFO,
        parts & PART_FREQ ? tuning_freq_control(station) : CTL_VFO,
        parts & PART_MODE ? tuning_mode_control(station) : CTL_VFO,
        parts & PART_FILTER ? CTL_FILTER : CTL_VFO,
    };
    enum async_status reading = ASYNC_DONE;
    for (size_t i = 0; i < COUNT_OF(needed) && reading == ASYNC_DONE; i++) {
        if (station_radio_has(station, needed[i])) {
            bool vital = needed[i] == tuning_freq_control(station);
            reading = vital ? values_read(station, needed[i], since_us, error)
                            : values_read_optional(station, needed[i], since_us, error);
        }
    }
    return reading;
}

static void remember_band(struct station *station, struct band_memory left)
{
    const struct band *band = band_at(left.freq_hz);
    if (band && left.mode != MODE_UNKNOWN) {
        station->tuning.bands[band - band_table] = left;
    }
}

void tuning_take_filter_of_mode(struct station *station, enum mode left)
{
    enum mode mode = tuning_mode(station);
    int64_t *filters_hz = station->tuning.filters_hz;
    filters_hz[tuning_class(left)] = station->state.values.now[CTL_FILTER];
    int64_t last_hz = filters_hz[tuning_class(mode)];
    struct error ignored; /* A radio without such a filter keeps the one it has. */
    values_set(station, CTL_FILTER, last_hz ? last_hz : tuning_usual_filter(mode), &ignored);
}

bool tuning_keep(struct station *station, enum control control, int64_t value, struct error *error)
{
    const struct values *values = &station->state.values;
    bool dial = control == tuning_freq_control(station);
    if (dial && !tuning_require_unlocked(station, error)) {
        return false;
    }
    struct band_memory before = {
        .freq_hz = tuning_freq(station),
        .mode = tuning_mode(station),
        .filter_hz = values->slots[CTL_FILTER].known ? values->now[CTL_FILTER] : 0,
    };
    if (!values_set(station, control, value, error)) {
        return false;
    }
    if (dial && band_at(before.freq_hz) != band_at(value)) {
        remember_band(station, before);
    }
    if (station->state.radio.caps.stateless &&
        tuning_class(before.mode) != tuning_class(tuning_mode(station))) {
        tuning_take_filter_of_mode(station, before.mode);
    }
    return true;
}

bool tuning_set(struct station *station, enum control control, int64_t value, struct error *error)
{
    if (control == tuning_freq_control(station) && transmit_holds_dial(station)) {
        return tuning_require_unlocked(station, error) &&
               FAIL(error, FAIL_REFUSED,
                    "The dial is on a transmit frequency until the unkey. Tune after that, or type "
                    "'stop'.");
    }
    return tuning_keep(station, control, value, error);
}

static bool is_sideband(enum mode mode)
{
    return mode == MODE_LSB || mode == MODE_USB;
}

bool tuning_jump(struct station *station, int64_t hz, struct error *error)
{
    int64_t before_hz = tuning_freq(station);
    enum mode mode = tuning_mode(station);
    if (!tuning_set(station, tuning_freq_control(station), hz, error)) {
        return false;
    }
    bool entered = band_at(hz) && band_at(hz) != band_at(before_hz);
    if (!entered || !is_sideband(mode) || mode == band_sideband(hz)) {
        return true;
    }
    return tuning_set(station, tuning_mode_control(station), band_sideband(hz), error);
}

bool tuning_band(struct station *station, const struct band *band, struct error *error)
{
    if (!tuning_covers(station, band)) {
        return FAIL(error, FAIL_INVALID, "The %s, or this region, has no %s band.",
                    station_title(station), band->name);
    }
    if (!transmit_require_silence(station, error)) {
        return false;
    }
    if (band == band_at(tuning_freq(station))) {
        return true;
    }
    enum mode mode = tuning_mode(station);
    struct band_memory last = station->tuning.bands[band - band_table];
    if (last.freq_hz == 0) {
        last.freq_hz = tuning_class(mode) == CLASS_CW ? band->cw_hz : band->phone_hz;
        last.mode = is_sideband(mode) ? band->sideband : mode;
    }
    enum control mode_control = tuning_mode_control(station);
    bool new_mode = last.mode != mode && controls_has_word(station, mode_control, last.mode);
    bool has_filter = last.filter_hz != 0 && (controls_of(station, CTL_FILTER).can & CAN_SET);
    if (!tuning_set(station, tuning_freq_control(station), last.freq_hz, error)) {
        return false;
    }
    if (new_mode && !tuning_set(station, mode_control, last.mode, error)) {
        return false;
    }
    return !has_filter || values_set(station, CTL_FILTER, last.filter_hz, error);
}

/* The VFO in use is set first, so that a locked dial refuses before anything has changed. */
static bool copy_control(struct station *station, enum control here, enum control there, bool swap,
                         struct error *error)
{
    int64_t value_here = station_value(station, here);
    if (swap && !tuning_set(station, here, station_value(station, there), error)) {
        return false;
    }
    return tuning_set(station, there, value_here, error);
}

bool tuning_copy_vfo(struct station *station, bool swap, struct error *error)
{
    enum vfo here = tuning_freq_control(station) == CTL_FREQ_B ? VFO_B : VFO_A;
    enum vfo there = here == VFO_A ? VFO_B : VFO_A;
    if (!copy_control(station, control_freq_of(here), control_freq_of(there), swap, error)) {
        return false;
    }
    return !controls_has(station, CTL_MODE_B) ||
           copy_control(station, control_mode_of(here), control_mode_of(there), swap, error);
}
