/* Stations on this machine: their names, how one is picked, and what an attached script may do. */
#include "support/check.h"

#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/client.h"

#define attached(...) process_rigcon("--attach", __VA_ARGS__)
#define start_host(...) await_radio(process_start(WORDS(RIGCON, "--headless", __VA_ARGS__), NULL))

static struct process *await_radio(struct process *host)
{
    process_wait_text(host, " connected on ");
    return host;
}

static void assert_fails(const struct process *run, int status, const char *words)
{
    assert_contains(run->err.data, words);
    assert_int_equal(run->status, status);
}

/* It goes on until its input is closed. */
static struct process *start_guest(const char *commands)
{
    struct process *guest =
        process_start(WORDS(RIGCON, "--attach", "-f", "-"),
                      &(struct process_options){.input = commands, .keep_input = true});
    process_write(guest, "\necho ready\n");
    process_wait_text(guest, "ready");
    return guest;
}

static void a_station_is_picked_by_name_radio_or_port(void **state)
{
    (void)state;
    assert_fails(attached("-c", "freq"), 3, "No station is running");
    struct simulator first = simulator_start("jupiter", NULL);
    struct simulator second = simulator_start("jupiter", NULL);
    start_host("-r", "jupiter", "-p", first.port);
    assert_string_equal(attached("-c", "station")->out.data, "jupiter\n");
    start_host("-r", "jupiter", "-p", second.port);
    start_host("--demo", "--station", "spare");
    assert_fails(attached("-c", "freq"), 2, "Pick one with --station: 'jupiter' (jupiter, ");
    assert_string_equal(attached("-p", second.port, "-c", "station")->out.data, "jupiter-2\n");
    assert_string_equal(attached("-r", "pegasus", "-c", "station")->out.data, "spare\n");
    assert_string_equal(attached("--demo", "-c", "station")->out.data, "spare\n");
    assert_int_equal(attached("--station", "jupiter-2", "-c", "freq 7030")->status, 0);
    assert_int_equal(simulator_get(&second, "freq"), 7030000);
    assert_int_not_equal(simulator_get(&first, "freq"), 7030000);
    assert_fails(attached("--station", "other", "-c", "freq"), 3, "No such station");
    assert_fails(attached("--station", "spare", "-r", "jupiter", "-c", "freq"), 2, "another radio");
    assert_fails(attached("--station", "../spare", "-c", "freq"), 2, "is not a name");
    assert_fails(attached("--remote", "shack", "-c", "freq"), 2, "Give only one");
    assert_contains(process_rigcon("--headless", "--demo", "--station", "spare")->err.data,
                    "'spare' is running already");
}

static void a_killed_station_leaves_nothing_in_the_way(void **state)
{
    (void)state;
    struct process *host = start_host("--demo");
    process_signal(host, SIGKILL);
    process_wait(host);
    assert_true(scratch_exists("run/rigcon/demo.socket"));
    assert_fails(attached("-c", "freq"), 3, "No station is running");
    host = start_host("--demo");
    assert_string_equal(attached("-c", "station")->out.data, "demo\n");
    struct process *guest = start_guest("freq");
    process_signal(host, SIGTERM);
    assert_int_equal(process_wait(host), 0);
    process_wait(guest);
    assert_fails(guest, 3, "Station 'demo' has ended.");
    assert_false(scratch_exists("run/rigcon/demo.socket"));
    assert_false(scratch_exists("run/rigcon/demo.lock"));
}

static void a_folder_that_others_can_use_is_refused(void **state)
{
    (void)state;
    const char *folder = scratch_path("run/rigcon");
    assert_int_equal(mkdir(folder, S_IRWXU), 0);
    assert_int_equal(chmod(folder, S_IRWXU | S_IRWXO), 0);
    assert_contains(start_host("--demo")->err.data, "No other console can attach");
    assert_fails(attached("-c", "freq"), 3, "is not yours alone");
    assert_int_equal(chmod(folder, S_IRWXU), 0);
    if (chown(folder, geteuid() + 1, (gid_t)-1) == 0) {
        assert_fails(attached("-c", "freq"), 3, "is not yours alone");
    }
    assert_int_equal(rmdir(folder), 0);
    assert_int_equal(symlink(scratch_path("run"), folder), 0);
    assert_fails(attached("-c", "freq"), 3, "Cannot use the folder");
}

static void the_folder_may_be_too_long_for_a_socket(void **state)
{
    (void)state;
    const char *folder = scratch_path(scratch_text("%0150d", 0));
    assert_int_equal(mkdir(folder, S_IRWXU), 0);
    setenv("XDG_RUNTIME_DIR", folder, 1);
    start_host("--demo");
    assert_string_equal(attached("-c", "station")->out.data, "demo\n");
}

