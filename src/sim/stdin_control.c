#include "sim/stdin_control.h"

#include <errno.h>
#include <signal.h>
#include <unistd.h>

#include "base/text.h"

#define LINE_LIMIT 4096
#define BACKGROUND_RETRY_US (500 * US_PER_MS)

const char sim_stdin_control_help[] = "  unplug, plug\n"
                                      "      Remove the port and its link, or make them anew\n"
                                      "  quit\n"
                                      "      End the simulator\n";

static bool run_line(struct sim_stdin_control *control, struct error *error)
{
    struct sim_plug *plug = control->plug;
    if (control->line.length > LINE_LIMIT) {
        return FAIL(error, FAIL_INVALID, "A control line may have %d bytes at most.", LINE_LIMIT);
    }
    buf_add_char(&control->line, '\0');
    const char *line = text_trim(control->line.data);
    if (plug->server) {
        sim_server_serve(plug->server);
    }
    if (text_equal(line, "plug")) {
        return sim_plug_in(plug, error);
    }
    if (text_equal(line, "unplug")) {
        sim_plug_out(plug);
    } else if (text_equal(line, "quit")) {
        control->quit = true;
    } else if (!sim_command(plug->sim, line, clock_now_us(), &control->answers, error)) {
        return false;
    } else if (text_equal(line, "help")) {
        buf_printf(&control->answers, "\nThe simulator itself:\n%s", sim_stdin_control_help);
    }
    return true;
}

static void end_line(struct sim_stdin_control *control)
{
    struct error error;
    if (run_line(control, &error)) {
        buf_add_text(&control->answers, "ok\n");
    } else {
        buf_add_text(&control->answers, "error: ");
        text_add_safe(&control->answers, error.text, false);
        buf_add_char(&control->answers, '\n');
    }
    buf_truncate(&control->line, 0);
}

static void take(struct sim_stdin_control *control, const char *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (bytes[i] == '\n') {
            end_line(control);
        } else if (control->line.length <= LINE_LIMIT) {
            buf_add_char(&control->line, bytes[i]);
        }
    }
}

static void wake(void *context, short revents, int64_t now_us)
{
    struct sim_stdin_control *control = context;
    if (!revents) {
        control->watch.fd = STDIN_FILENO;
        return;
    }
    char bytes[1024];
    ssize_t length = read(STDIN_FILENO, bytes, sizeof bytes);
    if (length > 0) {
        take(control, bytes, (size_t)length);
    } else if (length < 0 && errno == EIO) {
        /* In the background the input is the shell's; look again in case of "fg". */
        control->watch.fd = -1;
        control->watch.deadline_us = now_us + BACKGROUND_RETRY_US;
    } else if (length == 0 || (errno != EINTR && errno != EAGAIN)) {
        control->watch.fd = -1;
        if (control->line.length > 0) {
            end_line(control);
        }
    }
}

void sim_stdin_control_open(struct sim_stdin_control *control, struct sim_plug *plug)
{
    *control = (struct sim_stdin_control){
        .plug = plug,
        .watch = {.fd = STDIN_FILENO,
                  .events = POLLIN,
                  .deadline_us = NEVER,
                  .context = control,
                  .wake = wake},
    };
    signal(SIGTTIN, SIG_IGN);
    signal(SIGTTOU, SIG_IGN);
    write_queue_open(&control->output, plug->loop, STDOUT_FILENO);
    loop_add(plug->loop, &control->watch);
}

void sim_stdin_control_flush(struct sim_stdin_control *control)
{
    if (control->answers.length > 0) {
        write_queue_write(&control->output, control->answers.data, control->answers.length);
        buf_truncate(&control->answers, 0);
    }
}

void sim_stdin_control_close(struct sim_stdin_control *control)
{
    write_queue_drain(&control->output, US_PER_S);
    write_queue_close(&control->output);
    loop_remove(control->plug->loop, &control->watch);
    buf_free(&control->line);
    buf_free(&control->answers);
}
