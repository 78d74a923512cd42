#include "memory/memory_recall.h"

static bool can_set(const struct station *station, enum control control)
{
    return controls_of(station, control).can & CAN_SET;
}

enum async_status memory_recall_read(struct station *station, int64_t since_us, struct error *error)
{
    enum async_status reading =
        station_ask_tuning(station, PART_FREQ | PART_MODE | PART_FILTER, since_us, error);
    if (reading == ASYNC_DONE && controls_has(station, CTL_SPLIT)) {
        reading = station_ask(station, CTL_SPLIT, since_us, error);
    }
    if (reading == ASYNC_DONE && tuning_in_split(station, station_state(station)->values.now)) {
        enum control control = tuning_tx_freq_control(station, station_state(station)->values.now);
        reading = station_ask(station, control, since_us, error);
    }
    return reading;
}

struct memory memory_recall_capture(const struct station *station)
{
    int64_t own[CTL_COUNT]; /* not what a sweep has borrowed */
    for (enum control control = 0; control < CTL_COUNT; control++) {
        own[control] = controls_has(station, control) ? values_own(station, control) : 0;
    }
    enum control mode = tuning_mode_control(station);
    struct memory memory = {
        .number = MEMORY_UNNUMBERED,
        .freq_hz = own[tuning_freq_control(station)],
        .mode = controls_has(station, mode) ? memory_mode_of((enum mode)own[mode]) : MEMORY_NO_MODE,
        .filter_hz = (int32_t)own[CTL_FILTER],
    };
    if (tuning_in_split(station, own) && controls_has(station, CTL_FREQ_B)) {
        memory.duplex = DUPLEX_SPLIT;
        memory.duplex_hz = own[tuning_tx_freq_control(station, own)];
    }
    return memory;
}

enum mode memory_recall_mode(const struct station *station, const struct memory *memory)
{
    uint32_t modes = station_caps(station)->modes;
    enum mode mode = control_mode_for(modes, memory_modes[memory->mode].mode);
    return modes & BIT(mode) ? mode : MODE_UNKNOWN;
}

static PRINTF_LIKE(2) void lack(struct buf *lacking, const char *format, ...)
{
    buf_add_text(lacking, lacking->length ? ", " : "");
    BUF_PRINT_ARGUMENTS(lacking, format);
}

static bool apply_dial(struct station *station, const struct memory *memory, struct buf *lacking,
                       struct error *error)
{
    enum mode mode = memory_recall_mode(station, memory);
    const struct memory_mode *wanted = &memory_modes[memory->mode];
    if (memory->mode != MEMORY_NO_MODE && (mode == MODE_UNKNOWN || mode != wanted->mode)) {
        lack(lacking, "mode %s", wanted->name);
    }
    if (mode == MODE_UNKNOWN) {
        return station_jump(station, memory->freq_hz, error);
    }
    return station_set(station, tuning_freq_control(station), memory->freq_hz, error) &&
           (mode == tuning_mode(station) ||
            station_set(station, tuning_mode_control(station), mode, error));
}

static void apply_filter(struct station *station, const struct memory *memory, struct buf *lacking)
{
    struct error ignored;
    int64_t hz = memory->filter_hz;
    if (hz == 0) {
        return;
    }
    if (!station_set(station, CTL_FILTER, hz, &ignored)) {
        lack(lacking, "filter %d Hz", memory->filter_hz);
    } else if (station_value(station, CTL_FILTER) != hz) {
        lack(lacking, "filter %d Hz (the nearest is %d)", memory->filter_hz,
             (int)station_value(station, CTL_FILTER));
    }
}

/* Where split can send as the memory does; 0 if it needs none, or the radio cannot. */
static int64_t split_freq(const struct station *station, const struct memory *memory,
                          struct buf *lacking)
{
    struct error ignored;
    int64_t hz = memory->duplex_hz + (memory->duplex == DUPLEX_SHIFT ? memory->freq_hz : 0);
    if (memory->duplex != DUPLEX_SHIFT && memory->duplex != DUPLEX_SPLIT) {
        return 0;
    }
    if (can_set(station, CTL_SPLIT) && can_set(station, CTL_FREQ_B) &&
        controls_fit(station, CTL_FREQ_B, &hz, &ignored)) {
        return hz;
    }
    lack(lacking, "transmit on %s kHz", number_brief(hz, 3).text);
    return 0;
}

static bool apply_split(struct station *station, int64_t hz, struct error *error)
{
    if (hz == 0) {
        return !tuning_in_split(station, station_state(station)->values.now) ||
               station_set(station, CTL_SPLIT, 0, error);
    }
    enum mode mode = tuning_mode(station);
    return station_set(station, CTL_FREQ_B, hz, error) &&
           (!can_set(station, CTL_MODE_B) || mode == MODE_UNKNOWN ||
            station_set(station, CTL_MODE_B, mode, error)) &&
           (tuning_in_split(station, station_state(station)->values.now) ||
            station_set(station, CTL_SPLIT, 1, error));
}

static bool in_range(const struct station *station, const struct memory *memory,
                     struct error *error)
{
    struct freq_range range = tuning_range(station);
    return (memory->freq_hz >= range.low_hz && memory->freq_hz <= range.high_hz) ||
           FAIL(error, FAIL_INVALID, "Memory %d is on %s kHz, and the %s tunes from %s to %s kHz.",
                memory->number, number_brief(memory->freq_hz, 3).text, station_title(station),
                number_brief(range.low_hz, 3).text, number_brief(range.high_hz, 3).text);
}

bool memory_recall_apply(struct station *station, const struct memory *memory, struct buf *lacking,
                         struct error *error)
{
    if (!tuning_may_step(station, error) || !in_range(station, memory, error)) {
        return false;
    }
    /* Some radios split only one way round: they receive on A and send on B. */
    int64_t split_hz = split_freq(station, memory, lacking);
    bool on_b = tuning_freq_control(station) == CTL_FREQ_B;
    if ((split_hz && on_b && !station_set(station, CTL_VFO, VFO_A, error)) ||
        !apply_dial(station, memory, lacking, error)) {
        return false;
    }
    apply_filter(station, memory, lacking);
    if (memory->tone_tenths_hz) {
        lack(lacking, "tone %s Hz", number_text(memory->tone_tenths_hz, 1).text);
    }
    if (memory->duplex == DUPLEX_RECEIVE_ONLY) {
        lack(lacking, "receive only");
    }
    return apply_split(station, split_hz, error);
}
