#include "base/child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/file.h"

static void close_between(unsigned first, unsigned last)
{
    if (first <= last && close_range(first, last, 0) != 0) {
        for (unsigned fd = first; fd <= last && fd < 4096; fd++) {
            close((int)fd);
        }
    }
}

static void close_others(const int *keep, size_t count)
{
    unsigned next = STDERR_FILENO + 1;
    for (;;) {
        unsigned lowest = UINT32_MAX;
        for (size_t i = 0; i < count; i++) {
            if (keep[i] >= (int)next && (unsigned)keep[i] < lowest) {
                lowest = (unsigned)keep[i];
            }
        }
        close_between(next, lowest - 1);
        if (lowest == UINT32_MAX) {
            return;
        }
        next = lowest + 1;
    }
}

pid_t child_fork(const int *keep, size_t count)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, &before); /* The parent's handlers must not run in the child. */
    pid_t pid = fork();
    int cause = errno;
    if (pid == 0) {
        close_others(keep, count);
        for (int number = 1; number < NSIG; number++) {
            signal(number, SIG_DFL);
        }
        sigemptyset(&before);
    }
    sigprocmask(SIG_SETMASK, &before, NULL);
    errno = cause;
    return pid;
}

/* The pipe carries a struct error and then the result. */
static _Noreturn void run_work(int fd, child_work *work, void *context)
{
    setsid();
    struct buf result = {0};
    struct error error = {0};
    if (work(context, &result, &error)) {
        error.kind = FAIL_NONE;
    }
    bool sent =
        file_write_all(fd, &error, sizeof error) && file_write_all(fd, result.data, result.length);
    _exit(sent ? 0 : 1);
}

static int reap(struct child *child)
{
    int status = 0;
    loop_remove(child->loop, &child->watch);
    close(child->watch.fd);
    while (waitpid(child->pid, &status, 0) < 0 && errno == EINTR) {
    }
    child->pid = 0;
    return status;
}

static void conclude(struct child *child)
{
    struct buf received = buf_take(&child->received);
    struct buf result = {0};
    struct error error;
    if (reap(child) != 0 || received.length < sizeof error) {
        error_set(&error, FAIL_SYSTEM, "A background process was killed before it finished.");
    } else {
        memcpy(&error, received.data, sizeof error);
        error_set(&error, error.kind, "%s", error.text); /* The child's ids are not ours. */
        result = (struct buf){received.data + sizeof error, received.length - sizeof error};
    }
    child->done(child->context, &result, error.kind == FAIL_NONE ? NULL : &error);
    buf_free(&received);
}

static void wake(void *context, short revents, int64_t now_us)
{
    (void)revents;
    (void)now_us;
    struct child *child = context;
    char bytes[4096];
    ssize_t length = read(child->watch.fd, bytes, sizeof bytes);
    if (length > 0) {
        buf_add(&child->received, bytes, (size_t)length);
    } else if (length == 0 || errno != EINTR) {
        conclude(child);
    }
}

bool child_start(struct child *child, struct loop *loop, child_work *work, child_done *done,
                 void *context, struct error *error)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        return FAIL(error, FAIL_SYSTEM, "Cannot make a pipe: %s.", strerror(errno));
    }
    pid_t pid = child_fork(&ends[1], 1);
    if (pid == 0) {
        run_work(ends[1], work, context);
    }
    int cause = errno;
    close(ends[1]);
    if (pid < 0) {
        close(ends[0]);
        return FAIL(error, FAIL_SYSTEM, "Cannot start a process: %s.", strerror(cause));
    }
    *child = (struct child){
        .pid = pid,
        .loop = loop,
        .done = done,
        .context = context,
        .watch =
            {.fd = ends[0], .events = POLLIN, .deadline_us = NEVER, .context = child, .wake = wake},
    };
    loop_add(loop, &child->watch);
    return true;
}

void child_cancel(struct child *child)
{
    if (child->pid != 0) {
        kill(child->pid, SIGKILL);
        reap(child);
        buf_free(&child->received);
    }
}
