#include "base/background.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/background_reply.h"
#include "base/child.h"
#include "base/number.h"
#include "base/text.h"

/* What the loop may need for a fork, and for taking a result, when it holds a large log. */
#define FORK_US (15 * US_PER_MS)
#define RESULT_US (4 * US_PER_MS)
/* How long one turn reads a large result. */
#define READING_US 500
/* A worker that has closed its socket is looked for this often, until it has exited. */
#define REAP_US 200

enum { TASK_LIMIT = 64 };

struct background {
    struct background_task *tasks;
    struct watch watch;
    bool fork_put_off;  /* background_run must be called again when there is time */
    int64_t leaving_us; /* of the first background_finish, or 0 */
};

static bool may_fork(const struct loop *loop)
{
    return loop_has_time(loop, FORK_US, clock_now_us());
}

static struct background_task *first_task(const struct loop *loop)
{
    return loop->background ? loop->background->tasks : NULL;
}

void background_result_free(struct background_result *result)
{
    for (size_t i = 0; i < BACKGROUND_PARTS; i++) {
        buf_free(&result->parts[i]);
    }
}

static void send_requests(struct background_task *task)
{
    if (task->socket_fd < 0) {
        return;
    }
    if (task->unsent.length > 0) {
        ssize_t sent = send(task->socket_fd, task->unsent.data, task->unsent.length,
                            MSG_DONTWAIT | MSG_NOSIGNAL);
        buf_consume(&task->unsent, sent > 0 ? (size_t)sent : 0);
    }
    if (task->closed && task->unsent.length == 0) {
        shutdown(task->socket_fd, SHUT_WR);
    }
}

static bool start_worker(struct background_task *task, struct error *error)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
        return FAIL(error, FAIL_SYSTEM, "Cannot make a socket: %s.", strerror(errno));
    }
    pid_t program = getpid();
    const int kept[] = {ends[1], task->kept_fd};
    pid_t pid = child_fork(kept, COUNT_OF(kept));
    if (pid == 0) {
        background_worker_serve(task, ends[1], program);
    }
    int cause = errno;
    close(ends[1]);
    if (pid < 0) {
        close(ends[0]);
        return FAIL(error, FAIL_SYSTEM, "Cannot start a process: %s. Close some programs.",
                    strerror(cause));
    }
    task->pid = pid;
    task->socket_fd = ends[0];
    send_requests(task);
    return true;
}

static void deliver(struct background_task *task, struct background_outcome *outcome)
{
    task->unanswered--;
    outcome->task = task;
    outcome->awaited = task->owner != NULL;
    if (task->job.done) {
        task->job.done(task->job.listener, outcome);
    }
    if (task->owner) {
        task->outcome = *outcome;
    } else {
        background_result_free(&outcome->result);
    }
}

/* Requests that `done` posts meanwhile are left for the next worker. */
static void fail_requests(struct background_task *task, const struct error *error, bool killed)
{
    buf_free(&task->unsent);
    for (size_t count = task->unanswered; count > 0; count--) {
        deliver(task, &(struct background_outcome){.error = *error, .worker_killed = killed});
    }
    loop_again(task->loop);
}

static void close_socket(struct background_task *task)
{
    if (task->socket_fd >= 0) {
        close(task->socket_fd);
    }
    task->socket_fd = task->watch.fd = -1;
    background_result_free(&task->reply->result);
    *task->reply = (struct background_reply){0};
}

static void take_replies(struct background_task *task)
{
    int64_t until_us = clock_now_us() + READING_US;
    enum async_status status = ASYNC_DONE;
    while (status == ASYNC_DONE && task->socket_fd >= 0 && clock_now_us() <= until_us) {
        struct background_outcome outcome;
        status = background_reply_read(task->reply, task->socket_fd, until_us, &outcome);
        if (status == ASYNC_DONE) {
            deliver(task, &outcome);
        }
    }
    if (status == ASYNC_FAILED) {
        struct error error;
        error_set(&error, FAIL_SYSTEM, "A background process was killed before it finished.");
        close_socket(task);
        fail_requests(task, &error, true);
    }
}

static void wake_task(void *context, short revents, int64_t now_us)
{
    struct background_task *task = context;
    if (revents != 0 && loop_has_time(task->loop, RESULT_US, now_us)) {
        send_requests(task);
        take_replies(task);
    }
}

static void free_task(struct background_task *task)
{
    struct background_task **at = &task->loop->background->tasks;
    while (*at != task) {
        at = &(*at)->next;
    }
    *at = task->next;
    loop_remove(task->loop, &task->watch);
    close_socket(task);
    background_result_free(&task->outcome.result);
    buf_free(&task->unsent);
    free(task->reply);
    free(task);
}

static bool has_ended(const struct background_task *task)
{
    return task->closed && task->pid == 0 && task->unanswered == 0 && !task->owner;
}

