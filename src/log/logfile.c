#include "log/logfile.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"

#define OPEN_FLAGS (O_CLOEXEC | O_NOCTTY | O_NONBLOCK)

static bool failed(struct error *error, const char *verb, const char *path, int cause)
{
    if (cause == ECHILD) {
        return FAIL(error, FAIL_SYSTEM,
                    "Cannot %s %s: a background process was killed. Open the log again.", verb,
                    path);
    }
    file_error(error, verb, path, cause);
    return false;
}

static bool is_named(int fd, const char *path)
{
    struct stat own;
    struct stat named;
    return fstat(fd, &own) == 0 && stat(path, &named) == 0 && own.st_dev == named.st_dev &&
           own.st_ino == named.st_ino;
}

/* On failure nothing of it stays, and errno tells why. */
static bool write_at(int fd, const struct buf *bytes, int64_t at)
{
    if (lseek(fd, at, SEEK_SET) == at && file_write_all(fd, bytes->data, bytes->length)) {
        return true;
    }
    int cause = errno;
    if (ftruncate(fd, at) == 0) {
        errno = cause;
    }
    return false;
}

bool logfile_changing(const struct logfile *log)
{
    return log->change.fd >= 0;
}

static void keep_scribe_busy(struct logfile *log)
{
    if (log->scribe.busy) {
        return;
    }
    if (logfile_changing(log)) {
        log->change.begun = true;
        log_writer_splice(&log->scribe, &log->path, &log->change.splice, log->fd, log->change.fd);
    } else if (log->unsynced) {
        log->unsynced = false;
        log_writer_sync(&log->scribe, &log->path);
    }
}

static void end_change(struct logfile *log, int cause)
{
    struct logfile_change *change = &log->change;
    if (is_named(change->fd, log->path.text)) {
        close(log->fd);
        log->fd = change->fd;
        logbook_replace(&log->book, change->index, adif_span_of(&change->record), change->growth);
    } else {
        close(change->fd);
        unlink(change->splice.draft.text);
        failed(&log->change_error, "change", log->path.text, cause ? cause : ENOENT);
    }
    buf_free(&change->record);
    *change = (struct logfile_change){.fd = -1};
}

static void scribe_finished(void *context, int cause)
{
    struct logfile *log = context;
    if (log->change.begun) {
        end_change(log, cause);
        log->unsynced = true;
    } else if (cause) {
        failed(&log->sync_error, "sync", log->path.text, cause);
    }
    keep_scribe_busy(log);
}

static bool open_locked(struct logfile *log, const char *path, struct error *error)
{
    struct stat status;
    log->fd = open(path, O_RDWR | O_CREAT | OPEN_FLAGS, 0666);
    int cause = errno;
    if (log->fd < 0 && (cause == EACCES || cause == EROFS)) {
        log->unwritable = cause;
        log->fd = open(path, O_RDONLY | OPEN_FLAGS);
    }
    if (log->fd < 0 || !realpath(path, log->path.text)) {
        return failed(error, "open", path, log->fd < 0 ? cause : errno);
    }
    if (fstat(log->fd, &status) != 0 || !S_ISREG(status.st_mode)) {
        return FAIL(error, FAIL_INVALID, "%s is not an ordinary file. Name one for the log.", path);
    }
    bool locked = flock(log->fd, LOCK_EX | LOCK_NB) == 0;
    if (!locked && errno != EWOULDBLOCK) {
        return failed(error, "lock", path, errno);
    }
    /* If the name has moved on, the other program has just renamed its draft. */
    return (locked && is_named(log->fd, path)) ||
           FAIL(error, FAIL_REFUSED,
                "%s is open in another program. Close it there, or open another log.", path);
}

static bool set_aside(struct logfile *log, const struct buf *bytes, struct error *error)
{
    size_t whole = log->book.file_length;
    struct path path;
    text_format(path.text, sizeof path.text, "%s.torn", log->path.text);
    int fd = open(path.text, O_WRONLY | O_CREAT | O_APPEND | OPEN_FLAGS, 0666);
    bool good = fd >= 0 && file_write_all(fd, bytes->data + whole, bytes->length - whole) &&
                file_write_all(fd, "\n", 1) && fsync(fd) == 0 &&
                ftruncate(log->fd, (off_t)whole) == 0;
    int cause = errno;
    if (fd >= 0) {
        close(fd);
    }
    return good || failed(error, "set the log's torn last record aside in", path.text, cause);
}

