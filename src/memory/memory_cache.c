#include "memory/memory_cache.h"

#include <string.h>

#include "base/background_worker.h"
#include "base/file.h"
#include "base/text.h"
#include "memory/memory_csv.h"

#define GLANCE_PERIOD_US (3 * US_PER_S)

/* The first part of a worker's result. The list follows, if it may have changed. */
struct reply {
    bool has_list;
    struct memory_stamp stamp;
    struct memory_report report;
};

struct request {
    const struct memory_cache *cache;
    const char *path; /* the user's file */
    memory_export_check *may_replace;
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

static struct path list_path(const struct memory_cache *cache)
{
    return path_in_home(HOME_DATA, *cache->demo, "memories.csv");
}

/* `list` may be NULL. */
static bool answer(struct request *request, struct memory_list *list, bool good,
                   struct background_result *result)
{
    request->reply.has_list = list != NULL;
    buf_add(&result->parts[0], &request->reply, sizeof request->reply);
    if (list) {
        memory_pack(list, result->parts + 1);
    }
    return good;
}

static void take_result(struct memory_cache *cache, struct background_result *result)
{
    struct reply reply;
    memcpy(&reply, result->parts[0].data, sizeof reply);
    if (reply.has_list) {
        memory_free(&cache->list);
        memory_unpack(&cache->list, result->parts + 1);
        cache->stamp = reply.stamp;
        cache->loaded = true;
        cache->trouble = (struct error){0};
        cache->revision++;
    }
    if (reply.report.number != MEMORY_UNNUMBERED) {
        cache->selected = reply.report.number;
    }
    if (*reply.report.text) {
        station_notice(cache->station, reply.report.level, "%s", reply.report.text);
    }
}

static void read_done(void *listener, struct background_outcome *outcome)
{
    struct memory_cache *cache = listener;
    if (outcome->error.kind != FAIL_NONE || cache->trouble.kind != FAIL_NONE) {
        cache->revision++;
    }
    cache->trouble = outcome->error;
    if (outcome->error.kind == FAIL_NONE) {
        take_result(cache, &outcome->result);
    }
}

static void work_done(void *listener, struct background_outcome *outcome)
{
    struct memory_cache *cache = listener;
    if (outcome->error.kind == FAIL_NONE) {
        take_result(cache, &outcome->result);
    } else if (!outcome->awaited) {
        station_notice(cache->station, NOTICE_ERROR, "%s", outcome->error.text);
    }
}

void memory_cache_open(struct memory_cache *cache, struct loop *loop, struct station *station,
                       const bool *demo)
{
    *cache = (struct memory_cache){
        .station = station,
        .demo = demo,
        .loop = loop,
        .stamp = unknown_stamp,
    };
}

void memory_cache_close(struct memory_cache *cache)
{
    background_finish(cache->loop, cache, BACKGROUND_PATIENCE_US);
    memory_free(&cache->list);
}

static bool read_list(void *context, const struct buf *unused, struct background_result *result,
                      struct error *error)
{
    (void)unused;
    struct request *request = context;
    struct path path = list_path(request->cache);
    struct memory_list list = {0};
    background_worker_name_file("read", path.text);
    request->reply.stamp = memory_file_stamp(path.text);
    if (memcmp(&request->reply.stamp, &request->cache->stamp, sizeof unknown_stamp) == 0) {
        return answer(request, NULL, true, result);
    }
    return answer(request, &list, memory_file_read(path.text, &list, error), result);
}

/* Work on the list's own file is done in the order in which it was asked for. Work on a file that
 * the user has named may never end, so nothing waits behind it. */
static enum async_status run(struct memory_cache *cache, const void *owner,
                             struct background_job job, struct request request, struct error *error)
{
    request.cache = cache;
    request.reply = (struct reply){false, unknown_stamp, {NOTICE_INFO, MEMORY_UNNUMBERED, ""}};
    job.context = &request;
    job.listener = cache;
    job.path = request.path;
    job.lane = request.path ? NULL : cache;
    return background_run(cache->loop, owner, &job, NULL, error);
}

enum async_status memory_cache_read(struct memory_cache *cache, const void *owner,
                                    struct error *error)
{
    const struct background_job job = {
        .work = read_list, .done = read_done, .lifetime = BACKGROUND_WHILE_RUNNING};
    return run(cache, owner, job, (struct request){0}, error);
}

void memory_cache_glance(struct memory_cache *cache, int64_t now_us)
{
    struct error ignored; /* It shows as `trouble`. */
    if (now_us >= cache->next_look_us && !(cache->loaded && transmit_busy(cache->station))) {
        cache->next_look_us = now_us + GLANCE_PERIOD_US;
        memory_cache_read(cache, cache, &ignored);
        background_forget(cache->loop, cache);
    }
}

static bool apply_change(void *context, struct memory_list *list, struct error *error)
{
    struct request *request = context;
    return request->change(request->context, list, &request->reply.report, error);
}

static bool change_list(void *context, const struct buf *unused, struct background_result *result,
                        struct error *error)
{
    (void)unused;
    struct request *request = context;
    struct memory_list list = {0};
    struct path path = list_path(request->cache);
    background_worker_name_file("change", path.text);
    bool good = memory_file_edit(path.text, false, apply_change, request, &list, error);
    background_worker_name_file(read_after_change, path.text);
    return answer(request, &list, good, result);
}

enum async_status memory_cache_change(struct memory_cache *cache, const void *owner,
                                      memory_change *change, void *context, struct error *error)
{
    const struct background_job job = {
        .work = change_list, .done = work_done, .lifetime = BACKGROUND_TO_THE_END};
    return run(cache, owner, job, (struct request){.change = change, .context = context}, error);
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
                   list_path(request->cache).text);
    }
    text_copy(request->reply.report.text, sizeof request->reply.report.text, text.data);
    buf_free(&text);
}

