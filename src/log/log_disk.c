#include "log/log_disk.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/background_worker.h"
#include "base/file.h"
#include "base/text.h"

#define OPEN_FLAGS (O_CLOEXEC | O_NOCTTY | O_NONBLOCK)

enum { LOCK_RETRY_US = 2000 };

/* Room for the contacts that are logged while an import is under way. */
enum { LOG_ADDITION_MARGIN = 65536 };

/* A worker serves one log, so this is all of its state. */
static int locked_fd = -1;
static struct path last_draft;

static bool failed(struct error *error, const char *verb, const char *path, int cause)
{
    file_error(error, verb, path, cause);
    return false;
}

static struct log_identity identity_of(const struct stat *status)
{
    return (struct log_identity){status->st_dev, status->st_ino};
}

static bool has_identity(const struct stat *status, struct log_identity identity)
{
    return status->st_dev == identity.device && status->st_ino == identity.inode;
}

static bool is_named(struct log_identity identity, const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && has_identity(&status, identity);
}

bool log_disk_is_at(const char *path, const struct path *log, struct log_identity identity)
{
    struct path real;
    return is_named(identity, path) ||
           (realpath(path, real.text) && strcmp(real.text, log->text) == 0);
}

bool log_disk_in_use(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode)) {
        return false;
    }
    int fd = open(path, O_RDONLY | OPEN_FLAGS);
    if (fd < 0) {
        return false;
    }
    bool in_use = flock(fd, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    close(fd);
    return in_use;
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

/* Appends a part of one file to another. */
static bool copy(int from_fd, int64_t from, int64_t end, int to_fd)
{
    while (from < end) {
        char bytes[65536];
        errno = EIO;
        ssize_t length = pread(from_fd, bytes, (size_t)min_i64(end - from, sizeof bytes), from);
        if (length <= 0 || !file_write_all(to_fd, bytes, (size_t)length)) {
            return false;
        }
        from += length;
    }
    return true;
}

static bool open_elsewhere(const char *path, struct error *error)
{
    return FAIL(error, FAIL_REFUSED,
                "%s is open in another program. Close it there, or open another log.", path);
}

static bool changed_elsewhere(const char *path, struct error *error)
{
    return FAIL(error, FAIL_REFUSED,
                "Another program has changed or removed %s. Read it again with 'log open'.", path);
}

/* The writer of a log that has just been closed, or of a program that has just been killed, holds
 * the lock for a moment longer. */
static bool lock(int fd, const char *path, int64_t patience_us, struct error *error)
{
    int64_t end_us = clock_now_us() + patience_us;
    while (flock(fd, LOCK_EX | LOCK_NB) != 0) {
        if (errno != EWOULDBLOCK) {
            return failed(error, "lock", path, errno);
        }
        if (clock_now_us() >= end_us) {
            return open_elsewhere(path, error);
        }
        usleep(LOCK_RETRY_US);
    }
    return true;
}

static bool write_header(const char *path, struct error *error)
{
    struct buf header = {0};
    adif_add_header(&header, adif_span_of(&(struct buf){0}));
    bool good = write_at(locked_fd, &header, 0) || failed(error, "write", path, errno);
    buf_free(&header);
    return good;
}

static bool open_log(const struct log_order *order, struct log_answer *answer, struct error *error)
{
    const char *path = order->path.text;
    struct stat status;
    if (*order->other.text && log_disk_is_at(path, &order->other, order->identity)) {
        answer->is_open_already = true;
        return true;
    }
    if (order->make_folder && !file_make_parents(path, error)) {
        return false;
    }
    locked_fd = open(path, O_RDWR | O_CREAT | OPEN_FLAGS, 0666);
    int cause = errno;
    if (locked_fd < 0 && (cause == EACCES || cause == EROFS)) {
        answer->unwritable = cause;
        locked_fd = open(path, O_RDONLY | OPEN_FLAGS);
    }
    if (locked_fd < 0 || !realpath(path, answer->path.text)) {
        return failed(error, "open", path, locked_fd < 0 ? cause : errno);
    }
    if (fstat(locked_fd, &status) != 0 || !S_ISREG(status.st_mode)) {
        return FAIL(error, FAIL_INVALID, "%s is not an ordinary file. Name one for the log.", path);
    }
    answer->identity = identity_of(&status);
    if (!lock(locked_fd, path, order->lock_patience_us, error)) {
        return false;
    }
    if (!is_named(answer->identity, path)) { /* The other program has just renamed its draft. */
        return open_elsewhere(path, error);
    }
    answer->created = !answer->unwritable && lseek(locked_fd, 0, SEEK_END) == 0;
    return !answer->created || write_header(answer->path.text, error);
}

static bool set_torn_record_aside(const struct log_order *order, struct error *error)
{
    struct path path;
    text_format(path.text, sizeof path.text, "%s.torn", order->path.text);
    int fd = open(path.text, O_WRONLY | O_CREAT | O_APPEND | OPEN_FLAGS, 0666);
    bool good = fd >= 0 && copy(locked_fd, order->length, order->length + order->torn_length, fd) &&
                file_write_all(fd, "\n", 1) && fsync(fd) == 0 &&
                ftruncate(locked_fd, order->length) == 0;
    int cause = errno;
    if (fd >= 0) {
        close(fd);
    }
    return good || failed(error, "set the log's torn last record aside in", path.text, cause);
}

static bool read_log(const char *path, struct log_answer *answer, struct buf *parts,
                     struct error *error)
{
    struct buf bytes = {0};
    struct buf torn = {0};
    struct logbook book = {0};
    if (!file_read(path, LOG_LIMIT_MIB, &bytes, error)) {
        buf_free(&bytes);
        return false;
    }
    bool good = logbook_take_file(&book, &bytes, &torn, error);
    if (!good) {
        error_prefix(error, "%s: ", path);
    }
    answer->torn_bytes = torn.length;
    logbook_pack(&book, parts);
    buf_free(&torn);
    return good;
}

/* An editor takes no lock. Writing on after it would put contacts in a file that has no name. */
static bool may_write(const struct log_order *order, struct error *error)
{
    const char *path = order->path.text;
    if (!is_named(order->identity, path)) {
        return changed_elsewhere(path, error);
    }
    if (locked_fd < 0) { /* This writer takes the place of one that was killed. */
        int fd = open(path, O_RDWR | OPEN_FLAGS);
        if (fd < 0) {
            return failed(error, "write", path, errno);
        }
        if (!lock(fd, path, 0, error)) {
            close(fd);
            return false;
        }
        locked_fd = fd;
    }
    int64_t length = lseek(locked_fd, 0, SEEK_END);
    if (order->torn_length > 0 && length == order->length + order->torn_length) {
        return set_torn_record_aside(order, error);
    }
    return length == order->length || changed_elsewhere(path, error);
}

/* Two bytes are looked at, since a character of UTF-16 has two. */
static bool ends_in_newline(int fd, int64_t length)
{
    char last[2] = "";
    int64_t at = length - (int64_t)sizeof last;
    return at < 0 ||
           (pread(fd, last, sizeof last, at) == sizeof last && memchr(last, '\n', sizeof last));
}

static bool append(const struct log_order *order, const struct buf *record,
                   struct log_answer *answer, struct error *error)
{
    if (!may_write(order, error)) {
        return false;
    }
    struct buf bytes = {0};
    buf_add(&bytes, order->lacking_tag, order->lacking_tag_length);
    if (bytes.length > 0 || !ends_in_newline(locked_fd, order->length)) {
        buf_add(&bytes, order->newline, order->newline_length);
    }
    answer->record_at = order->length + (int64_t)bytes.length;
    buf_add(&bytes, record->data, record->length);
    buf_add(&bytes, order->newline, order->newline_length);
    answer->length = order->length + (int64_t)bytes.length;
    bool good = write_at(locked_fd, &bytes, order->length) ||
                failed(error, "write", order->path.text, errno);
    buf_free(&bytes);
    return good;
}

/* A record that is removed takes the end of its line with it. */
static int64_t end_of_old_record(int log_fd, const struct log_order *order, bool removed)
{
    char found[sizeof order->newline];
    int64_t length = (int64_t)order->newline_length;
    bool ends_line = removed && order->to + length <= order->length &&
                     pread(log_fd, found, order->newline_length, order->to) == length &&
                     memcmp(found, order->newline, order->newline_length) == 0;
    return order->to + (ends_line ? length : 0);
}

/* Returns the draft's descriptor, or -1. */
static int begin_draft(int log_fd, const struct log_order *order, struct error *error)
{
    struct stat status;
    if (fstat(log_fd, &status) != 0 || !has_identity(&status, order->identity) ||
        status.st_size < order->length) {
        changed_elsewhere(order->path.text, error);
        return -1;
    }
    text_format(last_draft.text, sizeof last_draft.text, "%s.tmp-XXXXXX", order->path.text);
    int fd = mkostemp(last_draft.text, O_CLOEXEC);
    if (fd < 0) {
        failed(error, "change", order->path.text, errno);
        return -1;
    }
    fchmod(fd, status.st_mode & 0777);
    return fd;
}

static bool write_draft(int log_fd, const struct log_order *order, const struct buf *record,
                        struct log_answer *answer, struct error *error)
{
    int fd = begin_draft(log_fd, order, error);
    if (fd < 0) {
        return false;
    }
    int64_t rest_at = end_of_old_record(log_fd, order, record->length == 0);
    bool good = copy(log_fd, 0, order->from, fd) &&
                file_write_all(fd, record->data, record->length) &&
                copy(log_fd, rest_at, order->length, fd) && fsync(fd) == 0;
    if (!good) {
        failed(error, "change", order->path.text, errno);
        unlink(last_draft.text);
    }
    answer->path = last_draft;
    close(fd);
    return good;
}

static int open_to_copy(const struct log_order *order, struct error *error)
{
    int fd = open(order->path.text, O_RDONLY | OPEN_FLAGS);
    if (fd < 0 && errno == ENOENT) {
        changed_elsewhere(order->path.text, error);
    } else if (fd < 0) {
        failed(error, "change", order->path.text, errno);
    }
    return fd;
}

static bool draft(const struct log_order *order, const struct buf *record,
                  struct log_answer *answer, struct error *error)
{
    int fd = open_to_copy(order, error);
    if (fd < 0) {
        return false;
    }
    bool good = write_draft(fd, order, record, answer, error);
    close(fd);
    return good;
}

static bool write_text(int fd, const struct logbook *book, const struct buf *text)
{
    if (!logbook_is_wide(book)) {
        return file_write_all(fd, text->data, text->length);
    }
    struct buf bytes = {0};
    logbook_encode(book, adif_span_of(text), &bytes);
    bool good = file_write_all(fd, bytes.data, bytes.length);
    buf_free(&bytes);
    return good;
}

static bool write_addition(int log_fd, int fd, const struct log_order *order,
                           const struct logbook *book, const struct log_addition *addition)
{
    int64_t header_end = (int64_t)book->header_file_length;
    bool needs_newline = order->lacking_tag_length > 0 || !ends_in_newline(log_fd, order->length);
    bool good = copy(log_fd, 0, header_end, fd);
    if (header_end == 0 && addition->header.length > 0) {
        struct buf header = {0};
        adif_add_header(&header, adif_span_of(&addition->header));
        good = copy(log_fd, 0, order->length, fd) && write_text(fd, book, &header);
        buf_free(&header);
        return good && write_text(fd, book, &addition->records);
    }
    return good && write_text(fd, book, &addition->header) &&
           copy(log_fd, header_end, order->length, fd) &&
           file_write_all(fd, order->lacking_tag, order->lacking_tag_length) &&
           file_write_all(fd, order->newline, needs_newline ? order->newline_length : 0) &&
           write_text(fd, book, &addition->records);
}

static bool draft_addition(const struct log_order *order, const struct logbook *book,
                           const struct log_addition *addition, struct error *error)
{
    int log_fd = open_to_copy(order, error);
    if (log_fd < 0) {
        return false;
    }
    int fd = begin_draft(log_fd, order, error);
    bool good = fd >= 0 && ((write_addition(log_fd, fd, order, book, addition) && fsync(fd) == 0) ||
                            failed(error, "write", order->path.text, errno));
    if (fd >= 0) {
        close(fd);
    }
    close(log_fd);
    return good;
}

bool log_disk_draft_addition(const struct log_order *order, const struct logbook *book,
                             const struct log_addition *addition, struct background_result *result,
                             struct error *error)
{
    struct log_answer answer = {0};
    size_t added = logbook_encoded_length(book, adif_span_of(&addition->header)) +
                   logbook_encoded_length(book, adif_span_of(&addition->records));
    if ((size_t)order->length + added > LOG_LIMIT_MIB * MIB - LOG_ADDITION_MARGIN) {
        return FAIL(error, FAIL_REFUSED, "%s would pass the limit of %d MiB. Open a new log.",
                    order->path.text, LOG_LIMIT_MIB);
    }
    bool good = draft_addition(order, book, addition, error) &&
                read_log(last_draft.text, &answer, result->parts + 1, error);
    if (!good && error->kind == FAIL_NO_MEMORY) { /* The draft's name would mean nothing. */
        failed(error, "add to", order->path.text, ENOMEM);
    }
    answer.path = last_draft;
    buf_add(&result->parts[0], &answer, sizeof answer);
    return good;
}

/* Contacts that were added while the draft was made are copied to it, so that whichever file has
 * the log's name holds them all. */
static bool replace_with_draft(const struct log_order *order, struct log_answer *answer,
                               struct error *error)
{
    struct stat status;
    bool has_new_contacts = order->from < order->length;
    int fd = open(order->other.text, O_RDWR | OPEN_FLAGS);
    bool good = fd >= 0 && flock(fd, LOCK_EX | LOCK_NB) == 0 && lseek(fd, 0, SEEK_END) >= 0 &&
                copy(locked_fd, order->from, order->length, fd) &&
                (!has_new_contacts || fsync(fd) == 0) && fstat(fd, &status) == 0 &&
                rename(order->other.text, order->path.text) == 0;
    if (!good) {
        failed(error, "change", order->path.text, errno);
        close(fd);
        return false;
    }
    close(locked_fd);
    locked_fd = fd;
    answer->identity = identity_of(&status);
    answer->length = status.st_size;
    return true;
}

static bool commit(const struct log_order *order, struct log_answer *answer, struct error *error)
{
    bool good = may_write(order, error) && replace_with_draft(order, answer, error);
    if (!good) {
        unlink(order->other.text);
    }
    return good;
}

static bool sync_log(const char *path, struct error *error)
{
    int fd = open(path, O_RDONLY | OPEN_FLAGS);
    bool good = (fd >= 0 && fsync(fd) == 0) || failed(error, "sync", path, errno);
    if (fd >= 0) {
        close(fd);
    }
    file_sync_folder(path);
    return good;
}

bool log_disk_carry_out(void *context, const struct buf *request, struct background_result *result,
                        struct error *error)
{
    (void)context;
    struct log_order order;
    struct log_answer answer = {0};
    memcpy(&order, request->data, sizeof order);
    const struct buf record = {request->data + sizeof order, request->length - sizeof order};
    bool good = true;
    switch (order.kind) {
    case LOG_OPEN:
        good = open_log(&order, &answer, error);
        break;
    case LOG_APPEND:
        good = append(&order, &record, &answer, error);
        break;
    case LOG_COMMIT:
        good = commit(&order, &answer, error);
        break;
    case LOG_READ:
        background_worker_name_file("read", order.path.text);
        good = read_log(order.path.text, &answer, result->parts + 1, error);
        break;
    case LOG_DRAFT:
        good = draft(&order, &record, &answer, error);
        break;
    case LOG_SYNC:
        good = sync_log(order.path.text, error);
        break;
    case LOG_NO_ORDER:
        break;
    }
    buf_add(&result->parts[0], &answer, sizeof answer);
    return good;
}

void log_disk_clean_up(void *context)
{
    (void)context;
    if (*last_draft.text) {
        unlink(last_draft.text);
    }
}
