#include "base/write_queue.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static ssize_t write_now(const struct write_queue *outlet)
{
    if (outlet->reopened) {
        return write(outlet->fd, outlet->pending.data, outlet->pending.length);
    }
    int flags = fcntl(outlet->fd, F_GETFL);
    fcntl(outlet->fd, F_SETFL, flags | O_NONBLOCK);
    ssize_t written = write(outlet->fd, outlet->pending.data, outlet->pending.length);
    int cause = errno;
    fcntl(outlet->fd, F_SETFL, flags);
    errno = cause;
    return written;
}

static void flush(struct write_queue *outlet)
{
    while (outlet->pending.length > 0 && !outlet->error) {
        ssize_t written = write_now(outlet);
        if (written > 0) {
            buf_consume(&outlet->pending, (size_t)written);
        } else if (written == 0 || errno == EAGAIN) {
            break;
        } else if (errno != EINTR) {
            outlet->error = errno;
        }
    }
    if (outlet->error) {
        buf_truncate(&outlet->pending, 0);
    }
    outlet->watch.fd = outlet->pending.length > 0 ? outlet->fd : -1;
}

static void wake(void *context, short revents, int64_t now_us)
{
    (void)revents;
    (void)now_us;
    flush(context);
}

static int reopen(int fd)
{
    struct stat status;
    if (fstat(fd, &status) != 0 || !(S_ISFIFO(status.st_mode) || isatty(fd))) {
        return -1;
    }
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    return open(path, O_WRONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
}

void write_queue_open(struct write_queue *outlet, struct loop *loop, int fd)
{
    int own = reopen(fd);
    *outlet = (struct write_queue){
        .loop = loop,
        .fd = own >= 0 ? own : fd,
        .reopened = own >= 0,
        .watch =
            {.fd = -1, .events = POLLOUT, .deadline_us = NEVER, .context = outlet, .wake = wake},
    };
    loop_add(loop, &outlet->watch);
}

void write_queue_write(struct write_queue *outlet, const void *bytes, size_t length)
{
    bool waiting = outlet->pending.length > 0;
    buf_add(&outlet->pending, bytes, length);
    if (!waiting) {
        flush(outlet);
    }
}

void write_queue_drain(struct write_queue *outlet, int64_t patience_us)
{
    int64_t start_us = clock_now_us();
    while (outlet->pending.length > 0 && clock_now_us() - start_us < patience_us) {
        struct pollfd writable = {.fd = outlet->fd, .events = POLLOUT};
        poll(&writable, 1, 20);
        flush(outlet);
    }
}

void write_queue_close(struct write_queue *outlet)
{
    loop_remove(outlet->loop, &outlet->watch);
    if (outlet->reopened) {
        close(outlet->fd);
    }
    buf_free(&outlet->pending);
}
