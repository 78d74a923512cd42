#include "app/config.h"

#include "app/attaching.h"
#include "base/file.h"
#include "base/text.h"

struct config_filter {
    const struct flags *flags;
    struct runner *later;
    struct runner *radio_later;
};

static bool apply_flag(struct shell *shell, const struct given_flag *given, struct error *error)
{
    struct buf line = {0};
    buf_add_text(&line, given->flag->name);
    if (given->value) {
        buf_add_char(&line, ' ');
        lexer_quote(&line, given->value);
    }
    bool good = runner_load(shell, NULL, line.data, NULL, NULL, error);
    buf_free(&line);
    if (!good) {
        error->kind = FAIL_USAGE;
        error_prefix(error, "--%s: ", given->flag->name);
    }
    return good;
}

static bool is_among(const char *name, const char *const *names)
{
    while (*names && !text_equal(*names, name)) {
        names++;
    }
    return *names != NULL;
}

/* Whether the command is meant for another kind of run than this. */
static bool is_left_out(const struct command *command, const struct flags *flags)
{
    static const char *const of_real_station[] = {"radio",    "port",     "baud",     "key-port",
                                                  "ptt-port", "winkeyer", "headless", NULL};
    /* Only one process on a machine can have each of these, and the station's host comes first. */
    static const char *const exclusive[] = {"listen",  "cwdaemon", "wsjtx",
                                            "cluster", "trace",    NULL};
    /* Without its node, the password would go to whichever node was named next. */
    const char *name = text_equal(command->name, "cluster password") ? "cluster" : command->name;
    /* A demo must not reach the real station through the config file, nor take its name, its
     * contacts or its place on the cluster. */
    if (flags_find(flags, "demo") &&
        (is_among(name, of_real_station) || text_equal(name, "station") ||
         text_equal(name, "wsjtx") || text_equal(name, "cluster"))) {
        return true;
    }
    if (flags_find(flags, "far-station")) {
        return !(command->flags & (IS_SETTING | NEEDS_RADIO)) || is_among(name, exclusive);
    }
    if (attaching_is_asked(flags)) {
        /* The radio may be in use, and is not to be set up anew. */
        return (command->flags & NEEDS_RADIO) || is_among(name, of_real_station) ||
               text_equal(name, "demo") ||
               (flags_find(flags, "attach") && is_among(name, exclusive));
    }
    return false;
}

/* A far station's flags come from a console, which cannot loosen the limits of its config file. */
static bool is_overridden(const struct command *command, const struct flags *flags)
{
    static const char *const limits[] = {"region", "tx-timeout", NULL};
    return flags_find(flags, command->name) &&
           !(flags_find(flags, "far-station") && is_among(command->name, limits));
}

static bool keep_tighter_flags(struct shell *shell, const struct flags *flags,
                               const struct station_options *flagged, struct error *error)
{
    const struct station_options *options = &station_state(shell->station)->options;
    bool good = true;
    if (flags_find(flags, "tx-timeout") && flagged->tx_timeout_us < options->tx_timeout_us) {
        good = station_set_option(shell->station, STATION_TX_TIMEOUT_US, flagged->tx_timeout_us,
                                  error);
    }
    if (good && flags_find(flags, "region") && options->region == REGION_ANY) {
        good = station_set_option(shell->station, STATION_REGION, flagged->region, error);
    }
    return good;
}

/* A setting runs now, unless a flag overrides it. Any other command is queued. */
static enum filter_result sort_statement(void *context, const struct call *call,
                                         const struct source *source, struct error *error)
{
    const struct config_filter *filter = context;
    const struct command *command = call->command;
    bool demo = flags_find(filter->flags, "demo");
    if (command->flags & TRANSMITS) {
        error_set(error, FAIL_REFUSED,
                  "'%s' transmits, which a config file may not. Put it in a script.",
                  command->name);
        return FILTER_FAIL;
    }
    if (text_equal(command->name, "cluster send")) {
        error_set(error, FAIL_REFUSED,
                  "A config file may not use 'cluster send'. Write 'cluster login' instead.");
        return FILTER_FAIL;
    }
    if (demo && text_equal(command->name, "log open")) {
        shell_notice(
            call->shell, NOTICE_WARNING,
            "The demo leaves out the config file's 'log open', and keeps a log of its own.");
        return FILTER_SKIP;
    }
    if (is_overridden(command, filter->flags) || is_left_out(command, filter->flags)) {
        return FILTER_SKIP;
    }
    if (command->flags & IS_SETTING) {
        return FILTER_RUN;
    }
    runner_add(command->flags & NEEDS_RADIO ? filter->radio_later : filter->later, source->origin,
               source->line, call->statement->source);
    return FILTER_SKIP;
}

/* Nothing is served yet, so the file is read at once. */
static bool apply_file(struct shell *shell, struct config_filter *filter, struct error *error)
{
    const struct given_flag *given = flags_find(filter->flags, "config");
    struct path path =
        given ? path_expand(given->value) : path_in_home(HOME_CONFIG, false, "config");
    struct buf text = {0};
    bool good = file_read_text(path.text, SCRIPT_LIMIT_MIB, &text, error);
    if (good) {
        good = runner_load(shell, path.text, text.data, sort_statement, filter, error);
    } else if (given && error->kind != FAIL_NO_MEMORY) {
        error->kind = FAIL_USAGE;
    } else {
        good = error->kind == FAIL_MISSING;
    }
    buf_free(&text);
    return good;
}

bool config_apply(struct shell *shell, const struct flags *flags, struct runner *later,
                  struct runner *radio_later, struct error *error)
{
    if (flags_find(flags, "demo") && flags_find(flags, "port")) {
        return FAIL(error, FAIL_USAGE,
                    "--demo has its own simulated port. Leave out -p, or --demo.");
    }
    if (!flags_find(flags, "keymap") &&
        !runner_load(shell, NULL, "keymap default", NULL, NULL, error)) {
        return false;
    }
    for (size_t i = 0; i < flags->count; i++) {
        if (flags->given[i].flag->role == FLAG_SETTING &&
            !apply_flag(shell, &flags->given[i], error)) {
            return false;
        }
    }
    const struct station_options flagged = station_state(shell->station)->options;
    shell->no_tx_pinned = flagged.no_tx;
    return apply_file(shell, &(struct config_filter){flags, later, radio_later}, error) &&
           keep_tighter_flags(shell, flags, &flagged, error);
}
