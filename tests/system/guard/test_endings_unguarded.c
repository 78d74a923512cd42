/* Every radio against an ending that takes the guard too, and what the next start makes of it. */
#include "support/check.h"

#include <signal.h>

#include "support/family.h"
#include "support/on_air.h"
#include "support/scratch.h"

static void kill_with_its_children(struct process *rigcon)
{
    pid_t children[] = {family_await(rigcon->pid, "tx-guard"),
                        family_await(rigcon->pid, "tx-mark")};
    for (size_t i = 0; i < COUNT_OF(children); i++) {
        assert_int_equal(kill(children[i], SIGSTOP), 0);
    }
    process_signal(rigcon, SIGKILL);
    for (size_t i = 0; i < COUNT_OF(children); i++) {
        assert_int_equal(kill(children[i], SIGKILL), 0);
        family_await_end(children[i]);
    }
    process_wait(rigcon);
}

/* What a start that only reads the frequency has to say. */
static const char *next_start(const struct on_air_radio *radio, const struct simulator *simulator)
{
    struct process *next = process_rigcon("-r", radio->name, "-p", simulator->port, "-c", "freq");
    assert_int_equal(next->status, 0);
    return next->err.data;
}

static void the_next_start_unkeys_and_says_so_once(void **state)
{
    const struct on_air_radio *radio = *state;
    struct simulator simulator = on_air_simulator(radio);
    struct process *rigcon = on_air_script(radio, &simulator, simulator.port);
    scratch_await_file("state/rigcon/keyed/*/*", "1");
    kill_with_its_children(rigcon);
    assert_true(simulator_get(&simulator, "transmitting") || simulator_get(&simulator, "beacon"));

    struct simulator other = on_air_simulator(radio);
    assert_string_equal(next_start(radio, &other), "");
    assert_contains(next_start(radio, &simulator), "ended while transmitting");
    on_air_assert_silent(&simulator);
    assert_string_equal(next_start(radio, &simulator), "");
}

/* For a transmitter that has a beacon, the orderly end leaves that running. */
static void an_orderly_end_leaves_no_mark(void **state)
{
    const struct on_air_radio *radio = *state;
    struct simulator simulator = on_air_simulator(radio);
    bool beacon = strstr(radio->endless, "beacon");
    const char *script = scratch_text("%s%s", radio->endless, beacon ? " detach" : "");
    assert_int_equal(process_rigcon("-r", radio->name, "-p", simulator.port, "-c", script)->status,
                     0);
    assert_string_equal(next_start(radio, &simulator), "");
    assert_int_equal(simulator_get(&simulator, "beacon") != 0, beacon);
}

int main(void)
{
    static const struct on_air_case cases[] = {ON_AIR_CASE(the_next_start_unkeys_and_says_so_once),
                                               ON_AIR_CASE(an_orderly_end_leaves_no_mark)};
    return on_air_run_matrix(cases, COUNT_OF(cases));
}
