#include "station/store.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "port/port.h"
#include "station/settings.h"

#define SAVE_DELAY_US (2 * US_PER_S)

static bool is_carried_over(const struct store *store)
{
    return strcmp(store->source.text, store->path.text) != 0;
}

/* An older file is renamed and not copied, so that no second radio takes its settings too. One
 * that may not be renamed serves where it is, for as long as nothing changes. */
static bool write_file(void *context, struct buf *result, struct error *error)
{
    (void)result;
    const struct store *store = context;
    bool kept = is_carried_over(store) &&
                (rename(store->source.text, store->path.text) == 0 || errno != ENOENT);
    if (kept && !store->differs) {
        return true;
    }
    return file_make_parents(store->path.text, error) &&
           file_replace(store->path.text, store->saved.data, store->saved.length, error);
}

static void written(void *context, const struct buf *result, const struct error *error)
{
    (void)result;
    struct store *store = context;
    store->source = store->path;
    if (error && store->writable) {
        store->writable = false;
        station_notice(store->station, NOTICE_WARNING, "Settings are not saved. %s", error->text);
    }
}

/* An older file is taken over only by a radio that has answered, and not by a mistyped port. */
static bool is_due(const struct store *store)
{
    return store->writable && (store->changes != store->station->values.changes ||
                               (store->connected && is_carried_over(store)));
}

/* Brings `saved` up to date, and returns whether the file must follow. */
static bool refresh(struct store *store)
{
    if (!is_due(store)) {
        return false;
    }
    struct buf text = {0};
    settings_format(store->station, &text);
    store->differs = strcmp(text.data, buf_text(&store->saved)) != 0;
    buf_free(&store->saved);
    store->saved = text;
    store->changes = store->station->values.changes;
    return store->differs || (store->connected && is_carried_over(store));
}

