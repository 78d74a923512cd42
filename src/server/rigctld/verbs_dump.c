#include "server/rigctld/verbs_dump.h"

#include <inttypes.h>

#include "radio/caps.h"
#include "server/rigctld/verbs_level.h"
#include "server/rigctld/verbs_mode.h"
#include "server/rigctld/verbs_split.h"
#include "server/rigctld/verbs_vfo.h"

/* In the order that the protocol gives them. */
static const struct {
    enum verbs_level_kind kind;
    const char *title;
} level_lists[] = {
    {LEVELS_GET_FUNCTION, "Get functions"},
    {LEVELS_SET_FUNCTION, "Set functions"},
    {LEVELS_GET, "Get level"},
    {LEVELS_SET, "Set level"},
};

enum { NETWORK_MODEL = 2, MOST_FILTERS = 59, MOST_PREAMPS = 7, TARGETS_FREQ_AND_MODE = 0x3 };

/* With a plain CAT PTT, Hamlib would turn T 2 and T 3 into T 1. */
enum { PTT_BY_CAT_WITH_SOURCE = 0x5 };

static bool can_set(const struct station *station, enum control control)
{
    return controls_of(station, control).can & CAN_SET;
}

static uint64_t mask_of(uint32_t modes)
{
    return names_mode_mask(verbs_mode_add_stand_ins(modes));
}

static int64_t largest(const struct station *station, enum control control)
{
    return can_set(station, control) ? controls_of(station, control).max : 0;
}

static void say_range(struct request *request, struct freq_range range, uint32_t modes,
                      struct control_caps power)
{
    request_say(request, NULL,
                "%" PRId64 " %" PRId64 " 0x%" PRIx64 " %" PRId64 " %" PRId64 " 0x%x 0x1",
                range.low_hz, range.high_hz, mask_of(modes), power.can ? power.min * 1000 : -1,
                power.can ? power.max * 1000 : -1,
                controls_has(request->station, CTL_FREQ_B) ? 0x3U : 0x1U);
}

static void say_ranges(struct request *request)
{
    const struct station *station = request->station;
    struct freq_range dial = tuning_range(station);
    say_range(request, dial, station_caps(station)->modes, (struct control_caps){0});
    request_say(request, NULL, "0 0 0 0 0 0 0");
    for (size_t i = 0; i < BAND_COUNT; i++) {
        struct freq_range band = {0};
        bool exists = band_edges(&band_table[i], station_state(station)->options.region, &band);
        band.low_hz = max_i64(band.low_hz, dial.low_hz);
        band.high_hz = min_i64(band.high_hz, dial.high_hz);
        if (exists && band.low_hz < band.high_hz) {
            say_range(request, band, station_caps(station)->tx_modes,
                      controls_of(station, CTL_POWER));
        }
    }
    request_say(request, NULL, "0 0 0 0 0 0 0");
}

static void say_pair(struct request *request, uint32_t modes, int64_t hz)
{
    request_say(request, NULL, "0x%" PRIx64 " %" PRId64, mask_of(modes), hz);
}

static uint32_t modes_with_width(const struct control_caps *filter, int32_t width_hz)
{
    uint32_t modes = 0;
    for (enum mode mode = 0; filter->by_mode && mode < MODE_UNKNOWN; mode++) {
        const struct control_list *list = &filter->by_mode[mode];
        for (size_t i = 0; i < list->count; i++) {
            modes |= list->values[i] == width_hz ? BIT(mode) : 0;
        }
    }
    return modes ? modes : UINT32_MAX;
}

