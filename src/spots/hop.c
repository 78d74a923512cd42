#include "spots/hop.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum { UNBANDED_REACH_HZ = 500000, VOICE_WIDTH_HZ = 3000, KEPT_XIT_HZ = 300 };

static struct station *station_of(const struct pounce *pounce)
{
    return pounce->op->contest_log->station;
}

struct freq_range hop_range(const struct station *station)
{
    int64_t hz = pounce_dial_hz(station);
    struct freq_range range = {hz - UNBANDED_REACH_HZ, hz + UNBANDED_REACH_HZ};
    struct freq_range edges;
    const struct band *band = band_at(hz);
    bool in_band =
        band && band_edges(band, REGION_ANY, &edges) && hz >= edges.low_hz && hz <= edges.high_hz;
    return in_band ? edges : range;
}

static bool has_mode(const struct station *station, enum mode mode)
{
    return mode == tuning_mode(station) ||
           controls_has_word(station, tuning_mode_control(station), mode);
}

/* The radio stays as it is if it is in that kind of mode already, such as CW-R for CW. */
static enum mode mode_for(const struct pounce *pounce, const struct spot *spot)
{
    const struct station *station = station_of(pounce);
    enum mode now = tuning_mode(station);
    enum contact_mode wanted = spot_worth_mode(pounce->op->contest_log, spot);
    if (wanted == CONTACT_PHONE && now != MODE_AM) {
        return band_sideband(spot->freq_hz);
    }
    if (wanted == contact_mode_of(now) || wanted == CONTACT_NO_MODE) {
        return now;
    }
    if (wanted == CONTACT_CW || wanted == CONTACT_FM) {
        return wanted == CONTACT_CW ? MODE_CW : MODE_FM;
    }
    if (wanted == CONTACT_RTTY) {
        return has_mode(station, MODE_RTTY) ? MODE_RTTY : MODE_LSB;
    }
    return has_mode(station, MODE_PKTUSB) ? MODE_PKTUSB : MODE_USB;
}

/* Only for choosing stations: the transmit rules judge each transmission by themselves. */
static bool may_send_on(const struct station *station, int64_t hz, enum mode mode)
{
    const struct station_options *options = &station_state(station)->options;
    struct freq_range range = {hz - (mode == MODE_LSB ? VOICE_WIDTH_HZ : 0),
                               hz + (mode == MODE_USB ? VOICE_WIDTH_HZ : 0)};
    int64_t centre_hz = band_channel_centre(options->region, hz);
    return !options->band_guard || band_allows(options->region, range) ||
           (centre_hz != 0 && band_channel_allows(centre_hz, mode, range));
}

bool hop_can_work(const struct pounce *pounce, const struct spot *spot)
{
    const struct station *station = station_of(pounce);
    struct freq_range range = tuning_range(station);
    enum mode mode = mode_for(pounce, spot);
    return spot->freq_hz >= range.low_hz && spot->freq_hz <= range.high_hz &&
           has_mode(station, mode) &&
           may_send_on(station, spot->listens_hz ? spot->listens_hz : spot->freq_hz, mode);
}

static bool is_digital(enum contact_mode mode)
{
    return contest_mode_group(mode) == MODES_DIGITAL;
}

/* The many stations on a digital frequency are of no use to someone with a key or a microphone. */
static bool is_on_the_way(const struct pounce *pounce, const struct spot *spot)
{
    const struct contest_log *contest_log = pounce->op->contest_log;
    bool wants_digital = is_digital(contest_log->contest.mode) ||
                         is_digital(contact_mode_of(tuning_mode(contest_log->station)));
    return (wants_digital || !is_digital(spot->mode)) &&
           !pounce_is_run_frequency(pounce, spot->freq_hz) && hop_can_work(pounce, spot);
}

/* Counted from the station that is tuned in, so that each of several on one frequency has a turn.
 */
static int64_t first_index(const struct pounce *pounce, int direction)
{
    const struct spot_map *map = pounce->map;
    int64_t dial_hz = pounce_dial_hz(station_of(pounce));
    for (size_t i = spot_map_first_from(map, pounce->here.freq_hz);
         i < map->count && map->spots[i].freq_hz == pounce->here.freq_hz; i++) {
        bool is_reached =
            pounce->hopped_here || (map->spots[i].freq_hz - dial_hz) * direction <= SPOT_SAME_HZ;
        if (is_reached && strcmp(map->spots[i].call.text, pounce->here.call.text) == 0) {
            return (int64_t)i + direction;
        }
    }
    return direction > 0 ? (int64_t)spot_map_first_from(map, dial_hz + 1)
                         : (int64_t)spot_map_first_from(map, dial_hz) - 1;
}

