#include "app/stdin_script.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/encoding.h"
#include "base/file.h"

static const char origin[] = "stdin";

static void stop_reading(struct stdin_script *feed)
{
    feed->open = false;
    feed->watch.fd = -1;
}

static void too_large(struct stdin_script *feed)
{
    error_set(&feed->error, FAIL_INVALID,
              "The script on standard input is larger than the limit of %d MiB. Split it.",
              SCRIPT_LIMIT_MIB);
    stop_reading(feed);
}

static void pass_on(struct stdin_script *feed, size_t length)
{
    struct buf text = {0};
    if (encoding_to_utf8(feed->unread.data, length, &text, &feed->error)) {
        encoding_tidy(&text);
        runner_add(feed->runner, origin, feed->line, buf_text(&text));
        for (size_t i = 0; i < text.length; i++) {
            feed->line += text.data[i] == '\n';
        }
    } else {
        error_prefix(&feed->error, "%s: ", origin);
        stop_reading(feed);
    }
    buf_consume(&feed->unread, length);
    buf_free(&text);
}

/* UTF-16 cannot be cut at a byte, so it waits for the end of the input. */
static size_t whole_lines(const struct stdin_script *feed)
{
    const struct buf *unread = &feed->unread;
    const char *end = memrchr(unread->data, '\n', unread->length);
    return end && !memchr(unread->data, '\0', unread->length) ? (size_t)(end - unread->data) + 1
                                                              : 0;
}

static void wake(void *context, short revents, int64_t now_us)
{
    (void)revents;
    (void)now_us;
    struct stdin_script *feed = context;
    char bytes[65536];
    ssize_t length = read(STDIN_FILENO, bytes, sizeof bytes);
    if (length < 0 && (errno == EINTR || errno == EAGAIN)) {
        return;
    }
    if (length <= 0) {
        stop_reading(feed);
        pass_on(feed, feed->unread.length);
        return;
    }
    feed->total += (size_t)length;
    buf_add(&feed->unread, bytes, (size_t)length);
    if (feed->total > SCRIPT_LIMIT_MIB * MIB) {
        too_large(feed);
    } else if (whole_lines(feed) > 0) {
        pass_on(feed, whole_lines(feed));
    }
}

void stdin_script_open(struct stdin_script *feed, struct runner *runner)
{
    *feed = (struct stdin_script){
        .runner = runner,
        .line = 1,
        .open = true,
        .watch = {.fd = STDIN_FILENO,
                  .events = POLLIN,
                  .deadline_us = NEVER,
                  .context = feed,
                  .wake = wake},
    };
    loop_add(runner->shell->loop, &feed->watch);
    struct stat status;
    if (fstat(STDIN_FILENO, &status) == 0 && (size_t)status.st_size > SCRIPT_LIMIT_MIB * MIB) {
        too_large(feed);
    }
}

void stdin_script_close(struct stdin_script *feed)
{
    if (feed->runner) {
        loop_remove(feed->runner->shell->loop, &feed->watch);
        buf_free(&feed->unread);
    }
    *feed = (struct stdin_script){0};
}
