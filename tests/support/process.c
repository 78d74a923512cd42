#include "support/check.h"

#include "support/process.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/child.h"
#include "base/clock.h"
#include "base/file.h"

#define MOST_POLLED 256

static struct process *processes;

static void close_fd(int *fd)
{
    if (*fd >= 0) {
        close(*fd);
        *fd = -1;
    }
}

static void change_environment(const char *const *changes)
{
    for (; changes && *changes; changes++) {
        if (strchr(*changes, '=')) {
            putenv(must_copy(*changes));
        } else {
            unsetenv(*changes);
        }
    }
}

static void execute(const void *context)
{
    char *const *argv = context;
    execvp(argv[0], argv);
    dprintf(STDERR_FILENO, "Cannot run %s: %s\n", argv[0], strerror(errno));
    _exit(127);
}

static void prepare_child(const char *const *environment, const int fds[3], pid_t parent)
{
    setpgid(0, 0);
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent) {
        _exit(127);
    }
    for (int i = 0; i < 3; i++) {
        dup2(fds[i], i);
    }
    change_environment(environment);
}

/* Fixed input comes from a memory file, which holds any amount without a writer. */
static void make_input(const struct process_options *options, int *theirs, int *ours)
{
    const char *text = options->input ? options->input : "";
    int ends[2] = {-1, -1};
    if (options->keep_input) {
        assert_int_equal(pipe2(ends, O_CLOEXEC), 0);
        assert_true(file_write_all(ends[1], text, strlen(text)));
    } else {
        ends[0] = memfd_create("input", MFD_CLOEXEC);
        assert_true(file_write_all(ends[0], text, strlen(text)));
        lseek(ends[0], 0, SEEK_SET);
    }
    *theirs = ends[0];
    *ours = ends[1];
}

static struct process *start(void (*run)(const void *context), const void *context,
                             const struct process_options *options)
{
    struct process *process = must_alloc(sizeof *process);
    *process = (struct process){.fds = {-1, -1, -1}, .next = processes, .ended = true};
    processes = process;
    buf_add(&process->out, "", 0);
    buf_add(&process->err, "", 0);
    int theirs[3];
    make_input(options, &theirs[0], &process->fds[0]);
    for (int i = 1; i < 3; i++) {
        int ends[2];
        assert_int_equal(pipe2(ends, O_CLOEXEC), 0);
        fcntl(ends[0], F_SETFL, O_NONBLOCK);
        process->fds[i] = ends[0];
        theirs[i] = ends[1];
    }
    signal(SIGPIPE, SIG_IGN);
    pid_t parent = getpid();
    process->pid = child_fork(theirs, COUNT_OF(theirs));
    if (process->pid == 0) {
        prepare_child(options->environment, theirs, parent);
        run(context);
        _exit(0);
    }
    for (int i = 0; i < 3; i++) {
        close(theirs[i]);
    }
    assert_true(process->pid > 0);
    setpgid(process->pid, process->pid);
    process->ended = false;
    return process;
}

struct process *process_start(const char *const *argv, const struct process_options *options)
{
    return start(execute, (const void *)argv, options ? options : &(struct process_options){0});
}

struct process *process_fork(void (*run)(const void *context), const void *context)
{
    return start(run, context, &(struct process_options){.keep_input = true});
}

struct process *process_run(const char *const *argv, const struct process_options *options)
{
    struct process *process = process_start(argv, options);
    process_wait(process);
    return process;
}

void process_write(struct process *process, const char *text)
{
    if (!file_write_all(process->fds[0], text, strlen(text))) {
        process_collect(0);
        fail_msg("The program takes no input. Its errors:\n%s", process->err.data);
    }
}

void process_close_input(struct process *process)
{
    close_fd(&process->fds[0]);
}

void process_signal(const struct process *process, int number)
{
    assert_false(process->ended);
    assert_int_equal(kill(process->pid, number), 0);
}

static void read_all(int *fd, struct buf *into)
{
    char bytes[4096];
    ssize_t length = -1;
    while (*fd >= 0 && (length = read(*fd, bytes, sizeof bytes)) > 0) {
        buf_add(into, bytes, (size_t)length);
    }
    if (length == 0) {
        close_fd(fd);
    }
}

static void update(struct process *process)
{
    int status = 0;
    if (!process->ended && waitpid(process->pid, &status, WNOHANG) == process->pid) {
        process->ended = true;
        process->status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    }
    read_all(&process->fds[1], &process->out);
    read_all(&process->fds[2], &process->err);
}

void process_collect(int patience_ms)
{
    struct pollfd polled[MOST_POLLED];
    nfds_t count = 0;
    for (const struct process *process = processes; process; process = process->next) {
        for (int i = 1; i < 3 && count < MOST_POLLED; i++) {
            if (process->fds[i] >= 0) {
                polled[count++] = (struct pollfd){.fd = process->fds[i], .events = POLLIN};
            }
        }
    }
    poll(polled, count, patience_ms);
    for (struct process *process = processes; process; process = process->next) {
        update(process);
    }
}

void process_wait_text(struct process *process, const char *text)
{
    int64_t limit_us = clock_now_us() + PROCESS_PATIENCE_MS * US_PER_MS;
    while (!strstr(process->out.data, text) && !strstr(process->err.data, text)) {
        if (clock_now_us() > limit_us || (process->fds[1] < 0 && process->fds[2] < 0)) {
            fail_msg("\"%s\" never came. Output:\n%s\nErrors:\n%s", text, process->out.data,
                     process->err.data);
        }
        process_collect(10);
    }
}

bool process_ends_within(struct process *process, int patience_ms)
{
    int64_t limit_us = clock_now_us() + patience_ms * US_PER_MS;
    process_collect(0);
    while (!process->ended && clock_now_us() < limit_us) {
        process_collect(2);
    }
    return process->ended;
}

int process_wait(struct process *process)
{
    if (!process_ends_within(process, PROCESS_PATIENCE_MS)) {
        fail_msg("The program did not end. Output:\n%s\nErrors:\n%s", process->out.data,
                 process->err.data);
    }
    return process->status;
}

void process_end_all(void)
{
    while (processes) {
        struct process *process = processes;
        processes = process->next;
        /* Once it is reaped, the number is ours only while some of its children remain. */
        if (!process->ended || (process->pid > 0 && process->fds[2] >= 0)) {
            kill(-process->pid, SIGKILL);
        }
        if (!process->ended) {
            kill(process->pid, SIGKILL);
            waitpid(process->pid, NULL, 0);
        }
        for (int i = 0; i < 3; i++) {
            close_fd(&process->fds[i]);
        }
        buf_free(&process->out);
        buf_free(&process->err);
        free(process);
    }
}

int process_free_port(void)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    assert_true(fd >= 0);
    assert_int_equal(bind(fd, (struct sockaddr *)&address, size), 0);
    assert_int_equal(getsockname(fd, (struct sockaddr *)&address, &size), 0);
    close(fd);
    return ntohs(address.sin_port);
}
