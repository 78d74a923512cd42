#include "spots/spot_disk.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "spots/spot_csv.h"

enum { LIMIT_MIB = 2 };

static struct path path_beside(const struct spot_disk *disk, const char *ending)
{
    struct path path;
    text_format(path.text, sizeof path.text, "%s%s", disk->path.text, ending);
    return path;
}

/* The file itself is replaced with each change, so the lock is on one beside it. Returns the
 * descriptor that holds it, or -1. */
static int take_lock(const struct spot_disk *disk, struct error *error)
{
    struct path path = path_beside(disk, ".lock");
    if (!file_make_parents(path.text, error)) {
        return -1;
    }
    int fd = open(path.text, O_RDWR | O_CREAT | O_NOCTTY | O_CLOEXEC, 0666);
    if (fd < 0) {
        file_error(error, "write", path.text, errno);
    } else {
        flock(fd, LOCK_EX); /* Where locks do not work, writing without one is still best. */
    }
    return fd;
}

static bool is_same_file(const struct stat *a, const struct stat *b)
{
    return a->st_ino == b->st_ino && a->st_size == b->st_size &&
           a->st_ctim.tv_sec == b->st_ctim.tv_sec && a->st_ctim.tv_nsec == b->st_ctim.tv_nsec;
}

static bool is_same_report(const struct spot *a, const struct spot *b)
{
    return a->freq_hz == b->freq_hz && a->heard_utc_s == b->heard_utc_s && a->marked == b->marked &&
           a->listens_hz == b->listens_hz && a->source == b->source;
}

static void add_change(struct buf *changes, const struct spot *spot, bool removed)
{
    const struct spot_change change = {*spot, removed};
    buf_add(changes, &change, sizeof change);
}

static void compare(const struct spot_map *before, const struct spot_map *after,
                    struct buf *changes)
{
    for (size_t i = 0; i < before->count; i++) {
        if (!spot_map_find(after, &before->spots[i])) {
            add_change(changes, &before->spots[i], true);
        }
    }
    for (size_t i = 0; i < after->count; i++) {
        const struct spot *earlier = spot_map_find(before, &after->spots[i]);
        if (!earlier || !is_same_report(earlier, &after->spots[i])) {
            add_change(changes, &after->spots[i], false);
        }
    }
}

/* A writer always reads, since two changes can fall within one tick of a file's times. */
static bool read_news(struct spot_disk *disk, bool to_write, int64_t now_utc_s, struct error *error)
{
    const char *path = disk->path.text;
    struct stat identity = {0};
    if (stat(path, &identity) != 0) {
        return true; /* If it has been removed, what we know is written again with the next spot. */
    }
    if (!S_ISREG(identity.st_mode)) {
        return FAIL(error, FAIL_INVALID, "%s is not an ordinary file. Remove it.", path);
    }
    if (!to_write && is_same_file(&identity, &disk->identity)) {
        return true;
    }
    struct buf bytes = {0};
    struct spot_map map = {0};
    bool good = file_read(path, LIMIT_MIB, &bytes, error);
    disk->damage.kind = FAIL_NONE;
    if (good && !spot_csv_read(bytes.data, bytes.length, now_utc_s, &map, &disk->damage)) {
        error_prefix(&disk->damage, "%s: ", path);
    } else {
        disk->damage.kind = FAIL_NONE;
    }
    if (disk->damage.kind == FAIL_UNSUPPORTED) {
        *error = disk->damage;
        good = false;
    }
    for (size_t i = 0; disk->damage.kind != FAIL_NONE && i < disk->map.count; i++) {
        spot_map_add(&map, &disk->map.spots[i]); /* What cannot be read has not been removed. */
    }
    if (good) {
        compare(&disk->map, &map, &disk->news);
        spot_map_free(&disk->map);
        disk->map = map;
        disk->identity = identity;
    } else {
        spot_map_free(&map);
    }
    buf_free(&bytes);
    return good;
}

static bool set_damaged_aside(const struct spot_disk *disk, struct error *error)
{
    struct path aside = path_beside(disk, ".bad");
    if (disk->damage.kind != FAIL_NONE && rename(disk->path.text, aside.text) != 0 &&
        errno != ENOENT) {
        file_error(error, "write", aside.text, errno);
        return false;
    }
    return true;
}

/* Programs may differ in how long they keep a spot, so the file keeps it for the longest time. */
static bool write_changes(struct spot_disk *disk, int64_t now_utc_s, struct error *error)
{
    struct spot_map map = {.life_s = SPOT_LONGEST_LIFE_S};
    const struct spot_change *changes = (const void *)disk->unsaved.data;
    struct buf text = {0};
    for (size_t i = 0; i < disk->map.count; i++) {
        spot_map_add(&map, &disk->map.spots[i]);
    }
    for (size_t i = 0; i < disk->unsaved.length / sizeof *changes; i++) {
        spot_map_apply(&map, &changes[i]);
    }
    spot_map_expire(&map, now_utc_s);
    spot_csv_write(&map, &text);
    bool good = set_damaged_aside(disk, error) &&
                file_replace(disk->path.text, text.data, text.length, error);
    if (good) {
        spot_map_free(&disk->map);
        disk->map = map;
        stat(disk->path.text, &disk->identity);
        disk->damage.kind = FAIL_NONE;
        buf_free(&disk->unsaved);
    } else {
        spot_map_free(&map);
    }
    buf_free(&text);
    return good;
}

/* While the file cannot be written, only as much is kept as a map could hold. */
static void bound_unsaved(struct spot_disk *disk)
{
    const struct spot_change *changes = (const void *)disk->unsaved.data;
    size_t count = disk->unsaved.length / sizeof *changes;
    if (count <= (size_t)2 * SPOT_LIMIT) {
        return;
    }
    struct spot_map map = {0};
    for (size_t i = 0; i < count; i++) {
        spot_map_apply(&map, &changes[i]);
    }
    buf_free(&disk->unsaved);
    compare(&(struct spot_map){0}, &map, &disk->unsaved);
    spot_map_free(&map);
}

bool spot_disk_sync(struct spot_disk *disk, int64_t now_utc_s, struct error *error)
{
    if (disk->unsaved.length == 0) {
        return read_news(disk, false, now_utc_s, error);
    }
    int lock_fd = take_lock(disk, error);
    bool good = lock_fd >= 0 && read_news(disk, true, now_utc_s, error) &&
                write_changes(disk, now_utc_s, error);
    if (lock_fd >= 0) {
        close(lock_fd);
    }
    bound_unsaved(disk);
    return good;
}

void spot_disk_free(struct spot_disk *disk)
{
    buf_free(&disk->unsaved);
    buf_free(&disk->news);
    spot_map_free(&disk->map);
}
