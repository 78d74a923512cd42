#include "ui/input/history.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/file.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/child.h"
#include "base/file.h"
#include "base/text.h"

enum { LIMIT_MIB = 8, CLOSE_PATIENCE_MS = 2000 };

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

/* Appends whole lines until the console has gone. */
static bool write_lines(int socket_fd, const char *path, struct error *error)
{
    struct buf unwritten = {0};
    char bytes[LINE_LIMIT];
    bool good = true;
    bool appended = false;
    for (ssize_t length; good && (length = read(socket_fd, bytes, sizeof bytes)) > 0;) {
        buf_add(&unwritten, bytes, (size_t)length);
        const char *last = memrchr(unwritten.data, '\n', unwritten.length);
        if (last) {
            size_t whole = (size_t)(last + 1 - unwritten.data);
            good = append(path, unwritten.data, whole, error);
            buf_consume(&unwritten, whole);
            appended = true;
        }
    }
    buf_free(&unwritten);
    return good && (!appended || keep_newest_lines(path, error));
}

/* It outlasts whatever ends the console, and must not keep the terminal open meanwhile. */
static _Noreturn void run_writer(int socket_fd, const char *path)
{
    static const int ignored[] = {SIGHUP, SIGINT, SIGTERM, SIGPIPE, SIGXFSZ};
    setsid();
    prctl(PR_SET_NAME, "history-writer");
    for (size_t i = 0; i < COUNT_OF(ignored); i++) {
        signal(ignored[i], SIG_IGN);
    }
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        close(fd);
    }
    struct error error = {0};
    if (!write_lines(socket_fd, path, &error)) {
        file_write_all(socket_fd, &error, sizeof error);
    }
    _exit(0);
}

static void give_up(struct history_file *file, const struct error *error)
{
    file->writable = false;
    station_notice(file->shell->station, NOTICE_WARNING, "The history is not saved. %s",
                   error->text);
}

static void forget_writer(struct history_file *file)
{
    write_queue_close(&file->outlet);
    loop_remove(file->shell->loop, &file->watch);
    close(file->watch.fd);
    file->writer = 0;
}

/* The writer speaks only as it ends. One that was killed is replaced with the next line. */
static void writer_ended(void *context, short revents, int64_t now_us)
{
    (void)revents;
    (void)now_us;
    struct history_file *file = context;
    struct error error;
    if (recv(file->watch.fd, &error, sizeof error, MSG_DONTWAIT) == (ssize_t)sizeof error) {
        give_up(file, &error);
    }
    while (waitpid(file->writer, NULL, 0) < 0 && errno == EINTR) {
    }
    forget_writer(file);
}

static void start_writer(struct history_file *file)
{
    int ends[2] = {-1, -1};
    bool paired = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0;
    pid_t pid = paired ? child_fork(&ends[1], 1) : -1;
    if (pid == 0) {
        run_writer(ends[1], file->path.text);
    }
    if (pid < 0) {
        struct error error;
        error_set(&error, FAIL_SYSTEM, "Cannot start a process: %s.", strerror(errno));
        give_up(file, &error);
        close(ends[0]);
    } else {
        file->writer = pid;
        file->watch = (struct watch){.fd = ends[0],
                                     .events = POLLIN,
                                     .deadline_us = NEVER,
                                     .context = file,
                                     .wake = writer_ended};
        loop_add(file->shell->loop, &file->watch);
        write_queue_open(&file->outlet, file->shell->loop, ends[0]);
    }
    close(ends[1]);
}

void history_file_open(struct history_file *file, struct shell *shell,
                       void (*each)(const char *line))
{
    *file = (struct history_file){
        .shell = shell,
        .path = path_in_home(HOME_STATE, shell->demo, "history"),
        .writable = true,
    };
    struct buf text = {0};
    struct error error;
    if (file_read_text(file->path.text, LIMIT_MIB, &text, &error)) {
        char *rest = text.data;
        for (const char *line; (line = text_next_line(&rest));) {
            each(line);
        }
    } else if (error.kind != FAIL_MISSING) {
        give_up(file, &error);
    }
    buf_free(&text);
    if (file->writable) {
        start_writer(file); /* Now, since a fork during CW would delay an edge. */
    }
}

void history_file_add(struct history_file *file, const char *line)
{
    if (file->writable && !file->writer) {
        start_writer(file);
    }
    if (file->writer) {
        struct buf text = {0};
        buf_printf(&text, "%s\n", line);
        write_queue_write(&file->outlet, text.data, text.length);
        buf_free(&text);
    }
}

void history_file_close(struct history_file *file)
{
    if (!file->writer) {
        return;
    }
    write_queue_drain(&file->outlet, CLOSE_PATIENCE_MS * US_PER_MS);
    shutdown(file->watch.fd, SHUT_WR);
    struct pollfd ended = {.fd = file->watch.fd, .events = POLLIN};
    if (poll(&ended, 1, CLOSE_PATIENCE_MS) > 0) {
        writer_ended(file, ended.revents, 0);
    } else {
        forget_writer(file);
    }
}
