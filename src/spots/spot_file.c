#include "spots/spot_file.h"

#include <string.h>

#include "base/background_worker.h"
#include "base/file.h"

/* Spots from a cluster go to the worker in batches, and to the disk less often still. */
#define SEND_US (100 * US_PER_MS)
#define SYNC_US (5 * US_PER_S)
/* How long one turn takes others' spots into the map, and the room for that before a keyer edge. */
#define TAKING_US 200
#define TURN_US (2 * US_PER_MS)

/* What may wait for a worker that is stuck. Spots from a cluster are the first to be dropped. */
#define BACKLOG_LIMIT (MIB / 4)
#define OWN_BACKLOG_LIMIT MIB

/* A request is changes, and then one of these bytes. */
enum order { ORDER_KEEP = 'k', ORDER_SYNC = 's' };

enum reply_part { PART_NEWS, PART_DAMAGE, PART_SYNCED };

static bool obey(void *context, const struct buf *request, struct background_result *result,
                 struct error *error)
{
    struct spot_disk *disk = context;
    background_worker_name_file("keep", disk->path.text);
    buf_add(&disk->unsaved, request->data, request->length - 1);
    if (request->data[request->length - 1] == ORDER_KEEP) {
        return true;
    }
    if (!spot_disk_sync(disk, contact_now_s(), error)) {
        return false;
    }
    result->parts[PART_NEWS] = buf_take(&disk->news);
    if (disk->damage.kind != FAIL_NONE) {
        buf_add_text(&result->parts[PART_DAMAGE], disk->damage.text);
    }
    buf_add_char(&result->parts[PART_SYNCED], ORDER_SYNC);
    return true;
}

static void save_the_rest(void *context)
{
    struct spot_disk *disk = context;
    if (disk->unsaved.length > 0) {
        spot_disk_sync(disk, contact_now_s(), &(struct error){0});
    }
}

/* A trouble that goes on is told once. */
static void note_trouble(struct spot_file *file, const struct error *trouble)
{
    if (file->trouble.kind == FAIL_NONE || strcmp(file->trouble.text, trouble->text) != 0) {
        file->warning = *trouble;
    }
    file->trouble = *trouble;
}

static void obeyed(void *listener, struct background_outcome *outcome)
{
    struct spot_file *file = listener;
    struct buf *parts = outcome->result.parts;
    struct error trouble = outcome->error;
    loop_again(file->loop);
    if (trouble.kind != FAIL_NONE) {
        error_prefix(&trouble, "The band map is not kept. ");
        note_trouble(file, &trouble);
        file->loaded = true;
        return;
    }
    if (parts[PART_SYNCED].length == 0) {
        return;
    }
    if (parts[PART_DAMAGE].length > 0) {
        error_set(&trouble, FAIL_INVALID,
                  "%.*s What can be read is used, and the next change keeps the old file as .bad.",
                  (int)parts[PART_DAMAGE].length, parts[PART_DAMAGE].data);
        note_trouble(file, &trouble);
    } else {
        file->trouble.kind = FAIL_NONE;
    }
    file->own_unsaved &= file->sync_wanted || outcome->task->unanswered > 0;
    if (file->news.length == 0) {
        buf_free(&file->news);
        file->news = buf_take(&parts[PART_NEWS]);
    } else if (parts[PART_NEWS].length > 0) {
        buf_add(&file->news, parts[PART_NEWS].data, parts[PART_NEWS].length);
    }
    file->loaded |= file->news.length == 0;
}

void spot_file_note(struct spot_file *file, const struct spot_change *change)
{
    bool is_own = change->removed || change->spot.source == SPOT_OWN;
    size_t backlog = file->unsent.length + file->worker->unsent.length;
    if (backlog > (is_own ? OWN_BACKLOG_LIMIT : BACKLOG_LIMIT)) {
        return;
    }
    buf_add(&file->unsent, change, sizeof *change);
    if (is_own) {
        file->own_unsaved = true;
        spot_file_sync(file);
    }
}

static void post(struct spot_file *file, enum order order)
{
    buf_add_char(&file->unsent, (char)order);
    background_post(file->worker, file->unsent.data, file->unsent.length);
    buf_truncate(&file->unsent, 0);
}

void spot_file_open(struct spot_file *file, struct loop *loop, struct spot_map *map,
                    const struct path *path)
{
    *file = (struct spot_file){.loop = loop, .map = map, .disk = {.path = *path}};
    const struct background_job job = {.name = "spots-writer",
                                       .work = obey,
                                       .context = &file->disk,
                                       .clean_up = save_the_rest,
                                       .done = obeyed,
                                       .listener = file,
                                       .lifetime = BACKGROUND_TO_THE_END};
    file->worker = background_open(loop, &job);
    spot_file_sync(file);
}

void spot_file_sync(struct spot_file *file)
{
    file->sync_wanted = true;
    loop_again(file->loop);
}

bool spot_file_is_busy(const struct spot_file *file)
{
    return file->sync_wanted || file->worker->unanswered > 0 || file->news.length > 0;
}

static void take_news(struct spot_file *file, int64_t now_us)
{
    const struct spot_change *changes = (const void *)file->news.data;
    size_t count = file->news.length / sizeof *changes;
    int64_t oldest_s = contact_now_s() - spot_map_life_s(file->map);
    while (file->news_taken < count && clock_now_us() < now_us + TAKING_US) {
        const struct spot_change *change = &changes[file->news_taken++];
        if (change->spot.heard_utc_s > oldest_s) {
            spot_map_apply(file->map, change);
        }
    }
    if (file->news_taken == count) {
        buf_free(&file->news);
        file->news_taken = 0;
        file->loaded = true;
    }
    loop_again(file->loop);
}

int64_t spot_file_tick(struct spot_file *file, int64_t now_us)
{
    if (!file->worker || !loop_has_time(file->loop, TURN_US, now_us)) {
        return NEVER;
    }
    if (file->news.length > 0) {
        take_news(file, now_us);
    }
    /* A worker that is behind would only fall further behind with each turn of the timer. */
    if (now_us >= file->sync_us) {
        file->sync_wanted |= file->worker->unanswered == 0;
        file->sync_us = now_us + (file->sync_wanted ? SYNC_US : SEND_US);
    }
    if (file->sync_wanted || (file->unsent.length > 0 && now_us >= file->send_us)) {
        post(file, file->sync_wanted ? ORDER_SYNC : ORDER_KEEP);
        file->sync_wanted = false;
        file->send_us = now_us + SEND_US;
    }
    return min_i64(file->sync_us, file->unsent.length > 0 ? file->send_us : NEVER);
}

bool spot_file_close(struct spot_file *file, struct error *error)
{
    if (!file->worker) {
        return true;
    }
    if (file->unsent.length > 0 || file->own_unsaved) {
        post(file, ORDER_SYNC);
    }
    file->sync_wanted = false;
    background_close(file->worker);
    background_finish(file->loop, file, BACKGROUND_PATIENCE_US);
    file->worker = NULL;
    buf_free(&file->unsent);
    buf_free(&file->news);
    *error = file->trouble;
    return !file->own_unsaved || file->trouble.kind == FAIL_NONE;
}
