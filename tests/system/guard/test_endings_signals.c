/* The signals and the keying lines, on one radio. */
#include "support/check.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include "support/fake_serial.h"
#include "support/family.h"
#include "support/on_air.h"
#include "support/scratch.h"

#define LONG_TEXT "0000000000 0000000000 0000000000 0000000000"

static bool leaves_it_running(int number)
{
    bool kept_by_libc = number > SIGSYS && number < SIGRTMIN;
    return kept_by_libc || number == SIGCHLD || number == SIGCONT || number == SIGURG ||
           number == SIGWINCH || number == SIGPIPE || number == SIGXFSZ;
}

/* Continues it only if it has stopped: a stray SIGCONT hangs the leak checker as it exits. */
static int see_it_out(struct process *rigcon)
{
    for (int ms = 0; !process_ends_within(rigcon, 10); ms += 10) {
        siginfo_t stopped = {0};
        waitid(P_PID, (id_t)rigcon->pid, &stopped, WSTOPPED | WNOHANG);
        if (stopped.si_pid != 0) {
            process_signal(rigcon, SIGCONT);
        }
        assert_true(ms < PROCESS_PATIENCE_MS);
    }
    return rigcon->status;
}

static void every_signal_that_ends_or_stops_it_unkeys(void **state)
{
    (void)state;
    const struct on_air_radio *radio = on_air_radio("jupiter");
    struct simulator simulator = on_air_simulator(radio);
    for (int number = 1; number <= SIGRTMAX; number++) {
        if (!leaves_it_running(number)) {
            struct process *rigcon = on_air_script(radio, &simulator, simulator.port);
            process_signal(rigcon, number);
            on_air_await_silence(&simulator);
            assert_int_not_equal(see_it_out(rigcon), 0);
        }
    }
}

static void the_other_signals_change_nothing(void **state)
{
    (void)state;
    const struct on_air_radio *radio = on_air_radio("jupiter");
    struct simulator simulator = on_air_simulator(radio);
    struct process *rigcon = on_air_script(radio, &simulator, simulator.port);
    for (int number = 1; number <= SIGSYS; number++) {
        if (leaves_it_running(number)) {
            process_signal(rigcon, number);
        }
    }
    assert_false(process_ends_within(rigcon, 1500));
    assert_int_equal(simulator_get(&simulator, "keyed"), 1);
}

static struct process *start_with(const struct simulator *simulator, const char *flag,
                                  const char *line, const char *commands)
{
    return process_start(WORDS(RIGCON, "-r", "jupiter", "-p", simulator->port, flag, line, "-c",
                               "freq 14100; mode cw", "-c", commands),
                         &(struct process_options){.environment = fake_serial_environment()});
}

static void drop_by(const char *flag, const char *commands)
{
    static const int numbers[] = {SIGTERM, SIGKILL, SIGSTOP};
    struct simulator simulator = on_air_simulator(on_air_radio("jupiter"));
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        struct fake_serial fake;
        fake_serial_create(&fake);
        struct process *rigcon = start_with(&simulator, flag, fake.rts, commands);
        fake_serial_await(&fake, TIOCM_RTS, true);
        pid_t guard = family_await(rigcon->pid, "tx-guard");
        process_signal(rigcon, numbers[i]);
        fake_serial_await(&fake, TIOCM_RTS, false);
        size_t edges = fake_serial_edges(&fake, TIOCM_RTS, NULL, 0);
        if (numbers[i] == SIGSTOP) {
            process_signal(rigcon, SIGCONT);
        }
        assert_int_not_equal(process_wait(rigcon), 0);
        family_await_end(guard);
        assert_int_equal(fake_serial_edges(&fake, TIOCM_RTS, NULL, 0), edges);
        assert_int_equal(fake.record->lines, 0);
        assert_false(fake.record->exclusive);
        fake_serial_destroy(&fake);
    }
}

static void a_ptt_line_is_dropped(void **state)
{
    (void)state;
    drop_by("--ptt-port", "ptt on; wait 60");
}

static void a_key_line_is_dropped(void **state)
{
    (void)state;
    drop_by("--key-port", "wpm 5; send " LONG_TEXT);
}

