/* `log export`. A worker does it, on its own copy of the log. */
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/background_worker.h"
#include "base/file.h"
#include "base/text.h"
#include "command/cmd/cmd_log.h"
#include "command/runner.h"
#include "contest/cabrillo/cabrillo_export.h"
#include "contest/score/contest_score.h"
#include "log/export_check.h"

static bool is_cabrillo(const struct call *call)
{
    return text_equal(call->words[0], "cabrillo");
}

static bool check_target(const struct call *call, const char *path, struct error *error)
{
    const struct logfile *log = ((struct contest_state *)call->context)->contest_log.log;
    const char *dot = strrchr(path, '.');
    if (log_disk_is_at(path, &log->path, log->identity)) {
        return FAIL(error, FAIL_REFUSED, "%s is an open log. Export to another name.", path);
    }
    return !is_cabrillo(call) || !dot || !text_starts(dot, ".adi") || access(path, F_OK) != 0 ||
           FAIL(error, FAIL_REFUSED,
                "%s is an ADIF log, which Cabrillo would overwrite. Export to another name.", path);
}

/* Every line gets `callsign`, while the score goes by the call that each contact was made with. */
static void add_advice_on_call(const struct contest_log *contest_log, struct buf *news)
{
    const struct logbook *book = &contest_log->log->book;
    const char *entrant = contest_log->callsign.text;
    struct call_sign other = {""};
    size_t count = 0;
    for (size_t i = 0; *entrant && i < book->count; i++) {
        struct adif_value logged = adif_get(logbook_record(book, i), "STATION_CALLSIGN");
        if (*logged.text && !text_equal(logged.text, entrant)) {
            other = calls_fold(logged.text);
            count++;
        }
    }
    if (count > 0) {
        buf_printf(news,
                   " It is the entry of %s, but the log has %zu made as %s: check 'callsign'.",
                   entrant, count, other.text);
    }
}

static void add_advice(const struct contest_log *contest_log, struct buf *news)
{
    const struct logbook *book = &contest_log->log->book;
    const struct buf *set = cabrillo_value(&contest_log->header, "CONTEST");
    size_t foreign = 0;
    for (size_t i = 0; i < book->count; i++) {
        struct adif_value named = adif_get(logbook_record(book, i), "CONTEST_ID");
        foreign += *named.text && !contest_is_called(&contest_log->contest, named.text) &&
                   !(set->data && text_starts(set->data, named.text));
    }
    if (foreign > 0) {
        buf_printf(news, " %zu of them name another contest: check 'contest'.", foreign);
    }
    if (!cabrillo_value(&contest_log->header, "CATEGORY-POWER")->data) {
        buf_add_text(news, " Most sponsors also want 'cabrillo power high|low|qrp'.");
    }
}

/* A multi-operator entry and a check log may use a cluster without saying so. */
static void warn_of_assistance(const struct contest_log *contest_log, struct buf *warning)
{
    const struct logbook *book = &contest_log->log->book;
    const char *assisted = buf_text(cabrillo_value(&contest_log->header, "CATEGORY-ASSISTED"));
    const char *operators = buf_text(cabrillo_value(&contest_log->header, "CATEGORY-OPERATOR"));
    bool implied = text_starts(operators, "MULTI-OP") || text_starts(operators, "CHECKLOG");
    if (text_starts(assisted, "ASSISTED") || (implied && !*assisted)) {
        return;
    }
    size_t count = 0;
    for (size_t i = 0; i < book->count; i++) {
        count += text_equal(adif_get(logbook_record(book, i), ADIF_ASSISTED).text, "Y");
    }
    if (count > 0) {
        buf_printf(warning,
                   "The entry is not declared assisted, but cluster spots were in use for %zu "
                   "contact%s. Give 'cabrillo assisted assisted', and export again.",
                   count, count == 1 ? "" : "s");
    }
}

static bool wants_score(const struct call *call)
{
    const struct contest_log *contest_log = &((struct contest_state *)call->context)->contest_log;
    return is_cabrillo(call) && contest_log->contest.scoring.has_points &&
           !cabrillo_value(&contest_log->header, "CLAIMED-SCORE")->data;
}

