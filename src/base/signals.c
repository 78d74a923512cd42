#include "base/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

static int pipe_ends[2];
static struct watch pipe_watch;
static signals_handler *deliver;

static struct {
    bool caught;
    signals_crash_handler *volatile handler;
    void *volatile context;
    struct sigaction former[NSIG];
    char stack[65536];
} crash;

static void on_signal(int number)
{
    int cause = errno;
    uint8_t byte = (uint8_t)number;
    ssize_t written = write(pipe_ends[1], &byte, 1);
    (void)written; /* A full pipe wakes the loop as well. */
    errno = cause;
}

static void wake(void *context, short revents, int64_t now_us)
{
    (void)revents;
    uint8_t number = 0;
    while (read(pipe_ends[0], &number, 1) == 1) {
        deliver(context, number, now_us);
    }
}

static void catch_one(int number)
{
    /* Without SA_RESTART, so that a background read or write of the terminal fails at once. */
    struct sigaction action = {.sa_handler = on_signal};
    sigaction(number, &action, NULL);
}

bool signals_catch(struct loop *loop, signals_handler *handler, void *context, struct error *error)
{
    static const int numbers[] = {SIGHUP,  SIGINT,  SIGQUIT,   SIGTERM, SIGUSR1,   SIGUSR2,
                                  SIGALRM, SIGXCPU, SIGVTALRM, SIGPROF, SIGIO,     SIGPWR,
                                  SIGTSTP, SIGTTIN, SIGTTOU,   SIGCONT, SIGSTKFLT, SIGWINCH};
    if (pipe2(pipe_ends, O_NONBLOCK | O_CLOEXEC) != 0) {
        return FAIL(error, FAIL_SYSTEM, "Cannot make a pipe: %s.", strerror(errno));
    }
    deliver = handler;
    pipe_watch = (struct watch){.fd = pipe_ends[0],
                                .events = POLLIN,
                                .deadline_us = NEVER,
                                .context = context,
                                .wake = wake};
    loop_add(loop, &pipe_watch);
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        catch_one(numbers[i]);
    }
    for (int number = SIGRTMIN; number <= SIGRTMAX; number++) {
        catch_one(number);
    }
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    return true;
}

static void on_crash(int number, siginfo_t *info, void *machine_state)
{
    const struct sigaction *former = &crash.former[number];
    if (crash.handler) {
        crash.handler(crash.context);
    }
    if (former->sa_flags & SA_SIGINFO) { /* A sanitizer wants to report the fault. */
        former->sa_sigaction(number, info, machine_state);
    }
    /* It stays blocked until the return, so a core dump shows the place of the fault. */
    signal(number, SIG_DFL);
    raise(number);
}

void signals_on_crash(signals_crash_handler *handler, void *context)
{
    static const int numbers[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGTRAP, SIGSYS};
    crash.handler = NULL;
    crash.context = context;
    crash.handler = handler;
    if (crash.caught) {
        return;
    }
    crash.caught = true;
    stack_t stack;
    if (sigaltstack(NULL, &stack) == 0 && (stack.ss_flags & SS_DISABLE)) {
        sigaltstack(&(stack_t){.ss_sp = crash.stack, .ss_size = sizeof crash.stack}, NULL);
    }
    struct sigaction action = {.sa_sigaction = on_crash, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    sigfillset(&action.sa_mask);
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        sigaction(numbers[i], &action, &crash.former[numbers[i]]);
    }
}

void signals_release(void)
{
    signal(SIGINT, SIG_DFL);
    signal(SIGTERM, SIG_DFL);
    signal(SIGHUP, SIG_DFL);
}

void signals_obey(int number)
{
    signal(SIGCONT, SIG_DFL);
    signal(number, SIG_DFL);
    raise(number);
    catch_one(number);
    catch_one(SIGCONT);
}
