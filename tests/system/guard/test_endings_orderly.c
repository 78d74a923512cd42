/* Every radio against the endings that rigcon sees coming: it unkeys before it exits. */
#include "support/check.h"

#include <signal.h>

#include "support/family.h"
#include "support/on_air.h"
#include "support/scratch.h"

static void quit(void **state)
{
    const struct on_air_radio *radio = *state;
    struct simulator simulator = on_air_simulator(radio);
    struct process *rigcon =
        process_start(WORDS(RIGCON, "-r", radio->name, "-p", simulator.port),
                      &(struct process_options){.input = scratch_text("%s\n", radio->endless),
                                                .keep_input = true});
    simulator_wait(&simulator, "keyed", 1);
    pid_t guard = family_await(rigcon->pid, "tx-guard");
    process_write(rigcon, "quit\n");
    assert_int_equal(process_wait(rigcon), 0);
    assert_false(family_is_alive(guard));
    on_air_await_silence(&simulator);
}

static void end_by(const struct on_air_radio *radio, int number)
{
    struct simulator simulator = on_air_simulator(radio);
    struct process *rigcon = on_air_script(radio, &simulator, simulator.port);
    process_signal(rigcon, number);
    assert_int_equal(process_wait(rigcon), 128 + number);
    assert_lacks(rigcon->err.data, "STILL");
    on_air_assert_silent(&simulator);
}

static void sigterm(void **state)
{
    end_by(*state, SIGTERM);
}

static void sighup(void **state)
{
    end_by(*state, SIGHUP);
}

int main(void)
{
    static const struct on_air_case cases[] = {ON_AIR_CASE(quit), ON_AIR_CASE(sigterm),
                                               ON_AIR_CASE(sighup)};
    return on_air_run_matrix(cases, COUNT_OF(cases));
}
