/* Commands about the radio as a whole. */
#include <string.h>

#include "base/text.h"
#include "command/call.h"
#include "command/cmd/features.h"

/* Meters that are asked for only by name, or that mean nothing in receive, are left out. */
static bool in_status(const struct station *station, enum control control)
{
    const struct control_caps *caps = &station_caps(station)->controls[control];
    if (!controls_has(station, control) || control == CTL_TX_PERMIT || control == CTL_BEACON ||
        withdrawal_hides(station, control)) {
        return false;
    }
    if (control_is(control, TRAIT_TRANSMIT_METER)) {
        return station_value(station, CTL_PTT);
    }
    if (!control_is(control, TRAIT_READING) || control == CTL_PTT || control == CTL_SMETER) {
        return true;
    }
    return caps->poll_ms > 0 && control != CTL_DSP_LEVEL && control != CTL_AGC_LEVEL;
}

static void add_control(struct call *call, struct buf *record, const char *name,
                        enum control control)
{
    call_field(call, record, name, values_text(control, station_value(call->station, control)).text,
               !control_table[control].words);
}

/* Asks for all at once, since each may cost a round trip to a far station. The call's `index` is
 * the first that has yet to be read. */
static enum async_status ask_status(struct call *call)
{
    bool waiting = false;
    for (enum control control = (enum control)call->index; control < CTL_COUNT; control++) {
        enum async_status result =
            in_status(call->station, control)
                ? station_ask(call->station, control, call_since(call), &call->error)
                : ASYNC_DONE;
        if (result == ASYNC_FAILED) {
            return result;
        }
        waiting |= result == ASYNC_WAIT;
        call->index += !waiting;
    }
    return waiting ? ASYNC_WAIT : ASYNC_DONE;
}

static enum async_status run_status(struct call *call)
{
    struct station *station = call->station;
    enum async_status result = ask_status(call);
    if (result != ASYNC_DONE) {
        return result;
    }
    struct buf record = {0};
    const struct band *band = band_at(tuning_freq(station));
    call_field(call, &record, "radio", station_state(station)->radio.driver->name, false);
    call_field(call, &record, "version", station_state(station)->radio.firmware, false);
    add_control(call, &record, "freq", tuning_freq_control(station));
    call_field(call, &record, "mode", control_mode_name(tuning_mode(station)), false);
    call_field(call, &record, "band", band ? band->name : "none", false);
    for (enum control control = 0; control < CTL_COUNT; control++) {
        if (in_status(station, control)) {
            add_control(call, &record, control_table[control].name, control);
        }
    }
    call_print_record(call, &record);
    return ASYNC_DONE;
}

static enum async_status run_version(struct call *call)
{
    const char *firmware = station_state(call->station)->radio.firmware;
    if (!link_require(call->station, &call->error)) {
        return ASYNC_FAILED;
    }
    return call_word(call, *firmware ? firmware : "unknown");
}

/* Runs an operation whose report is "label: value" lines, and prints them. */
static enum async_status print_report(struct call *call, enum op_kind kind)
{
    enum async_status result = call_job(call, &(struct radio_op){.kind = kind});
    struct buf record = {0};
    char *rest = result == ASYNC_DONE ? call->job.op.report.data : NULL;
    for (char *line; (line = text_next_line(&rest));) {
        char *colon = strchr(line, ':');
        if (!call->shell->json) {
            call_print(call, "%s", line);
        } else if (colon) {
            *colon = '\0';
            call_field(call, &record, text_trim(line), text_trim(colon + 1), false);
        }
    }
    call_print_record(call, &record);
    return result;
}

static enum async_status run_info(struct call *call)
{
    return print_report(call, OP_INFO);
}

static enum async_status run_panel_settings(struct call *call)
{
    return shell_connect(call->shell, false, &call->error) ? print_report(call, OP_DUMP_SETTINGS)
                                                           : ASYNC_FAILED;
}

static enum async_status run_restart(struct call *call)
{
    enum async_status result = call_job(call, &(struct radio_op){.kind = OP_RESTART});
    bool starting =
        !link_ready(call->station) && station_state(call->station)->link.trouble.kind == FAIL_NONE;
    return result == ASYNC_DONE && starting ? ASYNC_WAIT : result;
}

static bool has_info(const struct station *station)
{
    return station_can(station, OP_INFO);
}

static bool has_dump(const struct station *station)
{
    return station_can(station, OP_DUMP_SETTINGS);
}

static bool can_restart(const struct station *station)
{
    return station_can(station, OP_RESTART);
}

static const struct command commands[] = {
    {"status", "", "Every setting and meter", 0, 0, NEEDS_RADIO, .run = run_status},
    {"version", "", "The radio's firmware version", 0, 0, NEEDS_RADIO, .run = run_version},
    {"info", "", "What the radio says about itself", 0, 0, NEEDS_RADIO, .run = run_info,
     .offered = has_info},
    {"panel-settings", "", "The settings of a radio whose port is in Test mode", 0, 0, 0,
     .run = run_panel_settings, .offered = has_dump},
    {"restart", "", "Restart the radio's firmware", 0, 0, NEEDS_RADIO, .run = run_restart,
     .offered = can_restart},
};

const struct feature radio_feature = {"The radio", commands, .count = COUNT_OF(commands)};
