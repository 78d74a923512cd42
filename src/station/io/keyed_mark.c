#include "station/io/keyed_mark.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/background_worker.h"
#include "base/file.h"
#include "base/text.h"
#include "station/internal.h"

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

/* Only "keyed" is synced, for a computer that loses power: a stale "keyed" is harmless. When a slow
 * sync has let orders pile up, only the last is worth one. */
static bool write_state(struct keyed_mark *mark, char state, struct error *error)
{
    char *path = mark->own_file.text;
    if (mark->own_fd < 0) {
        text_format(path, sizeof mark->own_file.text, "%s/XXXXXX", mark->folder.text);
        if (!file_make_parents(path, error)) {
            return false;
        }
        mark->own_fd = mkstemp(path);
    }
    int fd = mark->own_fd;
    if (fd < 0 || flock(fd, LOCK_EX) != 0 || pwrite(fd, &state, 1, 0) != 1) {
        file_error(error, "write", path, errno);
        return false;
    }
    mark->says_keyed = state == ORDER_KEYED;
    if (mark->says_keyed && !background_worker_is_behind()) {
        fdatasync(fd);
    }
    return true;
}

static bool carry_out(void *context, const struct buf *request, struct background_result *result,
                      struct error *error)
{
    (void)result;
    struct keyed_mark *mark = context;
    if (request->data[0] == ORDER_REMOVE_OLD) {
        scan_old_marks(&mark->folder, true);
        return true;
    }
    return write_state(mark, request->data[0], error);
}

static void remove_silent_mark(void *context)
{
    const struct keyed_mark *mark = context;
    if (mark->own_fd >= 0 && !mark->says_keyed) {
        unlink(mark->own_file.text);
    }
}

/* A writer that was killed is no reason to give up: `follow` starts another. */
static void order_done(void *listener, struct background_outcome *outcome)
{
    struct keyed_mark *mark = listener;
    if (outcome->error.kind == FAIL_NONE || outcome->worker_killed || mark->failed || !mark->loop) {
        return;
    }
    mark->failed = true;
    station_notice(mark->station, NOTICE_WARNING,
                   "If rigcon is killed while transmitting, its next start will not know. %s",
                   outcome->error.text);
}

static void send_order(struct keyed_mark *mark, enum order order)
{
    background_post(mark->writer, &(char){(char)order}, 1);
}

/* Runs just after the station's turn, so that a key-down never waits even for the order. */
static void follow(void *context, int64_t now_us)
{
    (void)now_us;
    struct keyed_mark *mark = context;
    const struct station *station = mark->station;
    bool keyed = station_state(station)->tx.may_be_keyed;
    if (mark->failed) {
        return;
    }
    if (mark->marked && mark->writer->pid == 0 && mark->writer->unanswered == 0) {
        /* The writer was killed, so its file now looks like that of an earlier run. */
        mark->inherited = true;
        mark->marked = false;
    }
    if (keyed != mark->marked) {
        send_order(mark, keyed ? ORDER_KEYED : ORDER_SILENT);
        mark->marked = keyed;
    }
    if (mark->inherited && !keyed && link_ready(station) && station->unkey.state == UNKEY_NONE) {
        send_order(mark, ORDER_REMOVE_OLD);
        mark->inherited = false;
    }
}

void keyed_mark_open(struct keyed_mark *mark, struct loop *loop, struct station *station,
                     const struct path *folder)
{
    const struct background_job writing = {
        .name = "tx-mark",
        .work = carry_out,
        .context = mark,
        .clean_up = remove_silent_mark,
        .done = order_done,
        .listener = mark,
        .lifetime = BACKGROUND_TO_THE_END,
        .urgent = true,
    };
    *mark = (struct keyed_mark){
        .loop = loop,
        .station = station,
        .folder = *folder,
        .inherited = scan_old_marks(folder, false),
        .own_fd = -1,
        .writer = background_open(loop, &writing),
        .watch = {.fd = -1,
                  .deadline_us = NEVER,
                  .rank = RANK_RADIO,
                  .context = mark,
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
        background_close(mark->writer);
        loop_remove(mark->loop, &mark->watch);
        mark->loop = NULL;
    }
}
