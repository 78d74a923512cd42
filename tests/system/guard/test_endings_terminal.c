/* Every radio against what can happen at the console's terminal. */
#include "support/check.h"

#include <signal.h>
#include <sys/resource.h>
#include <termios.h>

#include "base/text.h"
#include "support/endings.h"
#include "support/family.h"
#include "support/on_air.h"

/* Returns the modes of the terminal after the crash. */
static struct termios crash(struct terminal *terminal, int number)
{
    struct termios modes;
    assert_int_equal(tcgetattr(terminal->master, &modes), 0);
    assert_false(modes.c_lflag & (ICANON | ECHO));
    buf_truncate(&terminal->output, 0);
    assert_int_equal(kill(terminal->pid, number), 0);
    assert_int_equal(terminal_wait_exit(terminal), 128 + number);
    assert_int_equal(tcgetattr(terminal->master, &modes), 0);
    return modes;
}

static void crash_on_the_air(const struct on_air_radio *radio, int number, bool stalled)
{
    struct simulator simulator = on_air_simulator(radio);
    struct terminal *terminal = on_air_console(radio, simulator.port);
    on_air_type(terminal, &simulator, radio->endless);
    pid_t guard = family_await(terminal->pid, "tx-guard");
    terminal_stall(terminal, stalled);
    terminal_pump(terminal, 50);
    struct termios modes = crash(terminal, number);
    assert_int_equal(modes.c_lflag & (ICANON | ECHO), ICANON | ECHO);
    assert_true(modes.c_oflag & OPOST);
    assert_int_equal(modes.c_cc[VSUSP], '\032');
    if (!stalled) {
        assert_contains(terminal->output.data, "\033[?2004l");
        assert_lacks(terminal_screen(terminal), ">> TX <<");
    }
    family_await_end(guard);
    on_air_assert_silent(&simulator);
}

static void a_crash_restores_the_terminal(void **state)
{
    crash_on_the_air(*state, SIGSEGV, false);
}

static void an_abort_does_not_wait_for_a_stalled_terminal(void **state)
{
    crash_on_the_air(*state, SIGABRT, true);
}

int main(void)
{
    static const struct on_air_case cases[] = {
        ON_AIR_CASE(ending_typed_quit),
        ON_AIR_CASE(ending_hang_up),
        ON_AIR_CASE(ending_stall_until_the_time_out),
        ON_AIR_CASE(a_crash_restores_the_terminal),
        ON_AIR_CASE(an_abort_does_not_wait_for_a_stalled_terminal),
    };
    setrlimit(RLIMIT_CORE, &(struct rlimit){0});
    /* A sanitizer would turn the signal into an exit status of its own. */
    const char *options = getenv("ASAN_OPTIONS");
    char extended[1024];
    text_format(extended, sizeof extended, "%s:handle_segv=0", options ? options : "");
    setenv("ASAN_OPTIONS", extended, 1);
    return on_air_run_matrix(cases, COUNT_OF(cases));
}
