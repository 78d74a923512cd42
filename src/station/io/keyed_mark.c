#include "station/io/keyed_mark.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/child.h"
#include "base/file.h"
#include "base/reaper.h"
#include "base/text.h"

#define PROCESS_NAME "tx-mark"
#define FORK_US (10 * US_PER_MS)

/* One byte each. The first two are also what a mark's file holds. */
enum order { ORDER_KEYED = '1', ORDER_SILENT = '0', ORDER_REMOVE_OLD = 'r' };

/* Whether a run that has ended left a mark that says keyed. A living run's file is locked. */
static bool scan_old_marks(const struct path *folder, bool remove)
{
    DIR *files = opendir(folder->text);
    if (!files) {
        return false;
    }
    bool keyed = false;
    for (const struct dirent *each = readdir(files); each; each = readdir(files)) {
        int fd = openat(dirfd(files), each->d_name, O_RDONLY | O_NONBLOCK | O_NOFOLLOW | O_CLOEXEC);
        char state = 0;
        if (fd >= 0 && flock(fd, LOCK_SH | LOCK_NB) == 0 && read(fd, &state, 1) == 1) {
            keyed |= state == ORDER_KEYED;
            if (remove) {
                unlinkat(dirfd(files), each->d_name, 0);
            }
        }
        if (fd >= 0) {
            close(fd);
        }
    }
    closedir(files);
    return keyed;
}

/* Only "keyed" is synced, for a computer that loses power. The other error is harmless. */
static bool write_state(struct path *path, int *fd, char state, struct error *error)
{
    if (*fd < 0) {
        if (!file_make_parents(path->text, error)) {
            return false;
        }
        *fd = mkstemp(path->text);
    }
    if (*fd < 0 || flock(*fd, LOCK_EX) != 0 || pwrite(*fd, &state, 1, 0) != 1) {
        file_error(error, "write", path->text, errno);
        return false;
    }
    if (state == ORDER_KEYED) {
        fdatasync(*fd);
    }
    return true;
}

/* The whole life of the writer. It ends when the other end of the socket closes. */
static _Noreturn void run_writer(int socket_fd, const struct path *folder)
{
    setsid();
    prctl(PR_SET_NAME, PROCESS_NAME);
    for (int number = 1; number < NSIG; number++) {
        signal(number, SIG_IGN);
    }
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        if (fd != socket_fd) {
            close(fd);
        }
    }
    struct path path;
    text_format(path.text, sizeof path.text, "%s/XXXXXX", folder->text);
    int fd = -1;
    char state = ORDER_SILENT;
    char orders[256];
    for (ssize_t count = 0; (count = read(socket_fd, orders, sizeof orders)) > 0;) {
        char before = state;
        for (ssize_t i = 0; i < count; i++) { /* After a slow sync, only the last state counts. */
            if (orders[i] == ORDER_REMOVE_OLD) {
                scan_old_marks(folder, true);
            } else {
                state = orders[i];
            }
        }
        struct error error;
        if (state != before && !write_state(&path, &fd, state, &error)) {
            _exit(file_write_all(socket_fd, &error, sizeof error) ? 0 : 1);
        }
    }
    if (fd >= 0 && state == ORDER_SILENT) {
        unlink(path.text);
    }
    _exit(0);
}

static void give_up(struct keyed_mark *mark, const struct error *why)
{
    mark->failed = true;
    station_notice(mark->station, NOTICE_WARNING,
                   "If rigcon is killed while transmitting, its next start will not know. %s",
                   why->text);
}

static bool start_writer(struct keyed_mark *mark)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
        return false;
    }
    mark->writer = child_fork(&ends[1], 1);
    if (mark->writer == 0) {
        run_writer(ends[1], &mark->folder);
    }
    close(ends[1]);
    if (mark->writer < 0) {
        close(ends[0]);
        return false;
    }
    mark->watch.fd = ends[0];
    return true;
}

static void end_writer(struct keyed_mark *mark)
{
    if (mark->watch.fd >= 0) {
        shutdown(mark->watch.fd, SHUT_WR);
        reaper_wait(mark->writer);
        close(mark->watch.fd);
        mark->watch.fd = -1;
    }
}

static bool send_order(struct keyed_mark *mark, enum order order)
{
    if (mark->watch.fd < 0 && !start_writer(mark)) {
        give_up(mark,
                &(struct error){FAIL_SYSTEM, "No process can be started. Close some programs."});
        return false;
    }
    return send(mark->watch.fd, &(char){(char)order}, 1, MSG_DONTWAIT | MSG_NOSIGNAL) == 1;
}

/* The writer has failed, and says why, or was killed, and is replaced. */
static void wake(void *context, short revents, int64_t now_us)
{
    (void)revents;
    (void)now_us;
    struct keyed_mark *mark = context;
    struct error error;
    bool explained = recv(mark->watch.fd, &error, sizeof error, MSG_DONTWAIT) == sizeof error;
    end_writer(mark);
    if (explained) {
        give_up(mark, &error);
    }
    mark->inherited |= mark->marked; /* Its file is now that of nobody. */
    mark->marked = false;
}

/* Runs just after the station's turn, so that a key-down never waits even for the order. */
static void follow(void *context, int64_t now_us)
{
    struct keyed_mark *mark = context;
    const struct station *station = mark->station;
    bool keyed = station->unkey.may_be_keyed;
    if (mark->failed || (mark->watch.fd < 0 && !loop_has_time(mark->loop, FORK_US, now_us))) {
        return;
    }
    if (keyed != mark->marked && send_order(mark, keyed ? ORDER_KEYED : ORDER_SILENT)) {
        mark->marked = keyed;
    }
    if (mark->inherited && !keyed && link_ready(station) && station->unkey.state == UNKEY_NONE) {
        mark->inherited = !send_order(mark, ORDER_REMOVE_OLD);
    }
}

void keyed_mark_open(struct keyed_mark *mark, struct loop *loop, struct station *station,
                     const struct path *folder)
{
    *mark = (struct keyed_mark){
        .loop = loop,
        .station = station,
        .folder = *folder,
        .inherited = scan_old_marks(folder, false),
        .watch = {.fd = -1,
                  .events = POLLIN,
                  .deadline_us = NEVER,
                  .rank = RANK_RADIO,
                  .context = mark,
                  .wake = wake,
                  .prepare = follow},
    };
    loop_add(loop, &mark->watch);
    if (mark->inherited) {
        station_notice(
            station, NOTICE_WARNING,
            "The last rigcon on this %s ended while transmitting, so it is unkeyed first.",
            station_title(station));
        transmit_release(station);
        loop_again(loop);
    }
}

void keyed_mark_close(struct keyed_mark *mark)
{
    if (mark->loop) {
        follow(mark, clock_now_us());
        end_writer(mark);
        loop_remove(mark->loop, &mark->watch);
        *mark = (struct keyed_mark){0};
    }
}