/* Reaps or starts the worker, and says what the loop is to wait for. */
static void tend(struct background_task *task, int64_t now_us)
{
    struct error error;
    if (task->pid != 0 && task->socket_fd < 0 && waitpid(task->pid, NULL, WNOHANG) != 0) {
        task->pid = 0;
        loop_again(task->loop);
    }
    if (task->pid == 0 && task->unanswered > 0 && may_fork(task->loop) &&
        !start_worker(task, &error)) {
        fail_requests(task, &error, false);
    }
    bool exiting = task->pid != 0 && task->socket_fd < 0;
    task->watch.fd = loop_has_time(task->loop, RESULT_US, now_us) ? task->socket_fd : -1;
    task->watch.events = task->unsent.length > 0 ? POLLIN | POLLOUT : POLLIN;
    task->watch.deadline_us = exiting ? now_us + REAP_US : NEVER;
}

/* Runs after the radio's turn, when the time of the next keyer edge is up to date. */
static void prepare(void *context, int64_t now_us)
{
    struct loop *loop = context;
    struct background *queue = loop->background;
    for (struct background_task *task = queue->tasks, *next = NULL; task; task = next) {
        tend(task, now_us);
        next = task->next;
        if (has_ended(task)) {
            free_task(task);
        }
    }
    if (queue->fork_put_off && may_fork(loop)) {
        queue->fork_put_off = false;
        loop_again(loop);
    }
}

static struct background *queue_of(struct loop *loop)
{
    if (!loop->background) {
        loop->background = must_alloc(sizeof *loop->background);
        loop->background->watch = (struct watch){.fd = -1,
                                                 .deadline_us = NEVER,
                                                 .rank = RANK_OUTPUT,
                                                 .context = loop,
                                                 .prepare = prepare};
        loop_add(loop, &loop->background->watch);
    }
    return loop->background;
}

/* The descriptor of a path such as a shell's <(command) gives, or -1. */
static int descriptor_named_by(const char *path)
{
    int64_t fd = -1;
    bool names_one = (text_starts(path, "/dev/fd/") || text_starts(path, "/proc/self/fd/")) &&
                     number_parse_int(strrchr(path, '/') + 1, 0, INT32_MAX, &fd);
    return names_one ? (int)fd : -1;
}

struct background_task *background_open(struct loop *loop, const struct background_job *job)
{
    struct background_task **end = &queue_of(loop)->tasks;
    while (*end) {
        end = &(*end)->next;
    }
    const char *path = job->path ? job->path : "";
    bool is_device = text_starts(path, "/dev/") || text_starts(path, "/proc/");
    struct background_task *task = must_alloc(sizeof *task);
    *task = (struct background_task){
        .loop = loop,
        .job = *job,
        .watch = {.fd = -1, .deadline_us = NEVER, .context = task, .wake = wake_task},
        .socket_fd = -1,
        .kept_fd = descriptor_named_by(path),
        .keeps_stdio = is_device,
        .keeps_terminal = is_device || job->lifetime != BACKGROUND_TO_THE_END,
        .reply = must_alloc(sizeof *task->reply),
    };
    task->job.path = NULL; /* It need not last. */
    loop_add(loop, &task->watch);
    *end = task;
    return task;
}

static void add_request(struct background_task *task, const void *request, size_t length)
{
    buf_add(&task->unsent, &length, sizeof length);
    buf_add(&task->unsent, request, length);
    task->unanswered++;
}

void background_post(struct background_task *task, const void *request, size_t length)
{
    add_request(task, request, length);
    send_requests(task);
    if (task->pid == 0 && may_fork(task->loop)) {
        start_worker(task, &(struct error){0}); /* After a failure `tend` tries again, and tells. */
    }
    if (task->watch.fd < 0 || task->unsent.length > 0) {
        loop_again(task->loop); /* The queue may have had its `prepare` for this turn. */
    }
}

void background_close(struct background_task *task)
{
    if (task) {
        task->closed = true;
        send_requests(task);
        loop_again(task->loop);
    }
}

static struct background_task *task_of(const struct loop *loop, const void *owner)
{
    struct background_task *task = first_task(loop);
    while (task && task->owner != owner) {
        task = task->next;
    }
    return task;
}

static bool is_lane_taken(const struct loop *loop, const void *lane)
{
    for (const struct background_task *task = first_task(loop); task && lane; task = task->next) {
        if (task->job.lane == lane && (task->unanswered > 0 || task->owner)) {
            return true;
        }
    }
    return false;
}

static size_t count_tasks(const struct loop *loop)
{
    size_t count = 0;
    for (const struct background_task *task = first_task(loop); task; task = task->next) {
        count += task->unanswered > 0;
    }
    return count;
}

static enum async_status begin(struct loop *loop, const void *owner,
                               const struct background_job *job, struct error *error)
{
    if (is_lane_taken(loop, job->lane)) {
        return ASYNC_WAIT;
    }
    if (!may_fork(loop)) {
        queue_of(loop)->fork_put_off = true;
        return ASYNC_WAIT;
    }
    if (count_tasks(loop) >= TASK_LIMIT) {
        error_set(error, FAIL_REFUSED,
                  "%d files are being waited for, which is the limit. Check the disk.", TASK_LIMIT);
        return ASYNC_FAILED;
    }
    struct background_task *task = background_open(loop, job);
    task->keeps_stdio = task->closed = true;
    add_request(task, "", 0);
    if (!start_worker(task, error)) {
        task->unanswered = 0;
        return ASYNC_FAILED;
    }
    task->job.context = NULL;
    task->owner = owner;
    task->started_us = clock_now_us();
    loop_again(loop);
    return ASYNC_WAIT;
}

