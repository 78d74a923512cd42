#include "command/runner.h"

#include <stdlib.h>
#include <string.h>

#include "base/background_worker.h"
#include "base/file.h"
#include "base/text.h"
#include "command/call.h"

#define LINK_PATIENCE_US (9 * US_PER_S)
/* A long file gives the loop a turn this often. A key's line is not cut, or later keys would pass
 * it. */
#define SLICE_US (1 * US_PER_MS)
/* For this long, a typed line that waits for a file keeps later ones from passing it. */
#define FILE_PATIENCE_US (500 * US_PER_MS)

struct runner *runner_create(struct shell *shell, enum run_mode mode)
{
    struct runner *runner = must_alloc(sizeof *runner);
    runner->shell = shell;
    runner->mode = mode;
    runner->failures = station_state(shell->station)->failures;
    runner->stops = station_state(shell->station)->tx.stops;
    struct runner **end = &shell->runners;
    while (*end) {
        end = &(*end)->next;
    }
    *end = runner;
    return runner;
}

static struct source *new_source(const char *origin, int line, const char *text)
{
    struct source *source = must_alloc(sizeof *source);
    source->origin = origin ? must_copy(origin) : NULL;
    source->line = line - 1;
    source->text = source->rest = must_copy(text);
    source->line_rest = "";
    return source;
}

static void pop_source(struct runner *runner)
{
    struct source *source = runner->sources;
    runner->sources = source->next;
    free(source->origin);
    free(source->text);
    free(source);
}

static void enqueue(struct runner *runner, struct source *sources)
{
    struct source **end = &runner->sources;
    while (*end) {
        end = &(*end)->next;
    }
    *end = sources;
    loop_again(runner->shell->loop);
}

void runner_add(struct runner *runner, const char *origin, int line, const char *text)
{
    enqueue(runner, new_source(origin, line, text));
}

void runner_take_over(struct runner *runner, struct runner *other)
{
    enqueue(runner, other->sources);
    other->sources = NULL;
}

enum async_status runner_await_file(struct call *call, struct background_job job,
                                    struct background_result *result)
{
    job.at_once = call->runner->mode == RUN_LOAD;
    return background_run(call->shell->loop, call, &job, result, &call->error);
}

static bool read_script(void *context, const struct buf *request, struct background_result *result,
                        struct error *error)
{
    (void)request;
    const char *const *path = context;
    background_worker_name_file("read", *path);
    return file_read_text(*path, SCRIPT_LIMIT_MIB, &result->parts[0], error);
}

enum async_status runner_read_script(struct loop *loop, const void *owner, const char *path,
                                     bool at_once, struct buf *text, struct error *error)
{
    const struct background_job job = {
        .work = read_script, .context = (void *)&path, .path = path, .at_once = at_once};
    struct background_result result = {0};
    enum async_status status = background_run(loop, owner, &job, &result, error);
    *text = result.parts[0];
    return status;
}

enum async_status runner_include(struct call *call, const char *path)
{
    struct runner *runner = call->runner;
    int depth = runner->sources ? runner->sources->depth + 1 : 1;
    struct buf text = {0};
    if (depth > SOURCE_DEPTH_LIMIT) {
        return call_fail(call, FAIL_INVALID,
                         "'source' is nested deeper than the limit of %d. Does %s read itself?",
                         SOURCE_DEPTH_LIMIT, path);
    }
    enum async_status status = runner_read_script(call->shell->loop, call, path,
                                                  runner->mode == RUN_LOAD, &text, &call->error);
    if (status == ASYNC_DONE) {
        struct source *source = new_source(path, 1, buf_text(&text));
        source->depth = depth;
        source->next = runner->sources;
        runner->sources = source;
    }
    buf_free(&text);
    return status;
}

static void end_call(struct runner *runner)
{
    station_release_job(runner->shell->station, &runner->call.job);
    background_forget(runner->shell->loop, &runner->call);
    buf_free(&runner->call.text);
    lexer_free(&runner->statement);
    runner->calling = false;
}

void runner_cancel(struct runner *runner)
{
    if (runner->calling && runner->call.started_us && runner->call.command->cancel) {
        runner->call.command->cancel(&runner->call);
    }
    end_call(runner);
    runner->settling = false;
    while (runner->sources) {
        pop_source(runner);
    }
}

void runner_destroy(struct runner *runner)
{
    runner_cancel(runner);
    struct runner **at = &runner->shell->runners;
    while (*at != runner) {
        at = &(*at)->next;
    }
    *at = runner->next;
    free(runner);
}

bool runner_idle(const struct runner *runner)
{
    return !runner->calling && !runner->settling && !runner->sources;
}

static void fail(struct runner *runner, const struct error *error)
{
    runner->error = *error;
    error_prefix(&runner->error, "%s", runner->place);
    runner_cancel(runner);
    loop_again(runner->shell->loop);
}

