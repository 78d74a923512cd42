#include "app/text_output.h"

#include <langinfo.h>
#include <time.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"

/* A log that nobody reads may not grow for ever. */
#define LOG_BACKLOG MIB

static void write_line(const struct text_output *output, struct write_queue *queue,
                       const char *lead, const char *text)
{
    struct buf line = {0};
    buf_add_text(&line, lead);
    text_add_safe(&line, text, output->ascii && isatty(queue->fd));
    buf_add_char(&line, '\n');
    write_queue_write(queue, line.data, line.length);
    buf_free(&line);
}

static void print(void *context, const char *line)
{
    struct text_output *output = context;
    write_line(output, &output->out, "", line);
}

static void notice(void *context, enum notice_level level, const char *text)
{
    struct text_output *output = context;
    char lead[32] = "rigcon: ";
    if (output->logging) {
        struct tm utc;
        time_t now = (time_t)(clock_utc_us() / US_PER_S);
        strftime(lead, sizeof lead, "%Y-%m-%dT%H:%M:%SZ ", gmtime_r(&now, &utc));
    } else if (level == NOTICE_STATUS || (level == NOTICE_FAILURE && !output->failures_too)) {
        return;
    }
    if (output->err.pending.length < LOG_BACKLOG) {
        write_line(output, &output->err, lead, text);
    }
}

struct frontend text_output_open(struct text_output *output, struct loop *loop)
{
    *output = (struct text_output){.ascii = !text_equal(nl_langinfo(CODESET), "UTF-8")};
    write_queue_open(&output->out, loop, STDOUT_FILENO);
    write_queue_open(&output->err, loop, STDERR_FILENO);
    return (struct frontend){.context = output, .print = print, .notice = notice};
}

int text_output_close(struct text_output *output, int64_t patience_us)
{
    write_queue_drain(&output->out, patience_us);
    write_queue_drain(&output->err, min_i64(patience_us, 2 * US_PER_S));
    int cause = output->out.error;
    write_queue_close(&output->out);
    write_queue_close(&output->err);
    return cause;
}
