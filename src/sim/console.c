#include "sim/console.h"

#include <errno.h>
#include <signal.h>
#include <unistd.h>

#include "base/text.h"

#define LINE_LIMIT 4096
#define BACKGROUND_RETRY_US (500 * US_PER_MS)

const char sim_console_help[] = "  unplug, plug\n"
                                "      Remove the port and its link, or make them anew\n"
                                "  quit\n"
                                "      End the simulator\n";

static bool run_line(struct sim_console *console, struct error *error)
{
    struct sim_plug *plug = console->plug;
    if (console->line.length > LINE_LIMIT) {
        return FAIL(error, FAIL_INVALID, "A control line may have %d bytes at most.", LINE_LIMIT);
    }
    buf_add_char(&console->line, '\0');
    const char *line = text_trim(console->line.data);
    if (plug->server) {
        sim_server_serve(plug->server);
    }
    if (text_equal(line, "plug")) {
        return sim_plug_in(plug, error);
    }
    if (text_equal(line, "unplug")) {
        sim_plug_out(plug);
    } else if (text_equal(line, "quit")) {
        console->quit = true;
    } else if (!sim_command(plug->sim, line, clock_now_us(), &console->answers, error)) {
        return false;
    } else if (text_equal(line, "help")) {
        buf_printf(&console->answers, "\nThe simulator itself:\n%s", sim_console_help);
    }
    return true;
}

static void end_line(struct sim_console *console)
{
    struct error error;
    if (run_line(console, &error)) {
        buf_add_text(&console->answers, "ok\n");
    } else {
        buf_add_text(&console->answers, "error: ");
        text_add_safe(&console->answers, error.text, false);
        buf_add_char(&console->answers, '\n');
    }
    buf_truncate(&console->line, 0);
}

static void take(struct sim_console *console, const char *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (bytes[i] == '\n') {
            end_line(console);
        } else if (console->line.length <= LINE_LIMIT) {
            buf_add_char(&console->line, bytes[i]);
        }
    }
}

static void wake(void *context, short revents, int64_t now_us)
{
    struct sim_console *console = context;
    if (!revents) {
        console->watch.fd = STDIN_FILENO;
        return;
    }
    char bytes[1024];
    ssize_t length = read(STDIN_FILENO, bytes, sizeof bytes);
    if (length > 0) {
        take(console, bytes, (size_t)length);
    } else if (length < 0 && errno == EIO) {
        /* In the background the input is the shell's; look again in case of "fg". */
        console->watch.fd = -1;
        console->watch.deadline_us = now_us + BACKGROUND_RETRY_US;
    } else if (length == 0 || (errno != EINTR && errno != EAGAIN)) {
        console->watch.fd = -1;
        if (console->line.length > 0) {
            end_line(console);
        }
    }
}

void sim_console_open(struct sim_console *console, struct sim_plug *plug)
{
    *console = (struct sim_console){
        .plug = plug,
        .watch = {.fd = STDIN_FILENO,
                  .events = POLLIN,
                  .deadline_us = NEVER,
                  .context = console,
                  .wake = wake},
    };
    signal(SIGTTIN, SIG_IGN);
    signal(SIGTTOU, SIG_IGN);
    write_queue_open(&console->outlet, plug->loop, STDOUT_FILENO);
    loop_add(plug->loop, &console->watch);
}

void sim_console_flush(struct sim_console *console)
{
    if (console->answers.length > 0) {
        write_queue_write(&console->outlet, console->answers.data, console->answers.length);
        buf_truncate(&console->answers, 0);
    }
}

void sim_console_close(struct sim_console *console)
{
    write_queue_drain(&console->outlet, US_PER_S);
    write_queue_close(&console->outlet);
    loop_remove(console->plug->loop, &console->watch);
    buf_free(&console->line);
    buf_free(&console->answers);
}
