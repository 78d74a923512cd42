#include "log/logfile.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/background_worker.h"
#include "base/file.h"
#include "base/text.h"

#define LOCK_PATIENCE_US (300 * US_PER_MS)
#define OWN_LOCK_PATIENCE_US (10 * US_PER_S)
#define CLOSE_PATIENCE_US (5 * US_PER_S)

_Static_assert(1 + LOGBOOK_PARTS <= BACKGROUND_PARTS,
               "A result must hold an answer and a logbook.");

bool logfile_appending(const struct logfile *log)
{
    return log->unwritten > 0;
}

bool logfile_changing(const struct logfile *log)
{
    return log->change.next != LOG_NO_ORDER;
}

static size_t encode_into(char *out, const struct logbook *book, const char *text)
{
    struct buf encoded = {0};
    logbook_encode(book, (struct adif_span){text, text + strlen(text)}, &encoded);
    size_t length = encoded.length;
    memcpy(out, buf_text(&encoded), length);
    buf_free(&encoded);
    return length;
}

static struct log_order order_for(const struct logfile *log, enum log_order_kind kind)
{
    static const char *const tags[] = {
        [LOGBOOK_LACKS_NOTHING] = "", [LOGBOOK_LACKS_EOH] = "<EOH>", [LOGBOOK_LACKS_EOR] = "<EOR>"};
    const struct logbook *book = &log->book;
    struct log_order order = {.kind = kind,
                              .path = log->path,
                              .identity = log->identity,
                              .length = (int64_t)book->file_length,
                              .torn_length = (int64_t)log->torn_bytes};
    order.newline_length = encode_into(order.newline, book, book->crlf ? "\r\n" : "\n");
    order.lacking_tag_length = encode_into(order.lacking_tag, book, tags[book->lacks]);
    return order;
}

/* `record` may be NULL. */
static void post(const struct logfile *log, struct logfile_worker *worker,
                 const struct log_order *order, const struct adif_span *record)
{
    struct buf request = {0};
    buf_add(&request, order, sizeof *order);
    if (record) {
        logbook_encode(&log->book, *record, &request);
    }
    worker->doing = order->kind;
    background_post(worker->task, request.data, request.length);
    buf_free(&request);
}

static void post_plain(const struct logfile *log, struct logfile_worker *worker,
                       enum log_order_kind kind)
{
    struct log_order order = order_for(log, kind);
    post(log, worker, &order, NULL);
}

static size_t first_unwritten(const struct logfile *log)
{
    return log->book.count - log->unwritten;
}

static void post_append(struct logfile *log)
{
    struct log_order order = order_for(log, LOG_APPEND);
    struct adif_span record = logbook_record(&log->book, first_unwritten(log));
    post(log, &log->writer, &order, &record);
}

static void post_draft(struct logfile *log)
{
    const struct logbook *book = &log->book;
    struct logfile_change *change = &log->change;
    struct log_order order = order_for(log, LOG_DRAFT);
    order.from = book->rows[change->index].file_at;
    order.to =
        order.from + (int64_t)logbook_encoded_length(book, logbook_record(book, change->index));
    change->copied = order.length;
    struct adif_span record = adif_span_of(&change->record);
    post(log, &log->syncer, &order, &record);
}

static void post_commit(struct logfile *log)
{
    struct log_order order = order_for(log, LOG_COMMIT);
    order.other = log->change.draft;
    order.from = log->change.copied;
    post(log, &log->writer, &order, NULL);
}

static void let_go(struct logfile_worker *worker)
{
    background_close(worker->task);
    worker->task = NULL;
}

/* Each worker has one order at a time, since an order says how long the file is by then. */
static void give_orders(struct logfile *log)
{
    if (log->writer.doing == LOG_NO_ORDER) {
        if (logfile_appending(log)) {
            post_append(log);
        } else if (log->change.next == LOG_COMMIT) {
            post_commit(log);
        }
    }
    bool last = log->released && !logfile_appending(log) && !logfile_changing(log);
    /* The last sync is queued even behind another, so that it is done if we cannot wait for it. */
    if (log->unsynced && (log->syncer.doing == LOG_NO_ORDER || last)) {
        log->unsynced = false;
        post_plain(log, &log->syncer, LOG_SYNC);
    }
    if (log->syncer.doing == LOG_NO_ORDER && log->change.next == LOG_DRAFT && !log->change.import &&
        log->change.index < first_unwritten(log)) {
        post_draft(log);
    }
    if (last) {
        let_go(&log->writer);
        let_go(&log->syncer);
    }
}

