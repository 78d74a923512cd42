#include "log/export_check.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/file.h"
#include "log/log_disk.h"

/* A contact is known by its time, so that correcting its call does not make it another. */
static int by_time(const void *a, const void *b)
{
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

static size_t count_missing(const struct logbook *old, const struct logbook *successor)
{
    int64_t *times = must_resize(NULL, successor->count, sizeof *times);
    for (size_t i = 0; i < successor->count; i++) {
        times[i] = successor->rows[i].contact.utc_s;
    }
    qsort(times, successor->count, sizeof *times, by_time);
    size_t missing = 0;
    for (size_t i = 0; i < old->count; i++) {
        missing +=
            !bsearch(&old->rows[i].contact.utc_s, times, successor->count, sizeof *times, by_time);
    }
    free(times);
    return missing;
}

bool export_check(const char *path, const struct logbook *successor, struct error *error)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode)) {
        return true;
    }
    if (log_disk_in_use(path)) {
        return FAIL(error, FAIL_REFUSED, "%s is an open log. Export to another name.", path);
    }
    struct buf bytes = {0};
    struct buf torn = {0};
    struct logbook old = {0};
    struct error cause = {0};
    size_t lost = 0;
    if (file_read(path, LOG_LIMIT_MIB, &bytes, &cause) &&
        logbook_take_file(&old, &bytes, &torn, &cause)) {
        lost = successor ? count_missing(&old, successor) : old.count;
    }
    logbook_free(&old);
    buf_free(&bytes);
    buf_free(&torn);
    /* A file that could not be looked into may be a log. */
    if (cause.kind == FAIL_NO_MEMORY) {
        file_error(error, "check for contacts in", path, ENOMEM);
        return false;
    }
    return lost == 0 || FAIL(error, FAIL_REFUSED,
                             "%s is a log, and %zu contact%s in it would be lost. Export to "
                             "another name, or remove it first.",
                             path, lost, lost == 1 ? "" : "s");
}
