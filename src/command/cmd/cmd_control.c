/* One command for each row of the control table. */
#include "command/cmd/cmd_control.h"

#include <stdlib.h>

#include "base/text.h"
#include "command/call.h"
#include "command/cmd/features.h"
#include "radio/frequency.h"
#include "station/station.h"

enum { WIDEST_HALF_HZ = 8000 }; /* of an FM signal */

static bool is_switch(enum control control)
{
    return control_table[control].words && !control_table[control].words[2];
}

static enum async_status read_control(struct call *call, enum control control)
{
    bool meter = control_table[control].group == GROUP_METER;
    int64_t since_us = meter ? call->started_us : call_since(call);
    return station_ask(call->station, control, since_us, &call->error);
}

static enum async_status print_control(struct call *call, enum control control)
{
    enum async_status result = read_control(call, control);
    if (result != ASYNC_DONE) {
        return result;
    }
    struct short_text value = values_text(control, station_value(call->station, control));
    return control_table[control].words
               ? call_word(call, value.text)
               : call_number(call, value.text, controls_unit(call->station, control));
}

static enum async_status not_a_value(struct call *call, enum control control)
{
    struct buf range = {0};
    controls_describe(call->station, control, &range);
    call_fail(call, FAIL_INVALID, "'%s' is not a value for %s: the %s takes %s.",
              call_joined(call, 0), call->command->name, station_title(call->station), range.data);
    buf_free(&range);
    return ASYNC_FAILED;
}

/* A change relative to the present value: so many notches, or so many units. */
struct change {
    int64_t notches;
    int64_t amount;
};

static bool parse_change(struct call *call, enum control control, struct change *change)
{
    struct control_caps caps = controls_of(call->station, control);
    const char *word = call->words[0];
    bool up = text_equal(word, "up") || (text_equal(word, "toggle") && is_switch(control));
    *change = (struct change){.notches = 1};
    if (up || text_equal(word, "down")) {
        bool counted =
            call->count == 1 ||
            (!is_switch(control) && number_parse_int(call->words[1], 1, 1000, &change->notches));
        change->notches *= up ? 1 : -1;
        return counted;
    }
    if ((*word != '+' && *word != '-') || caps.min < 0) {
        return false;
    }
    bool listed = caps.values || control_table[control].words;
    if (listed && call->count == 1 && number_parse_int(word, -40, 40, &change->notches)) {
        return true;
    }
    change->notches = 0;
    return !control_table[control].words &&
           values_parse(control, call_joined(call, 0), &change->amount);
}

static enum async_status step_control(struct call *call, enum control control, struct change change)
{
    enum async_status result = read_control(call, control);
    if (result != ASYNC_DONE) {
        return result;
    }
    struct control_caps caps = controls_of(call->station, control);
    int64_t value = station_value(call->station, control);
    value = change.notches ? controls_nudge(call->station, control, value, change.notches)
                           : clamp_i64(value + change.amount, caps.min, caps.max);
    return call_result(station_set(call->station, control, value, &call->error));
}

/* A level whose zero means off can be switched too. */
static bool parse_level_switch(const struct call *call, enum control control, int64_t *value)
{
    struct control_caps caps = controls_of(call->station, control);
    bool on = text_equal(call->words[0], "on");
    bool off = text_equal(call->words[0], "off");
    bool switchable = (on && caps.min == 0) || (off && caps.min <= 0);
    if (call->count > 1 || !switchable) {
        return false;
    }
    if (caps.values) {
        *value = caps.values[on ? 1 : 0];
    } else {
        *value = on ? (caps.max + 1) / 2 : 0;
    }
    return true;
}

/* A script polls nothing, so it must ask whether a microphone is keyed before it tunes near or past
 * a band's edge. */
