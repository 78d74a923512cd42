/* Every radio against the endings that leave the unkeying to the guard. */
#include "support/check.h"

#include <signal.h>
#include <sys/resource.h>

#include "support/family.h"
#include "support/on_air.h"

static void die_of(const struct on_air_radio *radio, int number)
{
    struct simulator simulator = on_air_simulator(radio);
    struct process *rigcon = on_air_script(radio, &simulator, simulator.port);
    pid_t guard = family_await(rigcon->pid, "tx-guard");
    assert_int_equal(kill(-rigcon->pid, number), 0); /* The whole job, as a shell would. */
    assert_int_not_equal(process_wait(rigcon), 0);
    family_await_end(guard);
    on_air_assert_silent(&simulator);
}

static void sigkill(void **state)
{
    die_of(*state, SIGKILL);
}

static void sigsegv(void **state)
{
    die_of(*state, SIGSEGV);
}

static void sigstop_and_no_key_after_sigcont(void **state)
{
    const struct on_air_radio *radio = *state;
    struct simulator simulator = on_air_simulator(radio);
    struct process *rigcon = on_air_script(radio, &simulator, simulator.port);
    process_signal(rigcon, SIGSTOP);
    on_air_await_silence(&simulator);
    int64_t key_downs = simulator_get(&simulator, "key-downs");

    process_signal(rigcon, SIGCONT);
    assert_int_equal(process_wait(rigcon), 1);
    assert_contains(rigcon->err.data, "guard");
    on_air_assert_silent(&simulator);
    assert_int_equal(simulator_get(&simulator, "key-downs"), key_downs);
}

int main(void)
{
    static const struct on_air_case cases[] = {ON_AIR_CASE(sigkill), ON_AIR_CASE(sigsegv),
                                               ON_AIR_CASE(sigstop_and_no_key_after_sigcont)};
    setrlimit(RLIMIT_CORE, &(struct rlimit){0});
    return on_air_run_matrix(cases, COUNT_OF(cases));
}
