/* The real binary with a simulated WinKeyer: scripts, the console, the servers and the port. */
#include "support/check.h"

#include <signal.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/text.h"
#include "support/client.h"
#include "support/contest_seat.h"
#include "support/fake_serial.h"

static struct simulator radio;
static struct simulator keyer;

static void start_both(const char *const *keyer_settings)
{
    radio = simulator_start("trx2-kenwood", NULL);
    keyer = simulator_start("winkeyer", keyer_settings);
}

static struct process *run(const char *winkeyer, const char *commands)
{
    return process_rigcon("-r", "trx2-kenwood", "-p", radio.port, "--winkeyer", winkeyer, "-c",
                          commands);
}

/* `terminal` may be NULL. */
static void await_sent(struct terminal *terminal, const char *wanted)
{
    char *sent = scratch_text("%s", "");
    for (int ms = 0; strlen(sent) < strlen(wanted) && ms < PROCESS_PATIENCE_MS; ms += 10) {
        if (terminal) {
            terminal_pump(terminal, 10);
        } else {
            process_collect(10);
        }
        const char *more = simulator_command(&keyer, "sent");
        sent = scratch_text("%s%.*s", sent, (int)strlen(more) - 1, more);
    }
    assert_string_equal(sent, wanted);
}

static void assert_told_once(const struct process *rigcon, const char *text)
{
    assert_contains(rigcon->err.data, text);
    assert_null(strstr(strstr(rigcon->err.data, text) + 1, text));
}

static void a_script_waits_for_a_clone_and_closes_it(void **state)
{
    (void)state;
    start_both(WORDS("k3ng=on", "restart-ms=800"));
    struct process *rigcon = run(keyer.port, "wpm 50; send tu <ar>; winkeyer");
    assert_string_equal(rigcon->err.data, "");
    assert_string_equal(rigcon->out.data, scratch_text("%s\n", keyer.port));
    assert_string_equal(simulator_command(&keyer, "sent"), "TU <AR>\n");
    assert_int_equal(simulator_get(&keyer, "restarts"), 1);
    simulator_wait(&keyer, "host-open", 0);
}

static void a_missing_or_wrong_port_fails_only_morse(void **state)
{
    (void)state;
    start_both(NULL);
    const char *missing = scratch_text("%s-not", keyer.port);
    struct process *rigcon = run(missing, "freq 7030; freq");
    assert_int_equal(rigcon->status, 0);
    assert_string_equal(rigcon->err.data, "");
    rigcon = run(missing, "send E");
    assert_int_equal(rigcon->status, 3);
    assert_told_once(rigcon, "WinKeyer: There is no port");
    rigcon = run(radio.port, "freq; send E");
    assert_string_equal(rigcon->out.data, "7030000\n");
    assert_contains(rigcon->err.data, "is the port of the radio");
    assert_int_equal(run("/dev/null,fast", "freq")->status, 2);
    assert_contains(run("none", "send E")->err.data, "--winkeyer DEVICE");
    rigcon = process_start(
        WORDS(RIGCON, "-r", "trx2-kenwood", "-p", radio.port, "--winkeyer", missing, "--headless"),
        NULL);
    process_wait_text(rigcon, "WinKeyer: There is no port");
}

static void a_demo_leaves_the_config_files_keyer_alone(void **state)
{
    (void)state;
    keyer = simulator_start("winkeyer", NULL);
    scratch_write("config/rigcon/config", scratch_text("winkeyer %s\n", keyer.port));
    assert_string_equal(process_rigcon("--demo", "-c", "mode cw; send E; winkeyer")->out.data,
                        "none\n");
    assert_int_equal(simulator_get(&keyer, "frames"), 0);
}

static void an_adapter_gets_dtr_and_a_key_lines_port_is_refused(void **state)
{
    (void)state;
    struct fake_serial adapter;
    struct fake_edge edges[4];
    start_both(NULL);
    fake_serial_adopt(&adapter, keyer.port);
    const struct process_options options = {.environment = fake_serial_environment()};
    struct process *rigcon =
        process_run(WORDS(RIGCON, "-r", "trx2-kenwood", "-p", radio.port, "--winkeyer",
                          adapter.path, "--key-port", adapter.dtr, "-c", "send E"),
                    &options);
    assert_contains(rigcon->err.data, "is the port of a keying line");
    assert_int_equal(fake_serial_edges(&adapter, TIOCM_DTR, edges, COUNT_OF(edges)), 0);
    process_start(WORDS(RIGCON, "-r", "trx2-kenwood", "-p", radio.port, "--winkeyer", adapter.path,
                        "-c", "send E; wait 60"),
                  &options);
    await_sent(NULL, "E");
    assert_true(fake_serial_asserted(&adapter, TIOCM_DTR));
    assert_false(fake_serial_asserted(&adapter, TIOCM_RTS));
    fake_serial_destroy(&adapter);
}