static bool load(struct logfile *log, struct buf *bytes, struct error *error)
{
    if (!file_read(log->path.text, LOG_LIMIT_MIB, bytes, error)) {
        return false;
    }
    if (bytes->length == 0 && !log->unwritable) {
        log->created = true;
        adif_add_header(bytes, adif_span_of(&(struct buf){0}));
        if (!write_at(log->fd, bytes, 0)) {
            return failed(error, "write", log->path.text, errno);
        }
    }
    if (!logbook_parse(&log->book, bytes->data, bytes->length, error)) {
        error_prefix(error, "%s: ", log->path.text);
        return false;
    }
    log->torn_bytes = bytes->length - log->book.file_length;
    return log->torn_bytes == 0 || log->unwritable || set_aside(log, bytes, error);
}

struct logfile *logfile_open(const char *path, struct loop *loop, struct error *error)
{
    struct logfile *log = must_alloc(sizeof *log);
    struct buf bytes = {0};
    log->change.fd = -1;
    bool good = open_locked(log, path, error) &&
                log_writer_start(&log->scribe, loop, scribe_finished, log, error) &&
                load(log, &bytes, error);
    buf_free(&bytes);
    if (!good) {
        logfile_close(log, &(struct error){0});
        return NULL;
    }
    return log;
}

bool logfile_close(struct logfile *log, struct error *error)
{
    log_writer_stop(&log->scribe);
    *error = log->sync_error.kind != FAIL_NONE ? log->sync_error : log->change_error;
    if (log->fd >= 0) {
        close(log->fd);
    }
    logbook_free(&log->book);
    free(log);
    return error->kind == FAIL_NONE;
}

bool logfile_is_at(const struct logfile *log, const char *path)
{
    struct path real;
    return is_named(log->fd, path) ||
           (realpath(path, real.text) && strcmp(real.text, log->path.text) == 0);
}

