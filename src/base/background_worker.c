#include "base/background_worker.h"

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/file.h"

enum { NICENESS = 5 };

/* A worker serves one task, so this is all of its state. */
static struct {
    int socket_fd;
    pid_t program;
    struct background_verdict verdict;
} worker;

void background_worker_name_file(const char *verb, const char *path)
{
    file_error(&worker.verdict.if_memory_is_short, verb, path, ENOMEM);
}

bool background_worker_is_behind(void)
{
    struct pollfd requests = {.fd = worker.socket_fd, .events = POLLIN | POLLRDHUP};
    return poll(&requests, 1, 0) > 0 && requests.revents == POLLIN;
}

void background_worker_end_with_program(void)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != worker.program) {
        _exit(1);
    }
}

/* A failed write means that the program has gone, which is no reason to stop working. */
static void reply(const struct background_result *result)
{
    struct background_header header = {0};
    bool has_news = worker.verdict.error.kind != FAIL_NONE;
    for (size_t i = 0; i < BACKGROUND_PARTS; i++) {
        header.part_lengths[i] = result->parts[i].length;
        has_news |= result->parts[i].length > 0;
    }
    header.verdict_length = has_news ? sizeof worker.verdict : 0;
    file_write_all(worker.socket_fd, &header, sizeof header);
    file_write_all(worker.socket_fd, &worker.verdict, header.verdict_length);
    for (size_t i = 0; i < BACKGROUND_PARTS; i++) {
        file_write_all(worker.socket_fd, result->parts[i].data, result->parts[i].length);
    }
}

static void reply_out_of_memory(void)
{
    worker.verdict.error = worker.verdict.if_memory_is_short;
    reply(&(struct background_result){0});
    _exit(1);
}

static bool read_exactly(void *bytes, size_t length)
{
    for (size_t done = 0; done < length;) {
        ssize_t count = read(worker.socket_fd, (char *)bytes + done, length - done);
        if (count <= 0) {
            return false;
        }
        done += (size_t)count;
    }
    return true;
}

static bool read_request(struct buf *request)
{
    size_t length = 0;
    if (!read_exactly(&length, sizeof length)) {
        return false;
    }
    *request = (struct buf){must_alloc(length + 1), length, length + 1};
    return read_exactly(request->data, length);
}

/* A worker that may outlast the program must not keep its terminal or its pipes open. */
static void let_go_of_stdio(void)
{
    int null_fd = open("/dev/null", O_RDWR);
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        if (fd != worker.socket_fd && (null_fd < 0 || dup2(null_fd, fd) < 0)) {
            close(fd);
        }
    }
}

static void set_up(const struct background_task *task)
{
    for (int number = 1; number < NSIG; number++) {
        signal(number, SIG_IGN);
    }
    if (task->job.lifetime != BACKGROUND_TO_THE_END) {
        background_worker_end_with_program();
    }
    if (!task->keeps_terminal) {
        setsid();
    }
    if (!task->keeps_stdio) {
        let_go_of_stdio();
    }
    if (!task->job.urgent) { /* It must not take the processor from the keyer. */
        sched_setscheduler(0, SCHED_BATCH, &(struct sched_param){0});
        setpriority(PRIO_PROCESS, 0, NICENESS);
    }
    /* The system cuts this to what it allows. A large result then takes fewer turns of the loop. */
    setsockopt(worker.socket_fd, SOL_SOCKET, SO_SNDBUF, &(int){(int)MIB}, sizeof(int));
    prctl(PR_SET_NAME, task->job.name ? task->job.name : "file-worker");
    out_of_memory_set_hook(reply_out_of_memory);
}

_Noreturn void background_worker_serve(const struct background_task *task, int socket_fd,
                                       pid_t program)
{
    const struct background_job *job = &task->job;
    worker.socket_fd = socket_fd;
    worker.program = program;
    set_up(task);
    for (struct buf request; read_request(&request); buf_free(&request)) {
        struct background_result result = {0};
        error_no_memory(&worker.verdict.if_memory_is_short);
        if (job->work(job->context, &request, &result, &worker.verdict.error)) {
            worker.verdict.error.kind = FAIL_NONE;
        } else {
            background_result_free(&result);
        }
        reply(&result);
        background_result_free(&result);
    }
    if (job->clean_up) {
        job->clean_up(job->context);
    }
    _exit(0);
}