static void a_freeze_between_two_elements_ends_the_message(void **state)
{
    (void)state;
    struct simulator simulator = on_air_simulator(on_air_radio("jupiter"));
    struct fake_serial fake;
    fake_serial_create(&fake);
    struct process *rigcon =
        start_with(&simulator, "--key-port", fake.dtr, "wpm 5; send E " LONG_TEXT);
    fake_serial_await(&fake, TIOCM_DTR, true);
    fake_serial_await(&fake, TIOCM_DTR, false);
    process_signal(rigcon, SIGSTOP);
    assert_false(process_ends_within(rigcon, 2000));
    size_t edges = fake_serial_edges(&fake, TIOCM_DTR, NULL, 0);
    process_signal(rigcon, SIGCONT);
    assert_int_equal(process_wait(rigcon), 1);
    assert_int_equal(fake_serial_edges(&fake, TIOCM_DTR, NULL, 0), edges);
    fake_serial_destroy(&fake);
}

static void a_ptt_line_obeys_the_transmit_rules(void **state)
{
    (void)state;
    static const struct {
        const char *commands;
        const char *message;
        size_t edges;
    } cases[] = {
        {"freq 15000; ptt on", "band", 0},
        {"no-tx on; ptt on", "no-tx", 0},
        {"tx-timeout 1; ptt on; wait 60", "Time-out", 2},
    };
    struct simulator simulator = on_air_simulator(on_air_radio("jupiter"));
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct fake_serial fake;
        fake_serial_create(&fake);
        struct process *rigcon = start_with(&simulator, "--ptt-port", fake.dtr, cases[i].commands);
        assert_int_equal(process_wait(rigcon), 1);
        assert_contains(rigcon->err.data, cases[i].message);
        assert_int_equal(fake_serial_edges(&fake, TIOCM_DTR, NULL, 0), cases[i].edges);
        fake_serial_destroy(&fake);
    }
    assert_int_equal(simulator_get(&simulator, "key-downs"), 0);
}

static void a_keying_port_that_comes_back_is_dropped_first_thing(void **state)
{
    (void)state;
    const struct on_air_radio *radio = on_air_radio("jupiter");
    struct simulator simulator = on_air_simulator(radio);
    struct fake_serial fake;
    fake_serial_create(&fake);
    struct terminal *terminal = terminal_start(
        WORDS(RIGCON, "-r", radio->name, "-p", simulator.port, "--ptt-port", fake.rts),
        &(struct terminal_options){.columns = 200, .environment = fake_serial_environment()});
    terminal_wait(terminal, "connected on");
    assert_true(fake.record->opens > 0);
    assert_int_equal(fake.record->lines, 0);
    terminal_type(terminal, "ptt on\r");
    fake_serial_await(&fake, TIOCM_RTS, true);

    fake_serial_unplug(&fake);
    terminal_wait(terminal, "has gone");
    fake_serial_replug(&fake);
    terminal_wait(terminal, "is back");
    assert_int_equal(fake.record->lines, 0);
    assert_int_equal(fake_serial_edges(&fake, TIOCM_RTS, NULL, 0), 2);
    assert_int_equal(fake_serial_edges(&fake, TIOCM_DTR, NULL, 0), 0);
    terminal_type(terminal, "ptt on\r");
    fake_serial_await(&fake, TIOCM_RTS, true);
    terminal_hang_up(terminal);
    terminal_wait_exit(terminal);
    assert_int_equal(fake.record->lines, 0);
    fake_serial_destroy(&fake);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(every_signal_that_ends_or_stops_it_unkeys),
        scratch_test(the_other_signals_change_nothing),
        scratch_test(a_ptt_line_is_dropped),
        scratch_test(a_key_line_is_dropped),
        scratch_test(a_freeze_between_two_elements_ends_the_message),
        scratch_test(a_ptt_line_obeys_the_transmit_rules),
        terminal_test(a_keying_port_that_comes_back_is_dropped_first_thing),
    };
    setrlimit(RLIMIT_CORE, &(struct rlimit){0});
    return cmocka_run_group_tests(tests, NULL, NULL);
}
