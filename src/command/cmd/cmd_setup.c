/* Commands that set rigcon up. Most are flags too. */
#include <string.h>

#include "base/text.h"
#include "command/call.h"
#include "command/cmd/features.h"
#include "command/completion.h"
#include "command/runner.h"
#include "radio/registry.h"

static const struct station_options *options_of(const struct call *call)
{
    return &station_state(call->station)->options;
}

static bool before_connecting(struct call *call)
{
    return !station_state(call->station)->link.needed ||
           FAIL(
               &call->error, FAIL_REFUSED,
               "'%s' cannot change once the port is open. Give it as a flag or in the config file.",
               call->command->name);
}

static enum async_status print_name(struct call *call, const char *name)
{
    return call_word(call, *name ? name : "none");
}

static enum async_status run_radio(struct call *call)
{
    const struct radio_driver *driver = station_state(call->station)->radio.driver;
    if (call->count == 0) {
        return print_name(call, driver ? driver->name : "");
    }
    const struct radio_driver *named = registry_find(call->words[0]);
    if (!named) {
        for (size_t i = 0; (driver = registry_at(i)); i++) {
            buf_printf(&call->text, "%s%s", i ? ", " : "", driver->name);
        }
        return call_fail(call, FAIL_INVALID, "Unknown radio '%s'. Use one of: %s.", call->words[0],
                         call->text.data);
    }
    if (named != driver) {
        if (!before_connecting(call)) {
            return ASYNC_FAILED;
        }
        station_choose(call->station, named);
    }
    return ASYNC_DONE;
}

static void complete_radio(struct completion *completion)
{
    for (size_t i = 0; registry_at(i); i++) {
        completion_offer(completion, registry_at(i)->name);
    }
}

static bool fits_name(struct call *call, size_t size)
{
    return strlen(call->words[0]) < size ||
           FAIL(&call->error, FAIL_INVALID, "The name is longer than %zu bytes. Use a symlink.",
                size - 1);
}

static enum async_status run_port(struct call *call)
{
    const struct link *link = &station_state(call->station)->link;
    if (call->count == 0) {
        return print_name(call, link->port_name);
    }
    if (link->needed && strcmp(call->words[0], link->port_name) == 0) {
        return ASYNC_DONE; /* A script that names its port also runs attached to its station. */
    }
    return call_result(before_connecting(call) && fits_name(call, sizeof link->port_name) &&
                       port_check_name(call->words[0], &call->error) &&
                       station_name_port(call->station, call->words[0]));
}

static enum async_status run_baud(struct call *call)
{
    static const int rates[] = {1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200};
    const struct shell *shell = call->shell;
    int in_use =
        shell->baud && !shell->attached ? shell->baud : station_state(call->station)->link.baud;
    int64_t baud = 0;
    if (call->count == 0) {
        return call_number(call, number_text(in_use, 0).text, "");
    }
    bool number = number_parse_int(call->words[0], 0, INT32_MAX, &baud);
    for (size_t i = 0; number && i < COUNT_OF(rates); i++) {
        if (rates[i] == baud) {
            if (baud != in_use && !before_connecting(call)) {
                return ASYNC_FAILED;
            }
            call->shell->baud = rates[i];
            return ASYNC_DONE;
        }
    }
    return call_misused(call);
}

static enum async_status set_option(struct call *call, enum station_option option, int64_t value)
{
    return call_result(station_set_option(call->station, option, value, &call->error));
}

static enum async_status run_region(struct call *call)
{
    if (call->count == 0) {
        return call_word(call, band_region_names[options_of(call)->region]);
    }
    for (enum region named = REGION_ANY; band_region_names[named]; named++) {
        if (text_equal(band_region_names[named], call->words[0])) {
            return set_option(call, STATION_REGION, named);
        }
    }
    return call_misused(call);
}

struct number_setting {
    int decimals;
    int64_t least;
    int64_t most;
    const char *unit;
};

static enum async_status print_number(struct call *call, int64_t value, struct number_setting form)
{
    return call_number(call, number_brief(value, form.decimals).text, form.unit);
}

static bool read_number(struct call *call, struct number_setting form, int64_t *given)
{
    return (number_parse(call->words[0], form.decimals, given) && *given >= form.least &&
            *given <= form.most) ||
           FAIL(&call->error, FAIL_INVALID, "'%s' is not a value for %s: give %s to %s%s%s.",
                call->words[0], call->command->name, number_brief(form.least, form.decimals).text,
                number_brief(form.most, form.decimals).text, *form.unit ? " " : "", form.unit);
}

