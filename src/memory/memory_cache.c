#include "memory/memory_cache.h"

#include <errno.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "memory/memory_csv.h"

#define GLANCE_PERIOD_US (3 * US_PER_S)

/* The child's answer starts with this. The list follows, if it may have changed. */
struct reply {
    struct memory_stamp stamp;
    struct memory_report report;
};

struct request {
    const struct memory_cache *book;
    const char *path; /* the user's file */
    memory_change *change;
    void *context;
    struct reply reply;
    struct memory_list rows;
    struct memory_tally tally;
};

/* After a change the stamp could already be that of another writer, so it is not taken. */
static const struct memory_stamp unknown_stamp = {.inode = -1};

/* Once a change is in the file, running out of memory must not be told as if it were not. */
static const char read_after_change[] = "read back the saved list in";

static struct path book_path(const struct memory_cache *book)
{
    return path_in_home(HOME_DATA, *book->demo, "memories.csv");
}

static bool answer(const struct request *request, struct memory_list *list, bool good,
                   struct buf *result)
{
    buf_add(result, &request->reply, sizeof request->reply);
    if (list) {
        if (good) {
            memory_pack(list, result);
        }
        memory_free(list);
    }
    return good;
}

static void ended(void *context, const struct buf *result, const struct error *error)
{
    struct memory_cache *book = context;
    struct reply reply;
    bool has_list = !error && result->length > sizeof reply;
    if (has_list &&
        !memory_unpack(&book->list, result->data + sizeof reply, result->length - sizeof reply)) {
        file_error(&book->worker.error, book->looking ? "read" : read_after_change,
                   book_path(book).text, ENOMEM);
        error = &book->worker.error;
    }
    book->revision += book->looking && (error || book->trouble.kind != FAIL_NONE);
    if (book->looking) {
        book->trouble = error ? *error : (struct error){0};
    } else if (error && !book->worker.owner) {
        station_notice(book->station, NOTICE_ERROR, "%s", error->text);
    }
    memory_worker_forget(&book->worker, book);
    if (error) {
        return;
    }
    memcpy(&reply, result->data, sizeof reply);
    if (has_list) {
        book->stamp = reply.stamp;
        book->loaded = true;
        book->trouble = (struct error){0};
        book->revision++;
    }
    if (reply.report.number != MEMORY_UNNUMBERED) {
        book->selected = reply.report.number;
    }
    if (*reply.report.text) {
        station_notice(book->station, reply.report.level, "%s", reply.report.text);
    }
}

void memory_cache_open(struct memory_cache *book, struct loop *loop, struct station *station,
                       const bool *demo)
{
    *book = (struct memory_cache){
        .station = station,
        .demo = demo,
        .worker = {.loop = loop, .ended = ended, .context = book},
        .stamp = unknown_stamp,
    };
}

void memory_cache_close(struct memory_cache *book)
{
    memory_worker_close(&book->worker);
    memory_free(&book->list);
}

static bool read_book(void *context, struct buf *result, struct error *error)
{
    struct request *request = context;
    struct path path = book_path(request->book);
    struct memory_list list = {0};
    child_name_file("read", path.text);
    request->reply.stamp = memory_file_stamp(path.text);
    if (memcmp(&request->reply.stamp, &request->book->stamp, sizeof unknown_stamp) == 0) {
        return answer(request, NULL, true, result);
    }
    return answer(request, &list, memory_file_read(path.text, &list, error), result);
}

static enum async_status run(struct memory_cache *book, const void *owner, struct errand errand,
                             struct request request, struct error *error)
{
    request.book = book;
    request.reply = (struct reply){unknown_stamp, {NOTICE_INFO, MEMORY_UNNUMBERED, ""}};
    errand.context = &request;
    enum async_status reading = memory_worker_run(&book->worker, owner, errand, error);
    book->worker.errand.context = NULL;
    book->looking = book->worker.errand.work == read_book;
    return reading;
}

enum async_status memory_cache_read(struct memory_cache *book, const void *owner,
                                    struct error *error)
{
    return run(book, owner, (struct errand){.work = read_book}, (struct request){0}, error);
}