static bool is_from_keyboard(const struct runner *runner)
{
    return runner->mode == RUN_TYPED || runner->mode == RUN_KEY;
}

static bool next_line(struct runner *runner, struct error *error)
{
    struct source *source = runner->sources;
    char *line = text_next_line(&source->rest);
    if (!line) {
        pop_source(runner);
        return true;
    }
    source->line++;
    source->line_rest = lexer_is_comment(line) ? "" : line;
    runner->place[0] = '\0';
    if (source->origin) {
        text_format(runner->place, sizeof runner->place, "%s:%d: ", source->origin, source->line);
    }
    if (lexer_check(line, error)) {
        return true;
    }
    if (strlen(line) <= LINE_LIMIT && table_line_is_secret(runner->shell, line)) {
        error_set(error, FAIL_INVALID, "A quote on the line with the password is not closed.");
    }
    return false;
}

static bool begin_call(struct runner *runner, struct error *error)
{
    struct shell *shell = runner->shell;
    struct statement *statement = &runner->statement;
    const struct source *source = runner->sources;
    bool typed = runner->mode == RUN_TYPED && !source->origin;
    size_t taken = 0;
    if (source->origin) { /* A `source` earlier on this line has moved it. */
        text_format(runner->place, sizeof runner->place, "%s:%d: ", source->origin, source->line);
    }
    const struct table_row *row =
        table_find(shell, statement->words, statement->count, typed, &taken, error);
    if (!row) {
        return false;
    }
    struct call *call = &runner->call;
    *call = (struct call){
        .shell = shell,
        .station = shell->station,
        .command = row->command,
        .context = row->context,
        .count = statement->count - taken,
        .words = statement->words + taken,
        .statement = statement,
        .runner = runner,
        .scripted = runner->mode == RUN_SCRIPT,
        .typed = typed,
    };
    if (call->count < row->command->least || call->count > row->command->most) {
        call_misused(call);
        *error = call->error;
        return false;
    }
    if ((row->command->flags & TRANSMITS) && is_from_keyboard(runner) &&
        runner->failures != station_state(shell->station)->failures) {
        return FAIL(error, FAIL_REFUSED, "'%s' was left out, since something before it failed.",
                    row->command->name);
    }
    enum filter_result verdict =
        runner->filter ? runner->filter(runner->filter_context, call, source, error) : FILTER_RUN;
    runner->calling = verdict == FILTER_RUN;
    runner->link_wait_us = 0;
    return verdict != FILTER_FAIL;
}

static void next_statement(struct runner *runner)
{
    struct error error;
    bool good = true;
    if (!*runner->sources->line_rest) {
        good = next_line(runner, &error);
    } else {
        lexer_next(&runner->sources->line_rest, &runner->statement);
        good = runner->statement.count == 0 || begin_call(runner, &error);
    }
    if (!good) {
        fail(runner, &error);
    } else if (!runner->calling) {
        lexer_free(&runner->statement);
    }
}

enum async_status runner_await_link(struct call *call)
{
    struct runner *runner = call->runner;
    const struct station *station = call->station;
    if (!shell_connect(runner->shell, true, &call->error)) {
        return ASYNC_FAILED;
    }
    if (link_ready(station)) {
        runner->link_wait_us = 0;
        return ASYNC_DONE;
    }
    if (runner->mode == RUN_LATER) {
        return ASYNC_WAIT;
    }
    bool troubled = station_state(station)->link.trouble.kind != FAIL_NONE;
    if (!call->scripted && (troubled || (call->command->flags & TRANSMITS))) {
        return ASYNC_DONE; /* The command finds out for itself whether it needs the radio. */
    }
    if (runner->link_wait_us == 0 || shell_prompting(runner->shell)) {
        runner->link_wait_us = call->now_us;
    }
    call->wake_us = runner->link_wait_us + LINK_PATIENCE_US;
    if (call->now_us < call->wake_us) {
        return ASYNC_WAIT;
    }
    link_explain_silence(station, &call->error);
    return ASYNC_FAILED;
}

/* Returns false when the call must wait. */
static bool step_call(struct runner *runner, int64_t now_us)
{
    struct call *call = &runner->call;
    call->now_us = now_us;
    call->wake_us = NEVER;
    bool has_job = call->job.state != JOB_IDLE;
    enum async_status result =
        (call->command->flags & NEEDS_RADIO) && !has_job ? runner_await_link(call) : ASYNC_DONE;
    if (result == ASYNC_DONE) {
        call->started_us = call->started_us ? call->started_us : now_us;
        result = call->command->run(call);
        runner->stops = station_state(call->station)->tx.stops;
    }
    if (result == ASYNC_WAIT) {
        return false;
    }
    end_call(runner);
    runner->settling = runner->mode == RUN_SCRIPT;
    if (result == ASYNC_FAILED) {
        fail(runner, &call->error);
    }
    return true;
}

