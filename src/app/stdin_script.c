#include "app/stdin_script.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/encoding.h"
#include "base/file.h"

static const char origin[] = "stdin";

static void stop_reading(struct stdin_script *input)
{
    input->open = false;
    input->watch.fd = -1;
}

static void too_large(struct stdin_script *input)
{
    error_set(&input->error, FAIL_INVALID,
              "The script on standard input is larger than the limit of %d MiB. Split it.",
              SCRIPT_LIMIT_MIB);
    stop_reading(input);
}

static void pass_on(struct stdin_script *input, size_t length)
{
    struct buf text = {0};
    if (encoding_to_utf8(input->unread.data, length, &text, &input->error)) {
        encoding_tidy(&text);
        runner_add(input->runner, origin, input->line, buf_text(&text));
        for (size_t i = 0; i < text.length; i++) {
            input->line += text.data[i] == '\n';
        }
    } else {
        error_prefix(&input->error, "%s: ", origin);
        stop_reading(input);
    }
    buf_consume(&input->unread, length);
    buf_free(&text);
}

/* UTF-16 cannot be cut at a byte, so it waits for the end of the input. */
static size_t whole_lines(const struct stdin_script *input)
{
    const struct buf *unread = &input->unread;
    const char *end = memrchr(unread->data, '\n', unread->length);
    return end && !memchr(unread->data, '\0', unread->length) ? (size_t)(end - unread->data) + 1
                                                              : 0;
}

static void wake(void *context, short revents, int64_t now_us)
{
    (void)revents;
    (void)now_us;
    struct stdin_script *input = context;
    char bytes[65536];
    ssize_t length = read(STDIN_FILENO, bytes, sizeof bytes);
    if (length < 0 && (errno == EINTR || errno == EAGAIN)) {
        return;
    }
    if (length <= 0) {
        stop_reading(input);
        pass_on(input, input->unread.length);
        return;
    }
    input->total += (size_t)length;
    buf_add(&input->unread, bytes, (size_t)length);
    if (input->total > SCRIPT_LIMIT_MIB * MIB) {
        too_large(input);
    } else if (whole_lines(input) > 0) {
        pass_on(input, whole_lines(input));
    }
}

void stdin_script_open(struct stdin_script *input, struct runner *runner)
{
    *input = (struct stdin_script){
        .runner = runner,
        .line = 1,
        .open = true,
        .watch = {.fd = STDIN_FILENO,
                  .events = POLLIN,
                  .deadline_us = NEVER,
                  .context = input,
                  .wake = wake},
    };
    loop_add(runner->shell->loop, &input->watch);
    struct stat status;
    if (fstat(STDIN_FILENO, &status) == 0 && (size_t)status.st_size > SCRIPT_LIMIT_MIB * MIB) {
        too_large(input);
    }
}

void stdin_script_close(struct stdin_script *input)
{
    if (input->runner) {
        loop_remove(input->runner->shell->loop, &input->watch);
        buf_free(&input->unread);
    }
    *input = (struct stdin_script){0};
}