void memory_cache_glance(struct memory_cache *book, int64_t now_us)
{
    struct error ignored; /* It shows as `trouble`. */
    if (now_us >= book->next_look_us && !(book->loaded && transmit_busy(book->station))) {
        book->next_look_us = now_us + GLANCE_PERIOD_US;
        memory_cache_read(book, book, &ignored);
    }
}

static bool apply_change(void *context, struct memory_list *list, struct error *error)
{
    struct request *request = context;
    return request->change(request->context, list, &request->reply.report, error);
}

static bool change_book(void *context, struct buf *result, struct error *error)
{
    struct request *request = context;
    struct memory_list list = {0};
    struct path path = book_path(request->book);
    child_name_file("change", path.text);
    bool good = memory_file_edit(path.text, false, apply_change, request, &list, error);
    child_name_file(read_after_change, path.text);
    return answer(request, &list, good, result);
}

enum async_status memory_cache_change(struct memory_cache *book, const void *owner,
                                      memory_change *change, void *context, struct error *error)
{
    return run(book, owner, (struct errand){.work = change_book, .vital = true},
               (struct request){.change = change, .context = context}, error);
}

static bool merge_rows(void *context, struct memory_list *list, struct error *error)
{
    struct request *request = context;
    return memory_merge(list, &request->rows, &request->tally, error);
}

static void report_import(struct request *request, const struct memory_list *list,
                          const char *remarks)
{
    const struct memory_tally *tally = &request->tally;
    struct buf text = {0};
    buf_printf(&text, "Imported %s: %zu added, %zu replaced", request->path, tally->added,
               tally->replaced);
    if (tally->unchanged > 0) {
        buf_printf(&text, ", %zu already there", tally->unchanged);
    }
    buf_printf(&text, ".%s", remarks);
    if (tally->added + tally->replaced > 0 && list->count > tally->added) {
        buf_printf(&text, " The previous list is in %s" MEMORY_BACKUP_SUFFIX ".",
                   book_path(request->book).text);
    }
    text_copy(request->reply.report.text, sizeof request->reply.report.text, text.data);
    buf_free(&text);
}

static bool import_file(void *context, struct buf *result, struct error *error)
{
    struct request *request = context;
    struct memory_list list = {0};
    struct buf remarks = {0};
    child_name_file("import", request->path);
    bool good =
        memory_file_import(request->path, &request->rows, &remarks, error) &&
        memory_file_edit(book_path(request->book).text, true, merge_rows, request, &list, error);
    if (good) {
        child_name_file(read_after_change, book_path(request->book).text);
        report_import(request, &list, buf_text(&remarks));
    } else {
        struct error cause = *error;
        error_set(error, cause.kind, "%s Nothing was imported.", cause.text);
    }
    buf_free(&remarks);
    return answer(request, &list, good, result);
}

enum async_status memory_cache_import(struct memory_cache *book, const void *owner,
                                      const char *path, struct error *error)
{
    return run(book, owner, (struct errand){.work = import_file}, (struct request){.path = path},
               error);
}

static bool export_file(void *context, struct buf *result, struct error *error)
{
    struct request *request = context;
    struct memory_report *report = &request->reply.report;
    struct memory_list list = {0};
    struct buf text = {0};
    struct path dated;
    const char *path = request->path ? request->path : dated.text;
    child_name_file("export", book_path(request->book).text);
    bool good =
        memory_file_read(book_path(request->book).text, &list, error) &&
        (request->path || memory_file_dated("memories", *request->book->demo, &dated, error));
    if (good) {
        memory_csv_write(&list, &text);
        good = file_replace(path, text.data, text.length, error);
        text_format(report->text, sizeof report->text, "Exported %zu memor%s to %s.", list.count,
                    list.count == 1 ? "y" : "ies", path);
    }
    buf_free(&text);
    memory_free(&list);
    return answer(request, NULL, good, result);
}

enum async_status memory_cache_export(struct memory_cache *book, const void *owner,
                                      const char *path, struct error *error)
{
    return run(book, owner, (struct errand){.work = export_file}, (struct request){.path = path},
               error);
}
