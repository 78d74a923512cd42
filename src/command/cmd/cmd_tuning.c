/* Commands for the VFO in use, the band, and the two VFOs together. */
#include "base/text.h"
#include "command/call.h"
#include "command/cmd/cmd_contest.h"
#include "command/cmd/cmd_control.h"
#include "command/cmd/features.h"
#include "radio/frequency.h"

static enum async_status read_parts(struct call *call, unsigned parts)
{
    return station_ask_tuning(call->station, parts, call_since(call), &call->error);
}

static enum async_status run_freq(struct call *call)
{
    enum async_status result = read_parts(call, 0);
    return result == ASYNC_DONE ? cmd_control_run(call, tuning_freq_control(call->station))
                                : result;
}

static enum async_status run_mode(struct call *call)
{
    struct station *station = call->station;
    bool by_band = call->count == 1 && text_equal(call->words[0], "ssb");
    enum async_status result = read_parts(call, by_band ? PART_FREQ : 0);
    if (result != ASYNC_DONE) {
        return result;
    }
    enum control control = tuning_mode_control(station);
    if (by_band && controls_has(station, control)) {
        return call_result(
            station_set(station, control, band_sideband(tuning_freq(station)), &call->error));
    }
    return cmd_control_run(call, control);
}

static enum async_status no_such_band(struct call *call)
{
    struct buf names = {0};
    for (size_t i = 0; i < BAND_COUNT; i++) {
        if (tuning_covers(call->station, &band_table[i])) {
            buf_printf(&names, "%s, ", band_table[i].name);
        }
    }
    call_fail(call, FAIL_INVALID, "'%s' is not a band. Use %sup or down.", call->words[0],
              buf_text(&names));
    buf_free(&names);
    return ASYNC_FAILED;
}

/* A key in the contest pane passes over the bands that the contest is not held on. */
static const struct band *next_band(const struct call *call, int direction)
{
    uint32_t wanted = cmd_contest_bands_for_key(call);
    const struct band *next = tuning_next_band(call->station, direction);
    for (int passed = 0; next && wanted && passed < BAND_COUNT; passed++) {
        ptrdiff_t index =
            (next - band_table + (ptrdiff_t)passed * direction + BAND_COUNT) % BAND_COUNT;
        if ((wanted & BIT(index)) && tuning_covers(call->station, &band_table[index])) {
            return &band_table[index];
        }
    }
    return next;
}

static enum async_status run_band(struct call *call)
{
    struct station *station = call->station;
    enum async_status result =
        read_parts(call, call->count ? PART_FREQ | PART_MODE | PART_FILTER : PART_FREQ);
    if (result != ASYNC_DONE) {
        return result;
    }
    const struct band *band = band_at(tuning_freq(station));
    if (call->count == 0) {
        return call_word(call, band ? band->name : "none");
    }
    const char *word = call->words[0];
    if (text_equal(word, "up") || text_equal(word, "+1")) {
        band = next_band(call, 1);
    } else if (text_equal(word, "down") || text_equal(word, "-1")) {
        band = next_band(call, -1);
    } else {
        band = band_by_name(word);
    }
    return band ? call_result(station_go_to_band(station, band, &call->error)) : no_such_band(call);
}

static void complete_band(struct completion *completion)
{
    for (size_t i = 0; i < BAND_COUNT; i++) {
        if (tuning_covers(completion->shell->station, &band_table[i])) {
            completion_offer(completion, band_table[i].name);
        }
    }
    completion_offer(completion, "up");
    completion_offer(completion, "down");
}

/* Copies the VFO in use to the other, and with `swap` the other to it. */
static enum async_status move_vfos(struct call *call, bool swap)
{
    struct station *station = call->station;
    if (!controls_has(station, CTL_FREQ_B)) {
        return swap ? call_job(call, &(struct radio_op){.kind = OP_SWAP_VFO})
                    : call_fail(call, FAIL_UNSUPPORTED, "The %s has no second VFO that can be set.",
                                station_title(station));
    }
    static const enum control needed[] = {CTL_FREQ_A, CTL_FREQ_B, CTL_MODE_A, CTL_MODE_B};
    enum async_status result = read_parts(call, 0);
    for (size_t i = 0; i < COUNT_OF(needed) && result == ASYNC_DONE; i++) {
        if (control_is_freq(needed[i]) || controls_has(station, CTL_MODE_B)) {
            result = station_ask(station, needed[i], call_since(call), &call->error);
        }
    }
    return result == ASYNC_DONE ? call_result(station_copy_vfo(station, swap, &call->error))
                                : result;
}

