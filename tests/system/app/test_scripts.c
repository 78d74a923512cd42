/* The real binary as a script uses it: output, exit status, the config file and saved settings. */
#include "support/check.h"

#include <signal.h>

#include "support/scratch.h"
#include "support/simulator.h"

static const struct process *demo(const char *commands)
{
    return process_rigcon("--demo", "-c", commands);
}

static void assert_output(const struct process *run, const char *expected)
{
    assert_string_equal(run->err.data, "");
    assert_string_equal(run->out.data, expected);
    assert_int_equal(run->status, 0);
}

static void assert_failure(const struct process *run, int status, const char *cause)
{
    assert_contains(run->err.data, cause);
    assert_int_equal(run->status, status);
}

static void reads_print_bare_values_and_sets_nothing(void **state)
{
    (void)state;
    struct simulator radio = simulator_start("pegasus", WORDS("force-smeter=750"));
    assert_output(process_rigcon("-r", "pegasus", "-p", radio.port, "-c",
                                 "FREQ 7030; Mode usb; filter 2.5k", "-c",
                                 "freq; mode; filter; band; smeter; version; ptt"),
                  "7030000\nUSB\n2550\n40m\n7.50\n1.134\noff\n");
    assert_int_equal(simulator_get(&radio, "freq"), 7030000);
    assert_true(simulator_get(&radio, "volume") > 0); /* A script leaves the radio playing. */
}

static void values_step_and_signed_ones_are_set(void **state)
{
    (void)state;
    assert_output(
        demo(
            "volume 40; volume +5; volume; volume -99; volume; rit -120; rit up; rit; rit off; rit;"
            "14025.03; freq up; freq; freq -1k; freq; filter 450; filter +2; filter;"
            "agc up; agc; nr toggle; nr; nb on; nb"),
        "45\n0\n-110\n0\n14025100\n14024100\n600\nfast\non\n4\n");
}

static void bands_and_modes_remember_and_vfos_move(void **state)
{
    (void)state;
    assert_output(
        demo("freq 14210; mode ssb; filter 1800; band 40; freq; mode; mode cw; filter; band 20m;"
             "freq; mode; filter; vfo copy; freq 14100; vfo swap; freq; vfo b; freq"),
        "7150000\nLSB\n600\n14210000\nUSB\n1800\n14210000\n14100000\n");
    assert_output(demo("band 40m; mode; band up; band"), "CW\n30m\n");
}

static void json_gives_an_object_a_line(void **state)
{
    (void)state;
    const struct process *run =
        process_rigcon("--demo", "--json", "-c", "freq; mode; echo '\"'; status");
    assert_contains(
        run->out.data,
        "{\"freq\":14025000}\n{\"mode\":\"CW\"}\n{\"echo\":\"\\\"\"}\n{\"radio\":\"pegasus\",");
    assert_contains(run->out.data, ",\"volume\":30,");
}

static void a_script_stops_at_its_first_failure_and_names_the_line(void **state)
{
    (void)state;
    const char *script = scratch_write("script", "# one\nfreq\n\nvolume 101\nfreq\n");
    const struct process *run = process_rigcon("--demo", "-f", script);
    assert_failure(
        run, 1,
        scratch_text("%s:4: 101 is out of range for volume: the Pegasus takes 0 to 100 %%.",
                     script));
    assert_string_equal(run->out.data, "14025000\n");
    assert_failure(demo("frq"), 1, "Did you mean 'freq'?");
    assert_failure(demo("volu 5"), 1, "Did you mean 'volume'?");
    assert_failure(demo("preamp 10"), 1, "The Pegasus has no 'preamp' control.");
    assert_failure(demo("mode rtty"), 1, "LSB, USB, CW, AM or FM");
    assert_failure(demo("lock on; 7030"), 1, "locked");
    assert_failure(demo("beacon start"), 1, "no 'beacon'");
    assert_failure(demo("pane help"), 1, "only in the console");
    assert_string_equal(demo("freq; echo 'open")->out.data, "");
}

static void bad_usage_is_status_2(void **state)
{
    (void)state;
    assert_failure(process_rigcon("--raido", "x"), 2, "Did you mean --radio?");
    assert_failure(process_rigcon("-r", "orion"), 2, "Use one of: pegasus, jupiter");
    assert_failure(process_rigcon("-r", "pegasus", "-c", "freq"), 2, "-p PORT");
    assert_failure(process_rigcon("-c", "freq"), 2, "-r RADIO");
    assert_failure(process_rigcon("-r", "pegasus", "-p", "x", "-b", "9600", "-c", "freq"), 2,
                   "only at 57600");
    assert_failure(process_rigcon("--demo", "--tx-timeout", "0"), 2, "0.1 to 3600");
    assert_failure(process_rigcon("--demo", "--region"), 2, "needs a value");
    assert_failure(process_rigcon("--demo", "--config", scratch_path("none")), 2, "No such file");
}

