/* A script whose radio cannot be reached ends with status 3 within 10 s. */
#include "support/check.h"

#include "support/on_air.h"
#include "support/scratch.h"

static void assert_unreachable(struct process *rigcon, const char *cause)
{
    assert_true(process_ends_within(rigcon, 10000));
    assert_int_equal(rigcon->status, 3);
    assert_contains(rigcon->err.data, cause);
}

/* All three wait at the same time. */
static void off_or_unplugged(void **state)
{
    const struct on_air_radio *radio = *state;
    struct simulator off = on_air_simulator(radio);
    struct simulator pulled = on_air_simulator(radio);
    struct process *keyed = on_air_script(radio, &pulled, pulled.port);
    simulator_command(&pulled, "unplug");
    simulator_command(&off, "power off");
    struct process *absent =
        process_start(WORDS(RIGCON, "-r", radio->name, "-p", pulled.port, "-c", "freq"), NULL);
    struct process *silent =
        process_start(WORDS(RIGCON, "-r", radio->name, "-p", off.port, "-c", "freq"), NULL);

    assert_unreachable(silent, "No reply");
    assert_string_equal(silent->out.data, "");
    assert_unreachable(absent, "There is no port");
    assert_unreachable(keyed, "MAY STILL BE TRANSMITTING");
}

int main(void)
{
    static const struct on_air_case cases[] = {ON_AIR_CASE(off_or_unplugged)};
    return on_air_run_matrix(cases, COUNT_OF(cases));
}
