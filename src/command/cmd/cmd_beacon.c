/* Commands for a transmitter that sends a stored text by itself. */
#include "base/text.h"
#include "command/call.h"
#include "command/cmd/features.h"
#include "station/station.h"

static bool has_beacon(const struct station *station)
{
    return station_can(station, OP_GET_TEXT);
}

static enum async_status require_beacon(struct call *call)
{
    return has_beacon(call->station) ? ASYNC_DONE
                                     : call_fail(call, FAIL_UNSUPPORTED, "The %s has no 'beacon'.",
                                                 station_title(call->station));
}

static enum async_status read_text(struct call *call)
{
    return call_job(call, &(struct radio_op){.kind = OP_GET_TEXT});
}

static enum async_status read_rounds(struct call *call)
{
    return station_ask(call->station, CTL_BEACON, call->started_us, &call->error);
}

static enum async_status run_beacon(struct call *call)
{
    if (require_beacon(call) != ASYNC_DONE) {
        return ASYNC_FAILED;
    }
    if (shell_show(call->shell, "beacon")) {
        return read_text(call);
    }
    enum async_status result = read_rounds(call);
    int64_t rounds = station_value(call->station, CTL_BEACON);
    if (result != ASYNC_DONE) {
        return result;
    }
    if (rounds > 0) {
        return call_number(call, number_text(rounds, 0).text, "");
    }
    return call_word(call, rounds == 0 ? "off" : "continuous");
}

static enum async_status run_text(struct call *call)
{
    struct station *station = call->station;
    if (call->count == 0) {
        enum async_status result = read_text(call);
        return result == ASYNC_DONE ? call_word(call, station_state(station)->radio.text) : result;
    }
    if (call->job.state == JOB_IDLE) {
        struct text_facts facts;
        if (require_beacon(call) != ASYNC_DONE ||
            !emission_check_text(station, call_joined(call, 0), &facts, &call->error)) {
            return ASYNC_FAILED;
        }
    }
    return call_job(call, &(struct radio_op){.kind = OP_SET_TEXT, .text = call->text.data});
}

static enum async_status run_time(struct call *call)
{
    struct station *station = call->station;
    struct text_facts facts = {0};
    enum async_status result = read_text(call);
    if (result == ASYNC_DONE) {
        result = station_ask(station, CTL_WPM, call_since(call), &call->error);
    }
    if (result != ASYNC_DONE) {
        return result;
    }
    if (!emission_inspect_text(station, station_state(station)->radio.text, &facts, &call->error)) {
        return ASYNC_FAILED;
    }
    if (facts.round_ms == 0) {
        return call_word(call, "unknown");
    }
    return call_number(call, number_text(divide_rounded(facts.round_ms, 100), 1).text, "s");
}

static enum async_status run_start(struct call *call)
{
    struct tx_request request = {.kind = TX_BEACON, .rounds = 1};
    size_t count = call->count;
    request.detach = count > 0 && text_equal(call->words[count - 1], "detach");
    if (request.detach) {
        count--;
    }
    if (count == 1 && text_equal(call->words[0], "continuous")) {
        request.rounds = BEACON_CONTINUOUS;
    } else if (count > 1 ||
               (count == 1 && !number_parse_int(call->words[0], 1, INT32_MAX, &request.rounds))) {
        return call_misused(call);
    }
    return call_result(require_beacon(call) == ASYNC_DONE &&
                       station_transmit(call->station, &request, &call->error));
}

static enum async_status run_stop(struct call *call)
{
    station_stop(call->station);
    return require_beacon(call);
}

static enum async_status run_wait(struct call *call)
{
    return station_state(call->station)->tx.request.kind == TX_BEACON ? ASYNC_WAIT
                                                                      : require_beacon(call);
}

static enum async_status run_save(struct call *call)
{
    enum async_status result = call_job(call, &(struct radio_op){.kind = OP_SAVE_TEXT});
    if (result == ASYNC_DONE) {
        call_say(call, NOTICE_STATUS, "The beacon text is saved in the transmitter.");
    }
    return result;
}

static const struct command commands[] = {
    {"beacon", "", "Show the beacon; in a script, its rounds left", 0, 0, NEEDS_RADIO,
     .run = run_beacon, .offered = has_beacon},
    {"beacon text", "[TEXT]", "The text that the beacon sends", 0, MANY_WORDS, NEEDS_RADIO,
     .run = run_text, .offered = has_beacon},
    {"beacon time", "", "Seconds that one round takes", 0, 0, NEEDS_RADIO, .run = run_time,
     .offered = has_beacon},
    {"beacon start", "[N|continuous] [detach]", "Start; with detach it runs on after rigcon ends",
     0, 2, NEEDS_RADIO | TRANSMITS | LATCHES, .run = run_start, .offered = has_beacon},
    {"beacon wait", "", "Wait for the last round to end", 0, 0, NEEDS_RADIO, .run = run_wait,
     .offered = has_beacon},
    {"beacon stop", "", "Stop, and go to standby", 0, 0, NEEDS_RADIO, .run = run_stop,
     .offered = has_beacon},
    {"beacon save", "", "Write the text to the transmitter's EEPROM", 0, 0, NEEDS_RADIO,
     .run = run_save, .offered = has_beacon},
};

const struct feature beacon_feature = {"Beacon", commands, .count = COUNT_OF(commands)};
