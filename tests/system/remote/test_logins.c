/* What --remote makes of a far machine that is not as it should be. */
#include "support/check.h"

#include <sys/stat.h>

#include "support/sshd.h"
#include "support/terminal.h"

static const char *write_program(const char *name, const char *body)
{
    const char *path = scratch_write(name, scratch_text("#!/bin/sh\n%s\n", body));
    assert_int_equal(chmod(path, S_IRWXU), 0);
    return path;
}

/* The far rigcon is this shell script. */
static void start_with_stand_in(const char *body)
{
    write_program("bin/rigcon", body);
    sshd_start(scratch_text("%s:/usr/bin:/bin", scratch_path("bin")));
}

static const struct process *ask_far_demo(void)
{
    return process_rigcon("--remote", "shack", "--demo", "-c", "freq; quit");
}

static void assert_unreachable(const struct process *run, const char *words)
{
    assert_contains(run->err.data, words);
    assert_int_equal(run->status, 3);
}

static void a_missing_rigcon_is_named(void **state)
{
    (void)state;
    sshd_start(scratch_path("empty"));
    assert_unreachable(ask_far_demo(), "rigcon was not found on shack. Install it there");
}

static void a_release_without_stations_is_too_old(void **state)
{
    (void)state;
    start_with_stand_in("echo \"rigcon: Unknown option $1.\" >&2; exit 2");
    const struct process *run = ask_far_demo();
    assert_unreachable(run, "The rigcon on shack is too old");
    assert_lacks(run->err.data, "rigcon: rigcon: ");
}

static void another_protocol_is_told_with_both_versions(void **state)
{
    (void)state;
    start_with_stand_in("printf '\\nrigcon station, protocol 99\\n'; cat >/dev/null");
    assert_unreachable(ask_far_demo(), "on shack speaks version 99. Install the same release");
}

static void what_a_login_prints_first_is_passed_over(void **state)
{
    (void)state;
    start_with_stand_in(scratch_text("seq 3000; printf 'rigcon station'; echo Mail >&2\n"
                                     "exec '%s' \"$@\"",
                                     RIGCON));
    const struct process *run = ask_far_demo();
    assert_string_equal(run->out.data, "14025000\n");
    assert_string_equal(run->err.data, "rigcon: Mail\n");
    assert_int_equal(run->status, 0);
}

static void a_login_that_goes_on_printing_is_named_as_the_cause(void **state)
{
    (void)state;
    start_with_stand_in(scratch_text("(while echo You have mail.; do sleep 0.1; done) &\n"
                                     "exec '%s' \"$@\"",
                                     RIGCON));
    assert_unreachable(process_rigcon("--remote", "shack", "--demo", "-c", "freq; wait 60"),
                       "nothing started by the login goes on printing");
}

static void a_command_and_a_terminal_in_the_ssh_config_are_overridden(void **state)
{
    (void)state;
    sshd_start(SSHD_PATH_WITH_RIGCON);
    scratch_write("ssh_config", scratch_text("%sRemoteCommand false\nRequestTTY force\n",
                                             scratch_read("ssh_config")));
    assert_string_equal(ask_far_demo()->out.data, "14025000\n");
}

static void ssh_has_the_terminal_while_it_asks(void **state)
{
    (void)state;
    sshd_start(SSHD_PATH_WITH_RIGCON);
    const char *const *lock_key =
        WORDS("ssh-keygen", "-p", "-a", "1", "-N", "open sesame", "-f", scratch_path("user_key"));
    assert_int_equal(process_run(lock_key, NULL)->status, 0);
    struct terminal *terminal = terminal_start(
        WORDS(RIGCON, "--remote", "shack", "--demo"),
        &(struct terminal_options){.environment = WORDS("SSH_ASKPASS_REQUIRE=never")});
    terminal_wait(terminal, "Enter passphrase");
    terminal_type(terminal, "open sesame\r");
    terminal_wait(terminal, "Attached to station 'demo' on shack.");
    terminal_type(terminal, "quit\r");
    assert_int_equal(terminal_wait_exit(terminal), 0);
    assert_lacks(terminal->output.data, "sesame");
}

static void a_bad_host_never_reaches_ssh(void **state)
{
    (void)state;
    static const char *const hosts[] = {"", "two words", "-v", "op@-v", "shack;"};
    setenv("RIGCON_SSH", write_program("ssh", "echo 'Could not resolve hostname' >&2; exit 255"),
           1);
    for (size_t i = 0; i < COUNT_OF(hosts); i++) {
        const struct process *run = process_rigcon("--remote", hosts[i], "-c", "freq");
        assert_contains(run->err.data, "is not a host name");
        assert_int_equal(run->status, 2);
    }
    assert_unreachable(ask_far_demo(), "on shack: Could not resolve hostname. Check that");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(a_missing_rigcon_is_named),
        scratch_test(a_release_without_stations_is_too_old),
        scratch_test(another_protocol_is_told_with_both_versions),
        scratch_test(what_a_login_prints_first_is_passed_over),
        scratch_test(a_login_that_goes_on_printing_is_named_as_the_cause),
        scratch_test(a_command_and_a_terminal_in_the_ssh_config_are_overridden),
        terminal_test(ssh_has_the_terminal_while_it_asks),
        scratch_test(a_bad_host_never_reaches_ssh),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
