/* `log import`. Three workers take turns: one decodes the file, one finds the rules of its contest,
 * and one writes the log with the new contacts. Only when that has worked does anything change. */
#include <stdlib.h>
#include <string.h>

#include "base/background_worker.h"
#include "base/embedded.h"
#include "base/file.h"
#include "base/text.h"
#include "command/cmd/cmd_log.h"
#include "command/runner.h"

enum import_stage { STAGE_READ, STAGE_FIND_RULES, STAGE_AWAIT_LOG, STAGE_WRITE };

struct log_importing {
    const struct call *call; /* NULL once it has been abandoned */
    enum import_stage stage;
    struct path path;
    struct import_source source;
    struct contest_draft found; /* for the contest that the file names */
    struct contest rules;       /* by which its lines are read */
    bool has_rules;
    bool log_was_empty;
    bool brings_contest;
};

void cmd_log_free_import(struct contest_state *state)
{
    struct log_importing *importing = state->importing;
    if (importing) {
        import_source_free(&importing->source);
        cw_message_free(&importing->found.messages);
        free(importing);
        state->importing = NULL;
    }
}

/* The result is the source itself, and then its text or its logbook. */
static bool read_source(void *context, const struct buf *request, struct background_result *result,
                        struct error *error)
{
    (void)request;
    const char *path = ((const struct path *)context)->text;
    struct import_source source = {0};
    struct buf file = {0};
    background_worker_name_file("read", path);
    if (!file_read(path, LOG_LIMIT_MIB, &file, error)) {
        buf_free(&file);
        return false;
    }
    if (!import_source_take(&source, &file, error)) {
        import_source_free(&source);
        error_prefix(error, "%s: ", path);
        return false;
    }
    if (source.is_cabrillo) {
        result->parts[1] = buf_take(&source.text);
    } else {
        logbook_pack(&source.book, result->parts + 1);
    }
    buf_add(&result->parts[0], &source, sizeof source);
    return true;
}

static enum async_status await_source(struct call *call, struct log_importing *importing)
{
    struct import_source *source = &importing->source;
    struct background_result result = {0};
    const struct background_job job = {
        .work = read_source, .context = &importing->path, .path = call->words[0]};
    enum async_status status = runner_await_file(call, job, &result);
    if (status == ASYNC_DONE) {
        memcpy(source, result.parts[0].data, sizeof *source);
        if (source->is_cabrillo) {
            source->text = buf_take(&result.parts[1]);
        } else {
            logbook_unpack(&source->book, result.parts + 1);
        }
    }
    background_result_free(&result);
    return status;
}

static bool convert(void *context, const struct logbook *book, struct log_addition *addition,
                    struct buf *answer, struct error *error)
{
    struct log_importing *importing = context;
    struct import_report report = {0};
    if (!log_import(&importing->source, importing->has_rules ? &importing->rules : NULL, book,
                    addition, &report, error)) {
        error_prefix(error, "%s: ", importing->path.text);
        error_append(error, "Nothing was imported.");
        return false;
    }
    buf_add(answer, &report, sizeof report);
    return true;
}

/* Rules that the operator has chosen stay if they fit the file's name, or are the operator's own,
 * or have the log as their own file. */
static void choose_rules(const struct contest_state *state, struct log_importing *importing)
{
    const struct contest *current = &state->contest_log.contest;
    const char *name = importing->source.clues.name.text;
    const struct contest *found = &importing->found.contest;
    bool is_known = contest_is_called(found, name);
    bool is_current = contest_is_called(current, name) &&
                      (state->chosen || !importing->log_was_empty || !is_known);
    bool is_shipped = embedded_find("rules", current->name) != NULL;
    bool insists = state->chosen && (!is_shipped || !*state->log_path.text);
    bool uses_current = is_current ||
                        (!is_known && *current->cabrillo && (state->chosen || !*name)) ||
                        (insists && !is_shipped);
    importing->has_rules = uses_current || is_known;
    importing->rules = uses_current ? *current : *found;
    importing->brings_contest =
        importing->log_was_empty && !uses_current && (is_known ? !insists : !state->chosen);
}

static enum async_status begin_writing(struct call *call, struct log_importing *importing)
{
    struct contest_state *state = call->context;
    struct contest_log *contest_log = &state->contest_log;
    enum async_status status = cmd_log_ready(call, false);
    if (status != ASYNC_DONE) {
        return status;
    }
    if (state->change_awaited || logfile_changing(contest_log->log)) {
        return ASYNC_WAIT;
    }
    importing->log_was_empty = contest_log->log->book.count == 0;
    choose_rules(state, importing);
    state->change_awaited = logfile_import(contest_log->log, convert, importing, &call->error);
    return call_result(state->change_awaited);
}

static void tell_of_import(const struct contest_state *state, const struct import_report *report)
{
    const struct log_importing *importing = state->importing;
    const struct contest_log *contest_log = &state->contest_log;
    const char *path = importing->path.text;
    struct buf news = {0};
    buf_printf(&news, "Imported %zu contact%s from %s", report->added,
               report->added == 1 ? "" : "s", path);
    if (importing->brings_contest && importing->has_rules) {
        buf_printf(&news, ", as %s", contest_log->contest.name);
    }
    if (importing->log_was_empty && *report->own_call.text) {
        buf_printf(&news, ", with the call %s", report->own_call.text);
    }
    if (report->skipped > 0) {
        buf_printf(&news, "; %zu %s in the log already", report->skipped,
                   report->skipped == 1 ? "was" : "were");
    }
    buf_add_char(&news, '.');
    if (*report->claimed_score.text) {
        buf_printf(&news, " It claims a score of %s.", report->claimed_score.text);
    }
    shell_notice(state->shell, NOTICE_INFO, news.data);
    buf_free(&news);
}

