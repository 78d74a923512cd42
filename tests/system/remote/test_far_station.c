/* A station that --remote starts through a real sshd: how it begins, lingers and ends. */
#include "support/check.h"

#include <glob.h>
#include <sys/stat.h>

#include "support/cluster_node.h"
#include "support/family.h"
#include "support/scratch.h"
#include "support/simulator.h"
#include "support/sshd.h"
#include "support/stations.h"

#define remote(...) process_rigcon("--remote", "shack", __VA_ARGS__)

static struct simulator configure_far_radio(const char *radio, const char *setting,
                                            const char *more)
{
    struct simulator simulator = simulator_start(radio, WORDS(setting));
    sshd_start(SSHD_PATH_WITH_RIGCON);
    scratch_write("far/config/rigcon/config",
                  scratch_text("radio %s\nport %s\n%s", radio, simulator.port, more));
    return simulator;
}

static struct process *start_guest(void)
{
    return process_start(WORDS(RIGCON, "--remote", "shack", "-f", "-"),
                         &(struct process_options){.input = "freq; clients\n", .keep_input = true});
}

static bool has_network_socket(pid_t pid)
{
    static const char *const tables[] = {"tcp", "udp", "tcp6", "udp6"};
    glob_t fds = {0};
    bool found = false;
    assert_int_equal(glob(scratch_text("/proc/%d/fd/*", pid), 0, NULL, &fds), 0);
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        const char *path = scratch_text("/proc/%d/net/%s", pid, tables[i]);
        const char *table = scratch_exists(path) ? scratch_read(path) : "";
        for (size_t j = 0; j < fds.gl_pathc; j++) {
            struct stat status;
            found |= stat(fds.gl_pathv[j], &status) == 0 && S_ISSOCK(status.st_mode) &&
                     strstr(table, scratch_text(" %ju ", (uintmax_t)status.st_ino));
        }
    }
    globfree(&fds);
    return found;
}

static void it_starts_from_the_far_config_and_opens_no_network_port(void **state)
{
    (void)state;
    int port = process_free_port();
    struct cluster_node node = cluster_node_open();
    configure_far_radio("jupiter", NULL,
                        scratch_text("listen %d\ncwdaemon %d\ntx-timeout 60\n"
                                     "callsign N0CALL\ncall-file none\ncluster %s\n",
                                     port, port, node.name));
    scratch_write("config/rigcon/config", "radio pegasus\nport /nowhere\nfreq 3500\n");
    assert_string_equal(remote("-c", "freq; radio; tx-timeout")->out.data,
                        "14025000\njupiter\n60\n");
    assert_true(has_network_socket(sshd_pid()));
    assert_false(has_network_socket(stations_need("far")));
    assert_false(cluster_node_is_called_within(&node, 0));
    cluster_node_close(&node);
}

static void the_far_config_sets_the_radio_up_before_the_script_runs(void **state)
{
    (void)state;
    struct simulator radio = configure_far_radio(
        "jupiter", NULL, "mode cw\nfreq 7010\nfilter 600\nchannel recall 255\n");
    const struct process *run = remote("-c", "freq; freq 7030; quit");
    assert_string_equal(run->out.data, "7010000\n");
    assert_contains(run->err.data, "rigcon: On shack: ");
    assert_contains(run->err.data, "config:6: ");
    assert_int_equal(run->status, 0);
    assert_int_equal(simulator_get(&radio, "freq"), 7030000);
}

static void flags_can_tighten_the_far_config_and_not_loosen_it(void **state)
{
    (void)state;
    configure_far_radio("jupiter", NULL, "tx-timeout 60\nregion 1\n");
    const struct process *run =
        remote("--tx-timeout", "600", "--region", "2", "-c", "tx-timeout; region; freq; quit");
    assert_string_equal(run->out.data, "60\n1\n14025000\n");
    assert_contains(run->err.data, "'tx-timeout 60', which an attached console cannot loosen");
    remote("--tx-timeout", "30", "-c", "freq");
    assert_string_equal(remote("-c", "tx-timeout; quit")->out.data, "30\n");
}

