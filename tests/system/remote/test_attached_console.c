/* The console on a terminal, with its station behind a slow link or in another console. */
#include "support/check.h"

#include <signal.h>

#include "support/family.h"
#include "support/simulator.h"
#include "support/sshd.h"
#include "support/stations.h"
#include "support/terminal.h"

static struct simulator radio;
static struct slow_link network;

static struct terminal *open_console(const char *const *words, int rows, int columns)
{
    struct terminal *terminal =
        terminal_start(words, &(struct terminal_options){.rows = rows, .columns = columns});
    terminal_wait(terminal, " RX ");
    return terminal;
}

static struct terminal *open_far_console(int rows, int columns)
{
    return open_console(WORDS(RIGCON, "--remote", "shack", "-r", "pegasus", "-p", radio.port), rows,
                        columns);
}

/* The login is not slowed down, to keep the tests quick. */
static struct terminal *start_far(int round_trip_ms, int rows, int columns)
{
    radio = simulator_start("pegasus", NULL);
    network = sshd_start_behind(SSHD_PATH_WITH_RIGCON, (struct slow_link_shape){0});
    struct terminal *terminal = open_far_console(rows, columns);
    slow_link_reshape(&network, (struct slow_link_shape){round_trip_ms, 30, .seed = 1});
    return terminal;
}

/* The hundreds of hertz above 14025 kHz that the screen shows. */
static int steps_shown(struct terminal *terminal)
{
    const char *dial = strstr(terminal_screen(terminal), ">A 14.025.");
    assert_non_null(dial);
    return dial[strlen(">A 14.025.")] - '0';
}

static void tuning_never_jumps_back(void **state)
{
    (void)state;
    struct terminal *terminal = start_far(600, 24, 80);
    int shown = 0;
    for (int turn = 0; turn < 100; turn++) {
        if (turn % 5 == 0 && turn / 5 < 9) {
            terminal_type(terminal, TERM_RIGHT);
        }
        terminal_pump(terminal, 20);
        assert_true(steps_shown(terminal) >= shown);
        shown = steps_shown(terminal);
    }
    terminal_wait(terminal, ">A 14.025.900");
    simulator_wait_between(&radio, "freq", 14025890, 14025910);
    assert_contains(terminal_row(terminal, 0), " shack ");
    assert_contains(terminal_row(terminal, 0), " ms ");
}

static void a_stall_and_a_loss_are_shown_and_pass(void **state)
{
    (void)state;
    struct terminal *terminal = start_far(50, 24, 80);
    pid_t station = stations_need("far");
    slow_link_stall(&network, SLOW_LINK_BOTH);
    terminal_type(terminal, TERM_RIGHT);
    terminal_wait(terminal, ">A 14.025.100");
    terminal_wait(terminal, " STALLED ");
    slow_link_release(&network, SLOW_LINK_BOTH);
    terminal_wait(terminal, " RX ");
    simulator_wait_between(&radio, "freq", 14025090, 14025110);
    slow_link_cut(&network);
    terminal_wait(terminal, " LINK DOWN ");
    slow_link_restore(&network);
    terminal_wait(terminal, "The link to the station on shack is back.");
    terminal_wait(terminal, ">A 14.025.100 CW");
    assert_int_equal(stations_need("far"), station);
    terminal_type(terminal, "quit\r");
    assert_int_equal(terminal_wait_exit(terminal), 0);
    family_await_end(station);
}

static void consoles_see_who_transmits_and_any_can_stop_it(void **state)
{
    (void)state;
    struct terminal *first = start_far(50, 24, 80);
    struct terminal *second = open_far_console(48, 160);
    terminal_wait(first, "2 consoles");
    terminal_type(first, "freq 7030; ptt on\r");
    terminal_wait(second, " left  by ");
    terminal_wait(second, "7.030.000");
    assert_lacks(terminal_screen(first), " left  by ");
    terminal_type(second, "clients\r");
    terminal_wait(second, ", attached, keyed");
    terminal_type(second, TERM_ESC);
    terminal_wait(first, "has stopped the transmission.");
    simulator_wait(&radio, "keyed", 0);
    terminal_wait(second, " RX ");
    terminal_type(second, "sweep span 10k step 1k\r");
    terminal_type(first, "pane sweep\r");
    terminal_wait(first, "7025-7035 kHz");
}

static void backspace_takes_back_what_is_not_yet_sent(void **state)
{
    (void)state;
    struct terminal *terminal = start_far(150, 48, 160);
    terminal_type(terminal, "wpm 10; keyboard\r");
    terminal_wait(terminal, "[Keyboard CW]");
    terminal_type(terminal, "0e5\177");
    terminal_wait(terminal, ">> TX <<");
    terminal_wait(terminal, " RX ");
    simulator_settle(&radio);
    assert_int_equal(simulator_edges(&radio, NULL, 0), 2 * (5 + 1));
}

