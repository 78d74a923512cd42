/* Every radio behind --remote against the ends of a script. Where the script sees its end coming,
 * the radio is unkeyed before it exits. */
#include "support/check.h"

#include <signal.h>

#include "support/endings.h"
#include "support/family.h"
#include "support/on_air.h"
#include "support/stations.h"

static struct process *key_from_a_pipe(const struct on_air_radio *radio,
                                       const struct simulator *simulator)
{
    struct process *rigcon = process_start(on_air_words(radio, simulator->port, NULL),
                                           &(struct process_options){.keep_input = true});
    process_write(rigcon, scratch_text("%s\n", radio->endless));
    simulator_wait(simulator, "keyed", 1);
    return rigcon;
}

static void the_last_line(void **state)
{
    struct simulator simulator = on_air_simulator(*state);
    struct process *rigcon = key_from_a_pipe(*state, &simulator);
    process_close_input(rigcon);
    assert_int_equal(process_wait(rigcon), 0);
    on_air_assert_silent(&simulator);
}

static void quit_ends_the_station_too(void **state)
{
    struct simulator simulator = on_air_simulator(*state);
    struct process *rigcon = key_from_a_pipe(*state, &simulator);
    pid_t station = stations_need("far");
    pid_t guard = family_await(station, "tx-guard");
    process_write(rigcon, "quit\n");
    assert_int_equal(process_wait(rigcon), 0);
    on_air_assert_silent(&simulator);
    family_await_end(station);
    family_await_end(guard);
}

static void sigkill_ends_ssh_and_leaves_the_station(void **state)
{
    struct simulator simulator = on_air_simulator(*state);
    struct process *rigcon = on_air_script(*state, &simulator, simulator.port);
    pid_t station = stations_need("far");
    pid_t ssh = family_await(rigcon->pid, "ssh");
    process_signal(rigcon, SIGKILL);
    on_air_await_silence(&simulator);
    family_await_end(ssh);
    assert_true(family_is_alive(station));
}

static void a_cut_link_is_status_3(void **state)
{
    struct simulator simulator = on_air_simulator(*state);
    struct process *rigcon = on_air_script(*state, &simulator, simulator.port);
    slow_link_cut(on_air_link());
    on_air_await_silence(&simulator);
    assert_int_equal(process_wait(rigcon), 3);
    assert_contains(rigcon->err.data, "shack");
}

int main(void)
{
    static const struct on_air_case cases[] = {
        ON_AIR_CASE(the_last_line),
        ON_AIR_CASE(quit_ends_the_station_too),
        ON_AIR_CASE(ending_sigterm),
        ON_AIR_CASE(ending_sighup),
        ON_AIR_CASE(sigkill_ends_ssh_and_leaves_the_station),
        ON_AIR_CASE(a_cut_link_is_status_3),
    };
    return on_air_run_remote_matrix(cases, COUNT_OF(cases));
}