static void standard_input_runs_line_by_line(void **state)
{
    (void)state;
    struct process *run =
        process_start(WORDS(RIGCON, "--demo"), &(struct process_options){.keep_input = true});
    process_write(run, "freq 7011\r\nfreq\r\n");
    process_wait_text(run, "7011000\n");
    process_write(run, "nonsense\n");
    assert_int_equal(process_wait(run), 1);
    assert_contains(run->err.data, "stdin:3: ");
}

#define SAVED(bytes)                                                                               \
    {                                                                                              \
        bytes, sizeof(bytes) - 1                                                                   \
    }

static void files_read_the_same_however_they_were_saved(void **state)
{
    (void)state;
    static const struct {
        const char *bytes;
        size_t length;
    } forms[] = {
        SAVED("\xEF\xBB\xBF# caf\xC3\xA9\r\n  WPM\t25 \r\n\r\n"),
        SAVED("# caf\xE9\rwpm\xA0\"25,0\"\r\x1A"),
        SAVED("\xFF\xFEw\0p\0m\0 \0002\0005\0\r\0\n\0"),
        SAVED("\xFE\xFF\0w\0p\0m\0 \0002\0005"),
    };
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        const char *path = scratch_write_bytes("saved", forms[i].bytes, forms[i].length);
        assert_output(process_rigcon("--demo", "-f", path, "-c", "wpm; wpm 20"), "25\n");
        assert_output(process_rigcon("--demo", "--config", path, "-c", "wpm; wpm 20"), "25\n");
        assert_output(process_run(WORDS("sh", "-c", "\"$0\" --demo -f - -c 'wpm; wpm 20' <\"$1\"",
                                        RIGCON, path),
                                  NULL),
                      "25\n");
    }
}

static void limits_are_named(void **state)
{
    (void)state;
    const char *self = scratch_path("self");
    scratch_write("self", scratch_text("source %s\n", self));
    assert_failure(process_rigcon("-f", self), 1, "limit of 8");
    assert_failure(demo(scratch_text("echo %5000s", "x")), 1, "4 KiB");
    assert_failure(process_rigcon("-f", scratch_write("large", scratch_text("%1100000s", ""))), 1,
                   "1 MiB");
}

static void the_config_sets_up_and_flags_win(void **state)
{
    (void)state;
    struct simulator radio = simulator_start("jupiter", NULL);
    scratch_write(
        "config/rigcon/config",
        scratch_text("volume 12\nradio jupiter\nport '%s'\nregion 1\ntx-timeout 60\n", radio.port));
    assert_output(process_rigcon("--region", "us", "-c", "volume; region; tx-timeout; radio"),
                  "12\nus\n60\njupiter\n");
    assert_output(demo("radio"), "pegasus\n");
    scratch_write("config/rigcon/config", "no-tx\nptt on\n");
    assert_failure(demo("freq"), 1, "config:2: 'ptt' transmits");
    scratch_write("config/rigcon/config", "");
    assert_failure(process_rigcon("--demo", "--no-tx", "-c", "no-tx off"), 1, "--no-tx holds");
}

static void keymaps_build_on_one_another_and_bad_lines_are_named(void **state)
{
    (void)state;
    scratch_write("config/rigcon/keymaps/mine",
                  "keymap vi\nBIND Any f5 'band 40m; mode cw'\nunbind normal Q\n");
    const char *listing = process_rigcon("--keymap", "mine", "-c", "bind")->out.data;
    assert_contains(listing, "bind any F5 \"band 40m; mode cw\"\n");
    assert_contains(listing, "bind normal h \"freq down\"\n");
    assert_lacks(listing, "quit");
    static const char *const bad[][2] = {
        {"bind any F13 stop", "'F13' is not a key"},
        {"bind nowhere F1 stop", "not a context"},
        {"bind any F1 stpo", "Did you mean 'stop'?"},
        {"ptt on", "A keymap holds only"},
    };
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        const char *path = scratch_write("bad", scratch_text("keymap default\n%s\n", bad[i][0]));
        const struct process *run = process_rigcon("--keymap", path, "-c", "bind");
        assert_failure(run, 2, bad[i][1]);
        assert_contains(run->err.data, "bad:2: ");
    }
}

