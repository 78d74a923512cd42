/* Every radio behind --remote against the loss of each process between the keys and the station. */
#include "support/check.h"

#include <signal.h>

#include "support/family.h"
#include "support/far_console.h"
#include "support/sshd.h"
#include "support/stations.h"

static void the_console_stands_still(void **state)
{
    struct far_console far = far_console_on_air(*state);
    assert_int_equal(kill(far.terminal->pid, SIGSTOP), 0);
    far_console_await_silence(&far);
    assert_int_equal(kill(far.terminal->pid, SIGCONT), 0);
    far_console_await_return(&far);
}

static void outlive(struct far_console *far, pid_t victim)
{
    pid_t station = stations_need("far");
    assert_int_not_equal(victim, station);
    assert_int_equal(kill(victim, SIGKILL), 0);
    far_console_await_silence(far);
    far_console_await_return(far);
    assert_true(family_is_alive(station));
}

static void ssh_is_killed(void **state)
{
    struct far_console far = far_console_on_air(*state);
    outlive(&far, family_await(far.terminal->pid, "ssh"));
}

static void the_far_relay_is_killed(void **state)
{
    struct far_console far = far_console_on_air(*state);
    outlive(&far, family_await(sshd_pid(), "rigcon"));
}

int main(void)
{
    static const struct on_air_case cases[] = {
        ON_AIR_CASE(the_console_stands_still),
        ON_AIR_CASE(ssh_is_killed),
        ON_AIR_CASE(the_far_relay_is_killed),
    };
    return on_air_run_remote_matrix(cases, COUNT_OF(cases));
}