bool logfile_in_use(const char *path)
{
    struct stat status;
    int fd = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? open(path, O_RDONLY | OPEN_FLAGS)
                                                                 : -1;
    bool in_use = fd >= 0 && flock(fd, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    if (fd >= 0) {
        close(fd);
    }
    return in_use;
}

/* An editor takes no lock. Writing on after it would put contacts in a file that has no name. */
static bool may_write(const struct logfile *log, size_t growth, struct error *error)
{
    const char *path = log->path.text;
    if (log->unwritable) {
        return failed(error, "write", path, log->unwritable);
    }
    if (!(is_named(log->fd, path) || is_named(log->change.fd, path)) ||
        lseek(log->fd, 0, SEEK_END) != (off_t)log->book.file_length) {
        return FAIL(error, FAIL_REFUSED,
                    "Another program has changed or removed %s. Read it again with 'log open'.",
                    path);
    }
    return log->book.file_length + growth <= LOG_LIMIT_MIB * MIB ||
           FAIL(error, FAIL_REFUSED, "%s has reached the limit of %d MiB. Open a new log.", path,
                LOG_LIMIT_MIB);
}

/* Asked before the file is written, so that the logbook can always follow it. A change that is
 * under way keeps its room too. */
static bool make_room(struct logfile *log, const struct buf *record, struct error *error)
{
    return logbook_make_room(&log->book, record->length + log->change.record.length, error) ||
           failed(error, "write", log->path.text, ENOMEM);
}

static bool write_to_both(struct logfile *log, const struct buf *bytes, struct error *error)
{
    int64_t end = (int64_t)log->book.file_length;
    if (!write_at(log->fd, bytes, end)) {
        return failed(error, "write", log->path.text, errno);
    }
    if (logfile_changing(log) && !write_at(log->change.fd, bytes, end + log->change.growth)) {
        int cause = errno;
        return failed(error, "write", log->path.text, ftruncate(log->fd, end) == 0 ? cause : errno);
    }
    return true;
}

static bool ends_in_newline(const struct logfile *log)
{
    char last[2] = "";
    size_t length = log->book.file_length;
    return length < sizeof last ||
           (pread(log->fd, last, sizeof last, (off_t)(length - sizeof last)) == sizeof last &&
            memchr(last, '\n', sizeof last));
}

static void add_newline(const struct logbook *book, struct buf *bytes)
{
    static const char crlf[] = "\r\n";
    logbook_encode(book, (struct adif_span){crlf + !book->crlf, crlf + 2}, bytes);
}

bool logfile_append(struct logfile *log, const struct buf *record, struct error *error)
{
    struct logbook *book = &log->book;
    struct buf bytes = {0};
    if (!ends_in_newline(log)) {
        add_newline(book, &bytes);
    }
    size_t file_at = book->file_length + bytes.length;
    logbook_encode(book, adif_span_of(record), &bytes);
    add_newline(book, &bytes);
    bool good = may_write(log, bytes.length, error) && make_room(log, record, error) &&
                write_to_both(log, &bytes, error);
    if (good) {
        logbook_add(book, adif_span_of(record), file_at);
        book->file_length += bytes.length;
        log->unsynced = true;
        keep_scribe_busy(log);
    }
    buf_free(&bytes);
    return good;
}

/* The bytes of the line ending at `at`, which goes when the record before it does. */
static int64_t newline_length(const struct logfile *log, int64_t at)
{
    struct buf newline = {0};
    char found[4];
    add_newline(&log->book, &newline);
    int64_t length = (int64_t)newline.length;
    bool there = pread(log->fd, found, newline.length, at) == length &&
                 memcmp(found, newline.data, newline.length) == 0;
    buf_free(&newline);
    return there ? length : 0;
}

static bool open_draft(struct logfile *log, const struct buf *bytes, struct error *error)
{
    struct logfile_change *change = &log->change;
    char *path = change->splice.draft.text;
    struct stat status;
    text_format(path, sizeof change->splice.draft.text, "%s.tmp-XXXXXX", log->path.text);
    change->fd = mkostemp(path, O_CLOEXEC);
    if (change->fd < 0) {
        return failed(error, "change", log->path.text, errno);
    }
    if (fstat(log->fd, &status) == 0) {
        fchmod(change->fd, status.st_mode & 0777);
    }
    if (flock(change->fd, LOCK_EX | LOCK_NB) != 0 ||
        !write_at(change->fd, bytes, change->splice.cut_at)) {
        end_change(log, errno);
        *error = log->change_error;
        log->change_error.kind = FAIL_NONE;
        return false;
    }
    return true;
}

bool logfile_change(struct logfile *log, size_t index, const struct buf *record,
                    struct error *error)
{
    const struct logbook *book = &log->book;
    struct logfile_change *change = &log->change;
    if (logfile_changing(log)) {
        return FAIL(error, FAIL_REFUSED, "The last change is still being saved. Try again.");
    }
    struct buf bytes = {0};
    logbook_encode(book, adif_span_of(record), &bytes);
    int64_t cut_at = book->rows[index].file_at;
    int64_t resume_at = cut_at + (int64_t)logbook_encoded_length(book, logbook_record(book, index));
    resume_at += record->length == 0 ? newline_length(log, resume_at) : 0;
    change->index = index;
    change->splice = (struct log_writer_splice){.cut_at = cut_at,
                                                .gap = (int64_t)bytes.length,
                                                .resume_at = resume_at,
                                                .end = (int64_t)book->file_length};
    change->growth = change->splice.gap - (resume_at - cut_at);
    log->change_error.kind = FAIL_NONE;
    bool good = may_write(log, (size_t)max_i64(change->growth, 0), error) &&
                make_room(log, record, error) && open_draft(log, &bytes, error);
    buf_free(&bytes);
    if (good) {
        buf_add(&change->record, buf_text(record), record->length);
        keep_scribe_busy(log);
    }
    return good;
}
