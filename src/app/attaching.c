#include "app/attaching.h"

#include "base/text.h"
#include "port/ssh/ssh_spawn.h"

bool attaching_is_asked(const struct flags *flags)
{
    return flags_find(flags, "attach") || flags_find(flags, "remote");
}

/* Of the config file, only the station's name goes along: the rest of it describes this machine. */
static bool fill_hello(struct hello *hello, const struct shell *shell, const struct flags *flags,
                       struct error *error)
{
    if (*shell->station_name) {
        protocol_put_setting(hello, "station", shell->station_name);
    }
    for (size_t i = 0; i < flags->count; i++) {
        const struct given_flag *given = &flags->given[i];
        if (protocol_carries_setting(given->flag->name) &&
            !protocol_put_setting(hello, given->flag->name, given->value ? given->value : "")) {
            return FAIL(error, FAIL_USAGE, "--%s: The value is longer than %zu bytes.",
                        given->flag->name, sizeof hello->settings[0].value - 1);
        }
    }
    return true;
}

bool attaching_start(struct shell *shell, const struct flags *flags, bool scripted,
                     struct error *error)
{
    const struct given_flag *remote = flags_find(flags, "remote");
    struct hello hello = {.scripted = scripted};
    if (remote && flags_find(flags, "attach")) {
        return FAIL(error, FAIL_USAGE,
                    "--attach is for this machine, and --remote for another. Give only one.");
    }
    if ((remote && !ssh_check_host(remote->value, error)) ||
        !fill_hello(&hello, shell, flags, error)) {
        return false;
    }
    int64_t linger_us = station_state(shell->station)->options.linger_us;
    if (!scripted) {
        station_poll_continuously(
            shell->station); /* It is told more than a script as it attaches. */
    }
    shell->attached = attach_client_open(&shell->io, remote ? remote->value : "", &hello);
    enum async_status status = ASYNC_WAIT;
    while (status == ASYNC_WAIT && !shell->quitting) {
        loop_turn(shell->loop);
        status = attach_client_first_link(shell->attached, error);
    }
    /* The hello's settings reach only a station that had to be started. */
    if (status == ASYNC_DONE && flags_find(flags, "linger")) {
        station_set_linger(shell->station, linger_us);
    }
    if (status == ASYNC_DONE && !scripted) {
        attach_client_list(shell->attached);
    }
    return status == ASYNC_DONE;
}

/* Finds the station on this machine that has this process's port. */
static bool advise_attaching(const struct shell *shell, struct error *advice)
{
    struct hello hello = {0};
    struct station_listing listing;
    const char *port = station_state(shell->station)->link.port_name;
    if (shell->attached || !protocol_put_setting(&hello, "port", port) ||
        !station_folder_pick(&hello, false, &listing, advice)) {
        return false;
    }
    error_set(advice, FAIL_BUSY, "Station '%s' uses %s. To share it, give --attach --station %s.",
              listing.name, port, listing.name);
    return true;
}

void attaching_suggest(const struct shell *shell, struct error *error)
{
    struct error advice;
    if (error->kind == FAIL_BUSY && advise_attaching(shell, &advice)) {
        error_append(error, advice.text);
    }
}

void attaching_warn_of_station(struct shell *shell)
{
    struct error advice;
    if (advise_attaching(shell, &advice)) {
        shell_notice(shell, NOTICE_WARNING, advice.text);
    }
}