static void end_change(struct logfile *log)
{
    let_go(&log->importer); /* which removes a draft that is left */
    logbook_free(&log->change.book);
    buf_free(&log->change.record);
    log->change = (struct logfile_change){0};
}

static void take_opening(struct logfile *log, const struct log_answer *answer)
{
    if (answer->is_open_already) {
        log->stage = LOGFILE_OPEN_ALREADY;
    } else if (!log->released) {
        log->path = answer->path;
        log->identity = answer->identity;
        log->unwritable = answer->unwritable;
        log->created = answer->created;
        post_plain(log, &log->syncer, LOG_READ);
    }
}

/* The importer's report follows its answer. */
static void take_import_draft(struct logfile *log, struct buf *parts)
{
    const size_t answer_size = sizeof(struct log_answer);
    buf_free(&log->import_report);
    buf_add(&log->import_report, parts[0].data + answer_size, parts[0].length - answer_size);
    if (*log->change.draft.text) {
        logbook_unpack(&log->change.book, parts + 1);
    } else {
        end_change(log);
    }
}

/* The contacts that were logged meanwhile follow the imported ones, as they do in the file. */
static void take_imported_book(struct logfile *log, size_t file_length)
{
    struct logbook *old = &log->book;
    struct logbook *book = &log->change.book;
    size_t growth = file_length - old->file_length;
    for (size_t i = log->change.index; i < old->count; i++) {
        logbook_add(book, logbook_record(old, i), old->rows[i].file_at + growth);
    }
    book->file_length = file_length;
    book->revision = old->revision + 1;
    book->changes = old->changes + 1;
    logbook_free(old);
    *old = *book;
    *book = (struct logbook){0};
}

static void take_commit(struct logfile *log, const struct log_answer *answer)
{
    log->identity = answer->identity;
    if (log->change.import) {
        take_imported_book(log, (size_t)answer->length);
    } else {
        logbook_replace(&log->book, log->change.index, adif_span_of(&log->change.record),
                        answer->length - (int64_t)log->book.file_length);
    }
    end_change(log);
    log->torn_bytes = 0;
    log->unsynced = true;
}

static void take_answer(struct logfile *log, enum log_order_kind kind, struct buf *parts)
{
    struct logbook *book = &log->book;
    struct log_answer answer;
    memcpy(&answer, parts[0].data, sizeof answer);
    switch (kind) {
    case LOG_OPEN:
        take_opening(log, &answer);
        break;
    case LOG_READ:
        logbook_unpack(book, parts + 1);
        log->torn_bytes = answer.torn_bytes;
        log->stage = LOGFILE_OPEN;
        break;
    case LOG_APPEND:
        book->rows[first_unwritten(log)].file_at = (uint32_t)answer.record_at;
        book->file_length = (size_t)answer.length;
        book->lacks = LOGBOOK_LACKS_NOTHING;
        log->torn_bytes = 0;
        log->unwritten--;
        log->unsynced = true;
        break;
    case LOG_DRAFT:
        log->change.draft = answer.path;
        log->change.next = LOG_COMMIT;
        if (log->change.import) {
            take_import_draft(log, parts);
        }
        break;
    case LOG_COMMIT:
        take_commit(log, &answer);
        break;
    case LOG_SYNC:
    case LOG_NO_ORDER:
        break;
    }
}

static void keep_error(const struct logfile *log, struct error *kept, const char *verb,
                       const struct background_outcome *outcome)
{
    *kept = outcome->error;
    if (outcome->worker_killed) {
        error_set(kept, FAIL_SYSTEM,
                  "Cannot %s %s: a background process was killed. Open the log again.", verb,
                  log->path.text);
    }
}

