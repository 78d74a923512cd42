#include "command/shell.h"

#include <stdlib.h>

#include "base/text.h"
#include "command/runner.h"

void shell_print(struct shell *shell, const char *line)
{
    shell->frontend.print(shell->frontend.context, line);
}

void shell_notice(struct shell *shell, enum notice_level level, const char *text)
{
    shell->frontend.notice(shell->frontend.context, level, text);
}

bool shell_show(struct shell *shell, const char *pane)
{
    if (shell->frontend.show) {
        shell->frontend.show(shell->frontend.context, pane);
    }
    return shell->frontend.show != NULL;
}

bool shell_has_focus(const struct shell *shell, const char *pane)
{
    return shell->frontend.has_focus && shell->frontend.has_focus(shell->frontend.context, pane);
}

void shell_run(struct shell *shell, const char *line, bool typed)
{
    struct runner *runner = runner_create(shell, typed ? RUN_TYPED : RUN_KEY);
    runner_add(runner, NULL, 1, line);
    runner_detach(runner);
}

void shell_run_later(struct shell *shell, const char *line)
{
    struct runner *runner = runner_create(shell, RUN_KEY);
    runner_add(runner, NULL, 1, line);
    runner->detached = true;
}

static void station_said(void *context, enum notice_level level, const char *text)
{
    shell_notice(context, level, text);
}

static void remote_key_pressed(void *context, int number)
{
    struct shell *shell = context;
    char key[KEY_NAME_SIZE];
    text_format(key, sizeof key, "Remote-F%d", number);
    const struct binding *binding = keymap_find(&shell->keymap, "any", key);
    if (binding) {
        shell_run_later(shell, binding->line); /* The driver is in the middle of decoding. */
    }
}

static void prepare(void *context, int64_t now_us)
{
    struct shell *shell = context;
    /* Until then an attached shell knows nothing of its station. */
    if (!shell->attached || station_state(shell->station)->route.attached) {
        shell->watch.deadline_us = runner_step_all(shell, now_us);
    }
}

void shell_init(struct shell *shell, struct loop *loop, const struct frontend *frontend)
{
    *shell = (struct shell){
        .loop = loop,
        .frontend = *frontend,
        .watch = {.fd = -1, .deadline_us = NEVER, .context = shell, .prepare = prepare},
    };
    shell->station =
        station_create(&(struct station_listener){shell, station_said, remote_key_pressed});
    station_io_init(&shell->io, loop, shell->station);
    loop_add(loop, &shell->watch);
}

static bool choose_port(struct shell *shell, struct error *error)
{
    struct station *station = shell->station;
    const struct radio_caps *caps = station_caps(station);
    if (shell->demo) {
        return shell->start_demo(shell, error);
    }
    if (!station_state(station)->link.port_name[0]) {
        return FAIL(error, FAIL_USAGE,
                    "No port is named. Give -p PORT; 'rigcon --list-ports' shows them.");
    }
    if (shell->baud && caps->baud_fixed && shell->baud != caps->baud) {
        return FAIL(error, FAIL_USAGE, "The %s works only at %d baud, not %d. Leave the rate out.",
                    caps->title, caps->baud, shell->baud);
    }
    station_set_baud(station, shell->baud && caps->baud ? shell->baud : caps->baud);
    return true;
}

bool shell_connect(struct shell *shell, bool identify, struct error *error)
{
    struct station *station = shell->station;
    if (!station_state(station)->link.needed) {
        if (!station_state(station)->radio.driver) {
            return FAIL(error, FAIL_USAGE,
                        "No radio is named. Give -r RADIO -p PORT, or try 'rigcon --demo'.");
        }
        if (!choose_port(shell, error)) {
            return false;
        }
        settings_file_open(&shell->settings, shell->loop, station, shell->demo);
    }
    station_connect(station, identify);
    return true;
}

bool shell_share(struct shell *shell, int starter_fd, struct error *error)
{
    const struct attach_offer offer = {.name = shell->station_name,
                                       .simulated = shell->demo,
                                       .starter_fd = starter_fd,
                                       .ending = &shell->quitting};
    struct error why;
    shell->sharing = attach_server_open(&shell->io, &offer, &why);
    if (!shell->sharing && (*shell->station_name || starter_fd >= 0)) {
        *error = why;
        return false;
    }
    if (!shell->sharing) {
        error_prefix(&why, "No other console can attach. ");
        shell_notice(shell, NOTICE_WARNING, why.text);
    }
    return true;
}

bool shell_prompting(const struct shell *shell)
{
    return shell->attached ? attach_client_prompting(shell->attached)
                           : station_io_prompting(&shell->io);
}

void shell_leave(struct shell *shell)
{
    shell->quitting = true;
    station_clock(shell->station, clock_now_us());
    for (struct runner *runner = shell->runners; runner; runner = runner->next) {
        runner_cancel(runner);
    }
    table_leave(&shell->table);
    if (shell->sharing) {
        attach_server_withdraw(shell->sharing);
    }
    station_leave(shell->station, shell->quit_asked);
    loop_again(shell->loop);
}

bool shell_close(struct shell *shell)
{
    station_io_close(&shell->io);
    settings_file_close(&shell->settings);
    if (shell->sharing) {
        attach_server_close(shell->sharing); /* Its consoles may count on the port being free. */
    }
    while (shell->runners) {
        runner_destroy(shell->runners);
    }
    struct error error;
    bool whole = table_free(&shell->table, &error);
    if (!whole) {
        shell_notice(shell, NOTICE_ERROR, error.text);
    }
    keymap_free(&shell->keymap);
    if (shell->attached) {
        attach_client_close(shell->attached);
    }
    station_destroy(shell->station);
    loop_remove(shell->loop, &shell->watch);
    return whole;
}
