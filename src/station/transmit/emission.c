#include "station/transmit/emission.h"

#include "base/text.h"
#include "station/questions.h"
#include "station/state/radio_facts.h"

bool emission_either_vfo(const struct station *station, const int64_t *values)
{
    bool untold = withdrawal_hides(station, CTL_VFO) || withdrawal_hides(station, CTL_SPLIT);
    return (untold && station_radio_has(station, CTL_FREQ_B)) ||
           (tuning_in_split(station, values) && station_caps(station)->split_vfo_unknown);
}

static enum mode mode_in(const struct station *station, const int64_t *values, enum control control)
{
    return station_radio_has(station, control) ? (enum mode)values[control] : MODE_CW;
}

enum mode emission_mode(const struct station *station, const int64_t *values)
{
    return mode_in(station, values, tuning_tx_mode_control(station, values));
}

static struct freq_range offsets_of(const struct station *station, const int64_t *values,
                                    enum mode mode)
{
    static const struct freq_range usual[] = {
        [MODE_LSB] = {-3000, 0},
        [MODE_USB] = {0, 3000},
        [MODE_CW] = {0, 0},
        [MODE_CWR] = {0, 0},
        [MODE_AM] = {-3000, 3000},
        [MODE_FM] = {-8000, 8000},
        [MODE_WFM] = {-100000, 100000},
        [MODE_RTTY] = {-2500, 2500},
        [MODE_RTTYR] = {-2500, 2500},
        [MODE_PKTLSB] = {-3000, 0},
        [MODE_PKTUSB] = {0, 3000},
        [MODE_PKTFM] = {-8000, 8000},
        [MODE_UNKNOWN] = {-3000, 3000},
    };
    struct freq_range offsets = usual[mode];
    if (station_state(station)->radio.driver->emission) {
        struct radio as_if = radio_facts_radio(&station_state(station)->radio, values);
        as_if.driver->emission(&as_if, mode, &offsets);
    }
    return offsets;
}

static bool check_range(const struct station *station, enum mode mode, int64_t hz,
                        struct freq_range offsets, struct error *error)
{
    enum region region = station_state(station)->options.region;
    struct freq_range range = {hz + offsets.low_hz, hz + offsets.high_hz};
    if (!station_state(station)->options.band_guard || band_allows(region, range)) {
        return true;
    }
    int64_t centre_hz = band_channel_centre(region, hz);
    if (centre_hz != 0) {
        return band_channel_allows(centre_hz, mode, range) ||
               FAIL(error, FAIL_REFUSED,
                    "This 60 m channel is only for USB with the dial on %s kHz, and for CW sent on "
                    "%s kHz. Retune, or type 'band-guard off'.",
                    number_brief(centre_hz - BAND_CHANNEL_HALF_HZ, 3).text,
                    number_brief(centre_hz, 3).text);
    }
    char where[32] = "";
    if (region != REGION_ANY) {
        text_format(where, sizeof where, " of region %s", band_region_names[region]);
    }
    char spread[128] = "";
    if (range.low_hz != range.high_hz) {
        text_format(spread, sizeof spread, " fills %s to %s kHz, which",
                    number_brief(range.low_hz, 3).text, number_brief(range.high_hz, 3).text);
    }
    return FAIL(error, FAIL_REFUSED,
                "%s on %s kHz%s is not inside an amateur band%s. Retune, or type 'band-guard off'.",
                control_mode_name(mode), number_brief(hz, 3).text, spread, where);
}

static bool check_vfo(const struct station *station, const int64_t *values, enum control freq,
                      enum control mode_control, struct error *error)
{
    if (station_state(station)->options.band_guard && withdrawal_hides(station, freq)) {
        return FAIL(error, FAIL_REFUSED,
                    "The %s does not report '%s', so the band cannot be checked. Set it, or type "
                    "'band-guard off'.",
                    station_title(station), tuning_command_name(station, freq));
    }
    enum mode mode = mode_in(station, values, mode_control);
    struct freq_range offsets = offsets_of(station, values, mode);
    if (tuning_in_split(station, values) && station_radio_has(station, CTL_MODE_A) &&
        !station_radio_has(station, CTL_MODE_B)) {
        /* The other VFO's mode cannot be read, so there must be room for either sideband. */
        offsets.low_hz = min_i64(offsets.low_hz, offsets_of(station, values, MODE_LSB).low_hz);
        offsets.high_hz = max_i64(offsets.high_hz, offsets_of(station, values, MODE_USB).high_hz);
    }
    int64_t xit_hz = station_radio_has(station, CTL_XIT) ? values[CTL_XIT] : 0;
    return check_range(station, mode, values[freq] + xit_hz, offsets, error);
}

bool emission_refuse_mode(const struct station *station, enum mode mode, struct error *error)
{
    return FAIL(error, FAIL_REFUSED, "The %s does not transmit in %s. Choose another mode.",
                station_title(station), control_mode_name(mode));
}

bool emission_check(const struct station *station, const int64_t *values, struct error *error)
{
    const struct radio_caps *caps = station_caps(station);
    enum mode mode = emission_mode(station, values);
    if (station_radio_has(station, CTL_MODE_A) && mode != MODE_UNKNOWN &&
        !((caps->tx_modes | caps->mic_modes) & BIT(mode))) {
        return emission_refuse_mode(station, mode, error);
    }
    bool split = tuning_in_split(station, values);
    if (split && station_state(station)->options.band_guard &&
        !station_radio_has(station, CTL_FREQ_B)) {
        return FAIL(error, FAIL_REFUSED,
                    "In split the %s transmits on a VFO that cannot be read, so the band cannot be "
                    "checked. Type 'split off' or 'band-guard off'.",
                    caps->title);
    }
    if (emission_either_vfo(station, values)) {
        enum control mode_b = station_radio_has(station, CTL_MODE_B) ? CTL_MODE_B : CTL_MODE_A;
        return check_vfo(station, values, CTL_FREQ_A, CTL_MODE_A, error) &&
               check_vfo(station, values, CTL_FREQ_B, mode_b, error);
    }
    return check_vfo(station, values, tuning_tx_freq_control(station, values),
                     tuning_tx_mode_control(station, values), error);
}

bool emission_inspect_text(const struct station *station, const char *text,
                           struct text_facts *facts, struct error *error)
{
    struct radio radio =
        radio_facts_radio(&station_state(station)->radio, station_state(station)->values.now);
    *facts = (struct text_facts){0};
    return radio.driver->inspect_text(&radio, text, facts, error);
}

bool emission_check_text(const struct station *station, const char *text, struct text_facts *facts,
                         struct error *error)
{
    if (!emission_inspect_text(station, text, facts, error)) {
        return false;
    }
    for (size_t i = 0; i < facts->freq_count; i++) {
        if (!check_range(station, MODE_CW, facts->freqs_hz[i], (struct freq_range){0}, error)) {
            return FAIL(error, FAIL_REFUSED,
                        "The beacon text moves to %s kHz, which is not inside an amateur band. "
                        "Change it, or type 'band-guard off'.",
                        number_brief(facts->freqs_hz[i], 3).text);
        }
    }
    return true;
}