static enum async_status run_number(struct call *call, enum station_option option, int64_t value,
                                    int decimals, const char *unit)
{
    struct number_setting form = {decimals, option_ranges[option].least, option_ranges[option].most,
                                  unit};
    if (call->count == 0) {
        return print_number(call, value, form);
    }
    return read_number(call, form, &value) ? set_option(call, option, value) : ASYNC_FAILED;
}

static enum async_status run_linger(struct call *call)
{
    static const struct number_setting form = {6, 0, LONGEST_LINGER_US, "s"};
    int64_t linger_us = options_of(call)->linger_us;
    if (call->count == 0) {
        return print_number(call, linger_us, form);
    }
    if (!read_number(call, form, &linger_us)) {
        return ASYNC_FAILED;
    }
    station_set_linger(call->station, linger_us);
    return ASYNC_DONE;
}

static enum async_status run_station(struct call *call)
{
    char *chosen = call->shell->station_name;
    const char *taken = station_state(call->station)->sharing.name;
    if (call->count == 0) {
        return print_name(call, *taken ? taken : chosen);
    }
    return call_result(before_connecting(call) &&
                       station_folder_check_name(call->words[0], &call->error) &&
                       text_copy(chosen, STATION_NAME_SIZE, call->words[0]));
}

static enum async_status run_tx_timeout(struct call *call)
{
    return run_number(call, STATION_TX_TIMEOUT_US, options_of(call)->tx_timeout_us, 6, "s");
}

static enum async_status run_swr_limit(struct call *call)
{
    return run_number(call, STATION_SWR_LIMIT, options_of(call)->swr_limit, 2, "");
}

static enum async_status run_ptt_lead(struct call *call)
{
    return run_number(call, STATION_PTT_LEAD_US, options_of(call)->ptt_lead_us, 3, "ms");
}

static enum async_status run_ptt_tail(struct call *call)
{
    return run_number(call, STATION_PTT_TAIL_US, options_of(call)->ptt_tail_us, 3, "ms");
}

static enum async_status run_band_guard(struct call *call)
{
    bool on = options_of(call)->band_guard;
    if (call->count == 0) {
        return call_word(call, on ? "on" : "off");
    }
    if (!call_switch(call, &on)) {
        return ASYNC_FAILED;
    }
    return set_option(call, STATION_BAND_GUARD, on);
}

static enum async_status run_no_tx(struct call *call)
{
    bool on = true;
    if (!call_switch(call, &on)) {
        return ASYNC_FAILED;
    }
    if (!on && call->shell->no_tx_pinned) {
        return call_fail(call, FAIL_REFUSED,
                         "--no-tx holds until rigcon ends. Start it again without.");
    }
    return set_option(call, STATION_NO_TX, on);
}

static enum async_status run_line(struct call *call, enum line_role role)
{
    if (call->count == 0) {
        return print_name(call, options_of(call)->line_names[role]);
    }
    const char *name = text_equal(call->words[0], "none") ? "" : call->words[0];
    return call_result(
        fits_name(call, LINE_NAME_SIZE) &&
        (!*name || role == LINE_WINKEYER || key_line_check_name(name, &call->error)) &&
        station_name_line(call->station, role, name, &call->error));
}

static enum async_status run_key_port(struct call *call)
{
    return run_line(call, LINE_KEY);
}

static enum async_status run_winkeyer(struct call *call)
{
    return run_line(call, LINE_WINKEYER);
}

static void complete_winkeyer(struct completion *completion)
{
    completion_offer(completion, "none");
    if (completion->partial[0] == '\0') {
        completion_offer(completion, "/dev/");
    } else {
        completion_offer_files(completion);
    }
}

static enum async_status run_ptt_port(struct call *call)
{
    return run_line(call, LINE_PTT);
}

static enum async_status run_cut_numbers(struct call *call)
{

    if (call->count == 0) {
        return print_name(call, options_of(call)->cut_digits);
    }
    const char *digits = text_equal(call->words[0], "none") ? "" : call->words[0];
    if (digits[strspn(digits, "0123456789")] || strlen(digits) > 10) {
        return call_misused(call);
    }
    station_set_cut_digits(call->station, digits);
    return ASYNC_DONE;
}

