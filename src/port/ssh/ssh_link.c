#include "port/ssh/ssh_link.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/fd_ops.h"
#include "port/ssh/ssh_stderr.h"

#define EXIT_WAIT_US (500 * US_PER_MS)
#define EXIT_CHECK_US (5 * US_PER_MS)

struct ssh_link {
    struct loop *loop;
    const char *host;
    struct ssh ssh;
    struct ssh_listener listener;
    struct watch output;   /* ssh's */
    struct watch writable; /* on its input, while `unsent` holds something */
    struct watch errors;
    struct buf unsent;
    struct ssh_stderr stderr_text;
    int64_t ended_us; /* when the output ended, or 0 */
    int status;
};

/* A failure to write needs no handling here: the end of ssh's output follows it. */
static void flush(struct ssh_link *link)
{
    struct buf *unsent = &link->unsent;
    if (unsent->length > 0) {
        ssize_t written = fd_ops_write(link->ssh.in_fd, true, unsent->data, unsent->length);
        buf_consume(unsent, written < 0 ? unsent->length : (size_t)written);
    }
    link->writable.fd = unsent->length > 0 ? link->ssh.in_fd : -1;
}

static void wake_writable(void *context, short revents, int64_t now_us)
{
    (void)revents;
    (void)now_us;
    flush(context);
}

static void wake_errors(void *context, short revents, int64_t now_us)
{
    (void)revents;
    (void)now_us;
    struct ssh_link *link = context;
    if (!ssh_stderr_read(&link->stderr_text, link->ssh.stderr_fd, &link->listener)) {
        link->errors.fd = -1;
    }
}

/* ssh's exit status and last message come a moment after the end of its output. */
static void await_exit(struct ssh_link *link, int64_t now_us)
{
    if (waitpid(link->ssh.pid, &link->status, WNOHANG) != 0) {
        link->ssh.pid = 0;
    } else if (now_us - link->ended_us < EXIT_WAIT_US) {
        link->output.deadline_us = now_us + EXIT_CHECK_US;
        return;
    }
    wake_errors(link, POLLIN, now_us);
    ssh_stderr_end_line(&link->stderr_text, &link->listener);
    link->listener.ended(link->listener.context);
}

static void wake_output(void *context, short revents, int64_t now_us)
{
    (void)revents;
    struct ssh_link *link = context;
    if (link->ended_us != 0) {
        await_exit(link, now_us);
        return;
    }
    char bytes[16384];
    ssize_t length = read(link->ssh.out_fd, bytes, sizeof bytes);
    if (length > 0) {
        link->listener.received(link->listener.context, bytes, (size_t)length, now_us);
    } else if (length == 0 || (errno != EAGAIN && errno != EINTR)) {
        link->output.fd = -1;
        link->output.deadline_us = link->ended_us = now_us;
    }
}

struct ssh_link *ssh_link_open(struct loop *loop, const char *host, const char *flag,
                               bool may_prompt, const struct ssh_listener *listener,
                               struct error *error)
{
    struct ssh ssh;
    if (!ssh_check_host(host, error) || !ssh_start(&ssh, host, flag, may_prompt, error)) {
        return NULL;
    }
    struct ssh_link *link = must_alloc(sizeof *link);
    *link = (struct ssh_link){
        .loop = loop,
        .host = host,
        .ssh = ssh,
        .listener = *listener,
        .output = {ssh.out_fd, POLLIN, NEVER, .context = link, .wake = wake_output},
        .writable = {-1, POLLOUT, NEVER, .context = link, .wake = wake_writable},
        .errors = {ssh.stderr_fd, POLLIN, NEVER, .context = link, .wake = wake_errors},
    };
    loop_add(loop, &link->errors);
    loop_add(loop, &link->output);
    loop_add(loop, &link->writable);
    return link;
}

bool ssh_link_has_terminal(const struct ssh_link *link)
{
    return link->ssh.has_terminal;
}

void ssh_link_send(struct ssh_link *link, struct buf *bytes)
{
    buf_add(&link->unsent, buf_text(bytes), bytes->length);
    buf_truncate(bytes, 0);
    flush(link);
}

bool ssh_link_drained(const struct ssh_link *link)
{
    return link->unsent.length == 0;
}

static void stop_watching(struct ssh_link *link)
{
    loop_remove(link->loop, &link->output);
    loop_remove(link->loop, &link->writable);
    loop_remove(link->loop, &link->errors);
}

void ssh_link_hang_up(struct ssh_link *link)
{
    stop_watching(link);
    shutdown(link->ssh.in_fd, SHUT_WR);
}

void ssh_link_explain_end(const struct ssh_link *link, bool greeted, struct error *why)
{
    if (greeted) {
        ssh_stderr_explain_loss(&link->stderr_text, link->host, why);
    } else {
        ssh_stderr_explain_start(&link->stderr_text, link->host, link->status,
                                 link->ssh.has_terminal, why);
    }
}

pid_t ssh_link_close(struct ssh_link *link, bool has_failed)
{
    pid_t pid = link->ssh.pid;
    stop_watching(link);
    close(link->ssh.in_fd);
    close(link->ssh.out_fd);
    close(link->ssh.stderr_fd);
    if (pid != 0 && has_failed) {
        kill(pid, SIGTERM);
    }
    buf_free(&link->unsent);
    ssh_stderr_free(&link->stderr_text);
    free(link);
    return pid;
}
