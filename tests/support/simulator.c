#include "support/check.h"

#include "support/simulator.h"

#include <inttypes.h>

#include "base/clock.h"
#include "base/text.h"
#include "support/scratch.h"

#define MOST_WORDS 64

struct simulator simulator_start(const char *radio, const char *const *settings)
{
    static int serial;
    serial++;
    struct simulator simulator = {.port = scratch_path(scratch_text("radio%d", serial)),
                                  .log_path = scratch_path(scratch_text("radio%d.log", serial))};
    const char *argv[MOST_WORDS] = {(RIGCON_SIM),   radio,   "--link",
                                    simulator.port, "--log", simulator.log_path};
    for (size_t count = 6; settings && *settings; settings++) {
        assert_true(count + 2 < MOST_WORDS);
        argv[count++] = "--set";
        argv[count++] = *settings;
    }
    simulator.process = process_start(argv, &(struct process_options){.keep_input = true});
    process_wait_text(simulator.process, "ready ");
    return simulator;
}

static const char *last_line(const struct buf *text)
{
    if (text->length == 0 || text->data[text->length - 1] != '\n') {
        return "";
    }
    const char *before = memrchr(text->data, '\n', text->length - 1);
    return before ? before + 1 : text->data;
}

/* Leaves the line's output, without "ok", as all that the process has written. */
static const char *converse(const struct simulator *simulator, const char *line)
{
    struct process *process = simulator->process;
    int64_t limit_us = clock_now_us() + PROCESS_PATIENCE_MS * US_PER_MS;
    buf_truncate(&process->out, 0);
    process_write(process, line);
    process_write(process, "\n");
    while (strcmp(last_line(&process->out), "ok\n") != 0) {
        if (text_starts(last_line(&process->out), "error: ") || process->ended ||
            clock_now_us() > limit_us) {
            fail_msg("The simulator did not take \"%s\": %s%s", line, process->out.data,
                     process->err.data);
        }
        process_collect(10);
    }
    buf_truncate(&process->out, process->out.length - strlen("ok\n"));
    return process->out.data;
}

const char *simulator_command(const struct simulator *simulator, const char *format, ...)
{
    struct buf line = {0};
    va_list arguments;
    va_start(arguments, format);
    buf_vprintf(&line, format, arguments);
    va_end(arguments);
    const char *kept = scratch_text("%s", buf_text(&line));
    buf_free(&line);
    return scratch_text("%s", converse(simulator, kept));
}

int64_t simulator_get(const struct simulator *simulator, const char *name)
{
    char line[80];
    text_format(line, sizeof line, "get %s", name);
    return strtoll(converse(simulator, line), NULL, 10);
}

void simulator_wait_between(const struct simulator *simulator, const char *name, int64_t low,
                            int64_t high)
{
    int64_t limit_us = clock_now_us() + PROCESS_PATIENCE_MS * US_PER_MS;
    for (;;) {
        int64_t value = simulator_get(simulator, name);
        if (value >= low && value <= high) {
            return;
        }
        if (clock_now_us() > limit_us) {
            fail_msg("The simulator's %s is %" PRId64 ", not %" PRId64 " to %" PRId64 ".", name,
                     value, low, high);
        }
        process_collect(3);
    }
}

void simulator_wait(const struct simulator *simulator, const char *name, int64_t value)
{
    simulator_wait_between(simulator, name, value, value);
}

void simulator_settle(const struct simulator *simulator)
{
    simulator_wait(simulator, "in-flight", 0);
}

char *simulator_log(const struct simulator *simulator)
{
    if (!simulator->process->ended) {
        converse(simulator, "");
    }
    return scratch_read(simulator->log_path);
}

size_t simulator_edges(const struct simulator *simulator, struct simulator_edge *edges, size_t size)
{
    size_t count = 0;
    char *rest = simulator_log(simulator);
    for (const char *line = NULL; (line = text_next_line(&rest));) {
        char *event = NULL;
        int64_t paced_us = strtoll(line, &event, 10);
        if (text_starts(event, " key ") && count++ < size) {
            edges[count - 1] =
                (struct simulator_edge){.down = text_starts(event, " key down "),
                                        .paced_us = paced_us,
                                        .read_us = strtoll(strrchr(event, ' '), NULL, 10)};
        }
    }
    return count;
}
