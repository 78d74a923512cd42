#include "station/io/trace_file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>

#include "base/file.h"

#define BACKLOG_LIMIT (4 * MIB)
#define CLOSE_PATIENCE_US (US_PER_S / 2)

/* The first byte of a request. A path or a piece of the trace follows. */
enum order { ORDER_OPEN = 'o', ORDER_WRITE = 'w' };

/* A trace that can no longer be written ends without a word, as does one whose worker is killed. */
static bool carry_out(void *context, const struct buf *request, struct background_result *result,
                      struct error *error)
{
    (void)result;
    struct trace_file *file = context;
    const char *rest = request->data + 1;
    if (request->data[0] == ORDER_WRITE) {
        file_write_all(file->fd, rest, request->length - 1);
        return true;
    }
    /* O_NONBLOCK refuses a FIFO that has no reader. */
    file->fd = open(rest, O_WRONLY | O_CREAT | O_APPEND | O_NOCTTY | O_NONBLOCK, 0666);
    if (file->fd < 0 || fcntl(file->fd, F_SETFL, O_APPEND) != 0) {
        file_error(error, "write", rest, errno);
        return false;
    }
    return true;
}

static void post(struct background_task *task, enum order order, const char *text, size_t length)
{
    struct buf request = {0};
    buf_add_char(&request, (char)order);
    buf_add(&request, text, length);
    background_post(task, request.data, request.length);
    buf_free(&request);
}

static void answered(void *listener, struct background_outcome *outcome)
{
    struct trace_file *file = listener;
    if (file->opening && outcome->task == file->opening) {
        file->open_error = outcome->error;
    }
}

enum async_status trace_file_open(struct trace_file *file, struct loop *loop, const void *owner,
                                  const char *path, bool at_once, struct error *error)
{
    if (!file->opening) {
        const struct background_job writing = {.name = "trace-writer",
                                               .work = carry_out,
                                               .context = file,
                                               .done = answered,
                                               .listener = file,
                                               .path = path,
                                               .lifetime = BACKGROUND_TO_THE_END};
        file->loop = loop;
        file->fd = -1;
        file->opener = owner;
        file->opening = background_open(loop, &writing);
        post(file->opening, ORDER_OPEN, path, strlen(path));
    }
    if (at_once) {
        background_await(file->opening);
    }
    if (file->opener != owner || file->opening->unanswered > 0) {
        return ASYNC_WAIT;
    }
    if (file->open_error.kind != FAIL_NONE) {
        *error = file->open_error;
        trace_file_forget(file, owner);
        return ASYNC_FAILED;
    }
    background_close(file->writer);
    file->writer = file->opening;
    file->opening = NULL;
    loop_again(loop);
    return ASYNC_DONE;
}

void trace_file_forget(struct trace_file *file, const void *owner)
{
    if (file->opener == owner) {
        background_close(file->opening);
        file->opening = NULL;
    }
}

void trace_file_write(struct trace_file *file, const char *text, size_t length)
{
    if (file->writer && file->writer->unsent.length < BACKLOG_LIMIT) {
        post(file->writer, ORDER_WRITE, text, length);
    }
}

void trace_file_close(struct trace_file *file)
{
    if (file->loop) {
        background_close(file->opening);
        background_close(file->writer);
        file->opening = file->writer = NULL;
        background_finish(file->loop, file, CLOSE_PATIENCE_US);
    }
}