/* Contacts behind the one that failed go too, so that the file keeps their order. */
static void take_back_unwritten(struct logfile *log)
{
    struct logbook *book = &log->book;
    size_t first = first_unwritten(log);
    if (logfile_changing(log) && !log->change.import && log->change.index >= first) {
        end_change(log);
    }
    if (log->unwritten > 1) {
        error_append(&log->append_error, "Not logged:");
        for (size_t i = first; i < book->count; i++) {
            error_append(&log->append_error, book->calls.signs[i].text);
        }
    }
    log->lost_count = log->unwritten;
    log->first_lost_serial = book->rows[first].contact.serial;
    for (; log->unwritten > 0; log->unwritten--) {
        logbook_replace(book, book->count - 1, adif_span_of(&(struct buf){0}), 0);
    }
}

static void take_failure(struct logfile *log, enum log_order_kind kind,
                         const struct background_outcome *outcome)
{
    switch (kind) {
    case LOG_OPEN:
    case LOG_READ:
        keep_error(log, &log->open_error, "open", outcome);
        log->stage = LOGFILE_FAILED;
        break;
    case LOG_APPEND:
        keep_error(log, &log->append_error, "write", outcome);
        take_back_unwritten(log);
        break;
    case LOG_DRAFT:
    case LOG_COMMIT:
        keep_error(log, &log->change_error, "change", outcome);
        end_change(log);
        break;
    case LOG_SYNC:
    case LOG_NO_ORDER:
        keep_error(log, &log->sync_error, "sync", outcome);
        break;
    }
}

static void order_done(void *listener, struct background_outcome *outcome)
{
    struct logfile *log = listener;
    void *context = outcome->task->job.context;
    struct logfile_worker *worker = context == log ? &log->importer : context;
    enum log_order_kind kind = worker->doing;
    if (outcome->task->unanswered == 0) {
        worker->doing = LOG_NO_ORDER;
    }
    if (outcome->error.kind == FAIL_NONE) {
        take_answer(log, kind, outcome->result.parts);
    } else {
        take_failure(log, kind, outcome);
    }
    give_orders(log);
}

static void open_worker(struct logfile *log, struct logfile_worker *worker,
                        struct background_job job)
{
    job.context = job.work ? (void *)log : worker;
    job.work = job.work ? job.work : log_disk_carry_out;
    job.clean_up = log_disk_clean_up;
    job.done = order_done;
    job.listener = log;
    job.lifetime = BACKGROUND_TO_THE_END;
    worker->task = background_open(log->loop, &job);
}

struct logfile *logfile_open(struct loop *loop, const struct logfile_opening *opening)
{
    struct logfile *log = must_alloc(sizeof *log);
    log->loop = loop;
    text_copy(log->path.text, sizeof log->path.text, opening->path);
    open_worker(
        log, &log->writer,
        (struct background_job){.name = "log-writer", .path = opening->path, .urgent = true});
    open_worker(log, &log->syncer, (struct background_job){.name = "log-syncer"});
    struct log_order order = order_for(log, LOG_OPEN);
    order.make_folder = opening->make_folder;
    order.lock_patience_us = opening->after_release ? OWN_LOCK_PATIENCE_US : LOCK_PATIENCE_US;
    if (opening->current) {
        order.other = opening->current->path;
        order.identity = opening->current->identity;
    }
    post(log, &log->writer, &order, NULL);
    return log;
}

/* Memory is asked for before the file is written, so that the logbook can always follow it. */
static bool may_write(struct logfile *log, const struct buf *record, size_t freed,
                      struct error *error)
{
    struct logbook *book = &log->book;
    size_t length = logbook_encoded_length(book, adif_span_of(record));
    if (log->unwritable) {
        file_error(error, "write", log->path.text, log->unwritable);
        return false;
    }
    /* The record may need a line ending on each side. */
    size_t endings = freed ? 0 : 2 * LOG_NEWLINE_SIZE;
    if (book->file_length + length + endings > LOG_LIMIT_MIB * MIB + freed) {
        return FAIL(error, FAIL_REFUSED, "%s has reached the limit of %d MiB. Open a new log.",
                    log->path.text, LOG_LIMIT_MIB);
    }
    if (!logbook_make_room(book, record->length + log->change.record.length, error)) {
        file_error(error, "write", log->path.text, ENOMEM);
        return false;
    }
    return true;
}

