#include "station/tuning.h"

#include "station/station.h"

const char *const tuning_class_names[CLASS_COUNT] = {"ssb", "cw", "am", "fm"};

enum mode_class tuning_class(enum mode mode)
{
    switch (mode) {
    case MODE_CW:
    case MODE_CWR:
        return CLASS_CW;
    case MODE_AM:
        return CLASS_AM;
    case MODE_FM:
    case MODE_WFM:
    case MODE_PKTFM:
        return CLASS_FM;
    default:
        return CLASS_SSB;
    }
}

int64_t tuning_usual_filter(enum mode mode)
{
    static const int64_t usual_hz[CLASS_COUNT] = {2400, 450, 6000, 8000};
    return usual_hz[tuning_class(mode)];
}

static enum control of_vfo(const struct station *station, enum control a, bool on_b)
{
    return on_b && radio_has(&station->state.radio, a + 1) ? a + 1 : a;
}

static bool receives_on_b(const struct station *station, const int64_t *values)
{
    return radio_has(&station->state.radio, CTL_VFO) && values[CTL_VFO] == VFO_B;
}

static bool sends_on_b(const struct station *station, const int64_t *values)
{
    return receives_on_b(station, values) !=
           (radio_has(&station->state.radio, CTL_SPLIT) && values[CTL_SPLIT]);
}

enum control tuning_freq_control(const struct station *station)
{
    return of_vfo(station, CTL_FREQ_A, receives_on_b(station, station->state.values.now));
}

enum control tuning_mode_control(const struct station *station)
{
    return of_vfo(station, CTL_MODE_A, receives_on_b(station, station->state.values.now));
}

enum control tuning_tx_freq_control(const struct station *station, const int64_t *values)
{
    return of_vfo(station, CTL_FREQ_A, sends_on_b(station, values));
}

enum control tuning_tx_mode_control(const struct station *station, const int64_t *values)
{
    return of_vfo(station, CTL_MODE_A, sends_on_b(station, values));
}

const char *tuning_command_name(const struct station *station, enum control control)
{
    if (control == tuning_freq_control(station)) {
        return "freq";
    }
    return control == tuning_mode_control(station) ? "mode" : control_table[control].name;
}

int64_t tuning_freq(const struct station *station)
{
    return station->state.values.now[tuning_freq_control(station)];
}

enum mode tuning_mode(const struct station *station)
{
    enum control control = tuning_mode_control(station);
    if (!radio_has(&station->state.radio, control)) {
        return MODE_CW;
    }
    return station->state.values.slots[control].known
               ? (enum mode)station->state.values.now[control]
               : MODE_UNKNOWN;
}

struct freq_range tuning_range(const struct station *station)
{
    const struct control_caps *caps = &station->state.radio.caps.controls[CTL_FREQ_A];
    return (struct freq_range){caps->min, caps->max};
}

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
        if (radio_has(&station->state.radio, needed[i])) {
            bool vital = needed[i] == tuning_freq_control(station);
            reading =
                (vital ? values_read : values_read_optional)(station, needed[i], since_us, error);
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

bool tuning_require_unlocked(const struct station *station, struct error *error)
{
    return !station->state.values.now[CTL_LOCK] ||
           FAIL(error, FAIL_REFUSED, "The dial is locked. Type 'lock off' to tune.");
}

bool tuning_set(struct station *station, enum control control, int64_t value, struct error *error)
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
    return !entered || !is_sideband(mode) || mode == band_sideband(hz) ||
           tuning_set(station, tuning_mode_control(station), band_sideband(hz), error);
}

bool tuning_covers(const struct station *station, const struct band *band)
{
    struct freq_range range = tuning_range(station);
    struct freq_range edges;
    return band->cw_hz >= range.low_hz && band->cw_hz <= range.high_hz &&
           band_edges(band, station->state.options.region, &edges);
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
    return tuning_set(station, tuning_freq_control(station), last.freq_hz, error) &&
           (!new_mode || tuning_set(station, mode_control, last.mode, error)) &&
           (last.filter_hz == 0 || !(controls_of(station, CTL_FILTER).can & CAN_SET) ||
            values_set(station, CTL_FILTER, last.filter_hz, error));
}

const struct band *tuning_next_band(const struct station *station, int direction)
{
    int64_t hz = tuning_freq(station);
    const struct band *first = NULL;
    for (int i = 0; i < BAND_COUNT; i++) {
        const struct band *band = &band_table[direction > 0 ? i : BAND_COUNT - 1 - i];
        if (!tuning_covers(station, band)) {
            continue;
        }
        if (band != band_at(hz) && (band->cw_hz - hz) * direction > 0) {
            return band;
        }
        first = first ? first : band;
    }
    return first;
}

bool tuning_may_step(const struct station *station, struct error *error)
{
    return transmit_require_silence(station, error) && tuning_require_unlocked(station, error);
}