/* The worker may have started late, so it scores what has been logged since. `call->text` has the
 * reason if there can be no score. */
static struct short_text claimed_score(const struct call *call)
{
    struct contest_log *contest_log = &((struct contest_state *)call->context)->contest_log;
    struct entrant entrant = contest_score_entrant(contest_log);
    if (!wants_score(call) || call->text.length > 0) {
        return (struct short_text){""};
    }
    score_advance(&contest_log->score, &entrant, &contest_log->log->book, SIZE_MAX);
    return contest_log->score.current ? number_text(contest_log->score.totals.score, 0)
                                      : (struct short_text){""};
}

/* The result is what to tell the operator, and then any warning. */
static bool export_log(void *context, const struct buf *request, struct background_result *result,
                       struct error *error)
{
    (void)request;
    const struct call *call = context;
    const struct contest_log *contest_log = &((struct contest_state *)call->context)->contest_log;
    struct buf *news = &result->parts[0];
    const struct logbook *book = &contest_log->log->book;
    const struct short_text score = claimed_score(call);
    const struct cabrillo_entrant entrant = {contest_log->callsign.text, contest_log->exchange,
                                             score.text};
    struct path path = path_expand(call->words[1]);
    struct buf out = {0};
    struct stat status;
    if (stat(path.text, &status) == 0 && !S_ISREG(status.st_mode)) {
        background_worker_end_with_program(); /* A FIFO may never get a reader. */
    }
    background_worker_name_file("write", path.text);
    buf_printf(news, "Wrote %zu contact%s to %s.", book->count, book->count == 1 ? "" : "s",
               path.text);
    bool good = check_target(call, path.text, error) &&
                export_check(path.text, is_cabrillo(call) ? NULL : book, error);
    if (is_cabrillo(call)) {
        good = good && cabrillo_export(&contest_log->header, &contest_log->contest, &entrant, book,
                                       &out, error);
        add_advice_on_call(contest_log, news);
        add_advice(contest_log, news);
        warn_of_assistance(contest_log, &result->parts[1]);
    } else {
        logbook_export(book, &out);
    }
    good = good && file_replace(path.text, out.data, out.length, error);
    buf_free(&out);
    return good;
}

static void exported(void *listener, struct background_outcome *outcome)
{
    const struct contest_state *state = listener;
    if (outcome->error.kind == FAIL_NONE) {
        shell_notice(state->shell, NOTICE_INFO, buf_text(&outcome->result.parts[0]));
        if (outcome->result.parts[1].length > 0) {
            shell_notice(state->shell, NOTICE_WARNING, buf_text(&outcome->result.parts[1]));
        }
    } else if (!outcome->awaited) {
        shell_notice(state->shell, NOTICE_ERROR, outcome->error.text);
    }
}

enum async_status cmd_log_export(struct call *call)
{
    struct contest_state *state = call->context;
    if (!is_cabrillo(call) && !text_equal(call->words[0], "adif")) {
        return call_misused(call);
    }
    if (background_awaited_since(call->shell->loop, call) == NEVER) {
        enum async_status result = cmd_log_ready(call, false);
        if (result != ASYNC_DONE) {
            return result;
        }
        if (logfile_changing(state->contest_log.log) || state->contest_log.adding) {
            return ASYNC_WAIT;
        }
        struct error trouble;
        result = wants_score(call)
                     ? contest_score_update(&state->contest_log, call->shell->loop, &trouble)
                     : ASYNC_DONE;
        if (result == ASYNC_WAIT) {
            return result;
        }
        if (result == ASYNC_FAILED) {
            buf_add_text(&call->text, trouble.text);
        }
    }
    const struct background_job job = {.work = export_log,
                                       .context = call,
                                       .done = exported,
                                       .listener = state,
                                       .lifetime = BACKGROUND_TO_THE_END,
                                       .path = call->words[1]};
    enum async_status status = runner_await_file(call, job, NULL);
    if (status == ASYNC_DONE && call->text.length > 0) {
        call_say(call, NOTICE_WARNING, "It has no CLAIMED-SCORE. %s", call->text.data);
    }
    return status;
}
