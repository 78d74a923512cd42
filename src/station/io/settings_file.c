#include "station/io/settings_file.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "port/port.h"
#include "station/internal.h"
#include "station/io/settings_text.h"

#define SAVE_DELAY_US (2 * US_PER_S)

/* A request to the writer. The text of the file follows it. */
struct save_order {
    struct path source;
    struct path path;
    bool differs; /* the text is not what `source` holds */
};

static bool is_carried_over(const struct settings_file *file)
{
    return strcmp(file->source.text, file->path.text) != 0;
}

/* An older file is renamed and not copied, so that no second radio takes its settings too. One
 * that may not be renamed serves where it is, for as long as nothing changes. */
static bool write_file(void *context, const struct buf *request, struct background_result *result,
                       struct error *error)
{
    (void)context;
    (void)result;
    struct save_order order;
    memcpy(&order, request->data, sizeof order);
    bool kept = strcmp(order.source.text, order.path.text) != 0 &&
                (rename(order.source.text, order.path.text) == 0 || errno != ENOENT);
    if (kept && !order.differs) {
        return true;
    }
    return file_make_parents(order.path.text, error) &&
           file_replace(order.path.text, request->data + sizeof order,
                        request->length - sizeof order, error);
}

static void written(void *listener, struct background_outcome *outcome)
{
    struct settings_file *file = listener;
    if (file->writer && file->writer->unanswered == 0) {
        background_close(file->writer);
        file->writer = NULL;
    }
    if (outcome->error.kind != FAIL_NONE && file->writable) {
        file->writable = false;
        station_notice(file->station, NOTICE_WARNING, "Settings are not saved. %s",
                       outcome->error.text);
    }
}

/* An older file is taken over only by a radio that has answered, and not by a mistyped port. */
static bool is_due(const struct settings_file *file)
{
    return file->writable && (file->changes != file->station->state.values.changes ||
                              (file->connected && is_carried_over(file)));
}

static void post_save(struct settings_file *file, bool differs)
{
    const struct background_job writing = {.name = "settings-writer",
                                           .work = write_file,
                                           .done = written,
                                           .listener = file,
                                           .lifetime = BACKGROUND_TO_THE_END};
    const struct save_order order = {file->source, file->path, differs};
    struct buf request = {0};
    buf_add(&request, &order, sizeof order);
    buf_add(&request, file->saved.data, file->saved.length);
    if (!file->writer) {
        file->writer = background_open(file->loop, &writing);
    }
    background_post(file->writer, request.data, request.length);
    buf_free(&request);
    if (is_carried_over(file)) {
        file->renamed = file->source;
        file->source = file->path;
    }
}

static void save_if_due(struct settings_file *file)
{
    if (!is_due(file)) {
        return;
    }
    struct buf text = {0};
    settings_text_format(file->station, &text);
    bool differs = strcmp(text.data, buf_text(&file->saved)) != 0;
    buf_free(&file->saved);
    file->saved = text;
    file->changes = file->station->state.values.changes;
    if (differs || (file->connected && is_carried_over(file))) {
        post_save(file, differs);
    }
}

/* While the disk is busy with one save, `prepare` puts off the next. */
static void wake(void *context, short revents, int64_t now_us)
{
    (void)revents;
    (void)now_us;
    struct settings_file *file = context;
    if (!file->writer) {
        save_if_due(file);
    }
}