static enum async_status look_before_tuning(struct call *call, int64_t hz)
{
    struct station *station = call->station;
    struct freq_range widest = {hz - WIDEST_HALF_HZ, hz + WIDEST_HALF_HZ};
    if (station_state(station)->options.polls_continuously ||
        band_allows(station_state(station)->options.region, widest)) {
        return ASYNC_DONE;
    }
    enum async_status reading = station_ask(station, CTL_PTT, call_since(call), &call->error);
    if (reading == ASYNC_DONE && transmit_on_air(station)) {
        reading = station_ask_emission(station, call_since(call), &call->error);
    }
    return reading;
}

enum async_status cmd_control_run(struct call *call, enum control control)
{
    struct station *station = call->station;
    struct change change;
    int64_t value = 0;
    if (!controls_has(station, control)) {
        return call_fail(call, FAIL_UNSUPPORTED, "The %s has no '%s' control.",
                         station_title(station), call->command->name);
    }
    if (call->count == 0) {
        return print_control(call, control);
    }
    if (parse_change(call, control, &change)) {
        return step_control(call, control, change);
    }
    if (control_is_freq(control)) {
        if (!frequency_parse(call_joined(call, 0), tuning_range(station), &value, &call->error)) {
            return ASYNC_FAILED;
        }
        enum async_status result = look_before_tuning(call, value);
        if (result != ASYNC_DONE) {
            return result;
        }
        bool jump = call->typed && control == tuning_freq_control(station);
        return call_result(jump ? station_jump(station, value, &call->error)
                                : station_set(station, control, value, &call->error));
    }
    if (!values_parse(control, call_joined(call, 0), &value) &&
        (control_table[control].words || !parse_level_switch(call, control, &value))) {
        return not_a_value(call, control);
    }
    return call_result(station_set(station, control, value, &call->error));
}

void cmd_control_complete(struct completion *completion)
{
    const struct station *station = completion->shell->station;
    enum control control = completion->command->control;
    struct control_caps caps = controls_of(station, control);
    const char *const *words = control_table[control].words;
    if (completion->count > 0 || !(caps.can & CAN_SET)) {
        return;
    }
    for (int64_t value = 0; words && words[value]; value++) {
        if (controls_has_word(station, control, value)) {
            completion_offer(completion, words[value]);
        }
    }
    for (size_t i = 0; !words && caps.values && i < caps.value_count; i++) {
        completion_offer(completion,
                         values_text(control, controls_choice(station, control, i)).text);
    }
    if (is_switch(control)) {
        completion_offer(completion, "toggle");
    } else if (!words) {
        completion_offer(completion, "up");
        completion_offer(completion, "down");
    }
}

static enum async_status run(struct call *call)
{
    /* A filter's widths can depend on the mode. */
    bool by_mode =
        call->command->control == CTL_FILTER && station_caps(call->station)->am_filter_factor > 1;
    enum async_status result =
        by_mode ? station_ask_tuning(call->station, PART_MODE, call_since(call), &call->error)
                : ASYNC_DONE;
    return result == ASYNC_DONE ? cmd_control_run(call, call->command->control) : result;
}

static struct command commands[CTL_COUNT];

static const char *usage_of(enum control control)
{
    if (control_table[control].group == GROUP_METER) {
        return "";
    }
    if (is_switch(control) && text_equal(control_table[control].words[0], "off")) {
        return "[on|off|toggle]";
    }
    return "[VALUE|up|down]";
}

static void *create(struct shell *shell)
{
    (void)shell;
    for (enum control control = 0; control < CTL_COUNT; control++) {
        const struct control_info *info = &control_table[control];
        commands[control] = (struct command){
            .name = info->group == GROUP_INTERNAL ? NULL : info->name,
            .usage = usage_of(control),
            .help = info->help,
            .most = info->group == GROUP_METER ? 0 : 2,
            .flags = NEEDS_RADIO,
            .run = run,
            .complete = cmd_control_complete,
            .control = control,
        };
    }
    return NULL;
}

const struct feature control_feature = {
    .title = "Controls and meters", .commands = commands, .count = CTL_COUNT, .create = create};
