/* A WinKeyer against the endings, beside the console and behind --remote. */
#include "support/check.h"

#include <signal.h>
#include <sys/resource.h>

#include "support/family.h"
#include "support/simulator.h"
#include "support/sshd.h"
#include "support/stations.h"
#include "support/terminal.h"

/* One character of it lasts for over 5 s, so it never ends by itself before it is looked at. */
#define SLOW_TEXT "wpm 5; send 00000 00000 00000"

static struct simulator radio;
static struct simulator keyer;

/* A TRX-2 has no carrier of its own, so its tune is the keyer's key, held down. */
static struct process *start(const char *commands, bool remote)
{
    radio = simulator_start("trx2-kenwood", NULL);
    keyer = simulator_start("winkeyer", NULL);
    struct process *rigcon = process_start(
        WORDS(RIGCON, "-r", "trx2-kenwood", "-p", radio.port, "--winkeyer", keyer.port, "-c",
              scratch_text("%s; wait 60", commands), remote ? "--remote" : NULL, "shack"),
        NULL);
    simulator_wait(&keyer, "keyed", 1);
    return rigcon;
}

static void await_silence(void)
{
    simulator_wait(&keyer, "transmitting", 0);
    assert_string_equal(simulator_command(&keyer, "sent"), "\n");
}

static void await_standalone(void)
{
    await_silence();
    simulator_wait(&keyer, "in-flight", 0);
    simulator_wait(&keyer, "host-open", 0);
    assert_int_equal(simulator_get(&keyer, "forbidden"), 0);
}

static void signals_that_end_it(void **state)
{
    (void)state;
    static const struct {
        int number;
        const char *commands;
    } cases[] = {{SIGTERM, SLOW_TEXT},
                 {SIGHUP, "tune"},
                 {SIGKILL, SLOW_TEXT},
                 {SIGKILL, "tune"},
                 {SIGSEGV, SLOW_TEXT}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct process *rigcon = start(cases[i].commands, false);
        pid_t guard = family_await(rigcon->pid, "tx-guard");
        assert_int_equal(kill(-rigcon->pid, cases[i].number), 0);
        assert_int_not_equal(process_wait(rigcon), 0);
        family_await_end(guard);
        await_standalone();
        process_end_all();
    }
}

static void an_exit_tells_of_a_key_that_may_still_be_down(void **state)
{
    (void)state;
    for (int silent = 0; silent <= 1; silent++) {
        struct process *rigcon = start("tune", false);
        simulator_command(&keyer, silent ? "lose 1000" : "lose 1");
        process_signal(rigcon, SIGTERM);
        assert_int_equal(process_wait(rigcon) == 3, silent);
        assert_int_equal(strstr(buf_text(&rigcon->err), "MAY STILL HOLD THE KEY") != NULL, silent);
        process_end_all();
    }
}

static void sigkill_in_the_middle_of_a_command(void **state)
{
    (void)state;
    struct process *rigcon = start(SLOW_TEXT, false);
    process_signal(rigcon, SIGSTOP);
    simulator_command(&keyer, "stray 05");
    process_signal(rigcon, SIGKILL);
    await_standalone();
}

static void sigkill_at_rest_closes_it_too(void **state)
{
    (void)state;
    struct process *rigcon = start("send T; tx-timeout", false);
    process_wait_text(rigcon, "180");
    assert_string_equal(simulator_command(&keyer, "sent"), "T\n");
    process_signal(rigcon, SIGKILL);
    await_standalone();
}

static void the_next_start_lifts_the_key_if_the_guard_died_too(void **state)
{
    (void)state;
    struct process *rigcon = start("tune", false);
    process_signal(rigcon, SIGSTOP);
    assert_int_equal(kill(family_await(rigcon->pid, "tx-guard"), SIGKILL), 0);
    process_signal(rigcon, SIGKILL);
    process_wait(rigcon);
    assert_int_equal(simulator_get(&keyer, "keyed"), 1);
    process_rigcon("-r", "trx2-kenwood", "-p", radio.port, "--winkeyer", keyer.port, "-c", "freq");
    await_standalone();
}

static void a_console_that_stood_still_takes_it_up_again(void **state)
{
    (void)state;
    radio = simulator_start("trx2-kenwood", NULL);
    keyer = simulator_start("winkeyer", NULL);
    struct terminal *terminal = terminal_start(
        WORDS(RIGCON, "-r", "trx2-kenwood", "-p", radio.port, "--winkeyer", keyer.port),
        &(struct terminal_options){.rows = 40, .columns = 200});
    terminal_wait(terminal, "WinKeyer 2.3 connected");
    terminal_type(terminal, SLOW_TEXT "\r");
    simulator_wait(&keyer, "keyed", 1);
    assert_int_equal(kill(terminal->pid, SIGSTOP), 0);
    await_standalone();
    int64_t key_downs = simulator_get(&keyer, "key-downs");
    assert_int_equal(kill(terminal->pid, SIGCONT), 0);
    terminal_wait(terminal, "guard took over");
    simulator_wait(&keyer, "wpm", 5);
    assert_int_equal(simulator_get(&keyer, "key-downs"), key_downs);
    terminal_type(terminal, "quit\r");
    assert_int_equal(terminal_wait_exit(terminal), 0);
    await_standalone();
}

static void the_far_station_is_killed(void **state)
{
    (void)state;
    sshd_start(SSHD_PATH_WITH_RIGCON);
    start(SLOW_TEXT, true);
    assert_int_equal(kill(stations_need("far"), SIGKILL), 0);
    await_silence();
    assert_contains(simulator_log(&keyer), "state aborts 1");
}

static void the_near_console_stands_still(void **state)
{
    (void)state;
    sshd_start(SSHD_PATH_WITH_RIGCON);
    process_signal(start(SLOW_TEXT, true), SIGSTOP);
    await_silence();
    assert_int_equal(simulator_get(&keyer, "host-open"), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(signals_that_end_it),
        scratch_test(an_exit_tells_of_a_key_that_may_still_be_down),
        scratch_test(sigkill_in_the_middle_of_a_command),
        scratch_test(sigkill_at_rest_closes_it_too),
        scratch_test(the_next_start_lifts_the_key_if_the_guard_died_too),
        terminal_test(a_console_that_stood_still_takes_it_up_again),
        scratch_test(the_far_station_is_killed),
        scratch_test(the_near_console_stands_still),
    };
    setrlimit(RLIMIT_CORE, &(struct rlimit){0});
    return cmocka_run_group_tests(tests, NULL, NULL);
}
