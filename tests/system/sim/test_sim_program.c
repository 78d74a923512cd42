/* rigcon-sim as a user starts it. */
#include "support/check.h"

#include <fcntl.h>
#include <poll.h>
#include <pty.h>
#include <signal.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"
#include "sim/sim.h"
#include "support/scratch.h"
#include "support/simulator.h"

static int open_port(const char *path)
{
    int fd = open(path, O_RDWR | O_NOCTTY | O_CLOEXEC);
    assert_true(fd >= 0);
    return fd;
}

static void send_text(int fd, const char *text)
{
    assert_true(file_write_all(fd, text, strlen(text)));
}

static void expect_text(int fd, const char *text)
{
    for (; *text; text++) {
        struct pollfd readable = {.fd = fd, .events = POLLIN};
        char byte = 0;
        assert_int_equal(poll(&readable, 1, PROCESS_PATIENCE_MS), 1);
        assert_int_equal(read(fd, &byte, 1), 1);
        assert_int_equal(byte, *text);
    }
}

static void clients_come_and_go_without_stale_output(void **state)
{
    (void)state;
    struct simulator radio = simulator_start("trx2-kenwood", NULL);
    for (int i = 0; i < 3; i++) {
        int fd = open_port(radio.port);
        send_text(fd, "RS;ID;");
        expect_text(fd, "RS0;I");
        send_text(fd, "IF;IF;");
        close(fd);
        simulator_command(&radio, "emit 58");
        simulator_settle(&radio);
    }
    assert_int_equal(simulator_get(&radio, "frames"), 12);
}

static void key_edges_carry_both_times(void **state)
{
    (void)state;
    struct simulator radio = simulator_start("argonaut-v", NULL);
    int fd = open_port(radio.port);
    int64_t sent_us = clock_now_us();
    send_text(fd, "#1\r#0\r");
    expect_text(fd, "G\rG\r");
    assert_true(clock_now_us() - sent_us >= clock_wire_us(8, 1200));
    close(fd);
    struct simulator_edge edges[2] = {0};
    assert_int_equal(simulator_edges(&radio, edges, 2), 2);
    assert_true(edges[0].down && !edges[1].down && edges[0].read_us >= sent_us);
    assert_in_range(edges[0].paced_us - edges[0].read_us, 24999, 25000);
    assert_in_range(edges[1].paced_us - edges[0].paced_us, 24999, 25001);
    assert_contains(simulator_log(&radio), " 23 31 0D\n");
}

static void a_flood_waits_its_turn(void **state)
{
    (void)state;
    struct simulator radio = simulator_start("jupiter", WORDS("baud=1000000"));
    int fd = open_port(radio.port);
    for (int i = 0; i < 10000; i++) {
        send_text(fd, "Q0\r");
    }
    send_text(fd, "?V\r");
    expect_text(fd, "VER 1291-538\r");
    close(fd);
    assert_int_equal(simulator_get(&radio, "frames"), 10001);
}

static void unplugging_keeps_the_radio(void **state)
{
    (void)state;
    struct simulator radio = simulator_start("trx2-kenwood", WORDS("freq=7030000"));
    int fd = open_port(radio.port);
    send_text(fd, "TX;");
    simulator_wait(&radio, "keyed", 1);
    simulator_command(&radio, "unplug");
    assert_false(scratch_exists(radio.port));
    assert_false(file_write_all(fd, "RX;", 3));
    close(fd);
    simulator_command(&radio, "plug");
    fd = open_port(radio.port);
    send_text(fd, "FA;");
    expect_text(fd, "FA00007030000;");
    close(fd);
    assert_contains(simulator_command(&radio, "state"), "\nkeyed on\n");
}

static void the_end_of_input_is_harmless_and_a_signal_tidies_up(void **state)
{
    (void)state;
    const char *link = scratch_path("port");
    struct process *process =
        process_start(WORDS((RIGCON_SIM), "jupiter", "--link", link),
                      &(struct process_options){.input = "nonsense\r\nget freq"});
    process_wait_text(process, "\n14025000\nok\n");
    assert_contains(process->out.data, "\nerror: The jupiter simulator has no \"nonsense\".");
    int fd = open_port(link);
    send_text(fd, "?V\r");
    expect_text(fd, "VER 1291-538\r");
    close(fd);
    process_signal(process, SIGTERM);
    assert_int_equal(process_wait(process), 0);
    assert_false(scratch_exists(link));
}