static void one_config_serves_the_host_and_its_guests(void **state)
{
    (void)state;
    struct simulator radio = simulator_start("jupiter", NULL);
    int port = process_free_port();
    scratch_write("more", "mode cw\n");
    scratch_write(
        "config/rigcon/config",
        scratch_text(
            "radio jupiter\nport %s\nlisten %d\ncallsign N0CALL\n"
            "contest cq-ww-cw\nexchange 4\nlog open ~/mine.adi\nfreq 7010\nsource ~/more\n",
            radio.port, port));
    start_host("--no-tx");
    simulator_wait(&radio, "freq", 7010000);
    assert_int_equal(attached("-c", "mode lsb; freq 7150")->status, 0);
    const struct process *run =
        attached("-c", "freq; mode; contest; mode cw; log add G0XXX 599 14");
    assert_string_equal(run->out.data, "7150000\nLSB\ncq-ww-cw\n");
    assert_string_equal(run->err.data, "");
    assert_contains(scratch_read("mine.adi"), "G0XXX");
    const char *own_heading = scratch_text("radio jupiter; port %s; baud 57600; freq", radio.port);
    assert_string_equal(attached("-c", own_heading)->out.data, "7150000\n");
    assert_fails(attached("-c", "port /dev/null"), 1, "cannot change");
}

static void whoever_finds_the_port_busy_is_told_to_attach(void **state)
{
    (void)state;
    static const char advice[] = "To share it, give --attach --station jupiter.";
    struct simulator radio = simulator_start("jupiter", NULL);
    start_host("-r", "jupiter", "-p", radio.port);
    assert_fails(process_rigcon("-r", "jupiter", "-p", radio.port, "-c", "freq"), 3, advice);
    process_wait_text(
        process_start(WORDS(RIGCON, "-r", "jupiter", "-p", radio.port, "--headless"), NULL),
        advice);
}

static void limits_can_be_tightened_but_not_loosened(void **state)
{
    (void)state;
    static const char *const looser[] = {"no-tx off", "region 2", "tx-timeout 61",
                                         "band-guard off"};
    struct simulator radio = simulator_start("pegasus", NULL);
    start_host("-r", "pegasus", "-p", radio.port, "--no-tx", "--region", "1", "--tx-timeout", "60");
    for (size_t i = 0; i < COUNT_OF(looser); i++) {
        assert_fails(attached("-c", looser[i]), 1, "cannot loosen");
    }
    const struct process *run =
        attached("--region", "2", "--tx-timeout", "90", "-c", "freq 7030; region; tx-timeout");
    assert_string_equal(run->out.data, "1\n60\n");
    assert_contains(run->err.data, "The station has 'tx-timeout 60'");
    const char *config = scratch_write("loose", "no-tx off\nband-guard off\n");
    assert_fails(attached("--config", config, "-c", "ptt on"), 1, "forbidden by no-tx");
    assert_string_equal(attached("-c", "tx-timeout 30; tx-timeout")->out.data, "30\n");
    assert_string_equal(attached("-c", "tx-timeout")->out.data, "60\n");
    assert_int_equal(simulator_edges(&radio, NULL, 0), 0);
}

static void a_script_that_another_has_stopped_does_not_key_again(void **state)
{
    (void)state;
    struct simulator radio = simulator_start("pegasus", NULL);
    struct process *host = start_host("-r", "pegasus", "-p", radio.port);
    struct process *idle = start_guest("freq");
    struct process *sender = process_start(
        WORDS(RIGCON, "--attach", "-c", "wpm 5; send 0000000000; echo again; ptt on"), NULL);
    simulator_wait(&radio, "keyed", 1);
    assert_contains(attached("-c", "clients")->out.data, ", attached, keyed\n");
    assert_fails(attached("-c", "ptt on"), 1, "(script) is transmitting");
    assert_int_equal(attached("-c", "stop")->status, 0);
    process_wait(sender);
    assert_fails(sender, 1, "stopped from another console");
    assert_string_equal(sender->out.data, "");
    process_wait_text(host, "(script) has stopped the transmission.");
    process_write(idle, "ptt on; stop; ptt on; ptt off\n");
    process_close_input(idle);
    assert_int_equal(process_wait(idle), 0);
}

static void sixteen_may_attach_and_one_that_stands_still_holds_up_none(void **state)
{
    (void)state;
    struct process *guests[16];
    start_host("--demo");
    for (size_t i = 0; i < COUNT_OF(guests); i++) {
        guests[i] = start_guest("freq");
    }
    assert_contains(attached("-c", "freq")->err.data, "at most 16 consoles");
    process_signal(guests[0], SIGSTOP);
    process_close_input(guests[1]);
    assert_int_equal(process_wait(guests[1]), 0);
    assert_string_equal(attached("-c", "freq 7030; freq")->out.data, "7030000\n");
    process_signal(guests[0], SIGCONT);
    process_write(guests[0], "freq\n");
    process_wait_text(guests[0], "7030000");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(a_station_is_picked_by_name_radio_or_port),
        scratch_test(a_killed_station_leaves_nothing_in_the_way),
        scratch_test(a_folder_that_others_can_use_is_refused),
        scratch_test(the_folder_may_be_too_long_for_a_socket),
        scratch_test(one_config_serves_the_host_and_its_guests),
        scratch_test(whoever_finds_the_port_busy_is_told_to_attach),
        scratch_test(limits_can_be_tightened_but_not_loosened),
        scratch_test(a_script_that_another_has_stopped_does_not_key_again),
        scratch_test(sixteen_may_attach_and_one_that_stands_still_holds_up_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
