/* Which radio a file of saved settings belongs to. A Pegasus has all its settings there. */
#include "support/check.h"

#include <limits.h>
#include <linux/capability.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/adapter_bench.h"
#include "support/scratch.h"

#define SHARED_FILE "state/rigcon/pegasus.settings"

static const char of_release_1[] = "# kept\nformat 1\nfreq-a 7012000\nmode-a CW\npower 77\n"
                                   "mode-filter ssb 2100\nband 15m 21222000 USB 2700\n";

static void start(struct adapter_bench *bench, bool bridged)
{
    adapter_bench_start(bench, on_air_radio("pegasus"), bridged);
}

static const char *output_of(const struct adapter_bench *bench, const char *script)
{
    return adapter_bench_run(bench, script)->out.data;
}

static void settings_follow_the_adapter(bool bridged)
{
    struct adapter_bench one;
    struct adapter_bench other;
    start(&one, bridged);
    start(&other, bridged);
    output_of(&one, "power 7");
    output_of(&other, "power 100");
    assert_string_equal(output_of(&one, "power"), "7\n");

    fake_serial_unplug(&one.adapter);
    fake_serial_unplug(&other.adapter);
    fake_serial_swap_names(&one.adapter, &other.adapter);
    fake_serial_plug(&one.adapter, one.simulator.port);
    fake_serial_plug(&other.adapter, other.simulator.port);
    assert_string_equal(output_of(&one, "power"), "100\n");
    assert_string_equal(output_of(&other, "power"), "7\n");
    adapter_bench_end(&one);
    adapter_bench_end(&other);
}

static void each_radio_keeps_its_own_whatever_its_port_is_called(void **state)
{
    (void)state;
    settings_follow_the_adapter(false);
}

static void and_so_it_does_behind_a_bridge(void **state)
{
    (void)state;
    settings_follow_the_adapter(true);
}

static void an_adapter_that_is_plugged_in_later_brings_its_own(void **state)
{
    (void)state;
    struct adapter_bench bench;
    start(&bench, false);
    output_of(&bench, "freq 3561");
    scratch_write(SHARED_FILE, of_release_1);
    simulator_command(&bench.simulator, "power cycle");
    fake_serial_unplug(&bench.adapter);
    struct terminal *terminal = adapter_bench_console(&bench, NULL);
    terminal_wait(terminal, "There is no port");
    fake_serial_plug(&bench.adapter, bench.simulator.port);
    simulator_wait(&bench.simulator, "freq", 3561000);
    terminal_type(terminal, "quit\r");
    assert_int_equal(terminal_wait_exit(terminal), 0);
    assert_string_equal(scratch_read(SHARED_FILE), of_release_1);
    assert_string_not_equal(output_of(&bench, "band 15; freq"), "21222000\n");
    adapter_bench_end(&bench);
}

static void the_file_of_release_1_goes_whole_to_the_first_radio_that_answers(void **state)
{
    (void)state;
    struct adapter_bench one;
    struct adapter_bench other;
    start(&one, false);
    start(&other, false);
    scratch_write(SHARED_FILE, of_release_1);
    assert_int_equal(
        process_rigcon("-r", "pegasus", "-p", scratch_path("typo"), "-c", "freq")->status, 3);
    assert_int_equal(process_rigcon("--demo", "-r", "pegasus", "-c", "power 9")->status, 0);
    assert_string_equal(scratch_read(SHARED_FILE), of_release_1);

    assert_string_equal(output_of(&one, "freq; power"), "7012000\n77\n");
    const char *own = scratch_text("state/rigcon/pegasus@usb-0403-6001-FAKE%d-if00.settings",
                                   one.adapter.serial_number);
    assert_string_equal(scratch_read(own), of_release_1);
    assert_string_not_equal(output_of(&other, "power"), "77\n");
    assert_string_equal(output_of(&one, "power; mode lsb; filter; band 15; freq"),
                        "77\n2100\n21222000\n");
    adapter_bench_end(&one);
    adapter_bench_end(&other);
}

static const char *on_port(const char *port, const char *script)
{
    struct process *rigcon = process_rigcon("-r", "pegasus", "-p", port, "-c", script);
    assert_string_equal(rigcon->err.data, "");
    return rigcon->out.data;
}

static void a_pseudo_terminal_goes_by_its_link_and_not_its_number(void **state)
{
    (void)state;
    char numbered[2][PATH_MAX];
    const char *link = scratch_text("%.250s", scratch_path(scratch_text("a radio's %0240d", 0)));
    for (size_t i = 0; i < COUNT_OF(numbered); i++) {
        assert_non_null(realpath(simulator_start("pegasus", NULL).port, numbered[i]));
    }
    assert_int_equal(symlink(numbered[0], link), 0);
    on_port(link, "power 11");
    on_port(numbered[0], "power 22");
    assert_int_equal(unlink(link), 0);
    assert_int_equal(symlink(numbered[1], link), 0);
    assert_string_equal(on_port(link, "power"), "11\n");
    assert_string_equal(on_port(numbered[1], "power"), "22\n");
}

static void a_read_only_folder_is_no_trouble_until_a_setting_changes(void **state)
{
    (void)state;
    if (geteuid() == 0 && prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE) != 0) {
        skip(); /* Root's children would write there all the same. */
    }
    const char *port = simulator_start("pegasus", NULL).port;
    scratch_write(SHARED_FILE, of_release_1);
    assert_int_equal(chmod(scratch_path("state/rigcon"), 0555), 0);
    struct process *reading = process_rigcon("-r", "pegasus", "-p", port, "-c", "power");
    struct process *setting = process_rigcon("-r", "pegasus", "-p", port, "-c", "power 9");
    assert_int_equal(chmod(scratch_path("state/rigcon"), 0755), 0);
    assert_string_equal(reading->out.data, "77\n");
    assert_string_equal(reading->err.data, "");
    assert_contains(setting->err.data, "Settings are not saved.");
    assert_string_equal(scratch_read(SHARED_FILE), of_release_1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(each_radio_keeps_its_own_whatever_its_port_is_called),
        scratch_test(and_so_it_does_behind_a_bridge),
        terminal_test(an_adapter_that_is_plugged_in_later_brings_its_own),
        scratch_test(the_file_of_release_1_goes_whole_to_the_first_radio_that_answers),
        scratch_test(a_pseudo_terminal_goes_by_its_link_and_not_its_number),
        scratch_test(a_read_only_folder_is_no_trouble_until_a_setting_changes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
