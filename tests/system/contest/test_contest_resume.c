/* A console that is restarted in mid-contest. */
#include "support/check.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>
#include <time.h>

#include "support/contest_seat.h"

#define RECORD "state/rigcon/contest"
#define BACK "Back in arrl-ss-cw."

static struct simulator radio;

static struct terminal *start(const char *flag)
{
    radio = simulator_start("pegasus", NULL);
    struct terminal *terminal =
        terminal_start(WORDS(RIGCON, "-r", "pegasus", "-p", radio.port, flag), NULL);
    terminal_wait(terminal, "Speed");
    return terminal;
}

static const char *record_text(const char *serial_line)
{
    return scratch_text("contest arrl-ss-cw\nlog open \"%s\"\ncallsign N0CALL\n"
                        "exchange \"A 73 MDC\"\nlocator FM19\nmessage run cq \"CQ {mycall}\"\n"
                        "cabrillo CATEGORY-POWER LOW\nkeymap contest\n%s",
                        scratch_path("my ss.adi"), serial_line);
}

static void end(struct terminal *terminal, int signal_number)
{
    kill(terminal->pid, signal_number);
    terminal_wait_exit(terminal);
}

static struct terminal *begin_contest(void)
{
    struct terminal *terminal = start(NULL);
    terminal_type(terminal,
                  "callsign N0CALL; exchange A 73 MDC; locator FM19; keymap contest; "
                  "message run cq CQ {mycall}; cabrillo power low; mode cw; "
                  "log open \"~/my ss.adi\"; contest arrl-ss-cw; log add W1XX 1 A 60 CT\r");
    terminal_wait(terminal, "1 QSO ");
    scratch_await_file(scratch_path(RECORD), record_text(""));
    return terminal;
}

static void assert_is_everyday_console(struct terminal *terminal)
{
    terminal_type(terminal, "echo typed\r");
    terminal_wait(terminal, "> echo typed");
    assert_contains(terminal_screen(terminal), "[Messages]");
}

static void it_is_back_after_a_kill_and_after_a_quit(void **state)
{
    (void)state;
    struct terminal *terminal = begin_contest();
    contest_seat_command(terminal, "log serial 50");
    scratch_await_file(scratch_path(RECORD), record_text("log serial 50\n"));
    end(terminal, SIGKILL);
    for (int round = 0; round < 2; round++) {
        terminal = start(NULL);
        terminal_wait(terminal, BACK);
        terminal_wait(terminal, "050 A 73 MDC");
        terminal_wait(terminal, "1 QSO  2 x 1 = 2");
        terminal_type(terminal, "k1xx");
        terminal_wait(terminal, "F2 Exch");
        terminal_wait(terminal, "K1XX");
        assert_int_equal(simulator_get(&radio, "key-downs"), 0);
        contest_seat_command(terminal, "quit");
        assert_int_equal(terminal_wait_exit(terminal), 0);
        assert_string_equal(scratch_read(RECORD), record_text("log serial 50\n"));
    }
}

static void a_serial_number_is_never_used_again(void **state)
{
    (void)state;
    end(begin_contest(), SIGTERM);
    scratch_write(RECORD, record_text("log serial 1\n"));
    terminal_wait(start(NULL), "002 A 73 MDC");
}

static void rules_from_a_file_come_back_too(void **state)
{
    (void)state;
    scratch_write("Party", "rule field County word\nrule points 7\n");
    struct terminal *terminal = start(NULL);
    terminal_type(terminal, "contest ~/Party; log add W1XX KENT; quit\r");
    assert_int_equal(terminal_wait_exit(terminal), 0);
    terminal_wait(start(NULL), "1 QSO  Score 7");
}

static const char *own_log(const char *folder, int years_ago)
{
    time_t now = time(NULL);
    return scratch_path(scratch_text("data/rigcon/%slogs/cwt-%d.adi", folder,
                                     1900 + gmtime(&now)->tm_year - years_ago));
}

static void the_log_of_the_old_year_comes_back(void **state)
{
    (void)state;
    struct terminal *terminal = start(NULL);
    terminal_type(terminal, "contest cwt; log add W1XX TOM 1; quit\r");
    assert_int_equal(terminal_wait_exit(terminal), 0);
    assert_string_equal(scratch_read(RECORD),
                        scratch_text("log open %s\ncontest cwt\n", own_log("", 0)));
    assert_int_equal(rename(own_log("", 0), own_log("", 1)), 0);
    scratch_write(RECORD, scratch_text("log open %s\ncontest cwt\n", own_log("", 1)));
    terminal_wait(start(NULL), "1 QSO ");
}

static void tuning_away_ends_a_run_that_came_back(void **state)
{
    (void)state;
    end(begin_contest(), SIGTERM);
    struct terminal *terminal = start(NULL);
    terminal_wait(terminal, BACK);
    terminal_wait(terminal, " RUN ");
    terminal_type(terminal, "21040\r");
    terminal_wait(terminal, " S&P ");
}

