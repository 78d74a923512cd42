/* The real binary through a real ser2net on loopback. */
#include "support/check.h"

#include <signal.h>

#include "base/clock.h"
#include "support/on_air.h"
#include "support/scratch.h"

struct site {
    const struct on_air_radio *radio;
    struct simulator simulator;
    struct process *server;
    int number;
    const char *port;
};

/* As rigcon-remote(7) has it, but on loopback, and with no lock file under /var. */
static void start_server(struct site *site)
{
    const char *config = scratch_text("connection: &radio\n"
                                      "  accepter: tcp,127.0.0.1,%d\n"
                                      "  connector: serialdev,%s,57600n81,local,rtscts\n"
                                      "  options:\n"
                                      "    kickolduser: true\n"
                                      "    chardelay: false\n",
                                      site->number, site->simulator.port);
    site->server = process_start(
        WORDS("/usr/sbin/ser2net", "-n", "-u", "-c", scratch_write("ser2net.yaml", config)), NULL);
    const char *listening = scratch_text("0100007F:%04X 00000000:0000 0A", site->number);
    int64_t limit_us = clock_now_us() + PROCESS_PATIENCE_MS * US_PER_MS;
    while (!strstr(scratch_read("/proc/net/tcp"), listening)) {
        assert_false(process_ends_within(site->server, 10) || clock_now_us() > limit_us);
    }
}

static struct site open_site(const char *radio)
{
    struct site site = {.radio = on_air_radio(radio), .number = process_free_port()};
    site.simulator = on_air_simulator(site.radio);
    site.port = scratch_text("tcp:127.0.0.1:%d", site.number);
    start_server(&site);
    return site;
}

static void tunes_and_keys(void **state)
{
    (void)state;
    struct site site = open_site("pegasus");
    struct process *rigcon = process_rigcon("-r", "pegasus", "-p", site.port, "-c",
                                            "freq 14028.1; mode cw; ptt on; ptt");
    assert_string_equal(rigcon->err.data, "");
    assert_string_equal(rigcon->out.data, "on\n");
    assert_in_range(simulator_get(&site.simulator, "freq"), 14028099, 14028101);
    assert_int_equal(simulator_get(&site.simulator, "key-downs"), 1);
    on_air_assert_silent(&site.simulator);
}

static void the_guard_unkeys_through_it(void **state)
{
    (void)state;
    static const int numbers[] = {SIGKILL, SIGSTOP};
    struct site site = open_site("jupiter");
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        process_signal(on_air_script(site.radio, &site.simulator, site.port), numbers[i]);
        on_air_await_silence(&site.simulator);
    }
}

/* A server locks nobody out, so only the mark itself can show that its owner is alive. */
static void a_living_rigcon_is_not_taken_for_one_that_ended_keyed(void **state)
{
    (void)state;
    struct site site = open_site("jupiter");
    struct process *first = on_air_script(site.radio, &site.simulator, site.port);
    scratch_await_file("state/rigcon/keyed/*/*", "1");
    process_signal(first, SIGSTOP);
    on_air_await_silence(&site.simulator);
    struct process *second = process_rigcon("-r", "jupiter", "-p", site.port, "-c", "freq");
    assert_int_equal(second->status, 0);
    assert_string_equal(second->err.data, "");
}

static void a_script_says_that_it_could_not_unkey(void **state)
{
    (void)state;
    struct site site = open_site("jupiter");
    struct process *rigcon = on_air_script(site.radio, &site.simulator, site.port);
    process_signal(site.server, SIGSTOP);
    assert_true(process_ends_within(rigcon, 10000));
    assert_int_equal(rigcon->status, 3);
    assert_contains(rigcon->err.data, "MAY STILL BE TRANSMITTING");
}

static struct process *start_serving(const struct site *site)
{
    struct process *rigcon = process_start(
        WORDS(RIGCON, "-r", "jupiter", "-p", site->port, "--headless", "-c", site->radio->endless),
        NULL);
    simulator_wait(&site->simulator, "keyed", 1);
    return rigcon;
}

static void a_server_that_comes_back_is_found_and_the_radio_unkeyed(void **state)
{
    (void)state;
    struct site site = open_site("jupiter");
    struct process *rigcon = start_serving(&site);
    process_signal(site.server, SIGKILL);
    process_wait_text(rigcon, "refused");
    start_server(&site);
    process_wait_text(rigcon, "is back");
    on_air_await_silence(&site.simulator);
    assert_int_equal(simulator_get(&site.simulator, "key-downs"), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(tunes_and_keys),
        scratch_test(the_guard_unkeys_through_it),
        scratch_test(a_living_rigcon_is_not_taken_for_one_that_ended_keyed),
        scratch_test(a_script_says_that_it_could_not_unkey),
        scratch_test(a_server_that_comes_back_is_found_and_the_radio_unkeyed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
