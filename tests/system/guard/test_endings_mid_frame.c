/* Every radio against a death part-way through a frame, and against the run that follows it. */
#include "support/check.h"

#include <signal.h>

#include "support/family.h"
#include "support/on_air.h"

/* Each run but the first starts while the guard of the last one still holds the port. */
static void killed_part_way_through_a_frame(void **state)
{
    const struct on_air_radio *radio = *state;
    int length = (int)strlen(radio->frame) / 2;
    const int cuts[] = {1, length / 2, length - 1};
    struct simulator simulator = on_air_simulator(radio);
    pid_t guard = 0;
    for (size_t i = 0; i < COUNT_OF(cuts); i++) {
        struct process *rigcon = on_air_script(radio, &simulator, simulator.port);
        assert_false(family_is_alive(guard));
        guard = family_await(rigcon->pid, "tx-guard");
        process_signal(rigcon, SIGSTOP);
        simulator_settle(&simulator);
        simulator_command(&simulator, "stray %.*s", 2 * cuts[i], radio->frame);
        process_signal(rigcon, SIGKILL);
        on_air_await_silence(&simulator);
    }
    family_await_end(guard);
}

int main(void)
{
    static const struct on_air_case cases[] = {ON_AIR_CASE(killed_part_way_through_a_frame)};
    return on_air_run_matrix(cases, COUNT_OF(cases));
}
