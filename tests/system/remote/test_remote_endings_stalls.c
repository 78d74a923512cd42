/* Every radio behind --remote against a link that stalls while it is on the air. */
#include "support/check.h"

#include "support/far_console.h"

static void stall(const struct on_air_radio *radio, enum slow_link_way ways)
{
    struct far_console far = far_console_on_air(radio);
    int64_t restarts = simulator_get(&far.simulator, "restarts");
    slow_link_stall(on_air_link(), ways);
    far_console_await_silence(&far);
    slow_link_release(on_air_link(), ways);
    far_console_await_return(&far);
    assert_int_equal(simulator_get(&far.simulator, "restarts"), restarts);
}

static void towards_the_station(void **state)
{
    stall(*state, SLOW_LINK_OUT);
}

/* The station still hears its console, but the operator sees neither meters nor alarms. */
static void towards_the_console(void **state)
{
    stall(*state, SLOW_LINK_BACK);
}

int main(void)
{
    static const struct on_air_case cases[] = {ON_AIR_CASE(towards_the_station),
                                               ON_AIR_CASE(towards_the_console)};
    return on_air_run_remote_matrix(cases, COUNT_OF(cases));
}