/* Hamlib takes the first width that it finds for a mode as that mode's default. */
static void say_filters(struct request *request)
{
    const struct radio_caps *caps = station_caps(request->station);
    const struct control_caps *filter = &caps->controls[CTL_FILTER];
    int64_t am_factor = max_i64(caps->am_filter_factor, 1);
    size_t said = 0;
    for (enum mode mode = 0; filter->values && mode < MODE_UNKNOWN; mode++) {
        if (caps->modes & BIT(mode)) {
            int64_t factor = mode == MODE_AM ? am_factor : 1;
            int64_t usual_hz = tuning_usual_filter(mode) / factor;
            bool own = filter->by_mode && filter->by_mode[mode].count > 0;
            const int32_t *widths = own ? filter->by_mode[mode].values : filter->values;
            size_t count = own ? filter->by_mode[mode].count : filter->value_count;
            say_pair(request, BIT(mode), widths[caps_nearest(widths, count, usual_hz)] * factor);
            said++;
        }
    }
    uint32_t modes = am_factor > 1 ? caps->modes & ~BIT(MODE_AM) : caps->modes;
    for (size_t i = 0; filter->values && i < filter->value_count && said++ < MOST_FILTERS; i++) {
        say_pair(request, modes & modes_with_width(filter, filter->values[i]), filter->values[i]);
    }
    request_say(request, NULL, "0 0");
}

static void say_amplifiers(struct request *request)
{
    struct control_caps preamp = controls_of(request->station, CTL_PREAMP);
    struct buf gains = {0};
    for (size_t i = 1; preamp.values && i < preamp.value_count && i <= MOST_PREAMPS; i++) {
        buf_printf(&gains, "%" PRId32 " ", preamp.values[i]);
    }
    request_say(request, NULL, "%s", gains.length ? gains.data : "0");
    buf_free(&gains);
    request_say_number(request, NULL,
                       controls_has(request->station, CTL_ATT) ? VERBS_LEVEL_ATTENUATOR_DB : 0);
}

static void say_keys(struct request *request)
{
    const struct station *station = request->station;
    bool has_power = controls_has(station, CTL_POWER);
    request_say(request, NULL, "vfo_ops=0x%x", verbs_vfo_operations(station));
    request_say(request, NULL, "ptt_type=0x%x",
                tx_rules_can_ptt(station) ? (unsigned)PTT_BY_CAT_WITH_SOURCE : 0);
    /* Outside VFO mode, Hamlib would send what is meant for VFO B with no name on it. */
    request_say(request, NULL, "targetable_vfo=0x%x",
                request->session->vfo_mode ? (unsigned)TARGETS_FREQ_AND_MODE : 0);
    /* Hamlib tries VFO B as it opens, and believes itself there even if that is refused. From 4.6
     * on it sets a split frequency only if it may select that VFO, though. */
    struct session *session = request->session;
    session->offered_vfo_b = session->asked_power && verbs_split_needs_dial(station);
    request_say(request, NULL, "has_set_vfo=%d",
                controls_has(station, CTL_FREQ_B) || session->offered_vfo_b);
    static const char *const fixed[] = {"has_get_vfo=1", "has_set_freq=1", "has_get_freq=1",
                                        "has_set_conf=0", "has_get_conf=0"};
    for (size_t i = 0; i < COUNT_OF(fixed); i++) {
        request_say(request, NULL, "%s", fixed[i]);
    }
    request_say(request, NULL, "has_power2mW=%d", has_power);
    request_say(request, NULL, "has_mW2power=%d", has_power);
    request_say(request, NULL, "rigctld_version=rigcon " RIGCON_VERSION);
    if (controls_has(station, CTL_AGC)) {
        request_say(request, NULL, "agc_levels=2=FAST 5=MEDIUM 3=SLOW");
    }
    request_say(request, NULL, "rigcon_selects_vfo=%d", controls_has(station, CTL_VFO));
    request_say(request, NULL, "done");
}

