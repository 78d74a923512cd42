/* `log export`. A worker does it, on its own copy of the log. */
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/background_worker.h"
#include "base/file.h"
#include "base/text.h"
#include "command/cmd/cmd_log.h"
#include "command/runner.h"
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

static void add_advice(const struct contest_log *contest_log, struct buf *news)
{
    const struct logbook *book = &contest_log->log->book;
    size_t foreign = 0;
    for (size_t i = 0; i < book->count; i++) {
        struct adif_value named = adif_get(logbook_record(book, i), "CONTEST_ID");
        foreign += *named.text && !text_equal(named.text, contest_log->contest.cabrillo);
    }
    if (foreign > 0) {
        buf_printf(news, " %zu of them name another contest: check 'contest'.", foreign);
    }
    if (!cabrillo_value(&contest_log->header, "CATEGORY-POWER")->data) {
        buf_add_text(news, " Most sponsors also want 'cabrillo power high|low|qrp'.");
    }
}

/* The result is what to tell the operator. */
static bool export_log(void *context, const struct buf *request, struct background_result *result,
                       struct error *error)
{
    (void)request;
    const struct call *call = context;
    const struct contest_log *contest_log = &((struct contest_state *)call->context)->contest_log;
    struct buf *news = &result->parts[0];
    const struct logbook *book = &contest_log->log->book;
    const struct cabrillo_entrant entrant = {contest_log->callsign.text, contest_log->exchange};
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
        add_advice(contest_log, news);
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
    }
    const struct background_job job = {.work = export_log,
                                       .context = call,
                                       .done = exported,
                                       .listener = state,
                                       .lifetime = BACKGROUND_TO_THE_END,
                                       .path = call->words[1]};
    return runner_await_file(call, job, NULL);
}
