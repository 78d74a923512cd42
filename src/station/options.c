#include "station/options.h"

#include <string.h>

#include "base/text.h"
#include "station/internal.h"

const struct option_range option_ranges[STATION_OPTION_COUNT] = {
    [STATION_REGION] = {REGION_ANY, REGION_US},
    [STATION_BAND_GUARD] = {0, 1},
    [STATION_NO_TX] = {0, 1},
    [STATION_TX_TIMEOUT_US] = {US_PER_S / 10, 3600 * US_PER_S},
    [STATION_SWR_LIMIT] = {110, 9900},
    [STATION_PTT_LEAD_US] = {0, 2 * US_PER_S},
    [STATION_PTT_TAIL_US] = {0, 2 * US_PER_S},
};

struct option_choices options_of_host(const struct station *station)
{
    const struct station_options *options = &station->state.options;
    struct option_choices host = station->options.host;
    if (station->options.in_force_for == CONSOLE_HOST) {
        host.values[STATION_REGION] = options->region;
        host.values[STATION_BAND_GUARD] = options->band_guard;
        host.values[STATION_NO_TX] = options->no_tx;
        host.values[STATION_TX_TIMEOUT_US] = options->tx_timeout_us;
        host.values[STATION_SWR_LIMIT] = options->swr_limit;
        host.values[STATION_PTT_LEAD_US] = options->ptt_lead_us;
        host.values[STATION_PTT_TAIL_US] = options->ptt_tail_us;
        memcpy(host.cut_digits, options->cut_digits, CUT_DIGITS_SIZE);
    }
    return host;
}

static bool refuse(struct error *error, const char *option, const char *value)
{
    return FAIL(error, FAIL_REFUSED,
                "The station has '%s %s', which an attached console cannot loosen. Change it at "
                "the station's own console, or in its config file or flags and start it again.",
                option, value);
}

bool options_allow(const struct option_choices *host, enum station_option option, int64_t value,
                   struct error *error)
{
    int64_t own = host->values[option];
    switch (option) {
    case STATION_REGION: /* No region's bands lie wholly inside another's. */
        return own == REGION_ANY || value == own || refuse(error, "region", band_region_names[own]);
    case STATION_BAND_GUARD:
        return value >= own || refuse(error, "band-guard", "on");
    case STATION_NO_TX:
        return value >= own || refuse(error, "no-tx", "on");
    case STATION_TX_TIMEOUT_US:
        return value <= own || refuse(error, "tx-timeout", number_brief(own, 6).text);
    case STATION_SWR_LIMIT:
        return value <= own || !(host->chosen & BIT(option)) ||
               refuse(error, "swr-limit", number_brief(own, 2).text);
    case STATION_PTT_LEAD_US: /* An amplifier's relays may need these times. */
    case STATION_PTT_TAIL_US:
        return value >= own || !(host->chosen & BIT(option)) ||
               refuse(error, option == STATION_PTT_LEAD_US ? "ptt-lead" : "ptt-tail",
                      number_brief(own, 3).text);
    default:
        return true;
    }
}

void options_combine(const struct option_choices *host, const struct option_choices *console,
                     struct station_options *options)
{
    int64_t values[STATION_OPTION_COUNT];
    for (enum station_option option = 0; option < STATION_OPTION_COUNT; option++) {
        struct error ignored;
        bool counts = (console->chosen & BIT(option)) &&
                      options_allow(host, option, console->values[option], &ignored);
        values[option] = (counts ? console : host)->values[option];
    }
    options->region = (enum region)values[STATION_REGION];
    options->band_guard = values[STATION_BAND_GUARD];
    options->no_tx = values[STATION_NO_TX];
    options->tx_timeout_us = values[STATION_TX_TIMEOUT_US];
    options->swr_limit = values[STATION_SWR_LIMIT];
    options->ptt_lead_us = values[STATION_PTT_LEAD_US];
    options->ptt_tail_us = values[STATION_PTT_TAIL_US];
    memcpy(options->cut_digits, (console->has_cut_digits ? console : host)->cut_digits,
           CUT_DIGITS_SIZE);
}

/* A console that has gone has no choices of its own. */
static struct option_choices *choices_of(struct station *station, int console)
{
    const struct console_entry *entry = sharing_console(station, console);
    if (console == CONSOLE_HOST || !entry) {
        return &station->options.host;
    }
    return &station->options.consoles[entry - station->state.sharing.consoles];
}

static void apply(struct station *station)
{
    options_combine(&station->options.host, choices_of(station, station->options.in_force_for),
                    &station->state.options);
}

bool options_choose(struct station *station, int console, enum station_option option, int64_t value,
                    struct error *error)
{
    station->options.host = options_of_host(station);
    if (console != CONSOLE_HOST && !options_allow(&station->options.host, option, value, error)) {
        return false;
    }
    struct option_choices *choices = choices_of(station, console);
    choices->chosen |= BIT(option);
    choices->values[option] = value;
    apply(station);
    return true;
}

void options_choose_cut_digits(struct station *station, int console, const char *digits)
{
    station->options.host = options_of_host(station);
    struct option_choices *choices = choices_of(station, console);
    choices->has_cut_digits = true;
    text_copy(choices->cut_digits, CUT_DIGITS_SIZE, digits);
    apply(station);
}

static void put_in_force(struct station *station, int console)
{
    if (console != station->options.in_force_for) {
        station->options.host = options_of_host(station);
        station->options.in_force_for = console;
        apply(station);
    }
}

void options_follow_request(struct station *station, int console)
{
    if (station->state.tx.phase == PHASE_IDLE) {
        put_in_force(station, console);
    }
}

void options_follow_transmitter(struct station *station)
{
    const struct station_state *state = &station->state;
    int console = state->tx.phase == PHASE_IDLE ? state->sweep.stepper.console
                                                : state->tx.request.owner.console;
    put_in_force(station, sharing_console_transmits(station, console) ? console : CONSOLE_HOST);
}
