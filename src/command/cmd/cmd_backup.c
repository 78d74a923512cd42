#include "command/cmd/cmd_backup.h"

#include <string.h>

#include "base/background_worker.h"
#include "base/file.h"
#include "base/text.h"
#include "command/call.h"
#include "command/cmd/cmd_channel.h"
#include "command/runner.h"
#include "log/export_check.h"
#include "memory/channel_csv.h"
#include "memory/memory_file.h"

/* A worker's result: the file's path, and after reading a struct channel_set. */
enum { PATH_PART, SET_PART };

/* The file that was named, or the stem of those that are not. */
static struct path name_of(const struct call *call)
{
    struct path stem;
    text_format(stem.text, sizeof stem.text, "%s-channels",
                station_state(call->station)->radio.driver->name);
    return call->count > 0 ? path_expand(call->words[0]) : stem;
}

static bool write_file(void *context, const struct buf *request, struct background_result *result,
                       struct error *error)
{
    (void)request;
    const struct call *call = context;
    const struct channels *channels = call->context;
    struct path path = name_of(call);
    struct buf text = {0};
    channel_csv_write(call->station, &channels->copy.set, &text);
    bool good = (call->count > 0 ||
                 memory_file_dated(name_of(call).text, call->shell->demo, &path, error)) &&
                export_check(path.text, NULL, error) &&
                file_replace(path.text, text.data, text.length, error);
    buf_add_text(&result->parts[PATH_PART], path.text);
    buf_free(&text);
    return good;
}

static bool read_file(void *context, const struct buf *request, struct background_result *result,
                      struct error *error)
{
    (void)request;
    const struct call *call = context;
    struct path path = name_of(call);
    struct channel_set set = {0};
    struct buf bytes = {0};
    if (call->count == 0 && !memory_file_latest(name_of(call).text, call->shell->demo, &path)) {
        return FAIL(error, FAIL_MISSING,
                    "There is no backup of the %s in the data folder. Give its FILE.",
                    station_title(call->station));
    }
    background_worker_name_file("read", path.text);
    bool good = file_read(path.text, MEMORY_LIMIT_MIB, &bytes, error);
    if (good && !channel_csv_read(call->station, bytes.data, bytes.length, &set, error)) {
        struct error cause = *error;
        good = FAIL(error, cause.kind, "%s: %s Nothing was written.", path.text, cause.text);
    }
    buf_add(&result->parts[SET_PART], &set, sizeof set);
    buf_add_text(&result->parts[PATH_PART], path.text);
    buf_free(&bytes);
    return good;
}

static enum async_status use_disk(struct call *call, background_work *work,
                                  struct background_result *result)
{
    const struct background_job job = {.work = work,
                                       .context = call,
                                       .lifetime = BACKGROUND_WHILE_RUNNING,
                                       .path = call->count > 0 ? call->words[0] : NULL};
    return runner_await_file(call, job, result);
}

static enum async_status save(struct call *call)
{
    struct channels *channels = call->context;
    struct channel_set *set = &channels->copy.set;
    struct background_result written = {0};
    if (call->step == 0) {
        channel_all(call->station, set);
        call->step++;
    }
    enum async_status result =
        call->step == 1 ? cmd_channel_copy(call, CHANNEL_BACKUP) : ASYNC_DONE;
    if (result == ASYNC_DONE) {
        call->step = 2;
        result = use_disk(call, write_file, &written);
    }
    if (result == ASYNC_DONE) {
        call_say(call, NOTICE_INFO, "Saved the %s's %d channels, %d in use, to %s.",
                 station_title(call->station), set->count, channel_count_used(set),
                 written.parts[PATH_PART].data);
    }
    background_result_free(&written);
    return result;
}

static enum async_status restore(struct call *call)
{
    struct channels *channels = call->context;
    struct channel_set *set = &channels->copy.set;
    if (call->step == 0) {
        struct background_result read = {0};
        enum async_status result = use_disk(call, read_file, &read);
        if (result != ASYNC_DONE) {
            return result;
        }
        memcpy(set, read.parts[SET_PART].data, sizeof *set);
        text_copy(channels->restored_from.text, sizeof channels->restored_from.text,
                  read.parts[PATH_PART].data);
        background_result_free(&read);
        call->step++;
    }
    enum async_status result = cmd_channel_copy(call, CHANNEL_RESTORE);
    if (result == ASYNC_DONE) {
        call_say(call, NOTICE_INFO,
                 "Restored %d channels, %d in use, from %s. They read back right and are in flash.",
                 set->count, channel_count_used(set), channels->restored_from.text);
    }
    return result;
}

enum async_status cmd_backup_save(struct call *call)
{
    enum async_status result = cmd_channel_claim(call, OP_READ_CHANNEL);
    return cmd_channel_finish(call, result == ASYNC_DONE ? save(call) : result);
}

enum async_status cmd_backup_restore(struct call *call)
{
    enum async_status result = cmd_channel_claim(call, OP_WRITE_CHANNEL);
    return cmd_channel_finish(call, result == ASYNC_DONE ? restore(call) : result);
}
