#include "ui/terminal/multiplexer.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "base/file.h"
#include "base/number.h"
#include "base/text.h"

enum { LONGEST_HARMLESS_MS = 50, SCREEN_DEFAULT_MS = 300, SCREENRC_LIMIT_MIB = 1 };

/* It gets no terminal, and ends with the process that asked, even if its server never answers. */
static _Noreturn void ask_tmux(int answer_fd)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    int nowhere = open("/dev/null", O_RDWR | O_CLOEXEC);
    if (nowhere >= 0 && dup2(nowhere, STDIN_FILENO) >= 0 && dup2(nowhere, STDERR_FILENO) >= 0 &&
        dup2(answer_fd, STDOUT_FILENO) >= 0) {
        execlp("tmux", "tmux", "show-options", "-sv", "escape-time", (char *)NULL);
    }
    _exit(1);
}

/* 0 if tmux does not say. */
static int64_t tmux_delay_ms(void)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        return 0;
    }
    if (child_fork(&ends[1], 1) == 0) {
        ask_tmux(ends[1]);
    }
    close(ends[1]);
    char answer[32] = "";
    size_t length = 0;
    for (ssize_t more; (more = read(ends[0], answer + length, sizeof answer - 1 - length)) > 0;) {
        length += (size_t)more;
    }
    close(ends[0]);
    int64_t delay_ms = 0;
    return number_parse_int(text_trim(answer), 0, INT32_MAX, &delay_ms) ? delay_ms : 0;
}

static void read_screenrc(const char *variable, const char *usual_path, int64_t *delay_ms)
{
    const char *named = getenv(variable);
    struct buf text = {0};
    struct error ignored;
    if (file_read_text(path_expand(named && *named ? named : usual_path).text, SCREENRC_LIMIT_MIB,
                       &text, &ignored)) {
        char *rest = text.data;
        for (const char *line; (line = text_next_line(&rest));) {
            struct statement statement;
            int64_t stated_ms = 0;
            lexer_next(&line, &statement);
            if (statement.count > 1 && text_equal(statement.words[0], "maptimeout") &&
                number_parse_int(statement.words[1], 0, INT32_MAX, &stated_ms)) {
                *delay_ms = stated_ms;
            }
            lexer_free(&statement);
        }
    }
    buf_free(&text);
}

/* A running screen cannot be asked for it, so its files are read. */
static int64_t screen_delay_ms(void)
{
    int64_t delay_ms = SCREEN_DEFAULT_MS;
    read_screenrc("SYSSCREENRC", "/etc/screenrc", &delay_ms);
    read_screenrc("SCREENRC", "~/.screenrc", &delay_ms);
    return delay_ms;
}

static const struct multiplexer {
    const char *name;
    const char *variable; /* that it sets for the programs inside it */
    int64_t (*delay_ms)(void);
    const char *remedy;
} multiplexers[] = {
    {"tmux", "TMUX", tmux_delay_ms,
     "Run 'tmux set -s escape-time 10', and put 'set -s escape-time 10' in ~/.tmux.conf."},
    {"screen", "STY", screen_delay_ms, "Put 'maptimeout 10' in ~/.screenrc, and restart screen."},
};

static bool is_inside(const struct multiplexer *multiplexer)
{
    const char *value = getenv(multiplexer->variable);
    return value && *value;
}

static bool compose_warning(void *context, struct buf *warning, struct error *error)
{
    (void)context;
    (void)error;
    for (size_t i = 0; i < COUNT_OF(multiplexers); i++) {
        const struct multiplexer *multiplexer = &multiplexers[i];
        int64_t delay_ms = is_inside(multiplexer) ? multiplexer->delay_ms() : 0;
        if (delay_ms > LONGEST_HARMLESS_MS) {
            buf_printf(warning,
                       "%s%s delays Esc, and so its unkey, by %d ms; Ctrl-C acts at once. %s",
                       warning->length > 0 ? " " : "", multiplexer->name, (int)delay_ms,
                       multiplexer->remedy);
        }
    }
    return true;
}

static void warn(void *context, const struct buf *warning, const struct error *error)
{
    const struct multiplexer_check *check = context;
    if (!error && warning->length > 0) {
        shell_notice(check->shell, NOTICE_WARNING, buf_text(warning));
    }
}

void multiplexer_check_start(struct multiplexer_check *check, struct shell *shell)
{
    struct error ignored; /* The console works without this advice. */
    check->shell = shell;
    for (size_t i = 0; i < COUNT_OF(multiplexers) && !check->child.pid; i++) {
        if (is_inside(&multiplexers[i])) {
            child_start(&check->child, shell->loop, compose_warning, warn, check, &ignored);
        }
    }
}

void multiplexer_check_cancel(struct multiplexer_check *check)
{
    child_cancel(&check->child);
}
