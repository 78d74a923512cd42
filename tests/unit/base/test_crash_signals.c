/* The last call before a crash ends the process. */
#include "support/check.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/child.h"
#include "base/signals.h"

static void report(void *context)
{
    ssize_t written = write(*(const int *)context, "!", 1);
    (void)written;
}

static void overflow_the_stack(int number)
{
    (void)number;
    setrlimit(RLIMIT_STACK, &(struct rlimit){1 << 20, 1 << 20});
    for (;;) {
        volatile char *page = __builtin_alloca(4096);
        *page = 1;
    }
}

static void send_to_self(int number)
{
    raise(number);
}

static void assert_reported_once_and_fatal(void (*cause)(int number), int number)
{
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    pid_t pid = child_fork(&ends[1], 1);
    if (pid == 0) {
        setrlimit(RLIMIT_CORE, &(struct rlimit){0});
        signals_on_crash(report, &ends[1]);
        cause(number);
        _exit(0);
    }
    close(ends[1]);
    int status = 0;
    char reports[8];
    assert_int_equal(waitpid(pid, &status, 0), pid);
    assert_true(WIFSIGNALED(status));
    assert_int_equal(WTERMSIG(status), number);
    assert_int_equal(read(ends[0], reports, sizeof reports), 1);
    close(ends[0]);
}

static void every_crash_keeps_its_signal(void **state)
{
    (void)state;
    static const int numbers[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGTRAP, SIGSYS};
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        assert_reported_once_and_fatal(send_to_self, numbers[i]);
    }
}

static void a_stack_overflow_is_reported_too(void **state)
{
    (void)state;
    assert_reported_once_and_fatal(overflow_the_stack, SIGSEGV);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_crash_keeps_its_signal),
        cmocka_unit_test(a_stack_overflow_is_reported_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