static void load(struct settings_file *file)
{
    struct buf text = {0};
    struct error error;
    if (!file_read_text(file->source.text, 1, &text, &error)) {
        file->writable = error.kind == FAIL_MISSING;
    } else if (!settings_text_apply(file->station, text.data, &error)) {
        file->writable = false;
        error_prefix(&error, "%s:", file->source.text);
    }
    if (!file->writable) {
        station_notice(file->station, NOTICE_WARNING,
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
static struct radio_key key_of(const struct settings_file *file, const struct buf *place)
{
    struct buf text = {0};
    buf_printf(&text, "%s%s", file->station->state.radio.driver->name,
               place->length > 0 ? "@" : "");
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

static struct path path_of(const struct settings_file *file, const char *format,
                           const struct radio_key *key)
{
    char name[NAME_MAX];
    text_format(name, sizeof name, format, key->text);
    return path_in_home(HOME_STATE, file->demo, name);
}

enum { BY_ADAPTER, BY_NAME, BY_MODEL, KEY_COUNT };

/* The radio's own key comes first, and then those that its file may have had before. */
static void list_keys(const struct settings_file *file, struct radio_key keys[KEY_COUNT])
{
    struct buf adapter = {0};
    struct buf name = {0};
    if (!file->demo) {
        port_add_adapter(&adapter, file->station->state.link.port_name);
        port_add_lasting_name(&name, file->station->state.link.port_name);
    }
    keys[BY_ADAPTER] = key_of(file, adapter.length > 0 ? &adapter : &name);
    keys[BY_NAME] = key_of(file, &name);
    keys[BY_MODEL] = key_of(file, &(struct buf){0});
    buf_free(&adapter);
    buf_free(&name);
}

static struct path find_source(const struct settings_file *file,
                               const struct radio_key keys[KEY_COUNT])
{
    for (size_t i = 0; i < KEY_COUNT; i++) {
        struct path path = path_of(file, "%s.settings", &keys[i]);
        bool taken = file->writer && strcmp(path.text, file->renamed.text) == 0;
        if (!taken && access(path.text, F_OK) == 0) {
            return path;
        }
    }
    return path_of(file, "%s.settings", &keys[BY_ADAPTER]);
}

static void forget_settings(struct settings_file *file)
{
    struct buf text = {0};
    struct error ignored;
    buf_add_text(&text, buf_text(&file->initial));
    file->station->tuning = (struct tuning){0};
    settings_text_apply(file->station, text.data, &ignored);
    buf_free(&text);
}

/* An adapter that is absent at the start, or behind ssh, is known only once its port has opened. */
static void choose_radio(struct settings_file *file)
{
    struct radio_key keys[KEY_COUNT];
    list_keys(file, keys);
    if (strcmp(keys[BY_ADAPTER].text, file->key.text) == 0) {
        return;
    }
    bool first = file->key.text[0] == '\0';
    save_if_due(file);
    keyed_mark_close(&file->mark);
    file->key = keys[BY_ADAPTER];
    file->path = path_of(file, "%s.settings", &file->key);
    file->connected = false;
    struct path source = find_source(file, keys);
    if (strcmp(source.text, file->source.text) == 0) {
        return;
    }
    if (!first) {
        forget_settings(file);
    }
    file->source = source;
    file->writable = true;
    load(file);
    buf_truncate(&file->saved, 0);
    settings_text_format(file->station, &file->saved);
    file->changes = file->station->state.values.changes;
}

static void prepare(void *context, int64_t now_us)
{
    struct settings_file *file = context;
    bool open = file->station->state.link.state != LINK_CLOSED;
    if (open && !file->port_was_open && !file->demo) {
        choose_radio(file);
    }
    if (open && file->station->state.link.identify && !file->mark.loop && !file->demo) {
        struct path folder = path_of(file, "keyed/%s", &file->key);
        keyed_mark_open(&file->mark, file->loop, file->station, &folder);
    }
    file->port_was_open = open;
    file->connected |= link_ready(file->station);
    if (is_due(file) && file->watch.deadline_us == NEVER) {
        file->watch.deadline_us = now_us + SAVE_DELAY_US;
    }
}

void settings_file_open(struct settings_file *file, struct loop *loop, struct station *station,
                        bool demo)
{
    *file = (struct settings_file){
        .loop = loop,
        .station = station,
        .demo = demo,
        .watch = {.fd = -1,
                  .deadline_us = NEVER,
                  .rank = RANK_OUTPUT,
                  .context = file,
                  .wake = wake,
                  .prepare = prepare},
    };
    settings_text_format(station, &file->initial);
    choose_radio(file);
    loop_add(loop, &file->watch);
}

void settings_file_close(struct settings_file *file)
{
    if (!file->loop) {
        return;
    }
    keyed_mark_close(&file->mark);
    save_if_due(file);
    background_close(file->writer);
    file->writer = NULL;
    background_finish(file->loop, &file->mark, BACKGROUND_PATIENCE_US);
    background_finish(file->loop, file, BACKGROUND_PATIENCE_US);
    loop_remove(file->loop, &file->watch);
    buf_free(&file->initial);
    buf_free(&file->saved);
}