static bool import_file(void *context, const struct buf *unused, struct background_result *result,
                        struct error *error)
{
    (void)unused;
    struct request *request = context;
    struct memory_list list = {0};
    struct buf remarks = {0};
    background_worker_name_file("import", request->path);
    bool good =
        memory_file_import(request->path, &request->rows, &remarks, error) &&
        memory_file_edit(list_path(request->cache).text, true, merge_rows, request, &list, error);
    if (good) {
        background_worker_name_file(read_after_change, list_path(request->cache).text);
        report_import(request, &list, buf_text(&remarks));
    } else {
        error_append(error, "Nothing was imported.");
    }
    buf_free(&remarks);
    return answer(request, &list, good, result);
}

enum async_status memory_cache_import(struct memory_cache *cache, const void *owner,
                                      const char *path, struct error *error)
{
    const struct background_job job = {
        .work = import_file, .done = work_done, .lifetime = BACKGROUND_WHILE_RUNNING};
    return run(cache, owner, job, (struct request){.path = path}, error);
}

static bool export_file(void *context, const struct buf *unused, struct background_result *result,
                        struct error *error)
{
    (void)unused;
    struct request *request = context;
    struct memory_report *report = &request->reply.report;
    struct memory_list list = {0};
    struct buf text = {0};
    struct path dated;
    const char *path = request->path ? request->path : dated.text;
    background_worker_name_file("export", list_path(request->cache).text);
    bool good =
        (!request->path || request->may_replace(request->path, error)) &&
        memory_file_read(list_path(request->cache).text, &list, error) &&
        (request->path || memory_file_dated("memories", *request->cache->demo, &dated, error));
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

enum async_status memory_cache_export(struct memory_cache *cache, const void *owner,
                                      const char *path, memory_export_check *may_replace,
                                      struct error *error)
{
    const struct background_job job = {
        .work = export_file, .done = work_done, .lifetime = BACKGROUND_WHILE_RUNNING};
    return run(cache, owner, job, (struct request){.path = path, .may_replace = may_replace},
               error);
}
