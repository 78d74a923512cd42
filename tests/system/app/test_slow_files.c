/* While a radio is served, nothing waits for a file: not for a slow, a large or a silent one. */
#include "support/check.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "support/family.h"
#include "support/on_air.h"
#include "support/scratch.h"

#define WORKER "file-worker"
#define SWITCH "calls-in-the-loop"

/* The user's files are all under this folder, apart from the simulator's port. */
static const char *slow(const char *name)
{
    return scratch_path(scratch_text("slow/%s", name));
}

/* The disk turns slow once the first commands have connected the radio. */
static struct process *start_on_slow_disk(const char *radio, const struct simulator *simulator,
                                          const char *first_commands)
{
    const char *options = getenv("ASAN_OPTIONS");
    const char *const *environment = WORDS(
        scratch_text("LD_PRELOAD=%s/tests/preload/slow_files.so", BUILD_DIR),
        scratch_text("ASAN_OPTIONS=verify_asan_link_order=0:%s", options ? options : ""),
        scratch_text("SLOW_FILES_FOLDER=%s", slow("")),
        scratch_text("SLOW_FILES_SWITCH=%s", scratch_path(SWITCH)),
        scratch_text("HOME=%s", slow("")), "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME");
    struct process *rigcon =
        process_start(WORDS(RIGCON, "-r", radio, "-p", simulator->port),
                      &(struct process_options){.environment = environment, .keep_input = true});
    scratch_write(slow("empty"), "");
    process_write(rigcon, scratch_text("%s; echo served\n", first_commands));
    process_wait_text(rigcon, "served");
    scratch_write(SWITCH, "");
    return rigcon;
}

static void run_to_the_end(struct process *rigcon, const char *commands)
{
    process_write(rigcon, commands);
    process_close_input(rigcon);
    process_wait(rigcon);
    if (rigcon->status != 0) {
        fail_msg("It ended with %d: %s", rigcon->status, rigcon->err.data);
    }
    assert_string_equal(scratch_read(SWITCH), "");
}

/* 23 MB. */
static const char *write_large_log(void)
{
    struct buf text = {0};
    buf_add_text(&text, "<EOH>\n");
    for (int i = 0; i < 250000; i++) {
        buf_printf(&text,
                   "<CALL:8>K1%06d <QSO_DATE:8>20260101 <TIME_ON:4>1200 <FREQ:5>7.030 "
                   "<MODE:2>CW <SRX:1>1 <EOR>\n",
                   i);
    }
    const char *path = scratch_write(slow("large.adi"), text.data);
    buf_free(&text);
    return path;
}

static void no_command_touches_a_file_in_the_loop(void **state)
{
    (void)state;
    struct simulator simulator = simulator_start("pegasus", NULL);
    scratch_write(slow("script"), "keymap outer\n");
    scratch_write(slow(".config/rigcon/keymaps/outer"), "keymap inner\n");
    scratch_write(slow(".config/rigcon/keymaps/inner"), "bind any F1 echo inner\n");
    scratch_write(slow("sprint"), "rule cabrillo sprint\nrule field Nr serial\n");
    scratch_write(slow("calls"), "G0XXX\n");
    scratch_write(slow("countries"), "England: 14: 27: EU: 0: 0: 0: G: G;\n");
    struct process *rigcon = start_on_slow_disk("pegasus", &simulator, "freq 14025; mode cw");
    run_to_the_end(rigcon,
                   "trace ~/trace; source ~/script\n"
                   "bind; callsign N0CALL; message run; log add G0AAA\n"
                   "contest ~/sprint; log open ~/a.adi; log add G0XXX 1; log add G0YYY 2\n"
                   "log edit 1 nr 3; log delete 2; log open; log open ~/a.adi; log list\n"
                   "log export adif ~/b.adi; log export cabrillo ~/b.log\n"
                   "log open ~/c.adi; log import ~/b.log; log import ~/b.adi\n"
                   "call-file; call-file ~/calls; country-file ~/countries; lookup G0X\n"
                   "spot G0XXX; spot G0YYY 7025; spots all; spots remove G0YYY\n"
                   "memory store home; memory export ~/m.csv; memory import ~/m.csv\n"
                   "memory recall home; memory delete home; power 9; send E; wait 2.1; power 8\n");
    assert_contains(rigcon->out.data, "bind any F1 \"echo inner\"\n");
    assert_contains(rigcon->out.data, "country England\n");
    assert_contains(rigcon->out.data, "matches G0XXX\n");
    assert_contains(scratch_read(slow("b.log")), "G0XXX         003\nEND-OF-LOG");
    assert_contains(scratch_read(slow("trace")), "rigcon " RIGCON_VERSION);
    assert_contains(scratch_read(slow("m.csv")), "home,14.025");
    assert_contains(scratch_read(slow(".local/state/rigcon/spots.csv")), "G0XXX,14025000,");
}

