/* Which VFO receives and which transmits, and where each is tuned. */
#include "station/questions.h"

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
    static const int64_t usual_hz[CLASS_COUNT] = {
        [CLASS_SSB] = 2400, [CLASS_CW] = 450, [CLASS_AM] = 6000, [CLASS_FM] = 8000};
    return usual_hz[tuning_class(mode)];
}

static bool receives_on_b(const struct station *station, const int64_t *values)
{
    return station_radio_has(station, CTL_VFO) && values[CTL_VFO] == VFO_B;
}

bool tuning_in_split(const struct station *station, const int64_t *values)
{
    return station_radio_has(station, CTL_SPLIT) && values[CTL_SPLIT];
}

static bool sends_on_b(const struct station *station, const int64_t *values)
{
    return receives_on_b(station, values) != tuning_in_split(station, values);
}

/* A radio without the control of VFO B shows the VFO in use in that of VFO A. */
static enum control freq_of(const struct station *station, bool on_b)
{
    return on_b && station_radio_has(station, CTL_FREQ_B) ? CTL_FREQ_B : CTL_FREQ_A;
}

static enum control mode_of(const struct station *station, bool on_b)
{
    return on_b && station_radio_has(station, CTL_MODE_B) ? CTL_MODE_B : CTL_MODE_A;
}

enum control tuning_freq_control(const struct station *station)
{
    return freq_of(station, receives_on_b(station, station_state(station)->values.now));
}

enum control tuning_mode_control(const struct station *station)
{
    return mode_of(station, receives_on_b(station, station_state(station)->values.now));
}

enum control tuning_tx_freq_control(const struct station *station, const int64_t *values)
{
    return freq_of(station, sends_on_b(station, values));
}

enum control tuning_tx_mode_control(const struct station *station, const int64_t *values)
{
    return mode_of(station, sends_on_b(station, values));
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
    return station_state(station)->values.now[tuning_freq_control(station)];
}

enum mode tuning_mode(const struct station *station)
{
    enum control control = tuning_mode_control(station);
    if (!station_radio_has(station, control)) {
        return MODE_CW;
    }
    return station_state(station)->values.slots[control].known
               ? (enum mode)station_value(station, control)
               : MODE_UNKNOWN;
}

struct freq_range tuning_range(const struct station *station)
{
    const struct control_caps *caps = &station_caps(station)->controls[CTL_FREQ_A];
    return (struct freq_range){caps->min, caps->max};
}

bool tuning_covers(const struct station *station, const struct band *band)
{
    struct freq_range range = tuning_range(station);
    struct freq_range edges;
    return band->cw_hz >= range.low_hz && band->cw_hz <= range.high_hz &&
           band_edges(band, station_state(station)->options.region, &edges);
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

bool tuning_require_unlocked(const struct station *station, struct error *error)
{
    return !station_value(station, CTL_LOCK) ||
           FAIL(error, FAIL_REFUSED, "The dial is locked. Type 'lock off' to tune.");
}

bool tuning_may_step(const struct station *station, struct error *error)
{
    return transmit_require_silence(station, error) && tuning_require_unlocked(station, error);
}