static void a_pegasus_gets_its_settings_back_and_the_demo_keeps_its_own(void **state)
{
    (void)state;
    struct simulator radio = simulator_start("pegasus", NULL);
    assert_output(process_rigcon("-r", "pegasus", "-p", radio.port, "-c",
                                 "3560; agc slow; vox-hang 900; wpm 31"),
                  "");
    assert_output(demo("freq; 21060"), "14025000\n");
    simulator_command(&radio, "power cycle");
    assert_output(
        process_rigcon("-r", "pegasus", "-p", radio.port, "-c", "freq; agc; vox-hang; wpm"),
        "3560000\nslow\n900\n31\n");
    assert_int_equal(simulator_get(&radio, "freq"), 3560000);
}

static void settings_of_format_1_open_whole(void **state)
{
    (void)state;
    scratch_write("state/rigcon/demo/pegasus.settings",
                  "# kept\nformat 1\nfreq-a 7012000\nmode-a CW\nfilter 375\nrit -50\nvolume 7\n"
                  "mode-filter ssb 2100\nband 15m 21222000 USB 2700\n");
    assert_output(demo("freq; filter; rit; volume; mode lsb; filter; band 15; freq; filter"),
                  "7012000\n375\n-50\n7\n2100\n21222000\n2700\n");
}

static void unreadable_settings_are_reported_and_left(void **state)
{
    (void)state;
    static const char damaged[] = "freq-a 7012000\nvolume loud\n";
    const char *path = scratch_write("state/rigcon/demo/pegasus.settings", damaged);
    const struct process *run = demo("freq; volume 9");
    assert_failure(run, 0, "pegasus.settings:2: 'volume loud'");
    assert_string_equal(run->out.data, "7012000\n");
    assert_string_equal(scratch_read(path), damaged);
}

static void the_trace_has_timed_bytes_and_their_meaning(void **state)
{
    (void)state;
    assert_output(
        process_rigcon("--demo", "-r", "jupiter", "--trace", scratch_path("trace"), "-c", "7147"),
        "");
    const char *trace = scratch_read("trace");
    assert_contains(trace, " > 2A 41 00 6D 0D F8 0D  |*A.m...|  set freq-a 7147000");
    assert_contains(trace, " < 41 00 6D 0D F8 0D  |A.m...|\n");
    assert_contains(trace, " = freq-a is 7147000\n");
}

static void send_returns_when_the_message_has_ended(void **state)
{
    (void)state;
    struct simulator radio = simulator_start("pegasus", NULL);
    assert_output(
        process_rigcon("-r", "pegasus", "-p", radio.port, "-c", "wpm 60; send paris; ptt"),
        "off\n");
    assert_int_equal(simulator_get(&radio, "key-downs"), 14);
}

static void a_forced_unkey_fails_the_script(void **state)
{
    (void)state;
    assert_failure(process_rigcon("--demo", "--tx-timeout", "0.2", "-c", "ptt on; wait 15; ptt on"),
                   1, "Time-out");
}

static void a_detached_beacon_outlives_a_script_and_no_other_does(void **state)
{
    (void)state;
    struct simulator radio = simulator_start("tx136", NULL);
    assert_failure(process_rigcon("-r", "tx136", "-p", radio.port, "-c", "beacon start 3"), 0,
                   "beacon wait");
    assert_int_equal(simulator_get(&radio, "beacon"), 0);
    assert_output(
        process_rigcon("-r", "tx136", "-p", radio.port, "-c", "beacon start continuous detach"),
        "");
    assert_output(process_rigcon("-r", "tx136", "-p", radio.port, "-c", "beacon"), "continuous\n");
    assert_output(process_rigcon("-r", "tx136", "-p", radio.port, "-c", "beacon stop; beacon"),
                  "off\n");
}

static void calibrate_needs_no_radio(void **state)
{
    (void)state;
    assert_string_equal(
        process_rigcon("-c", "calibrate beat 5 950 949 949 950 950 948 949 949 950 950")->out.data,
        "179998178\n");
    assert_string_equal(process_rigcon("-c", "calibrate direct 30000750 30000751")->out.data,
                        "180004503\n");
}

static void a_reader_that_stalls_delays_no_unkey(void **state)
{
    (void)state;
    struct simulator radio = simulator_start("jupiter", NULL);
    struct buf script = {0};
    buf_add_text(&script, "ptt on\n");
    for (int i = 0; i < 100; i++) {
        buf_printf(&script, "echo '%4000s'\n", "more than a pipe holds");
    }
    buf_add_text(&script, "ptt off; 7001\n");
    const char *path = scratch_write("script", script.data);
    buf_free(&script);
    process_start(WORDS("sh", "-c", "\"$0\" -r jupiter -p \"$1\" -f \"$2\" | sleep 60", RIGCON,
                        radio.port, path),
                  NULL);
    simulator_wait(&radio, "key-downs", 1);
    simulator_wait(&radio, "keyed", 0);
    simulator_wait(&radio, "freq", 7001000);
}

