/* The guard, against a pseudo-terminal. */
#include "support/check.h"

#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/child.h"
#include "support/family.h"
#include "support/port_bench.h"
#include "support/process.h"
#include "support/scratch.h"

#define LONGER_THAN_PATIENCE_US (1300 * US_PER_MS)

static const struct port_settings settings = {.baud = 9600};

static int open_radio(struct port_bench *bench)
{
    char path[64];
    int radio = port_bench_pty(path);
    assert_true(port_bench_open(bench, path, &settings));
    return radio;
}

/* Another process, with a guard of its own, that writes "on;" and then only turns its loop. */
static pid_t start_holder(const char *path, const char *panic)
{
    pid_t pid = child_fork(NULL, 0);
    if (pid == 0) {
        struct port_bench bench = {0};
        bench.guard = guard_start(&bench.loop, &bench.error);
        port_bench_open(&bench, path, &settings);
        port_bench_arm(&bench, panic);
        port_bench_write(&bench, "on;");
        alarm(30);
        for (;;) {
            loop_turn(&bench.loop);
        }
    }
    return pid;
}

static void kill_holder(pid_t pid)
{
    pid_t guard = family_await(pid, "tx-guard");
    assert_int_equal(kill(pid, SIGKILL), 0);
    assert_int_equal(waitpid(pid, NULL, 0), pid);
    family_await_end(guard);
}

static void a_death_unkeys_and_frees_the_port(void **state)
{
    struct port_bench *bench = *state;
    static const char *const cases[][2] = {{"off;", "on;off;off;off;"}, {"", "on;"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char path[64];
        int radio = port_bench_pty(path);
        pid_t holder = start_holder(path, cases[i][0]);
        port_bench_expect(bench, radio, "on;");
        assert_false(port_bench_open(bench, path, &settings));
        assert_int_equal(bench->error.kind, FAIL_BUSY);
        assert_contains(bench->error.text, "another program");

        kill_holder(holder);
        port_bench_expect(bench, radio, cases[i][1] + strlen("on;"));
        assert_true(port_bench_open(bench, path, &settings));
        buf_truncate(&bench->wire, 0);
        close(radio);
    }
}

static void a_loop_with_nothing_else_to_do_keeps_the_heartbeat(void **state)
{
    struct port_bench *bench = *state;
    int radio = open_radio(bench);
    port_bench_arm(bench, "off;");
    for (int64_t since_us = clock_now_us(); clock_now_us() - since_us < 2 * US_PER_S;) {
        loop_turn(&bench->loop);
    }
    assert_false(guard_tripped(bench->guard));
    assert_string_equal(port_bench_read(bench, radio), "");
    close(radio);
}

static void at_rest_there_is_no_heartbeat_and_none_is_needed(void **state)
{
    struct port_bench *bench = *state;
    int radio = open_radio(bench);
    port_bench_arm(bench, "off;");
    port_bench_arm(bench, "");
    port_bench_until(bench, bench->opened);

    int64_t since_us = clock_now_us();
    struct watch alarm = {.fd = -1, .deadline_us = since_us + LONGER_THAN_PATIENCE_US};
    loop_add(&bench->loop, &alarm);
    loop_turn(&bench->loop);
    loop_remove(&bench->loop, &alarm);
    assert_true(clock_now_us() - since_us >= LONGER_THAN_PATIENCE_US);

    port_bench_arm(bench, "off;");
    port_bench_run(bench, LONGER_THAN_PATIENCE_US);
    assert_false(guard_tripped(bench->guard));
    close(radio);
}

static void each_stall_trips_it_once_with_the_latest_bytes(void **state)
{
    struct port_bench *bench = *state;
    int radio = open_radio(bench);
    port_bench_arm(bench, "a;");
    port_bench_expect(bench, radio, "a;a;a;");
    assert_true(guard_tripped(bench->guard));
    poll(NULL, 0, LONGER_THAN_PATIENCE_US / US_PER_MS);
    assert_false(guard_tripped(bench->guard));

    port_bench_arm(bench, "bb;");
    port_bench_expect(bench, radio, "a;a;a;bb;bb;bb;");
    assert_true(guard_tripped(bench->guard));
    close(radio);
}

static void a_guard_that_dies_is_replaced(void **state)
{
    struct port_bench *bench = *state;
    int radio = open_radio(bench);
    port_bench_arm(bench, "off;");
    pid_t first = family_await(getpid(), "tx-guard");
    assert_int_equal(kill(first, SIGKILL), 0);
    port_bench_until(bench, kill(first, 0) != 0 && family_find(getpid(), "tx-guard") != 0);
    assert_false(guard_tripped(bench->guard));
    port_bench_expect(bench, radio, "off;off;off;");
    close(radio);
}

static void it_stands_apart(void **state)
{
    struct port_bench *bench = *state;
    int radio = open_radio(bench);
    pid_t guard = family_await(getpid(), "tx-guard");
    assert_int_equal(getsid(guard), guard);
    const char *arguments = scratch_text("/proc/%d/cmdline", guard);
    port_bench_until(bench, strcmp(scratch_read(arguments), "tx-guard") == 0);
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        char target[64] = "";
        assert_true(readlink(scratch_text("/proc/%d/fd/%d", guard, fd), target, 63) > 0);
        assert_string_equal(target, "/dev/null");
    }
    for (int number = 1; number <= SIGSYS; number++) {
        if (number != SIGKILL && number != SIGSTOP) {
            assert_int_equal(kill(guard, number), 0);
        }
    }
    port_bench_arm(bench, "off;");
    port_bench_expect(bench, radio, "off;off;off;");
    assert_true(family_is_alive(guard));
    close(radio);
}

/* What a shell gets if it asks for that score. */
static bool may_have_score(long score)
{
    const char *script = scratch_text("echo %ld >/proc/self/oom_score_adj", score);
    return process_run(WORDS("sh", "-c", script), NULL)->status == 0;
}

static void it_is_the_last_choice_of_the_oom_killer(void **state)
{
    struct port_bench *bench = *state;
    FILE *file = fopen("/proc/self/oom_score_adj", "we");
    assert_non_null(file);
    fputs("1000", file); /* So that there is room below, whoever runs this. */
    assert_int_equal(fclose(file), 0);
    guard_stop(bench->guard);
    bench->guard = guard_start(&bench->loop, &bench->error);
    int radio = open_radio(bench);
    port_bench_arm(bench, "off;");
    port_bench_expect(bench, radio, "off;off;off;"); /* It has finished starting. */
    const char *path = scratch_text("/proc/%d/oom_score_adj", family_await(getpid(), "tx-guard"));
    long score = strtol(scratch_read(path), NULL, 10);
    assert_false(may_have_score(score - 1));
    assert_true(may_have_score(score));
    close(radio);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        PORT_BENCH_TEST(a_death_unkeys_and_frees_the_port),
        PORT_BENCH_TEST(a_loop_with_nothing_else_to_do_keeps_the_heartbeat),
        PORT_BENCH_TEST(at_rest_there_is_no_heartbeat_and_none_is_needed),
        PORT_BENCH_TEST(each_stall_trips_it_once_with_the_latest_bytes),
        PORT_BENCH_TEST(a_guard_that_dies_is_replaced),
        PORT_BENCH_TEST(it_stands_apart),
        PORT_BENCH_TEST(it_is_the_last_choice_of_the_oom_killer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
