/* Opening a log, by `log open` or because a command or the pane needs one. It takes several turns
 * of the loop: the everyday rules, the file, and then the rules that its last contact names. */
#include <string.h>

#include "base/text.h"
#include "command/cmd/cmd_log.h"
#include "command/runner.h"

/* A contest comes round every year, and last year's contacts are no duplicates. */
static struct path own_file(const struct contest_state *state)
{
    const struct contest *contest = &state->contest_log.contest;
    struct path name;
    text_format(name.text, sizeof name.text, "logs/%s%s.adi", contest->name,
                contact_time_text(*contest->cabrillo ? contact_now_s() : 0, "-%Y").text);
    return path_in_home(HOME_DATA, state->shell->demo, name.text);
}

static void abandon_opening(struct contest_state *state)
{
    contest_log_abandon_opening(&state->contest_log);
    background_forget(state->shell->loop, &state->opening);
    state->opening = (struct log_opening){0};
    loop_again(state->shell->loop);
}

/* Unless the operator has said otherwise, a log is of the contest that its last record names. The
 * everyday log stays that, whatever has been imported into it. */
static enum async_status follow_log(struct contest_state *state, struct error *error)
{
    const struct logbook *book = &state->contest_log.opening->book;
    bool is_everyday = !*state->log_path.text && !state->opening.call;
    if (state->chosen || is_everyday || book->count == 0) {
        return ASYNC_DONE;
    }
    struct contest_clues clues = contest_clues_of(book);
    struct contest_draft draft = {0};
    enum async_status status = cmd_contest_find(state, &clues, &state->opening, &draft, error);
    if (status == ASYNC_DONE) {
        cmd_contest_use(state, &draft);
    }
    return status;
}

static enum async_status open_log(struct contest_state *state, const struct path *path,
                                  bool make_folder, struct error *error)
{
    struct contest_log *contest_log = &state->contest_log;
    if (contest_log->opening && strcmp(state->opening.path.text, path->text) != 0) {
        const struct call *call = state->opening.call;
        abandon_opening(state);
        state->opening.call = call;
    }
    state->opening.path = *path;
    enum async_status status =
        contest_log_open(contest_log, path->text, make_folder, state->shell->loop, error);
    if (status == ASYNC_DONE) {
        status = follow_log(state, error);
        if (status != ASYNC_WAIT) {
            contest_log_use_opened(contest_log, path->text);
            state->log_outdated = false;
            state->trouble.kind = FAIL_NONE;
        }
    }
    if (status != ASYNC_WAIT) {
        abandon_opening(state);
    }
    return status;
}

/* A log must not be pulled from under a command that waits to hear from it. */
static bool is_awaited(const struct contest_state *state)
{
    return state->change_awaited || state->contact_awaited;
}

enum async_status cmd_log_prepare(struct contest_state *state, struct error *error)
{
    if (state->opening.call) {
        return ASYNC_WAIT;
    }
    if (state->contest_log.log && !state->log_outdated) {
        return ASYNC_DONE;
    }
    if (is_awaited(state)) {
        return ASYNC_WAIT;
    }
    contest_log_release(&state->contest_log);
    enum async_status status = cmd_contest_need_rules(state, false, error);
    if (status != ASYNC_DONE) {
        return status;
    }
    bool named = *state->log_path.text;
    struct path path = named ? state->log_path : own_file(state);
    return open_log(state, &path, !named, error);
}

static enum async_status open_named(struct call *call, const struct path *path)
{
    struct contest_state *state = call->context;
    if (state->opening.call != call) {
        if (state->opening.call || is_awaited(state)) {
            return ASYNC_WAIT;
        }
        state->opening.call = call;
    }
    enum async_status status = cmd_contest_need_rules(state, false, &call->error);
    if (status == ASYNC_FAILED) {
        abandon_opening(state);
    }
    return status == ASYNC_DONE ? open_log(state, path, false, &call->error) : status;
}

void cmd_log_abandon_open(struct call *call)
{
    struct contest_state *state = call->context;
    if (state->opening.call == call) {
        abandon_opening(state);
    }
}

enum async_status cmd_log_open(struct call *call)
{
    struct contest_state *state = call->context;
    if (call->count == 0) {
        state->log_outdated |= call->step++ == 0;
        return call->runner->mode == RUN_LOAD ? call_misused(call)
                                              : cmd_log_prepare(state, &call->error);
    }
    struct path path = path_expand(call->words[0]);
    if (!*path.text) {
        return call_misused(call);
    }
    /* From the config file it is only a name, so that a script that never logs takes no lock. */
    if (call->runner->mode == RUN_LOAD) {
        state->log_path = path;
        return ASYNC_DONE;
    }
    enum async_status status = open_named(call, &path);
    if (status != ASYNC_DONE) {
        return status;
    }
    const struct logfile *log = state->contest_log.log;
    state->log_path = log->path;
    state->log_path_resumed = false;
    if (log->created) {
        call_say(call, NOTICE_STATUS, "Started the log %s.", log->path.text);
    } else {
        call_say(call, NOTICE_STATUS, "Opened %s, with %zu contact%s.", log->path.text,
                 log->book.count, log->book.count == 1 ? "" : "s");
    }
    return ASYNC_DONE;
}