/* A script that went on would key again behind the back of whoever has stopped it. */
static bool was_stopped_by_another(struct runner *runner)
{
    const struct station *station = runner->shell->station;
    const struct station_state *state = station_state(station);
    bool was_transmitting = runner->transmitting;
    runner->transmitting = sharing_console_transmits(station, state->sharing.own_id);
    return was_transmitting && !runner->transmitting && runner->stops != state->tx.stops &&
           (state->route.attached || state->sharing.count > 1);
}

static void notice_interruptions(struct runner *runner)
{
    const struct station *station = runner->shell->station;
    bool stopped = runner->mode == RUN_SCRIPT && was_stopped_by_another(runner);
    if (runner->mode == RUN_SCRIPT && runner->failures != station_state(station)->failures) {
        runner->failures = station_state(station)->failures;
        if (runner->error.kind == FAIL_NONE) {
            fail(runner, &station_state(station)->failure);
        }
    } else if (stopped && runner->error.kind == FAIL_NONE) {
        struct error why;
        error_set(&why, FAIL_REFUSED, "The transmission was stopped from another console.");
        fail(runner, &why);
    } else if (is_from_keyboard(runner) && runner->stops != station_state(station)->tx.stops) {
        runner_cancel(runner); /* What follows a stop on the same line may not key again. */
    }
}

/* Pasted lines must act in order, even if one of them reads a file. Returns until when the runner
 * is held back, or 0. While transmitting none is, since it may be the line that unkeys. */
static int64_t held_until_us(const struct runner *runner, int64_t now_us)
{
    const struct shell *shell = runner->shell;
    if (runner->mode != RUN_TYPED || runner->begun || transmit_busy(shell->station)) {
        return 0;
    }
    for (const struct runner *earlier = shell->runners; earlier != runner;
         earlier = earlier->next) {
        if (earlier->mode != RUN_TYPED || runner_idle(earlier)) {
            continue;
        }
        int64_t since_us =
            earlier->begun ? background_awaited_since(shell->loop, &earlier->call) : now_us;
        if (since_us != NEVER && now_us < since_us + FILE_PATIENCE_US) {
            return since_us + FILE_PATIENCE_US;
        }
    }
    return 0;
}

static int64_t step(struct runner *runner)
{
    struct shell *shell = runner->shell;
    int64_t start_us = clock_now_us();
    for (int64_t now_us = start_us;; now_us = clock_now_us()) {
        station_clock(shell->station, now_us);
        notice_interruptions(runner);
        if (runner->settling && !station_settled(shell->station)) {
            return NEVER;
        }
        runner->settling = false;
        if (runner_idle(runner) || shell->quitting) {
            return NEVER;
        }
        int64_t held_us = held_until_us(runner, now_us);
        if (held_us) {
            return held_us;
        }
        runner->begun = true;
        if (runner->mode != RUN_LOAD && runner->place[0] && now_us - start_us > SLICE_US) {
            return now_us;
        }
        if (!runner->calling) {
            next_statement(runner);
        } else if (!step_call(runner, now_us)) {
            return runner->call.wake_us;
        }
    }
}

static int64_t step_and_reap(struct runner *runner)
{
    int64_t wake_us = step(runner);
    if (runner->detached && runner_idle(runner)) {
        const struct station *station = runner->shell->station;
        /* The station has already said why a call that was waiting for it failed. */
        bool said = runner->failures != station_state(station)->failures &&
                    error_is_same(&runner->error, &station_state(station)->failure);
        const struct error *trouble = &station_state(station)->link.trouble;
        /* The screen already shows why the link is down. */
        if (!runner->place[0] && error_is_same(&runner->error, trouble)) {
            error_set(&runner->error, trouble->kind, "Not done: the link to the %s is down.",
                      station_title(station));
        }
        if (runner->error.kind != FAIL_NONE && !said) {
            shell_notice(runner->shell, NOTICE_ERROR, runner->error.text);
        }
        runner_destroy(runner);
    }
    return wake_us;
}

void runner_detach(struct runner *runner)
{
    runner->detached = true;
    step_and_reap(runner);
}

bool runner_load(struct shell *shell, const char *origin, const char *text,
                 statement_filter *filter, void *context, struct error *error)
{
    struct runner *runner = runner_create(shell, RUN_LOAD);
    runner->filter = filter;
    runner->filter_context = context;
    runner_add(runner, origin, 1, text);
    step(runner);
    *error = runner->error;
    runner_destroy(runner);
    return error->kind == FAIL_NONE;
}

int64_t runner_step_all(struct shell *shell, int64_t now_us)
{
    int64_t wake_us = NEVER;
    station_clock(shell->station, now_us);
    for (struct runner *runner = shell->runners, *next = NULL; runner; runner = next) {
        next = runner->next;
        wake_us = min_i64(wake_us, step_and_reap(runner));
    }
    return wake_us;
}
