#include "ui/input/history.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"

enum { LIMIT_MIB = 8 };

/* Returns the file with its lock held, or -1. Shortening replaces the file, so the one whose lock
 * we waited for may have gone by then. */
static int open_locked(const char *path, struct stat *status, struct error *error)
{
    for (;;) {
        struct stat named;
        int fd = open(path, O_RDWR | O_APPEND | O_CREAT | O_NOCTTY | O_CLOEXEC, 0666);
        if (fd < 0) {
            file_error(error, "write", path, errno);
            return -1;
        }
        flock(fd, LOCK_EX); /* Where locks do not work, appending without one is still best. */
        *status = (struct stat){0};
        if (fstat(fd, status) != 0 || (stat(path, &named) == 0 && named.st_ino == status->st_ino)) {
            return fd;
        }
        close(fd);
    }
}

static bool append(const char *path, const char *lines, size_t length, struct error *error)
{
    struct stat status;
    int fd = file_make_parents(path, error) ? open_locked(path, &status, error) : -1;
    if (fd < 0) {
        return false;
    }
    char last = 0;
    bool unended =
        status.st_size > 0 && pread(fd, &last, 1, status.st_size - 1) == 1 && last != '\n';
    bool good = (!unended || file_write_all(fd, "\n", 1)) && file_write_all(fd, lines, length);
    if (!good) {
        file_error(error, "write", path, errno);
    }
    close(fd);
    return good;
}

static bool keep_newest_lines(const char *path, struct error *error)
{
    struct stat status;
    int fd = open_locked(path, &status, error);
    if (fd < 0) {
        return false;
    }
    struct buf text = {0};
    bool good = file_read(path, LIMIT_MIB, &text, error);
    size_t start = good ? text.length : 0;
    for (int lines = 0; start > 0 && (text.data[start - 1] != '\n' || lines++ < HISTORY_LINES);) {
        start--;
    }
    if (start > 0) {
        good = file_replace(path, text.data + start, text.length - start, error);
    }
    buf_free(&text);
    close(fd);
    return good;
}

/* An empty request only gets the worker started. */
static bool write_line(void *context, const struct buf *line, struct background_result *result,
                       struct error *error)
{
    (void)result;
    struct history_file *file = context;
    if (line->length == 0) {
        return true;
    }
    bool good = append(file->path.text, line->data, line->length, error);
    file->appended |= good;
    return good;
}

/* A file that cannot be shortened still has every line, so a failure is not reported. */
static void shorten(void *context)
{
    const struct history_file *file = context;
    if (file->appended) {
        keep_newest_lines(file->path.text, &(struct error){0});
    }
}

static void warn(const struct history_file *file, const struct error *error)
{
    station_notice(file->shell->station, NOTICE_WARNING, "The history is not saved. %s",
                   error->text);
}

/* A writer that was killed is replaced with the next line. */
static void line_written(void *listener, struct background_outcome *outcome)
{
    struct history_file *file = listener;
    if (outcome->error.kind != FAIL_NONE && !outcome->worker_killed && file->writer) {
        warn(file, &outcome->error);
        background_close(file->writer);
        file->writer = NULL;
    }
}

/* Started before the first line, which might otherwise have to wait for a gap in the Morse. */
static void start_writer(struct history_file *file)
{
    const struct background_job writing = {.name = "history-writer",
                                           .work = write_line,
                                           .context = file,
                                           .clean_up = shorten,
                                           .done = line_written,
                                           .listener = file,
                                           .lifetime = BACKGROUND_TO_THE_END};
    file->writer = background_open(file->shell->loop, &writing);
    background_post(file->writer, "", 0);
}

void history_file_open(struct history_file *file, struct shell *shell,
                       void (*each)(const char *line))
{
    *file = (struct history_file){
        .shell = shell,
        .path = path_in_home(HOME_STATE, shell->demo, "history"),
    };
    struct buf text = {0};
    struct error error;
    bool read = file_read_text(file->path.text, LIMIT_MIB, &text, &error);
    if (read) {
        char *rest = text.data;
        for (const char *line; (line = text_next_line(&rest));) {
            each(line);
        }
    }
    buf_free(&text);
    if (read || error.kind == FAIL_MISSING) {
        start_writer(file);
    } else {
        warn(file, &error);
    }
}

void history_file_add(struct history_file *file, const char *line)
{
    if (file->writer) {
        struct buf text = {0};
        buf_printf(&text, "%s\n", line);
        background_post(file->writer, text.data, text.length);
        buf_free(&text);
    }
}

void history_file_close(struct history_file *file)
{
    if (file->shell) {
        background_close(file->writer);
        file->writer = NULL;
        background_finish(file->shell->loop, file, BACKGROUND_PATIENCE_US);
    }
}