static enum async_status run_trace(struct call *call)
{
    return station_io_trace(&call->shell->io, call, path_expand(call->words[0]).text,
                            call->runner->mode == RUN_LOAD, &call->error);
}

static void cancel_trace(struct call *call)
{
    trace_file_forget(&call->shell->io.trace, call);
}

static enum async_status run_json(struct call *call)
{
    return call_result(call_switch(call, &call->shell->json));
}

static bool switch_before_connecting(struct call *call, bool *setting)
{
    bool on = *setting;
    if (!call_switch(call, &on) || (on != *setting && !before_connecting(call))) {
        return false;
    }
    *setting = on;
    return true;
}

static enum async_status run_demo(struct call *call)
{
    if (!switch_before_connecting(call, &call->shell->demo)) {
        return ASYNC_FAILED;
    }
    if (call->shell->demo && !station_state(call->station)->radio.driver) {
        station_choose(call->station, registry_at(0));
    }
    return ASYNC_DONE;
}

static enum async_status run_headless(struct call *call)
{
    return call_result(switch_before_connecting(call, &call->shell->headless));
}

static const struct command commands[] = {
    {"radio", "[RADIO]", "Which radio it is", 0, 1, IS_SETTING, .run = run_radio,
     .complete = complete_radio},
    {"port", "[PORT]", "A device, tcp:HOST:PORT or ssh:HOST:DEVICE", 0, 1, IS_SETTING,
     .run = run_port},
    {"baud", "[1200|2400|4800|9600|19200|38400|57600|115200]", "The rate set on the radio's panel",
     0, 1, IS_SETTING, .run = run_baud},
    {"region", "[1|2|3|us|any]", "Whose band edges bind the transmitter", 0, 1, IS_SETTING,
     .run = run_region},
    {"band-guard", "[on|off]", "Refuse to transmit outside the amateur bands", 0, 1, IS_SETTING,
     .run = run_band_guard},
    {"no-tx", "[on|off]", "Refuse to transmit at all", 0, 1, IS_SETTING, .run = run_no_tx},
    {"tx-timeout", "[SECONDS]", "Longest transmission", 0, 1, IS_SETTING, .run = run_tx_timeout},
    {"swr-limit", "[RATIO]", "Three readings above it unkey", 0, 1, IS_SETTING,
     .run = run_swr_limit},
    {"key-port", "[DEVICE:LINE|none]", "Send CW on DTR or RTS, as in /dev/ttyUSB1:dtr", 0, 1,
     IS_SETTING, .run = run_key_port},
    {"winkeyer", "[DEVICE|none]", "Send CW through a WinKeyer, as on /dev/ttyUSB1", 0, 1,
     IS_SETTING, .run = run_winkeyer, .complete = complete_winkeyer},
    {"ptt-port", "[DEVICE:LINE|none]", "Key PTT by DTR or RTS", 0, 1, IS_SETTING,
     .run = run_ptt_port},
    {"ptt-lead", "[MS]", "PTT before the first CW element; 0 for no PTT in CW", 0, 1, IS_SETTING,
     .run = run_ptt_lead},
    {"ptt-tail", "[MS]", "PTT after the last CW element", 0, 1, IS_SETTING, .run = run_ptt_tail},
    {"cut-numbers", "[DIGITS|none]", "The digits that <cut> sends as letters", 0, 1, IS_SETTING,
     .run = run_cut_numbers},
    {"trace", "FILE", "Append the timed, decoded bytes to a file", 1, 1, IS_SETTING,
     .run = run_trace, .cancel = cancel_trace},
    {"json", "[on|off]", "Print values as JSON", 0, 1, IS_SETTING, .run = run_json},
    {"demo", "[on|off]", "Use a simulated radio", 0, 1, IS_SETTING, .run = run_demo},
    {"headless", "[on|off]", "Serve the radio without a screen", 0, 1, IS_SETTING,
     .run = run_headless},
    {"station", "[NAME]", "The name by which consoles attach to this station", 0, 1, IS_SETTING,
     .run = run_station},
    {"linger", "[SECONDS]", "How long a station started by --remote outlasts its last console", 0,
     1, IS_SETTING, .run = run_linger},
};

const struct feature setup_feature = {"Set-up", commands, .count = COUNT_OF(commands)};
