/* The real binary at both ends of a real OpenSSH link on loopback. */
#include "support/check.h"

#include <signal.h>
#include <unistd.h>

#include "base/clock.h"
#include "support/family.h"
#include "support/on_air.h"
#include "support/scratch.h"
#include "support/sshd.h"

#define WITH_RIGCON BUILD_DIR ":/usr/bin:/bin"

static const char *through_ssh(const char *device)
{
    return scratch_text("ssh:shack:%s", device);
}

static struct process *read_frequency(const char *port)
{
    return process_rigcon("-r", "jupiter", "-p", port, "-c", "freq");
}

static void tunes_a_radio_whose_name_looks_like_shell_text(void **state)
{
    (void)state;
    sshd_start(WITH_RIGCON);
    struct simulator simulator = simulator_start("jupiter", NULL);
    const char *device = scratch_path("usb-0:1 $(cd; touch ran); `cd; touch ran` \"x\" -y");
    assert_int_equal(symlink(simulator.port, device), 0);
    struct process *rigcon =
        process_rigcon("-r", "jupiter", "-p", through_ssh(device), "-c", "freq 7147000; freq");
    assert_string_equal(rigcon->err.data, "");
    assert_string_equal(rigcon->out.data, "7147000\n");
    assert_int_equal(simulator_get(&simulator, "freq"), 7147000);
    assert_false(scratch_exists("ran"));
    assert_string_equal(read_frequency(simulator.port)->out.data, "7147000\n");
}

static void a_host_that_looks_like_an_option_never_reaches_ssh(void **state)
{
    (void)state;
    static const char *const hosts[] = {"-oProxyCommand=true", "-V", "a;b", "$(true)", "me@-V"};
    setenv("RIGCON_SSH", scratch_text("sh '%s'", scratch_write("ssh", "touch ~/ran")), 1);
    for (size_t i = 0; i < COUNT_OF(hosts); i++) {
        struct process *rigcon = read_frequency(scratch_text("ssh:%s:/x", hosts[i]));
        assert_int_equal(rigcon->status, 2);
        assert_contains(rigcon->err.data, hosts[i]);
    }
    assert_false(scratch_exists("ran"));
}

static struct process *key_through_ssh(const char *name, struct simulator *simulator)
{
    const struct on_air_radio *radio = on_air_radio(name);
    sshd_start(WITH_RIGCON);
    *simulator = on_air_simulator(radio);
    return on_air_script(radio, simulator, through_ssh(simulator->port));
}

static void a_frozen_link_unkeys_within_two_seconds(void **state)
{
    (void)state;
    struct simulator simulator;
    struct process *rigcon = key_through_ssh("jupiter", &simulator);
    pid_t ssh = family_await(rigcon->pid, "ssh");
    assert_int_equal(kill(ssh, SIGSTOP), 0);
    int64_t frozen_us = clock_now_us();
    on_air_await_silence(&simulator);
    struct simulator_edge edges[2];
    assert_int_equal(simulator_edges(&simulator, edges, 2), 2);
    assert_in_range(edges[1].paced_us - frozen_us, 0, 2 * US_PER_S);

    assert_int_equal(process_wait(rigcon), 3);
    assert_in_range(clock_now_us() - frozen_us, 0, 10 * US_PER_S);
    assert_false(family_is_alive(ssh));
}

static void a_link_that_thaws_does_not_key_again(void **state)
{
    (void)state;
    struct simulator simulator;
    struct process *rigcon = key_through_ssh("tx500", &simulator);
    pid_t ssh = family_await(rigcon->pid, "ssh");
    assert_int_equal(kill(ssh, SIGSTOP), 0);
    on_air_await_silence(&simulator);
    int64_t key_downs = simulator_get(&simulator, "key-downs");
    assert_int_equal(kill(ssh, SIGCONT), 0);
    assert_int_equal(process_wait(rigcon), 3);
    assert_lacks(rigcon->err.data, "STILL");
    assert_int_equal(simulator_get(&simulator, "key-downs"), key_downs);
}

static void killing_the_console_unkeys_and_ends_ssh(void **state)
{
    (void)state;
    struct simulator simulator;
    struct process *rigcon = key_through_ssh("jupiter", &simulator);
    pid_t ssh = family_await(rigcon->pid, "ssh");
    process_signal(rigcon, SIGKILL);
    on_air_await_silence(&simulator);
    family_await_end(ssh);
    assert_int_equal(read_frequency(through_ssh(simulator.port))->status, 0);
}

static void start_unknown_host(void)
{
    sshd_start(WITH_RIGCON);
    scratch_write("known_hosts", "");
    setenv("RIGCON_SSH", scratch_text("%s -o StrictHostKeyChecking=ask", getenv("RIGCON_SSH")), 1);
}

static void the_console_asks_about_a_new_host_and_outlives_a_dead_link(void **state)
{
    (void)state;
    start_unknown_host();
    const struct on_air_radio *radio = on_air_radio("pegasus");
    struct simulator simulator = on_air_simulator(radio);
    struct terminal *terminal = on_air_console(radio, through_ssh(simulator.port));
    terminal_wait(terminal, "continue connecting");
    terminal_type(terminal, "yes\r");
    on_air_type(terminal, &simulator, radio->endless);

    pid_t ssh = family_await(terminal->pid, "ssh");
    assert_int_equal(kill(ssh, SIGSTOP), 0);
    on_air_await_silence(&simulator);
    terminal_wait(terminal, "LINK DOWN");
    terminal_wait(terminal, "is back");
    terminal_wait(terminal, " RX ");
    assert_int_not_equal(kill(ssh, 0), 0);
    assert_int_equal(simulator_get(&simulator, "key-downs"), 1);
}

static void ctrl_c_at_a_prompt_ends_both(void **state)
{
    (void)state;
    start_unknown_host();
    struct terminal *terminal = on_air_console(on_air_radio("pegasus"), "ssh:shack:/x");
    terminal_wait(terminal, "continue connecting");
    pid_t ssh = family_await(terminal->pid, "ssh");
    terminal_type(terminal, "\003");
    terminal_wait_exit(terminal);
    assert_false(family_is_alive(ssh));
}

static void errors_are_readable(void **state)
{
    (void)state;
    sshd_start(scratch_path("nothing"));
    struct process *rigcon = read_frequency("ssh:shack:/x");
    assert_int_equal(rigcon->status, 3);
    assert_contains(rigcon->err.data, "rigcon was not found on shack");

    scratch_write("known_hosts", "");
    rigcon = read_frequency("ssh:shack:/x");
    assert_int_equal(rigcon->status, 3);
    assert_contains(rigcon->err.data, "on shack: Host key verification failed.");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(tunes_a_radio_whose_name_looks_like_shell_text),
        scratch_test(a_host_that_looks_like_an_option_never_reaches_ssh),
        scratch_test(a_frozen_link_unkeys_within_two_seconds),
        scratch_test(a_link_that_thaws_does_not_key_again),
        scratch_test(killing_the_console_unkeys_and_ends_ssh),
        terminal_test(the_console_asks_about_a_new_host_and_outlives_a_dead_link),
        terminal_test(ctrl_c_at_a_prompt_ends_both),
        scratch_test(errors_are_readable),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
