/* The real binary drives stock rigctld's dummy radio, and another rigcon. */
#include "support/check.h"

#include <signal.h>
#include <unistd.h>

#include "base/text.h"
#include "sim/sim.h"
#include "support/client.h"
#include "support/terminal.h"

static const char *port_name(int port)
{
    return scratch_text("tcp:127.0.0.1:%d", port);
}

static struct process *start_script(int port, const char *commands)
{
    return process_start(WORDS(RIGCON, "-r", "hamlib", "-p", port_name(port), "--trace",
                               scratch_path("trace"), "-c", commands),
                         NULL);
}

static const char *script(int port, const char *commands)
{
    struct process *rigcon = start_script(port, commands);
    int status = process_wait(rigcon);
    assert_string_equal(rigcon->err.data, "");
    assert_int_equal(status, 0);
    assert_lacks(scratch_read("trace"), "no reply");
    return rigcon->out.data;
}

static int start_rigctld(const char *ptt_type, bool vfo_mode)
{
    int port = process_free_port();
    process_start(WORDS("rigctld", "-m", "1", "-T", "127.0.0.1", "-t", scratch_text("%d", port),
                        "-P", ptt_type, "-C", "cache_timeout=0", vfo_mode ? "--vfo" : NULL),
                  NULL);
    for (int tries = 0; process_wait(start_script(port, "freq")) != 0; tries++) {
        assert_in_range(tries, 0, 200);
        process_collect(50);
    }
    return port;
}

static void drive_dummy(bool vfo_mode)
{
    int port = start_rigctld("RIG", vfo_mode);
    const char *vfo = vfo_mode ? " currVFO" : "";
    int fd = client_connect(port);
    assert_string_equal(script(port, "stop; freq 432.2 MHz; mode cw; filter 500; power 25; wpm 60; "
                                     "rit -100; nr on; freq; mode; filter"),
                        "432200000\nCW\n500\n");
    client_expect(fd, scratch_text("f%s\nm%s\nj%s\nl%s RFPOWER\nu%s NR\n", vfo, vfo, vfo, vfo, vfo),
                  "432200000\nCW\n500\n-100\n0.250000\n1\n");
    assert_string_equal(script(port, "freq-b 432.3 MHz; mode-b cw; split on; freq-b; freq; "
                                     "ptt on; ptt off; split off; vfo b; freq; vfo a; freq"),
                        "432300000\n432200000\n432300000\n432200000\n");
    assert_contains(script(port, "send test; status"), "\nband 70cm\n");
    assert_contains(scratch_read("trace"), "Morse");
    const char *ask_ptt = scratch_text("t%s\n", vfo);
    static const int endings[] = {SIGTERM, SIGKILL};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        struct process *keyed = start_script(port, "ptt on; wait 60");
        client_await(fd, ask_ptt, "1\n");
        kill(keyed->pid, endings[i]);
        client_await(fd, ask_ptt, "0\n");
    }
    close(fd);
}

static void stock_rigctld(void **state)
{
    (void)state;
    drive_dummy(false);
}

static void stock_rigctld_in_vfo_mode(void **state)
{
    (void)state;
    drive_dummy(true);
}

static void a_rigctld_without_ptt(void **state)
{
    (void)state;
    struct process *rigcon = start_script(start_rigctld("NONE", false), "ptt on");
    assert_int_equal(process_wait(rigcon), 1);
    assert_contains(rigcon->err.data, "--ptt-type");
}

static void the_console_follows_the_radio(void **state)
{
    (void)state;
    int port = start_rigctld("RIG", false);
    struct terminal *terminal =
        terminal_start(WORDS(RIGCON, "-r", "hamlib", "-p", port_name(port)), NULL);
    terminal_wait(terminal, "145.000.000");
    int fd = client_connect(port);
    client_expect(fd, "F 1296200000\n", "RPRT 0\n");
    terminal_wait(terminal, "1296.200.000");
    close(fd);
}

static void attached_to_a_pegasus(void **state)
{
    (void)state;
    struct client_server server = client_serve("pegasus", WORDS("keep-alive-ms=0"));
    assert_string_equal(script(server.port, "freq-b 7030; vfo b; mode cw; filter 300; wpm 40; "
                                            "send paris paris paris paris; version"),
                        "rigcon " RIGCON_VERSION "\n");
    simulator_wait(&server.radio, "key-downs", 4 * 14);
    assert_int_equal(simulator_get(&server.radio, "tx-freq"), 7030000);
    assert_int_equal(simulator_get(&server.radio, "filter"), 300);
    assert_lacks(server.rigcon->err.data, "went away");
    simulator_wait(&server.radio, "keyed", 0);
    struct process *keyed = start_script(server.port, "wait 0.5; ptt on; wait 60");
    simulator_wait(&server.radio, "keyed", 1);
    kill(keyed->pid, SIGSTOP);
    simulator_wait(&server.radio, "keyed", 0);
}

static void attached_to_each_other_radio(void **state)
{
    (void)state;
    static const char *const radios[] = {"jupiter", "argonaut-v", "trx2-kenwood", "trx2-yaesu",
                                         "tx500"};
    for (size_t i = 0; i < COUNT_OF(radios); i++) {
        bool low = text_equal(radios[i], "tx500");
        struct client_server server = client_serve(radios[i], NULL);
        const char *status =
            script(server.port, low ? "freq 475; wpm 30; send e; status"
                                    : "freq 21200; mode usb; ptt on; stop; status");
        assert_contains(status, low ? "\nfreq 475000\n" : "\nfreq 21200000\n");
        simulator_wait(&server.radio, "key-downs", 1);
        simulator_wait(&server.radio, "keyed", 0);
    }
}

static void a_server_whose_radio_is_off(void **state)
{
    (void)state;
    struct client_server server = client_serve("jupiter", NULL);
    int fd = client_connect(server.port);
    simulator_command(&server.radio, "unplug");
    client_await(fd, "f\n", "RPRT -6\n");
    struct process *rigcon = start_script(server.port, "freq");
    assert_int_equal(process_wait(rigcon), 3);
    assert_contains(rigcon->err.data, "no answer from its radio");
    close(fd);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(stock_rigctld),
        scratch_test(stock_rigctld_in_vfo_mode),
        scratch_test(a_rigctld_without_ptt),
        terminal_test(the_console_follows_the_radio),
        scratch_test(attached_to_a_pegasus),
        scratch_test(attached_to_each_other_radio),
        scratch_test(a_server_whose_radio_is_off),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
