/* Every radio behind --remote against the end of the far station. */
#include "support/check.h"

#include <signal.h>

#include "support/family.h"
#include "support/far_console.h"
#include "support/stations.h"

static struct far_console end_by(const struct on_air_radio *radio, int number)
{
    struct far_console far = far_console_on_air(radio);
    pid_t station = stations_need("far");
    pid_t guard = family_await(station, "tx-guard");
    /* Until the radio is silent the console is held, so that no new station does the unkeying. */
    assert_int_equal(kill(far.terminal->pid, SIGSTOP), 0);
    assert_int_equal(kill(station, number), 0);
    far_console_await_silence(&far);
    family_await_end(station);
    family_await_end(guard);
    assert_int_equal(kill(far.terminal->pid, SIGCONT), 0);
    return far;
}

/* A station that was ended on purpose is not started again unasked. */
static void sigterm(void **state)
{
    struct far_console far = end_by(*state, SIGTERM);
    terminal_wait(far.terminal, "LINK DOWN");
    terminal_type(far.terminal, "reconnect\r");
    far_console_await_return(&far);
}

static void sigkill(void **state)
{
    struct far_console far = end_by(*state, SIGKILL);
    far_console_await_return(&far);
}

int main(void)
{
    static const struct on_air_case cases[] = {ON_AIR_CASE(sigterm), ON_AIR_CASE(sigkill)};
    return on_air_run_remote_matrix(cases, COUNT_OF(cases));
}
