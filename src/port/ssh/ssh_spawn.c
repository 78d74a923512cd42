#include "port/ssh/ssh_spawn.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/child.h"
#include "base/text.h"

#define STREAMS 3
#define HOST_LIMIT 255
#define WORD_LIMIT 64
#define OWN_WORDS 12 /* what run_ssh adds, with the final NULL */
#define STATUS_SSH_ERROR 255

struct command {
    char *text; /* the words, cut in place */
    const char *words[WORD_LIMIT + OWN_WORDS];
    size_t count;
};

static bool is_plain(const char *host)
{
    for (const char *next = host; *next != '\0'; next++) {
        bool starts_part = next == host || next[-1] == '@';
        if ((starts_part && *next == '-') ||
            !(text_is_letter(*next) || text_is_digit(*next) || strchr("._-@:%+", *next))) {
            return false;
        }
    }
    return true;
}

bool ssh_check_host(const char *host, struct error *error)
{
    return (*host && strlen(host) <= HOST_LIMIT && is_plain(host)) ||
           FAIL(error, FAIL_USAGE,
                "\"%.255s\" is not a host name. Write [USER@]HOST with letters, digits and . _ - "
                "only, "
                "and no - at the start; anything else belongs in ssh's own configuration.",
                host);
}

/* Unquotes one word in place and returns what follows it, or NULL if a quote is left open. */
static char *cut_word(char *next)
{
    char *end = next;
    char quote = '\0';
    for (; *next != '\0' && (quote || !strchr(" \t\n", *next)); next++) {
        if (quote && *next == quote) {
            quote = '\0';
        } else if (!quote && (*next == '\'' || *next == '"')) {
            quote = *next;
        } else {
            *end++ = *next;
        }
    }
    char *rest = *next == '\0' ? next : next + 1;
    *end = '\0';
    return quote ? NULL : rest;
}

static bool read_command(struct command *command, struct error *error)
{
    const char *given = getenv("RIGCON_SSH");
    *command = (struct command){.text = must_copy(given ? given : "")};
    char *next = command->text;
    while (*(next += strspn(next, " \t\n")) != '\0') {
        command->words[command->count++] = next;
        next = cut_word(next);
        if (!next || command->count > WORD_LIMIT) {
            free(command->text);
            return FAIL(error, FAIL_USAGE,
                        "RIGCON_SSH must be a command of at most %d words, with its quotes "
                        "closed; it is \"%s\".",
                        WORD_LIMIT, given);
        }
    }
    if (command->count == 0) {
        command->words[command->count++] = "ssh";
    }
    return true;
}

static bool in_foreground(void)
{
    int fd = open("/dev/tty", O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (fd < 0) {
        return false;
    }
    bool foreground = tcgetpgrp(fd) == getpgrp();
    close(fd);
    return foreground;
}

static void prepare_child(bool has_terminal, int fds[STREAMS])
{
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (has_terminal) {
        /* The terminal's signals are for us: we still need the link to unkey. */
        static const int numbers[] = {SIGHUP, SIGINT, SIGQUIT, SIGTSTP};
        for (size_t i = 0; i < COUNT_OF(numbers); i++) {
            signal(numbers[i], SIG_IGN);
        }
    } else {
        setsid();
    }
    /* Out of the way first, in case we were started with one of 0 to 2 closed. */
    for (int i = 0; i < STREAMS; i++) {
        fds[i] = fcntl(fds[i], F_DUPFD_CLOEXEC, STREAMS);
    }
    for (int i = 0; i < STREAMS; i++) {
        dup2(fds[i], i);
    }
}

/* ssh keeps the first value of an option, so the user's words win over ours. */
static _Noreturn void run_ssh(struct command *command, const char *host, const char *flag,
                              bool has_terminal)
{
    const char **word = &command->words[command->count];
    *word++ = "-T";
    *word++ = "-o";
    *word++ = "ConnectTimeout=7";
    *word++ = "-o";
    *word++ = "RemoteCommand=none"; /* ssh refuses to run ours beside one from its config. */
    if (!has_terminal) {
        *word++ = "-o";
        *word++ = "BatchMode=yes";
    }
    *word++ = "--";
    *word++ = host;
    *word++ = "rigcon";
    *word++ = flag;
    *word = NULL;
    execvp(command->words[0], (char *const *)command->words);
    dprintf(STDERR_FILENO, "Cannot run %s: %s. Install openssh-client, or set RIGCON_SSH.\n",
            command->words[0], strerror(errno));
    _exit(STATUS_SSH_ERROR);
}

static bool spawn(struct ssh *ssh, struct command *command, const char *host, const char *flag)
{
    int ours[STREAMS];
    int theirs[STREAMS];
    int made = 0;
    for (int ends[2];
         made < STREAMS && socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0; made++) {
        ours[made] = ends[0];
        theirs[made] = ends[1];
        fcntl(ends[0], F_SETFL, O_NONBLOCK);
    }
    ssh->pid = made == STREAMS ? child_fork(theirs, STREAMS) : -1;
    if (ssh->pid == 0) {
        prepare_child(ssh->has_terminal, theirs);
        run_ssh(command, host, flag, ssh->has_terminal);
    }
    for (int i = 0; i < made; i++) {
        close(theirs[i]);
        if (ssh->pid < 0) {
            close(ours[i]);
        }
    }
    if (ssh->pid < 0) {
        return false;
    }
    ssh->in_fd = ours[STDIN_FILENO];
    ssh->out_fd = ours[STDOUT_FILENO];
    ssh->stderr_fd = ours[STDERR_FILENO];
    return true;
}

bool ssh_start(struct ssh *ssh, const char *host, const char *flag, bool may_prompt,
               struct error *error)
{
    struct command command;
    if (!read_command(&command, error)) {
        return false;
    }
    ssh->has_terminal = may_prompt && in_foreground();
    bool started = spawn(ssh, &command, host, flag) ||
                   FAIL(error, FAIL_UNREACHABLE, "Cannot start ssh: %s.", strerror(errno));
    free(command.text);
    return started;
}
