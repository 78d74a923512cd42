#include "log/log_writer.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/child.h"

/* What `done` may take, when it moves the rows of a large log. */
#define DONE_US (4 * US_PER_MS)

enum { BACKGROUND_NICENESS = 5 };
enum { LOG_FD, DRAFT_FD, FD_COUNT };

struct order {
    struct path log;
    struct log_writer_splice splice;
};

union fd_space {
    struct cmsghdr header;
    char bytes[CMSG_SPACE(FD_COUNT * sizeof(int))];
};

static int sync_path(const char *path)
{
    int fd = open(path, O_RDONLY | O_NONBLOCK);
    int cause = fd >= 0 && fsync(fd) == 0 ? 0 : errno;
    if (fd >= 0) {
        close(fd);
    }
    return cause;
}

static bool copy(const int *fds, int64_t from, int64_t end, int64_t to)
{
    while (from < end) {
        char bytes[65536];
        errno = EIO;
        ssize_t length = pread(fds[LOG_FD], bytes, (size_t)min_i64(end - from, sizeof bytes), from);
        length = length > 0 ? pwrite(fds[DRAFT_FD], bytes, (size_t)length, to) : -1;
        if (length <= 0) {
            return false;
        }
        from += length;
        to += length;
    }
    return true;
}

static int carry_out(struct order *order, const int *fds)
{
    const struct log_writer_splice *splice = &order->splice;
    int cause = 0;
    if (fds[LOG_FD] < 0) {
        cause = sync_path(order->log.text);
    } else if (!copy(fds, 0, splice->cut_at, 0) ||
               !copy(fds, splice->resume_at, splice->end, splice->cut_at + splice->gap) ||
               fsync(fds[DRAFT_FD]) != 0 || rename(splice->draft.text, order->log.text) != 0) {
        cause = errno;
        unlink(splice->draft.text);
    }
    sync_path(dirname(order->log.text));
    return cause;
}

void log_writer_give_way(void)
{
    sched_setscheduler(0, SCHED_BATCH, &(struct sched_param){0});
    setpriority(PRIO_PROCESS, 0, BACKGROUND_NICENESS);
}

static _Noreturn void serve(int socket)
{
    setsid();
    signal(SIGXFSZ, SIG_IGN);
    log_writer_give_way();
    for (int fd = 0; fd <= STDERR_FILENO; fd++) {
        if (fd != socket) {
            close(fd);
        }
    }
    for (int fds[FD_COUNT] = {-1, -1};;) {
        struct order order;
        union fd_space space = {0};
        struct msghdr message = {.msg_iov = &(struct iovec){&order, sizeof order},
                                 .msg_iovlen = 1,
                                 .msg_control = &space,
                                 .msg_controllen = sizeof space};
        if (recvmsg(socket, &message, 0) != sizeof order) {
            _exit(0);
        }
        /* Only now, so that it is not the parent whose close frees the blocks of a replaced log. */
        for (size_t i = 0; i < FD_COUNT && fds[i] >= 0; i++) {
            close(fds[i]);
            fds[i] = -1;
        }
        if (message.msg_controllen > 0) {
            memcpy(fds, CMSG_DATA(&space.header), sizeof fds);
        }
        int cause = carry_out(&order, fds);
        send(socket, &cause, sizeof cause, MSG_NOSIGNAL);
    }
}

static void take_reply(struct log_writer *scribe)
{
    int cause = 0;
    ssize_t length = recv(scribe->watch.fd, &cause, sizeof cause, 0);
    if (length < 0 && errno == EINTR) {
        return;
    }
    scribe->busy = false;
    loop_remove(scribe->loop, &scribe->watch);
    scribe->done(scribe->context, length == sizeof cause ? cause : ECHILD);
}

static void wake(void *context, short revents, int64_t now_us)
{
    struct log_writer *scribe = context;
    if (revents && loop_has_time(scribe->loop, DONE_US, now_us)) {
        take_reply(scribe);
    } else {
        scribe->watch.events = revents ? 0 : POLLIN;
        scribe->watch.deadline_us = revents ? scribe->loop->edge_us : NEVER;
    }
}

bool log_writer_start(struct log_writer *scribe, struct loop *loop, log_writer_done *done,
                      void *context, struct error *error)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0) {
        return FAIL(error, FAIL_SYSTEM, "Cannot make a socket: %s.", strerror(errno));
    }
    *scribe = (struct log_writer){
        .pid = child_fork(&ends[1], 1),
        .loop = loop,
        .done = done,
        .context = context,
        .watch = {.fd = ends[0], .context = scribe, .wake = wake},
    };
    if (scribe->pid == 0) {
        serve(ends[1]);
    }
    if (scribe->pid < 0) {
        error_set(error, FAIL_SYSTEM, "Cannot start the process that syncs the log: %s.",
                  strerror(errno));
        close(ends[0]);
    }
    close(ends[1]);
    return scribe->pid > 0;
}

static void send_order(struct log_writer *scribe, struct order *order, const int *fds)
{
    union fd_space space = {.header = {.cmsg_len = CMSG_LEN(FD_COUNT * sizeof(int)),
                                       .cmsg_level = SOL_SOCKET,
                                       .cmsg_type = SCM_RIGHTS}};
    struct msghdr message = {.msg_iov = &(struct iovec){order, sizeof *order}, .msg_iovlen = 1};
    if (fds) {
        memcpy(CMSG_DATA(&space.header), fds, FD_COUNT * sizeof(int));
        message.msg_control = &space;
        message.msg_controllen = sizeof space;
    }
    if (sendmsg(scribe->watch.fd, &message, MSG_NOSIGNAL) != sizeof *order) {
        scribe->done(scribe->context, ECHILD);
        return;
    }
    scribe->busy = true;
    scribe->watch.events = POLLIN;
    scribe->watch.deadline_us = NEVER;
    loop_add(scribe->loop, &scribe->watch);
}

void log_writer_sync(struct log_writer *scribe, const struct path *log)
{
    send_order(scribe, &(struct order){.log = *log}, NULL);
}

void log_writer_splice(struct log_writer *scribe, const struct path *log,
                       const struct log_writer_splice *splice, int log_fd, int draft_fd)
{
    send_order(scribe, &(struct order){*log, *splice}, (int[]){log_fd, draft_fd});
}

void log_writer_stop(struct log_writer *scribe)
{
    while (scribe->busy) {
        take_reply(scribe);
    }
    if (scribe->pid > 0) {
        close(scribe->watch.fd);
        while (waitpid(scribe->pid, NULL, 0) < 0 && errno == EINTR) {
        }
        scribe->pid = 0;
    }
}