static struct client_server serve(const char *ptt_port)
{
    start_both(NULL);
    struct client_server server = {radio, NULL, process_free_port()};
    const char *port = scratch_text("%d", server.port);
    scratch_write("config/rigcon/config", scratch_text("winkeyer %s\nwpm 50\n", keyer.port));
    server.rigcon =
        process_start(WORDS(RIGCON, "-r", "trx2-kenwood", "-p", radio.port, "--headless",
                            "--listen", port, "--cwdaemon", port, "--ptt-port", ptt_port),
                      &(struct process_options){.environment = fake_serial_environment()});
    process_wait_text(server.rigcon, "WinKeyer 2.3 connected");
    process_wait_text(server.rigcon, scratch_text("connected on %s", radio.port));
    return server;
}

static void rigctld_sends_and_stops_and_outlasts_an_unplugging(void **state)
{
    (void)state;
    struct client_server server = serve("none");
    int fd = client_connect(server.port);
    client_expect(fd, "b TU\n\\wait_morse\n", "RPRT 0\nRPRT 0\n");
    await_sent(NULL, "TU");
    client_expect(fd, "L KEYSPD 5\nb 000\n", "RPRT 0\nRPRT 0\n");
    simulator_wait(&keyer, "keyed", 1);
    client_expect(fd, "\\stop_morse\n", "RPRT 0\n");
    simulator_wait(&keyer, "aborts", 1);
    client_expect(fd, "b 000\n", "RPRT 0\n");
    simulator_wait(&keyer, "keyed", 1);

    simulator_command(&keyer, "unplug");
    process_wait_text(server.rigcon, "Unkeyed: WinKeyer: The port");
    client_expect(fd, "f\n", "14025000\n");
    struct process *attached = process_rigcon("--attach", "-c", "send E");
    assert_int_equal(attached->status, 3);
    assert_told_once(attached, "WinKeyer: ");
    struct process *served = process_start(WORDS(RIGCON, "--attach", "--headless"), NULL);
    process_wait_text(served, "WinKeyer: ");
    process_signal(served, SIGTERM);
    process_wait(served);
    simulator_command(&keyer, "plug");
    process_wait_text(server.rigcon, "WinKeyer 2.3 is back");
    assert_int_equal(process_rigcon("--attach", "-c", "wpm 50; send E; winkeyer none")->status, 0);
    await_sent(NULL, "E");
    simulator_wait(&keyer, "host-open", 0);
    close(fd);
}

static void cwdaemon_sends_tunes_and_holds_ptt(void **state)
{
    (void)state;
    struct fake_serial ptt;
    fake_serial_create(&ptt);
    struct client_server server = serve(ptt.rts);
    int fd = client_connect_udp(server.port);
    char reply[16] = "";
    client_send(fd, "t+u*^");
    assert_true(read(fd, reply, sizeof reply - 1) > 0);
    assert_string_equal(reply, "t+u*\r\n");
    await_sent(NULL, "TU<AR>");
    fake_serial_await(&ptt, TIOCM_RTS, false);
    client_send(fd, "\033c9");
    simulator_wait(&keyer, "key-held", 1);
    client_send(fd, "\0334");
    simulator_wait(&keyer, "key-held", 0);
    fake_serial_await(&ptt, TIOCM_RTS, false);
    client_send(fd, "\033d20");
    client_send(fd, "\033a1");
    fake_serial_await(&ptt, TIOCM_RTS, true);
    client_send(fd, "e");
    await_sent(NULL, "E");
    simulator_wait(&keyer, "transmitting", 0);
    process_collect(200);
    assert_true(fake_serial_asserted(&ptt, TIOCM_RTS));
    client_send(fd, "\033a0");
    fake_serial_await(&ptt, TIOCM_RTS, false);
    close(fd);
    fake_serial_destroy(&ptt);
}

static void a_contest_finishes_a_call_and_yields_to_the_paddle(void **state)
{
    (void)state;
    keyer = simulator_start("winkeyer", NULL);
    struct terminal *terminal = contest_seat_start(
        scratch_text("contest cq-wpx-cw\nkeymap contest\nmessage run cq CQ\nwinkeyer %s",
                     keyer.port),
        NULL);
    terminal_wait(terminal, "Enter sends");
    terminal_type(terminal, "g0x\r");
    simulator_wait_between(&keyer, "key-downs", 1, INT64_MAX);
    terminal_type(terminal, "x");
    await_sent(terminal, "G0XX 5NN 001");
    terminal_type(terminal, CTRL_W);
    contest_seat_command(terminal, "auto-cq on");
    terminal_wait(terminal, "AUTO-CQ");
    simulator_command(&keyer, "paddle");
    terminal_wait_gone(terminal, "AUTO-CQ");
    simulator_command(&keyer, "knob 60");
    terminal_wait(terminal, "28 wpm");
    assert_int_equal(contest_seat_edge_count(), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(a_script_waits_for_a_clone_and_closes_it),
        scratch_test(a_missing_or_wrong_port_fails_only_morse),
        scratch_test(a_demo_leaves_the_config_files_keyer_alone),
        scratch_test(an_adapter_gets_dtr_and_a_key_lines_port_is_refused),
        scratch_test(rigctld_sends_and_stops_and_outlasts_an_unplugging),
        scratch_test(cwdaemon_sends_tunes_and_holds_ptt),
        terminal_test(a_contest_finishes_a_call_and_yields_to_the_paddle),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
