#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/encoding.h"
#include "base/text.h"

enum { PIECE_BYTES = 16384 };

void file_error(struct error *error, const char *verb, const char *path, int cause)
{
    static const struct {
        int cause;
        const char *remedy;
    } remedies[] = {
        {ENOENT, " Check the name and its folder."},
        {EACCES, " Check the permissions of the file and its folder."},
        {EISDIR, " Name a file."},
        {ENOSPC, " Free some space and try again."},
        {EDQUOT, " Free some space and try again."},
        {EROFS, " Choose another folder."},
    };
    if (cause == ENOMEM) {
        error_no_memory(error);
        error_prefix(error, "Cannot %s %s: ", verb, path);
        return;
    }
    const char *remedy = "";
    for (size_t i = 0; i < COUNT_OF(remedies); i++) {
        if (remedies[i].cause == cause) {
            remedy = remedies[i].remedy;
        }
    }
    error_set(error, cause == ENOENT ? FAIL_MISSING : FAIL_SYSTEM, "Cannot %s %s: %s.%s", verb,
              path, strerror(cause), remedy);
}

static bool read_open(int fd, const char *path, size_t limit_mib, struct buf *out,
                      struct error *error)
{
    struct stat status;
    size_t limit = limit_mib * MIB;
    size_t size = fstat(fd, &status) == 0 ? (size_t)status.st_size : 0;
    buf_add(out, "", 0);
    for (size_t total = 0; size <= limit && total <= limit;) {
        /* A byte more than the size shows whether there is more: a pipe has none, a file grows. */
        size_t room = size >= total ? size - total + 1 : PIECE_BYTES;
        if (!buf_try_reserve(out, room)) {
            file_error(error, "read", path, ENOMEM);
            return false;
        }
        prepare_pages(out->data + out->length, room);
        ssize_t length = read(fd, out->data + out->length, room);
        if (length < 0) {
            file_error(error, "read", path, errno);
            return false;
        }
        if (length == 0) {
            return true;
        }
        total += (size_t)length;
        out->length += (size_t)length;
        out->data[out->length] = '\0';
    }
    return FAIL(error, FAIL_INVALID,
                "%s is larger than the limit of %zu MiB. Check the name, or split the file.", path,
                limit_mib);
}

bool file_read(const char *path, size_t limit_mib, struct buf *out, struct error *error)
{
    int fd = open(path, O_RDONLY | O_NOCTTY | O_CLOEXEC);
    if (fd < 0) {
        file_error(error, "read", path, errno);
        return false;
    }
    bool whole = read_open(fd, path, limit_mib, out, error);
    close(fd);
    return whole;
}

bool file_read_text(const char *path, size_t limit_mib, struct buf *out, struct error *error)
{
    struct buf raw = {0};
    bool good = file_read(path, limit_mib, &raw, error);
    if (good && !encoding_to_utf8(raw.data, raw.length, out, error)) {
        error_prefix(error, "%s: ", path);
        good = false;
    }
    buf_free(&raw);
    encoding_tidy(out);
    if (good && !can_allocate(out->length)) {
        file_error(error, "read", path, ENOMEM);
        return false;
    }
    return good;
}

bool file_write_all(int fd, const void *bytes, size_t length)
{
    for (size_t done = 0; done < length;) {
        ssize_t written = write(fd, (const char *)bytes + done, length - done);
        if (written < 0 && errno != EINTR) {
            return false;
        }
        done += written > 0 ? (size_t)written : 0;
    }
    return true;
}

void file_sync_folder(const char *path)
{
    char copy[PATH_MAX];
    text_copy(copy, sizeof copy, path);
    int fd = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd >= 0) {
        fsync(fd);
        close(fd);
    }
}

/* Returns 0 or an errno. */
static int write_and_rename(const char *target, mode_t mode, const void *bytes, size_t length)
{
    char temporary[PATH_MAX + 16];
    text_format(temporary, sizeof temporary, "%s.tmp-XXXXXX", target);
    int fd = mkostemp(temporary, O_CLOEXEC);
    if (fd < 0) {
        return errno;
    }
    fchmod(fd, mode);
    bool good =
        file_write_all(fd, bytes, length) && fsync(fd) == 0 && rename(temporary, target) == 0;
    int cause = good ? 0 : errno;
    close(fd);
    if (good) {
        file_sync_folder(target);
    } else {
        unlink(temporary);
    }
    return cause;
}

/* A device or a pipe, such as /dev/stdout, is written to and never replaced. */
static int write_through(const char *path, const void *bytes, size_t length)
{
    int fd = open(path, O_WRONLY | O_NOCTTY | O_CLOEXEC);
    if (fd < 0) {
        return errno;
    }
    int cause = file_write_all(fd, bytes, length) ? 0 : errno;
    close(fd);
    return cause;
}

bool file_replace(const char *path, const void *bytes, size_t length, struct error *error)
{
    struct stat status;
    char target[PATH_MAX];
    int cause = 0;
    if (stat(path, &status) != 0) {
        mode_t mask = umask(0);
        umask(mask);
        cause = write_and_rename(path, 0666 & ~mask, bytes, length);
    } else if (!S_ISREG(status.st_mode)) {
        cause = write_through(path, bytes, length);
    } else if (access(path, W_OK) != 0 || !realpath(path, target)) {
        cause = errno;
    } else {
        cause = write_and_rename(target, status.st_mode & 0777, bytes, length);
    }
    if (cause) {
        file_error(error, "write", path, cause);
    }
    return !cause;
}

bool file_make_parents(const char *path, struct error *error)
{
    char folder[PATH_MAX];
    text_copy(folder, sizeof folder, path);
    for (char *slash = folder; *slash && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        if (mkdir(folder, 0700) != 0 && errno != EEXIST) {
            file_error(error, "make the folder", folder, errno);
            return false;
        }
        *slash = '/';
    }
    return true;
}
