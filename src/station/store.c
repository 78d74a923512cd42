#include "station/store.h"

#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "station/settings.h"

#define SAVE_DELAY_US (2 * US_PER_S)

static bool write_file(void *context, struct buf *result, struct error *error)
{
    (void)result;
    const struct store *store = context;
    return file_make_parents(store->path.text, error) &&
           file_replace(store->path.text, store->saved.data, store->saved.length, error);
}

static void written(void *context, const struct buf *result, const struct error *error)
{
    (void)result;
    struct store *store = context;
    if (error && store->writable) {
        store->writable = false;
        station_notice(store->station, NOTICE_WARNING, "Settings are not saved. %s", error->text);
    }
}

/* Brings `saved` up to date, and returns whether the file must follow. */
static bool refresh(struct store *store)
{
    if (!store->writable || store->changes == store->station->values.changes) {
        return false;
    }
    struct buf text = {0};
    settings_format(store->station, &text);
    bool differs = strcmp(text.data, buf_text(&store->saved)) != 0;
    buf_free(&store->saved);
    store->saved = text;
    store->changes = store->station->values.changes;
    return differs;
}

static void wake(void *context, short revents, int64_t now_us)
{
    (void)revents;
    (void)now_us;
    struct store *store = context;
    struct error error;
    /* A fork takes long enough to be heard in CW. */
    if (store->writer.pid == 0 && !keyer_busy(store->station) && refresh(store) &&
        !child_start(&store->writer, store->loop, write_file, written, store, &error)) {
        written(store, NULL, &error);
    }
}

static void prepare(void *context, int64_t now_us)
{
    struct store *store = context;
    if (store->writable && store->changes != store->station->values.changes &&
        store->watch.deadline_us == NEVER) {
        store->watch.deadline_us = now_us + SAVE_DELAY_US;
    }
}

static void load(struct store *store)
{
    struct buf text = {0};
    struct error error;
    if (!file_read_text(store->path.text, 1, &text, &error)) {
        store->writable = error.kind == FAIL_MISSING;
    } else if (!settings_apply(store->station, text.data, &error)) {
        store->writable = false;
        error_prefix(&error, "%s:", store->path.text);
    }
    if (!store->writable) {
        station_notice(store->station, NOTICE_WARNING,
                       "%s The file is left as it is, and no settings are saved until it is "
                       "mended or removed.",
                       error.text);
    }
    buf_free(&text);
}

void store_open(struct store *store, struct loop *loop, struct station *station, bool demo)
{
    char name[64];
    text_format(name, sizeof name, "%s.settings", station->radio.driver->name);
    *store = (struct store){
        .loop = loop,
        .station = station,
        .path = path_in_home(HOME_STATE, demo, name),
        .writable = true,
        .watch = {.fd = -1,
                  .deadline_us = NEVER,
                  .rank = RANK_OUTPUT,
                  .context = store,
                  .wake = wake,
                  .prepare = prepare},
    };
    load(store);
    settings_format(station, &store->saved);
    store->changes = station->values.changes;
    loop_add(loop, &store->watch);
}

void store_close(struct store *store)
{
    if (!store->loop) {
        return;
    }
    struct error error;
    child_finish(&store->writer);
    if (refresh(store) && !write_file(store, NULL, &error)) {
        written(store, NULL, &error);
    }
    loop_remove(store->loop, &store->watch);
    buf_free(&store->saved);
}