static void warn_of_import(const struct contest_state *state, const struct import_report *report)
{
    const struct log_importing *importing = state->importing;
    const struct contest *contest = &state->contest_log.contest;
    const char *name = importing->source.clues.name.text;
    const char *path = importing->path.text;
    if (report->remarks.count > 0) {
        station_notice(state->shell->station, NOTICE_WARNING, "%s: %s", path, report->remarks.text);
    }
    if (report->qtcs > 0) {
        station_notice(state->shell->station, NOTICE_WARNING,
                       "%s: A log holds only contacts, so its QTC lines (%zu) are left out.", path,
                       report->qtcs);
    }
    if (report->added == 0 || contest_is_called(contest, name)) {
        return;
    }
    if (*name && !importing->has_rules) {
        station_notice(state->shell->station, NOTICE_WARNING,
                       "No rules are known for %s. To score it, write a contest file with that "
                       "name in 'rule cabrillo', as rigcon-scoring(7) shows.",
                       name);
    } else if (*name) {
        station_notice(state->shell->station, NOTICE_WARNING,
                       "%s is of %s, but this log is scored as %s. Check 'contest'.", path, name,
                       contest->name);
    } else if (importing->source.is_cabrillo && !importing->has_rules) {
        station_notice(state->shell->station, NOTICE_WARNING,
                       "%s names no contest. To score it, choose one with 'contest NAME'.", path);
    }
}

static bool finish_writing(struct contest_state *state, struct error *error)
{
    struct log_importing *importing = state->importing;
    struct contest_log *contest_log = &state->contest_log;
    struct logfile *log = contest_log->log;
    struct import_report report;
    state->change_awaited = false;
    *error = log->change_error;
    log->change_error.kind = FAIL_NONE;
    if (error->kind != FAIL_NONE) {
        return false;
    }
    memcpy(&report, log->import_report.data, sizeof report);
    if (importing->brings_contest) {
        cmd_contest_use(state, &importing->found);
    }
    if (importing->log_was_empty) {
        contest_log_take_entrant(contest_log, &report.own_call, report.exchange.text);
    }
    contest_log->next_serial =
        (int32_t)max_i64(contest_log->next_serial, log->book.last_serial + 1);
    tell_of_import(state, &report);
    warn_of_import(state, &report);
    return true;
}

/* A score is likely to be asked for next, so the country file is read meanwhile. */
static void read_countries_ahead(struct call *call, const struct log_importing *importing)
{
    struct contest_state *state = call->context;
    struct error error;
    if (importing->has_rules && importing->rules.scoring.needs_countries &&
        reference_files_need(&state->contest_log.lookup, REFERENCE_COUNTRIES, call->shell->loop,
                             &error) == ASYNC_FAILED) {
        call_say(call, NOTICE_WARNING, "%s", error.text);
    }
}

static enum async_status run_stage(struct call *call, struct log_importing *importing)
{
    struct contest_state *state = call->context;
    switch (importing->stage) {
    case STAGE_READ:
        return await_source(call, importing);
    case STAGE_FIND_RULES:
        return cmd_contest_find(state, &importing->source.clues, call, &importing->found,
                                &call->error);
    case STAGE_AWAIT_LOG:
        return begin_writing(call, importing);
    case STAGE_WRITE:
        read_countries_ahead(call, importing);
        break;
    }
    return logfile_changing(state->contest_log.log)
               ? ASYNC_WAIT
               : call_result(finish_writing(state, &call->error));
}

enum async_status cmd_log_import(struct call *call)
{
    struct contest_state *state = call->context;
    if (state->importing && state->importing->call != call) {
        return ASYNC_WAIT;
    }
    if (!state->importing) {
        state->importing = must_alloc(sizeof *state->importing);
        state->importing->call = call;
        state->importing->path = path_expand(call->words[0]);
    }
    struct log_importing *importing = state->importing;
    enum async_status status;
    while ((status = run_stage(call, importing)) == ASYNC_DONE && importing->stage != STAGE_WRITE) {
        importing->stage++;
    }
    if (status != ASYNC_WAIT) {
        cmd_log_free_import(state);
        loop_again(call->shell->loop);
    }
    return status;
}

void cmd_log_abandon_import(struct call *call)
{
    struct contest_state *state = call->context;
    if (!state->importing || state->importing->call != call) {
        return;
    }
    state->importing->call = NULL;
    if (state->importing->stage != STAGE_WRITE) {
        cmd_log_free_import(state);
    }
}

void cmd_log_tend_import(struct contest_state *state)
{
    struct error error;
    if (!state->importing || state->importing->call || logfile_changing(state->contest_log.log)) {
        return;
    }
    if (!finish_writing(state, &error)) {
        station_fail(state->shell->station, &error);
    }
    cmd_log_free_import(state);
    loop_again(state->shell->loop);
}