static void save_now(struct store *store)
{
    struct error error;
    child_finish(&store->writer);
    if (refresh(store)) {
        written(store, NULL, write_file(store, NULL, &error) ? NULL : &error);
    }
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

static void load(struct store *store)
{
    struct buf text = {0};
    struct error error;
    if (!file_read_text(store->source.text, 1, &text, &error)) {
        store->writable = error.kind == FAIL_MISSING;
    } else if (!settings_apply(store->station, text.data, &error)) {
        store->writable = false;
        error_prefix(&error, "%s:", store->source.text);
    }
    if (!store->writable) {
        station_notice(store->station, NOTICE_WARNING,
                       "%s The file is left as it is, and no settings are saved until it is "
                       "mended or removed.",
                       error.text);
    }
    buf_free(&text);
}

/* FNV-1a. */
static uint32_t hash_of(const char *text)
{
    uint32_t hash = UINT32_C(2166136261);
    for (; *text; text++) {
        hash = (hash ^ (uint8_t)*text) * UINT32_C(16777619);
    }
    return hash;
}

/* Without a place it is the model alone, as for a demo and in the files of release 1.0. */
static struct radio_key key_of(const struct store *store, const struct buf *place)
{
    struct buf text = {0};
    buf_printf(&text, "%s%s", store->station->radio.driver->name, place->length > 0 ? "@" : "");
    for (const char *c = buf_text(place); *c; c++) {
        if (text_is_letter(*c) || text_is_digit(*c) || strchr("-_.:/", *c)) {
            buf_add_char(&text, (char)(*c == '/' ? '+' : *c));
        } else {
            buf_printf(&text, "%%%02X", (uint8_t)*c);
        }
    }
    struct radio_key key;
    if (!text_copy(key.text, sizeof key.text, text.data)) {
        text_format(key.text, sizeof key.text, "%.180s-%08" PRIx32, text.data, hash_of(text.data));
    }
    buf_free(&text);
    return key;
}

static struct path path_of(const struct store *store, const char *format,
                           const struct radio_key *key)
{
    char name[NAME_MAX];
    text_format(name, sizeof name, format, key->text);
    return path_in_home(HOME_STATE, store->demo, name);
}

enum { BY_ADAPTER, BY_NAME, BY_MODEL, KEY_COUNT };

/* The radio's own key comes first, and then those that its file may have had before. */
static void list_keys(const struct store *store, struct radio_key keys[KEY_COUNT])
{
    struct buf adapter = {0};
    struct buf name = {0};
    if (!store->demo) {
        port_add_adapter(&adapter, store->station->link.port_name);
        port_add_lasting_name(&name, store->station->link.port_name);
    }
    keys[BY_ADAPTER] = key_of(store, adapter.length > 0 ? &adapter : &name);
    keys[BY_NAME] = key_of(store, &name);
    keys[BY_MODEL] = key_of(store, &(struct buf){0});
    buf_free(&adapter);
    buf_free(&name);
}

static struct path find_source(const struct store *store, const struct radio_key keys[KEY_COUNT])
{
    for (size_t i = 0; i < KEY_COUNT; i++) {
        struct path path = path_of(store, "%s.settings", &keys[i]);
        if (access(path.text, F_OK) == 0) {
            return path;
        }
    }
    return path_of(store, "%s.settings", &keys[BY_ADAPTER]);
}

static void forget_settings(struct store *store)
{
    struct buf text = {0};
    struct error ignored;
    buf_add_text(&text, buf_text(&store->initial));
    store->station->tuning = (struct tuning){0};
    settings_apply(store->station, text.data, &ignored);
    buf_free(&text);
}

/* An adapter that is absent at the start, or behind ssh, is known only once its port has opened. */
static void choose_radio(struct store *store)
{
    struct radio_key keys[KEY_COUNT];
    list_keys(store, keys);
    if (strcmp(keys[BY_ADAPTER].text, store->key.text) == 0) {
        return;
    }
    bool first = store->key.text[0] == '\0';
    save_now(store);
    keyed_mark_close(&store->mark);
    store->key = keys[BY_ADAPTER];
    store->path = path_of(store, "%s.settings", &store->key);
    store->connected = false;
    struct path source = find_source(store, keys);
    if (strcmp(source.text, store->source.text) == 0) {
        return;
    }
    if (!first) {
        forget_settings(store);
    }
    store->source = source;
    store->writable = true;
    load(store);
    buf_truncate(&store->saved, 0);
    settings_format(store->station, &store->saved);
    store->changes = store->station->values.changes;
}

static void prepare(void *context, int64_t now_us)
{
    struct store *store = context;
    bool open = store->station->link.state != LINK_CLOSED;
    if (open && !store->port_was_open && !store->demo) {
        choose_radio(store);
    }
    if (open && store->station->link.identify && !store->mark.loop && !store->demo) {
        struct path folder = path_of(store, "keyed/%s", &store->key);
        keyed_mark_open(&store->mark, store->loop, store->station, &folder);
    }
    store->port_was_open = open;
    store->connected |= link_ready(store->station);
    if (is_due(store) && store->watch.deadline_us == NEVER) {
        store->watch.deadline_us = now_us + SAVE_DELAY_US;
    }
}

void store_open(struct store *store, struct loop *loop, struct station *station, bool demo)
{
    *store = (struct store){
        .loop = loop,
        .station = station,
        .demo = demo,
        .watch = {.fd = -1,
                  .deadline_us = NEVER,
                  .rank = RANK_OUTPUT,
                  .context = store,
                  .wake = wake,
                  .prepare = prepare},
    };
    settings_format(station, &store->initial);
    choose_radio(store);
    loop_add(loop, &store->watch);
}

void store_close(struct store *store)
{
    if (!store->loop) {
        return;
    }
    keyed_mark_close(&store->mark);
    save_now(store);
    loop_remove(store->loop, &store->watch);
    buf_free(&store->initial);
    buf_free(&store->saved);
}