static void two_that_start_at_once_share_it_and_the_last_quit_ends_it(void **state)
{
    (void)state;
    configure_far_radio("jupiter", NULL, "");
    struct process *guests[] = {start_guest(), start_guest()};
    process_wait_text(guests[0], "this one");
    process_wait_text(guests[1], "this one");
    pid_t station = stations_need("far");
    assert_false(scratch_exists("far/run/rigcon/jupiter-2.lock"));
    process_write(guests[0], "freq 7030; quit\n");
    assert_int_equal(process_wait(guests[0]), 0);
    process_write(guests[1], "freq; quit\n");
    assert_int_equal(process_wait(guests[1]), 0);
    assert_contains(guests[1]->out.data, "\n7030000\n");
    family_await_end(station);
}

static void it_outlasts_a_script_for_as_long_as_it_lingers(void **state)
{
    (void)state;
    configure_far_radio("jupiter", NULL, "");
    assert_string_equal(remote("-c", "freq 7030; linger")->out.data, "600\n");
    pid_t station = stations_need("far");
    assert_string_equal(remote("-c", "freq")->out.data, "7030000\n");
    assert_int_equal(stations_need("far"), station);
    assert_string_equal(remote("--linger", "0.2", "-c", "linger")->out.data, "0.2\n");
    family_await_end(station);
}

static void wrong_flags_are_explained_and_leave_no_station(void **state)
{
    (void)state;
    sshd_start(SSHD_PATH_WITH_RIGCON);
    const struct process *run = remote("-c", "freq");
    assert_contains(run->err.data, "rigcon: On shack: No radio is named.");
    assert_int_equal(run->status, 2);
    run = remote("-r", "jupiter", "-p", scratch_path("none"), "-c", "freq");
    assert_contains(run->err.data, "There is no port");
    assert_int_equal(run->status, 3);
    assert_int_equal(stations_find("far"), 0);
}

static void a_trx2_in_test_mode_has_its_service_operations(void **state)
{
    (void)state;
    configure_far_radio("trx2-kenwood", "port-mode=test", "");
    const struct process *run = remote("-c", "panel-settings; channel show");
    assert_string_equal(run->err.data, "");
    assert_contains(run->out.data, "CW Pitch: 700 Hz\n");
    assert_contains(run->out.data, "\n26 freq 24940000 mode USB\n");
    run = remote("-c", "freq");
    assert_contains(run->err.data, "answered in Test mode");
    assert_int_equal(run->status, 3);
}

static void channels_are_backed_up_and_restored_at_the_console(void **state)
{
    (void)state;
    struct simulator radio = configure_far_radio("argonaut-v", "baud=0", "");
    const char *commands = "channel write 13 freq 7147 filter 850; memory backup ~/first.csv; "
                           "channel erase 13; channel show 13; memory restore ~/first.csv; "
                           "memory backup ~/second.csv";
    const struct process *run = remote("-c", commands);
    assert_string_equal(run->out.data, "13 empty\n");
    assert_int_equal(run->status, 0);
    assert_contains(scratch_read("first.csv"), "\n13,7147000,");
    assert_string_equal(scratch_read("second.csv"), scratch_read("first.csv"));
    assert_int_equal(simulator_get(&radio, "forbidden"), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(it_starts_from_the_far_config_and_opens_no_network_port),
        scratch_test(the_far_config_sets_the_radio_up_before_the_script_runs),
        scratch_test(flags_can_tighten_the_far_config_and_not_loosen_it),
        scratch_test(two_that_start_at_once_share_it_and_the_last_quit_ends_it),
        scratch_test(it_outlasts_a_script_for_as_long_as_it_lingers),
        scratch_test(wrong_flags_are_explained_and_leave_no_station),
        scratch_test(a_trx2_in_test_mode_has_its_service_operations),
        scratch_test(channels_are_backed_up_and_restored_at_the_console),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