static void nor_does_a_backup(void **state)
{
    (void)state;
    struct simulator simulator = simulator_start("trx2-kenwood", WORDS("port-mode=test"));
    struct process *rigcon = start_on_slow_disk("trx2-kenwood", &simulator, "channel show 1");
    run_to_the_end(rigcon, "memory backup; memory backup ~/backup.csv\n");
    assert_contains(scratch_read(slow("backup.csv")), "1,3700000,LSB");
}

/* Reading it takes the slow disk longer than the guard allows the loop to stand still. */
static void a_log_opens_while_ptt_is_on(void **state)
{
    (void)state;
    struct simulator simulator = on_air_simulator(on_air_radio("jupiter"));
    write_large_log();
    struct process *rigcon = start_on_slow_disk("jupiter", &simulator, "freq 14200");
    run_to_the_end(rigcon, "mode usb; ptt on; log open ~/large.adi; log; ptt; ptt off\n");
    assert_contains(rigcon->out.data, "contacts 250000\n");
    assert_contains(rigcon->out.data, "\non\n");
    assert_string_equal(rigcon->err.data, "");
}

static const char *make_fifo(const char *name)
{
    assert_int_equal(mkfifo(scratch_path(name), 0600), 0);
    return scratch_path(name);
}

static struct terminal *open_console(const struct simulator *simulator)
{
    struct terminal *terminal = on_air_console(on_air_radio("pegasus"), simulator->port);
    terminal_wait(terminal, "connected on");
    return terminal;
}

/* The export's worker is held still, which is as slow as a file can be. */
static void morse_goes_on_while_an_export_looks_into_a_large_log(void **state)
{
    (void)state;
    struct simulator simulator = on_air_simulator(on_air_radio("pegasus"));
    const char *log = write_large_log();
    struct terminal *terminal = open_console(&simulator);
    terminal_type(terminal, "memory store home\r");
    terminal_wait(terminal, "Stored memory");
    family_await_end(family_find(terminal->pid, WORKER));
    on_air_type(terminal, &simulator, "freq 14025; mode cw; wpm 40; send 0000000000 0000000000");
    terminal_type(terminal, scratch_text("memory export %s\r", log));
    pid_t worker = family_await(terminal->pid, WORKER);
    assert_int_equal(kill(worker, SIGSTOP), 0);
    simulator_wait_between(&simulator, "key-downs", simulator_get(&simulator, "key-downs") + 5,
                           INT64_MAX);
    assert_int_equal(kill(worker, SIGCONT), 0);
    terminal_wait(terminal, "250000 contacts in it would be lost");
}

static void sigterm_acts_while_a_silent_fifo_is_sourced(void **state)
{
    (void)state;
    struct simulator simulator = on_air_simulator(on_air_radio("jupiter"));
    const char *fifo = make_fifo("fifo");
    int writer = open(fifo, O_RDWR | O_CLOEXEC);
    struct process *rigcon =
        process_start(WORDS(RIGCON, "-r", "jupiter", "-p", simulator.port, "-c",
                            scratch_text("freq 14200; mode usb; ptt on; source %s", fifo)),
                      NULL);
    pid_t worker = family_await(rigcon->pid, WORKER);
    assert_false(process_ends_within(rigcon, 1500));
    assert_int_equal(simulator_get(&simulator, "keyed"), 1);
    process_signal(rigcon, SIGTERM);
    assert_int_equal(process_wait(rigcon), 128 + SIGTERM);
    on_air_assert_silent(&simulator);
    family_await_end(worker);
    close(writer);
}

