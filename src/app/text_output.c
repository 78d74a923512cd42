#include "app/text_output.h"

#include <langinfo.h>
#include <time.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"

/* A log that nobody reads may not grow for ever. */
#define LOG_BACKLOG MIB

static void write_line(const struct text_output *plain, struct write_queue *outlet,
                       const char *lead, const char *text)
{
    struct buf line = {0};
    buf_add_text(&line, lead);
    text_add_safe(&line, text, plain->ascii && isatty(outlet->fd));
    buf_add_char(&line, '\n');
    write_queue_write(outlet, line.data, line.length);
    buf_free(&line);
}

static void print(void *context, const char *line)
{
    struct text_output *plain = context;
    write_line(plain, &plain->out, "", line);
}

static void notice(void *context, enum notice_level level, const char *text)
{
    struct text_output *plain = context;
    char lead[32] = "rigcon: ";
    if (plain->logging) {
        struct tm utc;
        time_t now = (time_t)(clock_utc_us() / US_PER_S);
        strftime(lead, sizeof lead, "%Y-%m-%dT%H:%M:%SZ ", gmtime_r(&now, &utc));
    } else if (level == NOTICE_STATUS || (level == NOTICE_FAILURE && !plain->failures_too)) {
        return;
    }
    if (plain->err.pending.length < LOG_BACKLOG) {
        write_line(plain, &plain->err, lead, text);
    }
}

struct frontend text_output_open(struct text_output *plain, struct loop *loop)
{
    *plain = (struct text_output){.ascii = !text_equal(nl_langinfo(CODESET), "UTF-8")};
    write_queue_open(&plain->out, loop, STDOUT_FILENO);
    write_queue_open(&plain->err, loop, STDERR_FILENO);
    return (struct frontend){.context = plain, .print = print, .notice = notice};
}

int text_output_close(struct text_output *plain, int64_t patience_us)
{
    write_queue_drain(&plain->out, patience_us);
    write_queue_drain(&plain->err, min_i64(patience_us, 2 * US_PER_S));
    int cause = plain->out.error;
    write_queue_close(&plain->out);
    write_queue_close(&plain->err);
    return cause;
}
