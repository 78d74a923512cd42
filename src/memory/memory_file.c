#include "memory/memory_file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <libgen.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/text.h"
#include "memory/memory_csv.h"

enum { LOCK_PATIENCE_S = 20, LOCK_RETRY_US = 2000 };

struct memory_stamp memory_file_stamp(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0) {
        return (struct memory_stamp){.size = errno == ENOENT ? 0 : -1};
    }
    return (struct memory_stamp){(int64_t)status.st_ino, status.st_size,
                                 status.st_ctim.tv_sec * 1000 * US_PER_S + status.st_ctim.tv_nsec};
}

/* Without `remarks` it is the list's own file. */
static bool parse(const char *path, const struct buf *bytes, struct memory_list *list,
                  struct buf *remarks, struct error *error)
{
    bool good = remarks ? memory_csv_read(bytes->data, bytes->length, list, remarks, error)
                        : memory_csv_read_own(bytes->data, bytes->length, list, error);
    if (!good) {
        error_prefix(error, "%s: ", path);
    }
    return good;
}

bool memory_file_import(const char *path, struct memory_list *list, struct buf *remarks,
                        struct error *error)
{
    struct buf bytes = {0};
    bool good = file_read(path, MEMORY_LIMIT_MIB, &bytes, error) &&
                parse(path, &bytes, list, remarks, error);
    buf_free(&bytes);
    return good;
}

static bool load(const char *path, struct buf *bytes, struct memory_list *list, struct error *error)
{
    struct memory_list rows = {0}; /* Edited by hand, they may lack numbers or order. */
    struct memory_tally tally;
    bool good = file_read(path, MEMORY_LIMIT_MIB, bytes, error) || error->kind == FAIL_MISSING;
    good = good && (bytes->length == 0 || (parse(path, bytes, &rows, NULL, error) &&
                                           memory_merge(list, &rows, &tally, error)));
    if (!good && error->kind != FAIL_NO_MEMORY) {
        error_append(error, "The file is left as it is: mend it or move it away.");
    }
    memory_free(&rows);
    return good;
}

bool memory_file_read(const char *path, struct memory_list *list, struct error *error)
{
    struct buf bytes = {0};
    bool good = load(path, &bytes, list, error);
    buf_free(&bytes);
    return good;
}

static struct path beside(const char *path, const char *suffix)
{
    struct path other;
    text_format(other.text, sizeof other.text, "%s%s", path, suffix);
    return other;
}

/* The file itself is replaced at each change, so the lock is on another. Returns -1 on failure. */
static int lock(const char *path, struct error *error)
{
    struct path name = beside(path, ".lock");
    int fd = open(name.text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (fd < 0) {
        file_error(error, "write", name.text, errno);
        return -1;
    }
    int64_t end_us = clock_now_us() + LOCK_PATIENCE_S * US_PER_S;
    while (flock(fd, LOCK_EX | LOCK_NB) != 0) {
        if (errno != EWOULDBLOCK) {
            file_error(error, "lock", name.text, errno);
        } else if (clock_now_us() > end_us) {
            error_set(error, FAIL_REFUSED, "Another program has held %s for %d s. Try again.",
                      name.text, LOCK_PATIENCE_S);
        } else {
            usleep(LOCK_RETRY_US);
            continue;
        }
        close(fd);
        return -1;
    }
    return fd;
}

/* A writer that was killed leaves its temporary file. Under the lock, none is in use. */
static void remove_leftovers(const char *path)
{
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    struct path copy = beside(path, "");
    struct path own = beside(name, ".tmp-");
    struct path backup = beside(name, MEMORY_BACKUP_SUFFIX ".tmp-");
    DIR *folder = opendir(dirname(copy.text));
    if (!folder) {
        return;
    }
    for (const struct dirent *entry; (entry = readdir(folder));) {
        if (text_starts(entry->d_name, own.text) || text_starts(entry->d_name, backup.text)) {
            unlinkat(dirfd(folder), entry->d_name, 0);
        }
    }
    closedir(folder);
}

static bool save(const char *path, bool backup, const struct buf *before,
                 const struct memory_list *list, struct error *error)
{
    struct buf after = {0};
    memory_csv_write(list, &after);
    bool good = true;
    if (after.length > MEMORY_LIMIT_MIB * MIB) {
        good = FAIL(error, FAIL_INVALID,
                    "The memories would pass their limit of %d MiB. Delete some, or add fewer.",
                    MEMORY_LIMIT_MIB);
    } else if (after.length != before->length || strcmp(after.data, buf_text(before)) != 0) {
        remove_leftovers(path);
        good = (!backup || before->length == 0 ||
                file_replace(beside(path, MEMORY_BACKUP_SUFFIX).text, before->data, before->length,
                             error)) &&
               file_replace(path, after.data, after.length, error);
    }
    buf_free(&after);
    return good;
}

bool memory_file_edit(const char *path, bool backup, memory_edit *edit, void *context,
                      struct memory_list *list, struct error *error)
{
    int fd = file_make_parents(path, error) ? lock(path, error) : -1;
    if (fd < 0) {
        return false;
    }
    struct buf before = {0};
    bool good = load(path, &before, list, error) && edit(context, list, error) &&
                save(path, backup, &before, list, error);
    buf_free(&before);
    close(fd);
    return good;
}

bool memory_file_dated(const char *stem, bool demo, struct path *path, struct error *error)
{
    time_t when = (time_t)(clock_utc_us() / US_PER_S);
    do {
        struct tm utc;
        char date[32];
        strftime(date, sizeof date, "-%Y%m%d-%H%M%S.csv", gmtime_r(&when, &utc));
        *path = path_in_home(HOME_DATA, demo, beside(stem, date).text);
        when++;
    } while (access(path->text, F_OK) == 0);
    return file_make_parents(path->text, error);
}

bool memory_file_latest(const char *stem, bool demo, struct path *path)
{
    struct path pattern = beside(stem, "-[0-9]*-[0-9]*[0-9].csv");
    struct path latest = {""};
    DIR *folder = opendir(path_in_home(HOME_DATA, demo, "").text);
    if (!folder) {
        return false;
    }
    for (const struct dirent *entry; (entry = readdir(folder));) {
        if (fnmatch(pattern.text, entry->d_name, 0) == 0 &&
            strcmp(entry->d_name, latest.text) > 0) {
            latest = beside(entry->d_name, "");
        }
    }
    closedir(folder);
    *path = path_in_home(HOME_DATA, demo, latest.text);
    return *latest.text;
}
