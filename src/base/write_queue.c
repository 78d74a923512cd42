#include "base/write_queue.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static ssize_t write_now(const struct write_queue *queue)
{
    if (queue->reopened) {
        return write(queue->fd, queue->pending.data, queue->pending.length);
    }
    int flags = fcntl(queue->fd, F_GETFL);
    fcntl(queue->fd, F_SETFL, flags | O_NONBLOCK);
    ssize_t written = write(queue->fd, queue->pending.data, queue->pending.length);
    int cause = errno;
    fcntl(queue->fd, F_SETFL, flags);
    errno = cause;
    return written;
}

static void flush(struct write_queue *queue)
{
    while (queue->pending.length > 0 && !queue->error) {
        ssize_t written = write_now(queue);
        if (written > 0) {
            buf_consume(&queue->pending, (size_t)written);
        } else if (written == 0 || errno == EAGAIN) {
            break;
        } else if (errno != EINTR) {
            queue->error = errno;
        }
    }
    if (queue->error) {
        buf_truncate(&queue->pending, 0);
    }
    queue->watch.fd = queue->pending.length > 0 ? queue->fd : -1;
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

void write_queue_open(struct write_queue *queue, struct loop *loop, int fd)
{
    int own = reopen(fd);
    *queue = (struct write_queue){
        .loop = loop,
        .fd = own >= 0 ? own : fd,
        .reopened = own >= 0,
        .watch =
            {.fd = -1, .events = POLLOUT, .deadline_us = NEVER, .context = queue, .wake = wake},
    };
    loop_add(loop, &queue->watch);
}

void write_queue_write(struct write_queue *queue, const void *bytes, size_t length)
{
    bool waiting = queue->pending.length > 0;
    buf_add(&queue->pending, bytes, length);
    if (!waiting) {
        flush(queue);
    }
}

void write_queue_drain(struct write_queue *queue, int64_t patience_us)
{
    int64_t start_us = clock_now_us();
    while (queue->pending.length > 0 && clock_now_us() - start_us < patience_us) {
        struct pollfd writable = {.fd = queue->fd, .events = POLLOUT};
        poll(&writable, 1, 20);
        flush(queue);
    }
}

void write_queue_close(struct write_queue *queue)
{
    loop_remove(queue->loop, &queue->watch);
    if (queue->reopened) {
        close(queue->fd);
    }
    buf_free(&queue->pending);
}