static void it_ends_with_contest_general(void **state)
{
    (void)state;
    end(begin_contest(), SIGTERM);
    struct terminal *terminal = start(NULL);
    terminal_wait(terminal, BACK);
    contest_seat_command(terminal, "contest general; log add G0XXX; quit");
    assert_int_equal(terminal_wait_exit(terminal), 0);
    assert_false(scratch_exists(RECORD));
    assert_lacks(scratch_read("my ss.adi"), "G0XXX");
    assert_contains(scratch_read("data/rigcon/logs/general.adi"), "G0XXX");
    assert_is_everyday_console(start(NULL));
}

static void age_record(int hours)
{
    const struct timespec then = {time(NULL) - hours * 3600};
    assert_int_equal(utimensat(AT_FDCWD, scratch_path(RECORD), (struct timespec[]){then, then}, 0),
                     0);
}

static double record_age_hours(void)
{
    struct stat status;
    assert_int_equal(stat(scratch_path(RECORD), &status), 0);
    return difftime(time(NULL), status.st_mtime) / 3600;
}

static void it_ends_a_day_after_the_last_contact(void **state)
{
    (void)state;
    end(begin_contest(), SIGTERM);
    age_record(25);
    struct terminal *terminal = start(NULL);
    assert_is_everyday_console(terminal);
    end(terminal, SIGTERM);
    age_record(23);
    terminal = start(NULL);
    terminal_wait(terminal, "1 QSO ");
    end(terminal, SIGTERM);
    assert_true(record_age_hours() > 22);
    terminal = start(NULL);
    terminal_wait(terminal, "1 QSO ");
    contest_seat_command(terminal, "log add K1XX 2 A 60 CT; quit");
    terminal_wait_exit(terminal);
    assert_true(record_age_hours() < 1);
}

static void config_and_flags_win(void **state)
{
    (void)state;
    end(begin_contest(), SIGTERM);
    scratch_write("config/rigcon/config", "contest cq-wpx-cw\n");
    struct terminal *terminal = start(NULL);
    terminal_wait(terminal, "Not back in arrl-ss-cw. The config file names another");
    terminal_wait(terminal, "0 QSOs");
    end(terminal, SIGTERM);
    scratch_write("config/rigcon/config", "exchange B 99 EMA\n");
    terminal = start("--keymap=default");
    terminal_wait(terminal, "the config file overrules 'exchange \"A 73 MDC\"'");
    terminal_wait(terminal, "002 B 99 EMA");
    terminal_type(terminal, "k");
    terminal_wait(terminal, "F1 Help");
}

static void scripts_the_demo_and_a_second_console_stay_out(void **state)
{
    (void)state;
    begin_contest();
    struct simulator other = simulator_start("pegasus", NULL);
    assert_string_equal(
        process_rigcon("-r", "pegasus", "-p", other.port, "-c", "contest; contest cwt")->out.data,
        "general\n");
    struct terminal *terminal = terminal_start(WORDS(RIGCON, "--demo"), NULL);
    terminal_wait(terminal, "Speed");
    assert_is_everyday_console(terminal);
    terminal_type(terminal, "contest cwt\r");
    scratch_await_file(scratch_path("state/rigcon/demo/contest"),
                       scratch_text("log open %s\ncontest cwt\n", own_log("demo/", 0)));
    terminal = start(NULL);
    terminal_wait(terminal, "Another console is still in it.");
    assert_is_everyday_console(terminal);
    terminal_type(terminal, "contest cwt\r");
    terminal_wait(terminal, "A restart will not return to this contest.");
    assert_string_equal(scratch_read(RECORD), record_text(""));
}

static void a_record_that_will_not_do_is_only_a_warning(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"contest cwt\nptt on\n", "'ptt on'"},
        {"contest cwt\nbind contest a ptt on\n", "Not back in cwt."},
        {"contest cwt\ntx-timeout 900\n", "Not back in cwt."},
        {"contest no-such\n", "There is no"},
        {"contest cwt\nlog open /no/such.adi\n", "is gone."},
        {"contest \"cwt\n", "Not back in the last contest."},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        scratch_write(RECORD, cases[i][0]);
        struct terminal *terminal = start(NULL);
        terminal_wait(terminal, cases[i][1]);
        assert_is_everyday_console(terminal);
        assert_int_equal(simulator_get(&radio, "keyed"), 0);
        end(terminal, SIGTERM);
        assert_string_equal(scratch_read(RECORD), cases[i][0]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        terminal_test(it_is_back_after_a_kill_and_after_a_quit),
        terminal_test(a_serial_number_is_never_used_again),
        terminal_test(rules_from_a_file_come_back_too),
        terminal_test(the_log_of_the_old_year_comes_back),
        terminal_test(tuning_away_ends_a_run_that_came_back),
        terminal_test(it_ends_with_contest_general),
        terminal_test(it_ends_a_day_after_the_last_contact),
        terminal_test(config_and_flags_win),
        terminal_test(scripts_the_demo_and_a_second_console_stay_out),
        terminal_test(a_record_that_will_not_do_is_only_a_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