bool logfile_append(struct logfile *log, const struct buf *record, struct error *error)
{
    if (!may_write(log, record, 0, error)) {
        return false;
    }
    logbook_add(&log->book, adif_span_of(record), 0);
    log->unwritten++;
    give_orders(log);
    return true;
}

static bool may_change(const struct logfile *log, struct error *error)
{
    return !logfile_changing(log) ||
           FAIL(error, FAIL_REFUSED, "The last change is still being saved. Try again.");
}

bool logfile_change(struct logfile *log, size_t index, const struct buf *record,
                    struct error *error)
{
    if (!may_change(log, error)) {
        return false;
    }
    size_t old_length = logbook_encoded_length(&log->book, logbook_record(&log->book, index));
    if (!may_write(log, record, old_length, error)) {
        return false;
    }
    log->change_error.kind = FAIL_NONE;
    log->change = (struct logfile_change){.next = LOG_DRAFT, .index = index};
    buf_add(&log->change.record, buf_text(record), record->length);
    give_orders(log);
    return true;
}

static bool draft_import(void *context, const struct buf *request, struct background_result *result,
                         struct error *error)
{
    const struct logfile *log = context;
    struct log_order order;
    struct log_addition addition = {0};
    struct buf report = {0};
    memcpy(&order, request->data, sizeof order);
    background_worker_name_file("add to", log->path.text);
    bool good = log->change.import(log->change.context, &log->book, &addition, &report, error);
    if (good && addition.header.length + addition.records.length > 0) {
        good = log_disk_draft_addition(&order, &log->book, &addition, result, error);
    } else {
        buf_add(&result->parts[0], &(struct log_answer){0}, sizeof(struct log_answer));
    }
    buf_add(&result->parts[0], report.data, report.length);
    buf_free(&addition.header);
    buf_free(&addition.records);
    buf_free(&report);
    return good;
}

bool logfile_import(struct logfile *log, logfile_importer *import, void *context,
                    struct error *error)
{
    if (!may_change(log, error) || !may_write(log, &(struct buf){0}, 0, error)) {
        return false;
    }
    log->change_error.kind = FAIL_NONE;
    log->change = (struct logfile_change){.next = LOG_DRAFT,
                                          .index = first_unwritten(log),
                                          .copied = (int64_t)log->book.file_length,
                                          .import = import,
                                          .context = context};
    open_worker(log, &log->importer,
                (struct background_job){.name = "log-importer", .work = draft_import});
    post_plain(log, &log->importer, LOG_DRAFT);
    return true;
}

void logfile_release(struct logfile *log)
{
    log->released = true;
    give_orders(log);
}

bool logfile_has_ended(const struct logfile *log)
{
    return !background_is_busy(log->loop, log);
}

static struct error first_error(const struct logfile *log)
{
    const struct error *errors[] = {&log->append_error, &log->sync_error, &log->change_error};
    struct error error = {0};
    for (size_t i = 0; i < COUNT_OF(errors) && error.kind == FAIL_NONE; i++) {
        error = *errors[i];
    }
    if (logfile_appending(log) || logfile_changing(log)) {
        error_set(&error, FAIL_SYSTEM,
                  "The disk does not answer, so %s may lack the last %s. Check it.", log->path.text,
                  logfile_appending(log) ? "contact" : "change");
    }
    return error;
}

bool logfile_close(struct logfile *log, struct error *error)
{
    logfile_release(log);
    if (!logfile_has_ended(log)) {
        background_finish(log->loop, log, log->stage == LOGFILE_OPEN ? CLOSE_PATIENCE_US : 0);
    }
    *error = first_error(log);
    let_go(&log->writer);
    let_go(&log->syncer);
    end_change(log);
    buf_free(&log->import_report);
    logbook_free(&log->book);
    free(log);
    return error->kind == FAIL_NONE;
}
