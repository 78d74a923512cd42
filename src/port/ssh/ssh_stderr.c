#include "port/ssh/ssh_stderr.h"

#include <sys/wait.h>
#include <unistd.h>

#include "base/text.h"

#define LINE_LIMIT 300
#define STATUS_NOT_FOUND 127  /* from the shell at the far end */
#define STATUS_UNKNOWN_FLAG 2 /* from the rigcon there */

struct clause {
    char text[LINE_LIMIT + 8];
};

void ssh_stderr_end_line(struct ssh_stderr *output, const struct ssh_listener *listener)
{
    const char *line = output->line.data ? text_trim(output->line.data) : "";
    if (line[0] != '\0') {
        buf_truncate(&output->last, 0);
        text_add_safe(&output->last, line, false);
        listener->notice(listener->context, buf_text(&output->last));
    }
    buf_truncate(&output->line, 0);
}

bool ssh_stderr_read(struct ssh_stderr *output, int fd, const struct ssh_listener *listener)
{
    char bytes[8192];
    ssize_t length = read(fd, bytes, sizeof bytes);
    for (ssize_t i = 0; i < length; i++) {
        if (bytes[i] == '\n') {
            ssh_stderr_end_line(output, listener);
        } else if (output->line.length < LINE_LIMIT) {
            buf_add_char(&output->line, bytes[i]);
        }
    }
    return length != 0;
}

/* Ends a sentence with ssh's last line, if it printed any. */
static struct clause last_line_clause(const struct ssh_stderr *output)
{
    const struct buf *last = &output->last;
    struct clause clause = {"."};
    if (last->length > 0) {
        text_format(clause.text, sizeof clause.text, ": %s%s", last->data,
                    last->data[last->length - 1] == '.' ? "" : ".");
    }
    return clause;
}

void ssh_stderr_explain_start(const struct ssh_stderr *output, const char *host, int status,
                              bool could_ask, struct error *why)
{
    if (WIFEXITED(status) && WEXITSTATUS(status) == STATUS_NOT_FOUND) {
        error_set(why, FAIL_UNREACHABLE,
                  "rigcon was not found on %s. Install it there, in a folder on the PATH that "
                  "`ssh %s rigcon --version` uses.",
                  host, host);
    } else if (WIFEXITED(status) && WEXITSTATUS(status) == STATUS_UNKNOWN_FLAG) {
        error_set(why, FAIL_UNREACHABLE,
                  "The rigcon on %s is too old for this%s Install the same release at both ends.",
                  host, last_line_clause(output).text);
    } else {
        error_set(why, FAIL_UNREACHABLE,
                  "ssh could not start rigcon on %s%s Check that `ssh %s rigcon --version` "
                  "works%s.",
                  host, last_line_clause(output).text, host,
                  could_ask ? "" : " without asking anything");
    }
}

void ssh_stderr_explain_loss(const struct ssh_stderr *output, const char *host, struct error *why)
{
    error_set(why, FAIL_UNREACHABLE, "The link to %s has ended%s Check the network.", host,
              last_line_clause(output).text);
}

void ssh_stderr_free(struct ssh_stderr *output)
{
    buf_free(&output->line);
    buf_free(&output->last);
}