static void it_runs_on_in_the_background_of_a_terminal(void **state)
{
    (void)state;
    const char *link = scratch_path("port");
    /* The job leaves our process group, so it needs a time limit of its own in case we fail. */
    const char *script = "exec setsid -c sh -mc 'timeout 60 \"$0\" jupiter --link \"$1\" & "
                         "echo job $!; wait' \"$0\" \"$1\" <\"$2\"";
    int master = -1;
    int slave = -1;
    assert_int_equal(openpty(&master, &slave, NULL, NULL, NULL), 0);
    struct process *shell =
        process_start(WORDS("sh", "-c", script, (RIGCON_SIM), link, ttyname(slave)), NULL);
    process_wait_text(shell, "ready ");
    send_text(master, "typed at the shell\n");
    int fd = open_port(link);
    for (int i = 0; i < 20; i++) {
        send_text(fd, "?V\r");
        expect_text(fd, "VER 1291-538\r");
    }
    assert_lacks(shell->out.data, "error");
    process_wait_text(shell, "job ");
    pid_t job = (pid_t)strtol(strstr(shell->out.data, "job ") + strlen("job "), NULL, 10);
    assert_true(job > 0 && kill(job, SIGTERM) == 0);
    close(fd);
    close(slave);
    close(master);
}

static void a_file_is_never_replaced(void **state)
{
    (void)state;
    const char *path = scratch_write("notes", "mine");
    struct process *process = process_run(WORDS((RIGCON_SIM), "pegasus", "--link", path), NULL);
    assert_int_equal(process->status, 1);
    assert_contains(process->err.data, "not a symbolic link");
    assert_string_equal(scratch_read("notes"), "mine");
}

static void bad_usage_names_the_word(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"orion", "--seed=1", "\"orion\""},          {"pegasus", "--fast", "\"--fast\""},
        {"pegasus", "--baud=quick", "\"quick\""},    {"pegasus", "--set=freq=7", "front panel"},
        {"pegasus", "--log", "--log needs a value"}, {"pegasus", "jupiter", "one radio"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct process *process = process_run(
            WORDS((RIGCON_SIM), "--link", scratch_path("port"), cases[i][0], cases[i][1]), NULL);
        assert_int_equal(process->status, 2);
        assert_contains(process->err.data, cases[i][2]);
    }
}

static void assert_documented(const char *manual, const char *macro, const char *name)
{
    const char *entry = scratch_text("%s %.*s", macro, (int)strcspn(name, " ,\n"), name);
    const char *found = strstr(manual, entry);
    while (found && !strchr(" \n", found[strlen(entry)])) {
        found = strstr(found + 1, entry);
    }
    if (!found) {
        fail_msg("rigcon-sim.1 lacks \"%s\".", entry);
    }
}

/* The manual leaves each radio's settings and readings to --help. */
static void the_manual_has_every_option_command_switch_and_fault(void **state)
{
    (void)state;
    const char *manual = scratch_read(SOURCE_DIR "/man/rigcon-sim.1");
    for (size_t i = 0; i == 0 || sim_radio_name(i - 1); i++) {
        const char *name = sim_radio_name(i) ? sim_radio_name(i) : "winkeyer";
        const char *help = process_run(WORDS((RIGCON_SIM), name, "--help"), NULL)->out.data;
        const char *commands = strstr(help, "\nCommands:");
        const char *settings = strstr(help, "\nSettings:");
        assert_true(commands && settings);
        assert_documented(manual, "Cm", name);
        for (const char *at = help; at < settings; at++) {
            if (at < commands && strncmp(at, " --", 3) == 0) {
                assert_documented(manual, "Fl", at + 2);
            } else if (at > commands && strncmp(at, "\n  ", 3) == 0 && at[3] != ' ') {
                assert_documented(manual, "Ic", at + 3);
            }
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(clients_come_and_go_without_stale_output),
        scratch_test(key_edges_carry_both_times),
        scratch_test(a_flood_waits_its_turn),
        scratch_test(unplugging_keeps_the_radio),
        scratch_test(the_end_of_input_is_harmless_and_a_signal_tidies_up),
        scratch_test(it_runs_on_in_the_background_of_a_terminal),
        scratch_test(a_file_is_never_replaced),
        scratch_test(bad_usage_names_the_word),
        scratch_test(the_manual_has_every_option_command_switch_and_fault),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