enum rprt verbs_dump_state(struct request *request)
{
    const struct station *station = request->station;
    enum region region = station_state(station)->options.region;
    request_say_number(request, NULL, 1);
    request_say_number(request, NULL, NETWORK_MODEL);
    request_say_number(request, NULL, region == REGION_US ? REGION_2 : region);
    say_ranges(request);
    say_pair(request, station_caps(station)->modes, controls_of(station, CTL_FREQ_A).step);
    request_say(request, NULL, "0 0");
    say_filters(request);
    request_say_number(request, NULL, largest(station, CTL_RIT));
    request_say_number(request, NULL, largest(station, CTL_XIT));
    request_say_number(request, NULL, largest(station, CTL_PBT));
    request_say_number(request, NULL, 0); /* announcements */
    say_amplifiers(request);
    for (size_t i = 0; i < COUNT_OF(level_lists); i++) {
        request_say(request, NULL, "0x%" PRIx64, verbs_level_mask(station, level_lists[i].kind));
    }
    request_say(request, NULL, "0x0"); /* parameters to get, and to set */
    request_say(request, NULL, "0x0");
    say_keys(request);
    return RPRT_OK;
}

static void say_names(struct request *request, const char *title, struct buf *names)
{
    request_say(request, NULL, "%s: %s", title, buf_text(names));
    buf_free(names);
}

static void say_lists(struct request *request)
{
    struct buf names = {0};
    for (size_t i = 0; i < COUNT_OF(level_lists); i++) {
        verbs_level_list(request->station, level_lists[i].kind, &names);
        say_names(request, level_lists[i].title, &names);
    }
    verbs_mode_list(request->station, &names);
    say_names(request, "Mode list", &names);
    buf_add_text(&names, controls_has(request->station, CTL_FREQ_B) ? "VFOA VFOB " : "VFOA ");
    say_names(request, "VFO list", &names);
    verbs_vfo_list_operations(request->station, &names);
    say_names(request, "VFO Ops", &names);
}

static void say_abilities(struct request *request)
{
    const struct station *station = request->station;
    bool two_vfos = controls_has(station, CTL_FREQ_B);
    bool morse = keyer_can_send(station);
    const struct {
        const char *what;
        bool can;
    } rows[] = {
        {"set Frequency", true},
        {"get Frequency", true},
        {"set Mode", true},
        {"get Mode", true},
        {"set VFO", two_vfos},
        {"get VFO", true},
        {"set PTT", tx_rules_can_ptt(station)},
        {"get PTT", true},
        {"get DCD", controls_has(station, CTL_SQUELCHED)},
        {"set Split Freq", two_vfos},
        {"get Split Freq", two_vfos},
        {"set Split Mode", controls_has(station, CTL_MODE_B)},
        {"get Split Mode", controls_has(station, CTL_MODE_B)},
        {"set Split VFO", two_vfos && can_set(station, CTL_SPLIT)},
        {"get Split VFO", true},
        {"set RIT", can_set(station, CTL_RIT)},
        {"get RIT", controls_has(station, CTL_RIT)},
        {"set XIT", can_set(station, CTL_XIT)},
        {"get XIT", controls_has(station, CTL_XIT)},
        {"set Power Stat", false},
        {"get Power Stat", true},
        {"send Morse", morse},
        {"stop Morse", morse},
        {"wait Morse", morse},
        {"send Voice", false}, /* CQRLOG reads no further. */
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        request_say(request, NULL, "Can %s:\t%c", rows[i].what, rows[i].can ? 'Y' : 'N');
    }
}

enum rprt verbs_dump_caps(struct request *request)
{
    const struct station *station = request->station;
    request_say(request, NULL, "Caps dump for model: %d", NETWORK_MODEL);
    request_say(request, NULL, "Model name:\t%s", station_title(station));
    request_say(request, NULL, "Mfg name:\trigcon");
    /* The protocol that is spoken; CQRLOG uses \stop_morse only if it sees this line. */
    request_say(request, NULL, "Hamlib version:\tHamlib 4.5 protocol, rigcon " RIGCON_VERSION);
    request_say(request, NULL, "Backend version:\t" RIGCON_VERSION);
    request_say(request, NULL, "PTT type:\t%s", tx_rules_can_ptt(station) ? "Rig capable" : "None");
    say_lists(request);
    say_abilities(request);
    request_say(request, NULL, "Overall backend warnings: 0");
    return RPRT_OK;
}
