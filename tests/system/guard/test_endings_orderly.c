/* Every radio against the endings that rigcon sees coming: it unkeys before it exits. */
#include "support/check.h"

#include "support/endings.h"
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

int main(void)
{
    static const struct on_air_case cases[] = {ON_AIR_CASE(quit), ON_AIR_CASE(ending_sigterm),
                                               ON_AIR_CASE(ending_sighup)};
    return on_air_run_matrix(cases, COUNT_OF(cases));
}