static void stop_acts_too_and_the_file_never_runs(void **state)
{
    (void)state;
    struct simulator simulator = on_air_simulator(on_air_radio("pegasus"));
    const char *fifo = make_fifo("fifo");
    struct terminal *terminal = open_console(&simulator);
    terminal_type(terminal, "memory store home\r");
    terminal_wait(terminal, "Stored memory");
    family_await_end(family_find(terminal->pid, WORKER));
    on_air_type(terminal, &simulator,
                scratch_text("freq 14200; mode usb; ptt on; source %s", fifo));
    pid_t worker = family_await(terminal->pid, WORKER);
    terminal_type(terminal, "stop\r");
    on_air_await_silence(&simulator);
    family_await_end(worker);
    assert_int_equal(open(fifo, O_WRONLY | O_NONBLOCK | O_CLOEXEC), -1);
}

static void a_stuck_file_holds_up_neither_the_others_nor_the_way_out(void **state)
{
    (void)state;
    struct simulator simulator = on_air_simulator(on_air_radio("pegasus"));
    struct terminal *terminal = open_console(&simulator);
    static const char *const commands[] = {"memory import", "memory export", "log export adif",
                                           "keymap",        "call-file",     "log import"};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        terminal_type(terminal,
                      scratch_text("%s %s\r", commands[i], make_fifo(scratch_text("fifo%zu", i))));
    }
    terminal_type(terminal, "memory store home; log add G0XXX\r");
    terminal_wait(terminal, "Logged 1 ");
    pid_t worker = family_await(terminal->pid, WORKER);
    terminal_type(terminal, "quit\r");
    assert_int_equal(terminal_wait_exit(terminal), 0);
    family_await_end(worker);
}

static void tab_lists_no_folder_while_transmitting(void **state)
{
    (void)state;
    struct simulator simulator = on_air_simulator(on_air_radio("pegasus"));
    struct terminal *terminal = open_console(&simulator);
    scratch_write("first-script", "echo the first ran\n");
    scratch_write("second-script", "echo the second ran\n");
    terminal_type(terminal, scratch_text("source %s\t\r", scratch_path("first")));
    terminal_wait(terminal, "the first ran");
    on_air_type(terminal, &simulator, "freq 14200; mode usb; ptt on");
    terminal_type(terminal, scratch_text("source %s\t", scratch_path("second")));
    terminal_wait(terminal, "Tab lists no files while transmitting.");
    terminal_type(terminal, "-script\r");
    terminal_wait(terminal, "the second ran");
}

static void pasted_lines_keep_their_order_around_a_file(void **state)
{
    (void)state;
    struct simulator simulator = on_air_simulator(on_air_radio("pegasus"));
    struct terminal *terminal = open_console(&simulator);
    const char *script = scratch_write("script", "callsign G0AAA\n");
    terminal_type(terminal, scratch_text("source %s\rcallsign\r", script));
    terminal_wait(terminal, "callsign G0AAA");
}

static void a_script_in_a_fifo_waits_for_its_writer(void **state)
{
    (void)state;
    const char *fifo = make_fifo("fifo");
    struct process *rigcon =
        process_start(WORDS(RIGCON, "--demo", "-c", "echo 1", "-f", fifo, "-c", "echo 3"), NULL);
    family_await(rigcon->pid, WORKER);
    assert_false(process_ends_within(rigcon, 200));
    int writer = open(fifo, O_WRONLY | O_CLOEXEC);
    assert_true(file_write_all(writer, "echo 2\n", 7));
    close(writer);
    assert_int_equal(process_wait(rigcon), 0);
    assert_string_equal(rigcon->out.data, "1\n2\n3\n");
}

static void a_descriptor_that_was_inherited_can_be_named(void **state)
{
    (void)state;
    struct process *shell = process_run(
        WORDS("sh", "-c", "echo 'source /dev/fd/8' | \"$0\" -f /dev/fd/7 7<&0 8<\"$1\" </dev/null",
              RIGCON, scratch_write("script", "echo read\n")),
        NULL);
    assert_string_equal(shell->out.data, "read\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(no_command_touches_a_file_in_the_loop),
        scratch_test(nor_does_a_backup),
        scratch_test(a_log_opens_while_ptt_is_on),
        terminal_test(morse_goes_on_while_an_export_looks_into_a_large_log),
        scratch_test(sigterm_acts_while_a_silent_fifo_is_sourced),
        terminal_test(stop_acts_too_and_the_file_never_runs),
        terminal_test(a_stuck_file_holds_up_neither_the_others_nor_the_way_out),
        terminal_test(tab_lists_no_folder_while_transmitting),
        terminal_test(pasted_lines_keep_their_order_around_a_file),
        scratch_test(a_script_in_a_fifo_waits_for_its_writer),
        scratch_test(a_descriptor_that_was_inherited_can_be_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