static enum async_status run_vfo_swap(struct call *call)
{
    return move_vfos(call, true);
}

static enum async_status run_vfo_copy(struct call *call)
{
    return move_vfos(call, false);
}

static enum async_status run_vfo(struct call *call)
{
    struct station *station = call->station;
    if (!controls_has(station, CTL_VFO) && call->count == 1 &&
        text_equal(call->words[0], "toggle")) {
        return run_vfo_swap(call); /* The nearest thing on a radio that cannot select one. */
    }
    return cmd_control_run(call, CTL_VFO);
}

/* "split up 5" is what a DX station's "up 5" means: kilohertz, unless a unit is given. */
static enum async_status run_split(struct call *call)
{
    struct station *station = call->station;
    int64_t offset_hz = 0;
    if (call->count < 2) {
        return cmd_control_run(call, CTL_SPLIT);
    }
    bool up = text_equal(call->words[0], "up");
    bool parsed = number_parse(call->words[1], 3, &offset_hz) ||
                  frequency_parse_span(call->words[1], &offset_hz);
    if ((!up && !text_equal(call->words[0], "down")) || !parsed || offset_hz <= 0) {
        return call_misused(call);
    }
    enum async_status result = move_vfos(call, false);
    enum control other = tuning_freq_control(station) == CTL_FREQ_A ? CTL_FREQ_B : CTL_FREQ_A;
    if (result != ASYNC_DONE) {
        return result;
    }
    int64_t hz = tuning_freq(station) + (up ? offset_hz : -offset_hz);
    return call_result(station_set(station, other, hz, &call->error) &&
                       station_set(station, CTL_SPLIT, 1, &call->error));
}

static enum async_status run_rit(struct call *call)
{
    int64_t on = 0;
    bool switched = call->count == 1 && controls_has(call->station, CTL_RIT_SWITCH) &&
                    text_is_letter(call->words[0][0]) &&
                    values_parse(CTL_RIT_SWITCH, call->words[0], &on);
    return cmd_control_run(call, switched ? CTL_RIT_SWITCH : CTL_RIT);
}

static bool has_bands(const struct station *station)
{
    size_t count = 0;
    for (size_t i = 0; i < BAND_COUNT; i++) {
        count += tuning_covers(station, &band_table[i]);
    }
    return count > 1;
}

static bool has_modes(const struct station *station)
{
    uint32_t modes = station_caps(station)->modes;
    return (modes & (modes - 1)) != 0; /* More than one bit is set. */
}

static bool can_swap(const struct station *station)
{
    return controls_has(station, CTL_FREQ_B) || station_can(station, OP_SWAP_VFO);
}

static const struct command commands[] = {
    {"freq", "[FREQUENCY|+HZ|-HZ|up|down]", "Frequency of the VFO in use; a bare number tunes too",
     0, 2, NEEDS_RADIO, .run = run_freq},
    {"mode", "[MODE|ssb|up|down]", "Mode; ssb takes the band's sideband", 0, 2, NEEDS_RADIO,
     .run = run_mode, .complete = cmd_control_complete, .offered = has_modes,
     .control = CTL_MODE_A},
    {"band", "[BAND|up|down]", "Go back to where you last were on a band", 0, 1, NEEDS_RADIO,
     .run = run_band, .offered = has_bands, .complete = complete_band},
    {"vfo", "[a|b|toggle]", "The VFO that receives", 0, 2, NEEDS_RADIO, .run = run_vfo,
     .offered = can_swap},
    {"vfo swap", "", "Exchange the two VFOs", 0, 0, NEEDS_RADIO, .run = run_vfo_swap,
     .offered = can_swap},
    {"vfo copy", "", "Copy the VFO in use to the other", 0, 0, NEEDS_RADIO, .run = run_vfo_copy,
     .control = CTL_FREQ_B},
    {"split", "[on|off|toggle|up|down] [KHZ]", "Transmit on the other VFO, as in split up 5", 0, 2,
     NEEDS_RADIO, .run = run_split, .control = CTL_SPLIT},
    {"rit", "[HZ|up|down|on|off]", "Receive offset", 0, 2, NEEDS_RADIO, .run = run_rit,
     .control = CTL_RIT},
};

const struct feature tuning_feature = {"Tuning", commands, .count = COUNT_OF(commands)};