static void a_contact_is_keyed_there_and_logged_here(void **state)
{
    (void)state;
    scratch_write("config/rigcon/config", "callsign N0CALL\ncontest cq-ww-cw\nexchange 4\n"
                                          "log open ~/here.adi\nmessage run exchange E\n"
                                          "message run tu I\n");
    struct terminal *terminal = start_far(150, 24, 80);
    terminal_wait(terminal, "0 QSOs");
    terminal_type(terminal, "G0XXX\r");
    terminal_wait(terminal, ">> TX <<");
    terminal_wait(terminal, " RX ");
    terminal_type(terminal, "14\r");
    terminal_wait(terminal, "1 QSO");
    for (int tries = 0; simulator_edges(&radio, NULL, 0) < 2 * (1 + 2); tries++) {
        assert_in_range(tries, 0, PROCESS_PATIENCE_MS / 20);
        terminal_pump(terminal, 20);
    }
    terminal_type(terminal, ":quit\r");
    assert_int_equal(terminal_wait_exit(terminal), 0);
    assert_contains(scratch_read("here.adi"), "<CALL:5>G0XXX");
}

static void a_call_is_finished_on_the_air_and_the_run_follows_the_far_dial(void **state)
{
    (void)state;
    scratch_write("config/rigcon/config", "callsign N0CALL\ncontest cq-ww-cw\nexchange 4\n"
                                          "log open ~/here.adi\nmessage run exchange E\n"
                                          "message run tu E\ncountry-file none\n");
    struct terminal *terminal = start_far(150, 24, 80);
    terminal_wait(terminal, "0 QSOs");
    terminal_type(terminal, ":wpm 30\r)Q00\r");
    terminal_wait(terminal, "Enter sends  AGN?");
    terminal_type(terminal, "E");
    terminal_wait(terminal, "Q00E");
    terminal_type(terminal, "14");
    terminal_wait(terminal, "Enter logs and sends  E");
    terminal_type(terminal, "\r");
    for (int tries = 0; simulator_edges(&radio, NULL, 0) < 2 * (4 + 5 + 5 + 1 + 1 + 1); tries++) {
        assert_in_range(tries, 0, PROCESS_PATIENCE_MS / 20);
        terminal_pump(terminal, 20);
    }
    terminal_wait(terminal, " RX ");
    terminal_wait(terminal, "RIT +0");
    assert_int_equal(simulator_edges(&radio, NULL, 0), 2 * (4 + 5 + 5 + 1 + 1 + 1));
    terminal_type(terminal, "030\r");
    terminal_wait(terminal, " S&P ");
    terminal_type(terminal, "025\r");
    terminal_wait(terminal, " RUN ");
}

static void a_guest_waits_for_a_host_that_stands_still_or_quits(void **state)
{
    (void)state;
    struct terminal *host = open_console(WORDS(RIGCON, "--demo"), 24, 80);
    struct terminal *guest = open_console(WORDS(RIGCON, "--attach"), 24, 80);
    kill(host->pid, SIGSTOP);
    terminal_wait(guest, " STALLED ");
    kill(host->pid, SIGCONT);
    terminal_wait(guest, " RX ");
    /* The host discards keys until it has taken its terminal again, which this shows. */
    terminal_type(guest, "freq 3530\r");
    terminal_wait(host, "3.530.000");
    terminal_type(host, "quit\r");
    assert_int_equal(terminal_wait_exit(host), 0);
    terminal_wait(guest, "Station 'demo' has ended.");
    host = open_console(WORDS(RIGCON, "--demo"), 24, 80);
    terminal_wait(guest, "The link to the station is back.");
    terminal_type(guest, "freq 7030; quit\r");
    assert_int_equal(terminal_wait_exit(guest), 0);
    terminal_wait(host, " has left.");
    terminal_wait(host, "7.030.000");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        terminal_test(tuning_never_jumps_back),
        terminal_test(a_stall_and_a_loss_are_shown_and_pass),
        terminal_test(consoles_see_who_transmits_and_any_can_stop_it),
        terminal_test(backspace_takes_back_what_is_not_yet_sent),
        terminal_test(a_contact_is_keyed_there_and_logged_here),
        terminal_test(a_call_is_finished_on_the_air_and_the_run_follows_the_far_dial),
        terminal_test(a_guest_waits_for_a_host_that_stands_still_or_quits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