static void a_script_does_not_tune_a_keyed_microphone_out_of_the_band(void **state)
{
    (void)state;
    struct simulator radio = simulator_start("jupiter", WORDS("mic-ptt=on"));
    assert_failure(process_rigcon("-r", "jupiter", "-p", radio.port, "-c", "14400"), 1,
                   "Not while transmitting");
    assert_int_equal(simulator_get(&radio, "freq"), 14025000);
}

static void a_servers_script_stops_at_a_forced_unkey_and_the_server_goes_on(void **state)
{
    (void)state;
    struct process *server = process_start(WORDS(RIGCON, "--demo", "--headless", "--tx-timeout",
                                                 "0.2", "-c", "ptt on; wait 15; ptt on"),
                                           NULL);
    process_wait_text(server, "The script has stopped at -c:1: Unkeyed: Time-out");
    assert_false(process_ends_within(server, 200));
    process_signal(server, SIGTERM);
    assert_int_equal(process_wait(server), 0);
}

static void habits_from_elsewhere_do_what_was_meant(void **state)
{
    (void)state;
    assert_output(
        demo("7030; split up 5; split; freq-b; split down 1.5; freq-b; filter 2.4; filter"),
        "on\n7035000\n7028500\n2400\n");
    assert_failure(demo("nr up 5"), 1, "not a value");
    assert_failure(demo("exit"), 1, "Did you mean 'quit'?");
    assert_output(demo("help volume"), "volume [0 to 100 %]: Speaker volume\n");
}

static void no_export_takes_the_place_of_a_log(void **state)
{
    (void)state;
    static const char contact[] = "x<EOH><CALL:5>G0XXX<QSO_DATE:8>20260101<TIME_ON:4>1200<EOR>\n";
    const char *log = scratch_write("contacts", contact);
    const char *copy = scratch_path("copy.adi");
    assert_failure(demo(scratch_text("memory store x; memory export %s", log)), 1, "would be lost");
    assert_failure(demo(scratch_text("log open %s; memory export %s", log, log)), 1, "open log");
    assert_failure(
        demo(scratch_text("log open %s; log export adif %s", scratch_path("new.adi"), log)), 1,
        "1 contact in it");
    assert_string_equal(scratch_read(log), contact);
    assert_failure(
        demo(scratch_text("log open %s; log export adif %s; log export adif %s", log, copy, copy)),
        0, "Wrote 1 contact");
}

static void a_demo_keeps_out_of_the_configs_log(void **state)
{
    (void)state;
    scratch_write("config/rigcon/config", "callsign N0CALL\ncontest serial\nlog open ~/real.adi\n");
    assert_int_equal(demo("log add G0XXX 599 1")->status, 0);
    assert_false(scratch_exists("real.adi"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(reads_print_bare_values_and_sets_nothing),
        scratch_test(values_step_and_signed_ones_are_set),
        scratch_test(bands_and_modes_remember_and_vfos_move),
        scratch_test(json_gives_an_object_a_line),
        scratch_test(a_script_stops_at_its_first_failure_and_names_the_line),
        scratch_test(bad_usage_is_status_2),
        scratch_test(standard_input_runs_line_by_line),
        scratch_test(files_read_the_same_however_they_were_saved),
        scratch_test(limits_are_named),
        scratch_test(the_config_sets_up_and_flags_win),
        scratch_test(keymaps_build_on_one_another_and_bad_lines_are_named),
        scratch_test(a_pegasus_gets_its_settings_back_and_the_demo_keeps_its_own),
        scratch_test(settings_of_format_1_open_whole),
        scratch_test(unreadable_settings_are_reported_and_left),
        scratch_test(the_trace_has_timed_bytes_and_their_meaning),
        scratch_test(send_returns_when_the_message_has_ended),
        scratch_test(a_forced_unkey_fails_the_script),
        scratch_test(a_detached_beacon_outlives_a_script_and_no_other_does),
        scratch_test(calibrate_needs_no_radio),
        scratch_test(a_reader_that_stalls_delays_no_unkey),
        scratch_test(a_script_does_not_tune_a_keyed_microphone_out_of_the_band),
        scratch_test(a_servers_script_stops_at_a_forced_unkey_and_the_server_goes_on),
        scratch_test(habits_from_elsewhere_do_what_was_meant),
        scratch_test(no_export_takes_the_place_of_a_log),
        scratch_test(a_demo_keeps_out_of_the_configs_log),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