enum async_status hop_find(struct pounce *pounce, int direction, enum spot_worth least,
                           struct spot *found)
{
    const struct spot_map *map = pounce->map;
    struct freq_range range = hop_range(station_of(pounce));
    uint64_t most_judged = pounce->verdicts.judged + HOP_JUDGED_AT_ONCE;
    for (int64_t i = first_index(pounce, direction); i >= 0 && i < (int64_t)map->count;
         i += direction) {
        const struct spot *spot = &map->spots[i];
        if (spot->freq_hz < range.low_hz || spot->freq_hz > range.high_hz) {
            break;
        }
        if (pounce_verdict(pounce, spot).worth <= least && is_on_the_way(pounce, spot)) {
            *found = *spot;
            return ASYNC_DONE;
        }
        if (pounce->verdicts.judged >= most_judged) {
            return ASYNC_WAIT;
        }
    }
    return ASYNC_FAILED;
}

bool hop_is_allowed(const struct pounce *pounce, struct error *error)
{
    const struct station *station = station_of(pounce);
    return operating_require_message_ended(pounce->op, error) && link_require(station, error) &&
           tuning_may_step(station, error);
}

/* A small offset is kept, since it is a way to stand out among callers on a spot's frequency. */
static bool end_wide_xit(struct station *station, struct error *error)
{
    return !controls_has(station, CTL_XIT) ||
           llabs(station_value(station, CTL_XIT)) <= KEPT_XIT_HZ ||
           station_set(station, CTL_XIT, 0, error);
}

/* Any split would have the answer go out somewhere else. */
static bool end_any_split(struct pounce *pounce, struct error *error)
{
    struct station *station = station_of(pounce);
    return pounce_end_split(pounce, error) && end_wide_xit(station, error) &&
           (!tuning_in_split(station, station_state(station)->values.now) ||
            station_set(station, CTL_SPLIT, 0, error));
}

bool hop_to(struct pounce *pounce, const struct spot *spot, int64_t utc_s, struct error *error)
{
    struct station *station = station_of(pounce);
    struct operating *op = pounce->op;
    struct spot target = *spot; /* A mark may move it in the map. */
    int64_t fitted_hz = target.freq_hz;
    if (!hop_is_allowed(pounce, error) ||
        !controls_fit(station, tuning_freq_control(station), &fitted_hz, error)) {
        return false;
    }
    if (station_state(station)->sweep.stepper.running) {
        station_stop_sweep(station);
    }
    pounce_follow(pounce, utc_s);
    if (op->attended && op->style == OPERATING_RUN) {
        operating_switch(op, OPERATING_SEARCH);
        op->left_by_dial = true;
    }
    enum mode mode = mode_for(pounce, &target);
    if (!end_any_split(pounce, error) || !station_jump(station, target.freq_hz, error) ||
        (mode != tuning_mode(station) && has_mode(station, mode) &&
         !station_set(station, tuning_mode_control(station), mode, error))) {
        return false;
    }
    pounce_arrive(pounce, &target, utc_s);
    return true;
}

static bool set_split(struct station *station, int64_t hz, struct error *error)
{
    enum control other = tuning_freq_control(station) == CTL_FREQ_A ? CTL_FREQ_B : CTL_FREQ_A;
    return end_wide_xit(station, error) && station_copy_vfo(station, false, error) &&
           station_set(station, other, hz, error) && station_set(station, CTL_SPLIT, 1, error);
}

static bool may_split(const struct pounce *pounce, struct error *error)
{
    const struct station *station = station_of(pounce);
    const struct spot *here = &pounce->here;
    if (!*here->call.text) {
        return FAIL(error, FAIL_REFUSED, "No spot is tuned in. Go to one, or use 'split up KHZ'.");
    }
    if (here->listens_hz == 0) {
        return FAIL(error, FAIL_REFUSED,
                    "The spot of %s does not say where it listens. Use 'split up KHZ'.",
                    here->call.text);
    }
    return may_send_on(station, here->listens_hz, tuning_mode(station)) ||
           FAIL(error, FAIL_REFUSED, "%s listens on %s kHz, which is outside your band.",
                here->call.text, number_brief(here->listens_hz, 3).text);
}

bool hop_toggle_split(struct pounce *pounce, struct error *error)
{
    struct station *station = station_of(pounce);
    if (!hop_is_allowed(pounce, error)) {
        return false;
    }
    if (pounce->split.dial_hz != 0) {
        return pounce_end_split(pounce, error);
    }
    if (!may_split(pounce, error)) {
        return false;
    }
    bool has_split = controls_has(station, CTL_SPLIT) && controls_has(station, CTL_FREQ_B);
    if (!has_split && !controls_has(station, CTL_XIT)) {
        return FAIL(error, FAIL_UNSUPPORTED, "The %s has neither a split that can be set nor XIT.",
                    station_title(station));
    }
    int64_t hz = pounce->here.listens_hz;
    if (has_split ? !set_split(station, hz, error)
                  : !station_set(station, CTL_XIT, hz - tuning_freq(station), error)) {
        return false;
    }
    pounce->split =
        (struct pounce_split){tuning_freq(station), has_split ? CTL_SPLIT : CTL_XIT, pounce->here};
    return true;
}
