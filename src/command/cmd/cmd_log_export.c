/* `log export`. A child does the work, on its own copy of the log. */
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "command/cmd/cmd_log.h"
#include "log/export_check.h"

/* What a fork may take when the log is large. */
#define FORK_US (15 * US_PER_MS)

static bool is_cabrillo(const struct call *call)
{
    return text_equal(call->words[0], "cabrillo");
}

static bool check_target(const struct call *call, const char *path, struct error *error)
{
    const struct logfile *log = ((struct contest_state *)call->context)->contest_log.log;
    const char *dot = strrchr(path, '.');
    if (logfile_is_at(log, path)) {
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
    const struct cabrillo_tag *power = cabrillo_find("power", &(struct error){0});
    if (!contest_log->header.values[power - cabrillo_tags].data) {
        buf_add_text(news, " Most sponsors also want 'cabrillo power high|low|qrp'.");
    }
}

/* In the child, where the call is still as it was at the fork. */
static bool work(void *context, struct buf *news, struct error *error)
{
    const struct call *call = ((struct contest_state *)context)->export_call;
    const struct contest_log *contest_log = &((struct contest_state *)context)->contest_log;
    const struct logbook *book = &contest_log->log->book;
    const struct cabrillo_entrant entrant = {contest_log->callsign.text, contest_log->exchange};
    struct path path = path_expand(call->words[1]);
    struct buf out = {0};
    log_writer_give_way();
    child_name_file("write", path.text);
    buf_printf(news, "Wrote %zu contact%s to %s.", book->count, book->count == 1 ? "" : "s",
               path.text);
    bool good = export_check_check(path.text, is_cabrillo(call) ? NULL : book, error);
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

static void finished(void *context, const struct buf *news, const struct error *error)
{
    struct contest_state *state = context;
    if (!error) {
        shell_notice(state->shell, NOTICE_INFO, buf_text(news));
    } else if (state->export_call) {
        state->export_call->error = *error;
    } else {
        shell_notice(state->shell, NOTICE_ERROR, error->text);
    }
}

void cmd_log_abandon_export(struct call *call)
{
    struct contest_state *state = call->context;
    state->export_call = state->export_call == call ? NULL : state->export_call;
}

static enum async_status begin(struct call *call)
{
    struct contest_state *state = call->context;
    struct loop *loop = call->shell->loop;
    enum async_status result = cmd_log_ready(call, false);
    if (result != ASYNC_DONE) {
        return result;
    }
    if (state->exporter.pid || state->export_call || logfile_changing(state->contest_log.log) ||
        !loop_has_time(loop, FORK_US, call->now_us)) {
        return ASYNC_WAIT;
    }
    if (!check_target(call, path_expand(call->words[1]).text, &call->error)) {
        return ASYNC_FAILED;
    }
    state->export_call = call;
    if (!child_start(&state->exporter, loop, work, finished, state, &call->error)) {
        state->export_call = NULL;
        return ASYNC_FAILED;
    }
    call->error.kind = FAIL_NONE;
    return ASYNC_WAIT;
}

enum async_status cmd_log_export(struct call *call)
{
    struct contest_state *state = call->context;
    if (!is_cabrillo(call) && !text_equal(call->words[0], "adif")) {
        return call_misused(call);
    }
    if (state->export_call != call) {
        return begin(call);
    }
    if (state->exporter.pid) {
        return ASYNC_WAIT;
    }
    state->export_call = NULL;
    loop_again(call->shell->loop);
    return call_result(call->error.kind == FAIL_NONE);
}