static enum async_status hand_over(struct background_outcome *outcome,
                                   struct background_result *result, struct error *error)
{
    bool failed = outcome->error.kind != FAIL_NONE;
    if (failed) {
        *error = outcome->error;
    } else if (result) {
        *result = outcome->result;
        outcome->result = (struct background_result){0};
    }
    background_result_free(&outcome->result);
    return failed ? ASYNC_FAILED : ASYNC_DONE;
}

enum async_status background_run(struct loop *loop, const void *owner,
                                 const struct background_job *job, struct background_result *result,
                                 struct error *error)
{
    if (job->at_once) {
        struct background_outcome outcome = {0};
        if (job->work(job->context, &(struct buf){0}, &outcome.result, &outcome.error)) {
            outcome.error.kind = FAIL_NONE;
        }
        return hand_over(&outcome, result, error);
    }
    struct background_task *task = task_of(loop, owner);
    if (!task) {
        return begin(loop, owner, job, error);
    }
    if (task->unanswered > 0) {
        return ASYNC_WAIT;
    }
    task->owner = NULL;
    loop_again(loop); /* Others may be waiting for the lane, or for what the owner does next. */
    return hand_over(&task->outcome, result, error);
}

static void kill_worker(struct background_task *task)
{
    if (task->pid != 0) {
        kill(task->pid, SIGKILL);
    }
    task->job.done = NULL;
    task->job.lane = NULL;
}

void background_forget(struct loop *loop, const void *owner)
{
    struct background_task *task = task_of(loop, owner);
    if (!task) {
        return;
    }
    task->owner = NULL;
    if (task->job.lifetime == BACKGROUND_WHILE_AWAITED) {
        kill_worker(task);
    }
    loop_again(loop);
}

int64_t background_awaited_since(const struct loop *loop, const void *owner)
{
    const struct background_task *task = task_of(loop, owner);
    return task ? task->started_us : NEVER;
}

bool background_is_busy(const struct loop *loop, const void *listener)
{
    for (const struct background_task *task = first_task(loop); task; task = task->next) {
        if (task->job.listener == listener && !has_ended(task)) {
            return true;
        }
    }
    return false;
}

/* One turn of a loop that has only the listener's tasks. */
static void turn_for(struct loop *loop, const void *listener, int64_t until_us)
{
    struct pollfd polled[TASK_LIMIT];
    nfds_t count = 0;
    int64_t now_us = clock_now_us();
    for (struct background_task *task = first_task(loop); task; task = task->next) {
        if (task->job.listener == listener && count < COUNT_OF(polled)) {
            tend(task, now_us);
            polled[count++] = (struct pollfd){.fd = task->watch.fd, .events = task->watch.events};
            until_us = min_i64(until_us, task->watch.deadline_us);
        }
    }
    if (!background_is_busy(loop, listener)) {
        return;
    }
    int64_t wait_us = clamp_i64(until_us - now_us, 0, 100 * US_PER_MS);
    ppoll(polled, count, &(struct timespec){.tv_nsec = wait_us * 1000}, NULL);
    for (struct background_task *task = first_task(loop); task; task = task->next) {
        if (task->job.listener == listener) {
            wake_task(task, POLLIN, clock_now_us());
        }
    }
}

void background_await(struct background_task *task)
{
    while (task->unanswered > 0) {
        turn_for(task->loop, task->job.listener, NEVER);
    }
}

void background_finish(struct loop *loop, const void *listener, int64_t patience_us)
{
    struct background *queue = queue_of(loop);
    queue->leaving_us = queue->leaving_us ? queue->leaving_us : clock_now_us();
    loop->edge_us = 0;
    for (struct background_task *task = queue->tasks; task; task = task->next) {
        if (task->job.listener == listener && task->job.lifetime != BACKGROUND_TO_THE_END) {
            kill_worker(task);
            task->job.listener = NULL;
        }
        task->owner = task->job.listener == listener ? NULL : task->owner;
    }
    /* Even when another has used up the patience, a disk that works is given a moment. */
    int64_t until_us = max_i64(queue->leaving_us + patience_us, clock_now_us() + US_PER_S / 4);
    while (background_is_busy(loop, listener) && clock_now_us() < until_us) {
        turn_for(loop, listener, until_us);
    }
    for (struct background_task *task = queue->tasks; task; task = task->next) {
        if (task->job.listener == listener) {
            task->job.done = NULL;
            task->job.listener = NULL;
        }
    }
}

void background_free(struct loop *loop)
{
    for (struct background_task *task = first_task(loop), *next = NULL; task; task = next) {
        next = task->next;
        if (task->job.lifetime != BACKGROUND_TO_THE_END) {
            kill_worker(task);
        }
        free_task(task);
    }
    free(loop->background);
    loop->background = NULL;
}
