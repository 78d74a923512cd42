/* The two ends of an ssh: port. Shell scripts stand in for ssh, and this program, when it is run
 * with --bridge, for the rigcon beside the radio. */
#include "support/check.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/file.h"
#include "port/ssh/bridge.h"
#include "port/ssh/bridge_protocol.h"
#include "support/family.h"
#include "support/port_bench.h"
#include "support/process.h"
#include "support/scratch.h"

#define BRIDGE "'" BUILD_DIR "/tests/unit/port/test_remote_bridge' --bridge"
#define BRIDGE_NAME "test_remote_bri"

static const struct port_settings settings = {.baud = 1200};

static void stand_in_for_ssh(const char *script)
{
    setenv("RIGCON_SSH", scratch_text("sh '%s'", scratch_write("my ssh", script)), 1);
}

static int connect_radio(struct port_bench *bench, const char *script)
{
    char path[64];
    int radio = port_bench_pty(path);
    stand_in_for_ssh(script);
    assert_true(port_bench_open(bench, scratch_text("ssh:shack:%s", path), &settings));
    port_bench_until(bench, bench->opened);
    return radio;
}

static void await_wire(struct port_bench *bench, int radio, const char *expected)
{
    port_bench_until(bench, strlen(port_bench_read(bench, radio)) >= strlen(expected));
    assert_string_equal(buf_text(&bench->wire), expected);
}

static int key_radio(struct port_bench *bench, const char *script)
{
    int radio = connect_radio(bench, script);
    port_bench_arm(bench, "off;");
    port_bench_write(bench, "on;");
    await_wire(bench, radio, "on;");
    return radio;
}

static const char *failure_with(struct port_bench *bench, const char *script, const char *name)
{
    stand_in_for_ssh(script);
    assert_true(port_bench_open(bench, name, &settings));
    port_bench_until(bench, bench->failed);
    assert_int_equal(bench->opened, 0);
    assert_int_equal(error_exit_status(bench->error.kind), 3);
    return bench->error.text;
}

static void frames_survive_any_split(void **state)
{
    (void)state;
    struct buf sent = {0};
    frame_add_open(&sent, "/dev/a:b", &(struct port_settings){.baud = 57600, .dtr = true});
    frame_add(&sent, FRAME_PONG, NULL, 0);
    assert_int_equal(sent.length, 19);
    assert_memory_equal(sent.data, "O\0\x0d\0\0\xe1\0\x02/dev/a:bP\0\0", 19);
    for (size_t length = 0; length <= sent.length; length++) {
        const struct buf part = {.data = sent.data, .length = length};
        size_t offset = 0;
        struct frame frame;
        assert_int_equal(frame_next(&part, &offset, &frame), length >= 16);
        assert_int_equal(frame_next(&part, &offset, &frame), length == 19);
    }
    buf_free(&sent);
}

static void carries_bytes_past_login_noise(void **state)
{
    struct port_bench *bench = *state;
    int radio = connect_radio(bench, "seq 20000; printf 'rigcon bridge\\0Welcome'\n"
                                     "printf 'Warning: \\033[2Jnew key\\r\\n' >&2; exec " BRIDGE);
    port_bench_write(bench, "?V\r");
    await_wire(bench, radio, "?V\r");
    assert_int_equal(write(radio, "p\0\0\n~.", 6), 6);
    port_bench_until(bench, bench->received.length >= 6);
    assert_memory_equal(bench->received.data, "p\0\0\n~.", 7);
    assert_string_equal(buf_text(&bench->notices), "Warning: ?[2Jnew key\n");

    port_bench_run(bench, FRAME_STALL_US + 500 * US_PER_MS);
    assert_int_equal(bench->interrupted + bench->failed, 0);
    port_bench_write(bench, "bye");
    port_bench_close(bench);
    port_bench_expect(bench, radio, "?V\rbye");
    close(radio);
}

static void measures_the_round_trip(void **state)
{
    struct port_bench *bench = *state;
    int radio = connect_radio(bench, "{ head -c 1 >~/first; sleep 0.3; cat ~/first -; } | " BRIDGE);
    assert_true(port_round_trip_us(bench->port) >= 300 * US_PER_MS);
    close(radio);
}

static void names_travel_as_data(void **state)
{
    struct port_bench *bench = *state;
    char path[64];
    int radio = port_bench_pty(path);
    const char *device = scratch_path("-o a:b; $(touch x) 'c\n");
    assert_int_equal(symlink(path, device), 0);
    stand_in_for_ssh("printf '<%s>' \"$@\" >~/words; exec " BRIDGE);
    setenv("RIGCON_SSH", scratch_text(" %s  -i \"a b\"c $HOME;", getenv("RIGCON_SSH")), 1);
    assert_true(port_bench_open(bench, scratch_text("ssh:me@[::1]:%s", device), &settings));
    port_bench_until(bench, bench->opened);
    assert_string_equal(scratch_read("words"), "<-i><a bc><$HOME;><-T><-o><ConnectTimeout=7><-o>"
                                               "<RemoteCommand=none><-o>"
                                               "<BatchMode=yes><--><me@::1><rigcon><--bridge>");
    pid_t ssh = family_await(getpid(), BRIDGE_NAME);
    assert_int_equal(getsid(ssh), ssh);
    close(radio);
}

static void says_why_it_cannot_connect(void **state)
{
    struct port_bench *bench = *state;
    static const char *const cases[][3] = {
        {"echo 'Permission denied (publickey).' >&2; exit 255", "ssh:shack:/x",
         "on shack: Permission denied (publickey). Check"},
        {"exec /no/such/rigcon", "ssh:shack:/x", "rigcon was not found on shack. Install it"},
        {"printf '\\nrigcon bridge, protocol 2'; exec cat", "ssh:shack:/x", "same release"},
        {"printf '\\nrigcon bridge, protocol 1!\\0\\0'; exec cat", "ssh:shack:/x", "garbled"},
        {"exec " BRIDGE, "ssh:shack:/no/such", "On shack: There is no port /no/such."},
        {"exec " BRIDGE, "ssh:shack:ssh:other:/x", "opens only serial ports"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_contains(failure_with(bench, cases[i][0], cases[i][1]), cases[i][2]);
    }
    setenv("RIGCON_SSH", "no-such-ssh", 1);
    assert_true(port_bench_open(bench, "ssh:shack:/x", &settings));
    port_bench_until(bench, bench->failed);
    assert_contains(bench->error.text, "Cannot run no-such-ssh");

    setenv("RIGCON_SSH", "ssh -i 'key", 1);
    assert_false(port_bench_open(bench, "ssh:shack:/x", &settings));
    assert_contains(bench->error.text, "quotes");
}

static void an_ssh_that_hangs_is_given_up_and_killed(void **state)
{
    struct port_bench *bench = *state;
    assert_contains(failure_with(bench, "trap '' TERM; exec sleep 60", "ssh:shack:/x"),
                    "No answer from shack");
    pid_t ssh = family_await(getpid(), "sleep");
    port_bench_close(bench);
    port_bench_until(bench, kill(ssh, 0) != 0);
}

static void the_bridge_unkeys_when_its_input_ends(void **state)
{
    struct port_bench *bench = *state;
    int radio = key_radio(bench, "exec " BRIDGE);
    port_bench_close(bench);
    port_bench_expect(bench, radio, "on;off;off;off;");
    close(radio);
}

static void the_bridge_unkeys_when_it_is_signalled(void **state)
{
    struct port_bench *bench = *state;
    static const int numbers[] = {SIGHUP, SIGTERM, SIGKILL};
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        int radio = key_radio(bench, "exec " BRIDGE);
        assert_int_equal(kill(family_await(getpid(), BRIDGE_NAME), numbers[i]), 0);
        port_bench_expect(bench, radio, "on;off;off;off;");
        port_bench_until(bench, bench->failed);
        assert_contains(bench->error.text, "The link to shack has ended.");
        close(radio);
    }
}

/* Freezes a process of the link while a key-down is on its way. */
static void stall(struct port_bench *bench, const char *script, const char *victim)
{
    int radio = key_radio(bench, script);
    pid_t pid = family_await(getpid(), victim);
    assert_int_equal(kill(pid, SIGSTOP), 0);
    port_bench_write(bench, "late key-down;");
    await_wire(bench, radio, "on;off;off;off;");
    assert_int_equal(kill(pid, SIGCONT), 0);
    port_bench_until(bench, bench->interrupted);
    port_bench_write(bench, "fresh;");
    port_bench_until(bench, strstr(port_bench_read(bench, radio), "fresh;"));
    assert_lacks(buf_text(&bench->wire), "late");
    assert_int_equal(bench->interrupted, 1);
    assert_int_equal(bench->failed, 0);
    close(radio);
}

static void a_stalled_link_unkeys_and_drops_what_was_on_its_way(void **state)
{
    stall(*state, "cat | " BRIDGE, "cat");
}

static void a_frozen_bridge_does_the_same(void **state)
{
    stall(*state, "exec " BRIDGE, BRIDGE_NAME);
}

static void a_stop_overtakes_a_key_down_that_was_held_up(void **state)
{
    struct port_bench *bench = *state;
    int radio = key_radio(bench, "cat | " BRIDGE);
    pid_t cat = family_await(getpid(), "cat");
    assert_int_equal(kill(cat, SIGSTOP), 0);
    port_write_keying(bench->port, (const uint8_t *)"late key-down;", 14, NULL);
    port_write_unkey(bench->port, (const uint8_t *)"off;", 4);
    port_bench_run(bench, 900 * US_PER_MS); /* Too short to count as a stall. */
    assert_int_equal(kill(cat, SIGCONT), 0);
    port_bench_until(bench, strstr(port_bench_read(bench, radio), "off;"));
    assert_lacks(buf_text(&bench->wire), "late");
    close(radio);
}

static void an_unkey_does_not_wait_for_edges(void **state)
{
    struct port_bench *bench = *state;
    int radio = key_radio(bench, "exec " BRIDGE);
    const struct port_edge edge = {clock_now_us() + US_PER_S, 60 * US_PER_MS, US_PER_S};
    port_write_keying(bench->port, (const uint8_t *)"edge;", 5, &edge);
    port_write_unkey(bench->port, (const uint8_t *)"stop;", 5);
    await_wire(bench, radio, "on;stop;");
    port_bench_run(bench, 1400 * US_PER_MS);
    assert_string_equal(port_bench_read(bench, radio), "on;stop;");
    close(radio);
}

static void after_a_late_edge_nothing_keys_until_the_unkey(void **state)
{
    struct port_bench *bench = *state;
    int radio = key_radio(bench, "exec " BRIDGE);
    const struct port_edge late = {clock_now_us() - US_PER_S, 60 * US_PER_MS, US_PER_S};
    port_write_keying(bench->port, (const uint8_t *)"late;", 5, &late);
    port_write_keying(bench->port, (const uint8_t *)"next;", 5, NULL);
    await_wire(bench, radio, "on;off;");
    port_write_unkey(bench->port, (const uint8_t *)"stop;", 5);
    port_write_keying(bench->port, (const uint8_t *)"new;", 4, NULL);
    await_wire(bench, radio, "on;off;stop;new;");
    close(radio);
}

static void a_stall_drops_nothing_while_the_bridge_is_not_armed(void **state)
{
    struct port_bench *bench = *state;
    int radio = connect_radio(bench, "cat | " BRIDGE);
    port_bench_until(bench, port_flow(bench->port).delivered_us > 0);
    pid_t cat = family_await(getpid(), "cat");
    assert_int_equal(kill(cat, SIGSTOP), 0);
    int64_t written_us = clock_now_us() + 100 * US_PER_MS;
    port_bench_write(bench, "set;");
    port_bench_run(bench, FRAME_STALL_US + 300 * US_PER_MS);
    assert_true(port_flow(bench->port).delivered_us < written_us);
    assert_int_equal(kill(cat, SIGCONT), 0);
    await_wire(bench, radio, "set;");
    port_bench_until(bench, port_flow(bench->port).delivered_us >= written_us);
    assert_int_equal(bench->interrupted, 0);
    close(radio);
}

/* That console ends the link on any frame but these. It keys by plain data, so what follows an
 * arming that was held up must be dropped. */
static void a_console_of_the_first_release_gets_only_the_frames_that_it_knows(void **state)
{
    struct port_bench *bench = *state;
    char path[64];
    int radio = port_bench_pty(path);
    const char *script = scratch_text(
        "{ printf 'O\\0\\%o\\0\\0\\4\\260\\0%s'; "
        "until grep -qsaP 'o\\0' ~/got; do sleep 0.05; done; sleep 2; "
        "printf 'P\\0\\0D\\0\\4one;A\\0\\4off;D\\0\\5late;R\\0\\0D\\0\\4two;'; } | " BRIDGE
        " >~/got",
        (unsigned)strlen(path) + 5, path);
    assert_int_equal(process_run(WORDS("sh", "-c", script), NULL)->status, 0);
    assert_string_equal(port_bench_read(bench, radio), "one;two;");
    struct buf got = {0};
    assert_true(file_read(scratch_path("got"), 1, &got, &bench->error));
    size_t offset = strlen("\nrigcon bridge, protocol 1");
    for (struct frame frame; frame_next(&got, &offset, &frame);) {
        assert_non_null(strchr("ops", (int)frame.type));
    }
    assert_int_equal(offset, got.length);
    assert_non_null(memmem(got.data, got.length, "s\0\0", 3));
    buf_free(&got);
    close(radio);
}

static void a_bridge_of_the_first_release_gets_only_the_frames_that_it_knows(void **state)
{
    struct port_bench *bench = *state;
    static const char expected[] = "O\0\7\0\0\4\xb0\0/xD\0\4off;";
    stand_in_for_ssh("printf '\\nrigcon bridge, protocol 1o\\0\\0'; cat >~/part; mv ~/part ~/sent");
    assert_true(port_bench_open(bench, "ssh:shack:/x", &settings));
    port_bench_until(bench, bench->opened);
    port_identified(bench->port);
    port_discard(bench->port);
    port_write_unkey(bench->port, (const uint8_t *)"off;", 4);
    port_bench_close(bench);
    port_bench_until(bench, scratch_exists("sent"));
    assert_true(file_read(scratch_path("sent"), 1, &bench->wire, &bench->error));
    assert_int_equal(bench->wire.length, sizeof expected - 1);
    assert_memory_equal(bench->wire.data, expected, sizeof expected - 1);
}

static void a_link_that_stays_silent_fails_and_frees_the_device(void **state)
{
    struct port_bench *bench = *state;
    int radio = key_radio(bench, BRIDGE " | cat");
    pid_t bridge = family_await(getpid(), BRIDGE_NAME);
    pid_t cat = family_await(getpid(), "cat");
    assert_int_equal(kill(cat, SIGSTOP), 0);
    await_wire(bench, radio, "on;off;off;off;");
    port_bench_until(bench, bench->failed);
    assert_contains(bench->error.text, "gone silent");
    family_await_end(bridge);
    kill(cat, SIGKILL);
    close(radio);
}

static bool answers_a_prompt(struct port_bench *bench, const char *terminal, const char *name)
{
    setsid();
    *bench = (struct port_bench){0};
    bench->guard = guard_start(&bench->loop, &bench->error);
    if (open(terminal, O_RDWR) < 0 ||
        !port_bench_open(bench, name, &(struct port_settings){.may_prompt = true})) {
        return false;
    }
    alarm(30);
    while (!bench->opened && !bench->failed) {
        loop_turn(&bench->loop);
    }
    return bench->opened;
}

static void ssh_may_ask_on_the_terminal_for_as_long_as_it_likes(void **state)
{
    struct port_bench *bench = *state;
    char terminal[64];
    char device[64];
    int keyboard = port_bench_pty(terminal);
    int radio = port_bench_pty(device);
    stand_in_for_ssh("case $* in *BatchMode*) exit 255;; esac\n"
                     "printf Password: >/dev/tty; read word </dev/tty; exec " BRIDGE);
    pid_t pid = fork();
    if (pid == 0) {
        _exit(answers_a_prompt(bench, terminal, scratch_text("ssh:shack:%s", device)) ? 0 : 1);
    }
    port_bench_expect(bench, keyboard, "Password:");
    port_bench_run(bench, 8500 * US_PER_MS);
    assert_int_equal(write(keyboard, "secret\n", 7), 7);
    int status = -1;
    assert_int_equal(waitpid(pid, &status, 0), pid);
    assert_int_equal(status, 0);
    close(keyboard);
    close(radio);
}

int main(int argc, char **argv)
{
    if (argc > 1 && strcmp(argv[1], "--bridge") == 0) {
        return bridge_run();
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(frames_survive_any_split),
        PORT_BENCH_TEST(carries_bytes_past_login_noise),
        PORT_BENCH_TEST(measures_the_round_trip),
        PORT_BENCH_TEST(names_travel_as_data),
        PORT_BENCH_TEST(says_why_it_cannot_connect),
        PORT_BENCH_TEST(an_ssh_that_hangs_is_given_up_and_killed),
        PORT_BENCH_TEST(the_bridge_unkeys_when_its_input_ends),
        PORT_BENCH_TEST(the_bridge_unkeys_when_it_is_signalled),
        PORT_BENCH_TEST(a_stalled_link_unkeys_and_drops_what_was_on_its_way),
        PORT_BENCH_TEST(a_frozen_bridge_does_the_same),
        PORT_BENCH_TEST(a_stop_overtakes_a_key_down_that_was_held_up),
        PORT_BENCH_TEST(an_unkey_does_not_wait_for_edges),
        PORT_BENCH_TEST(after_a_late_edge_nothing_keys_until_the_unkey),
        PORT_BENCH_TEST(a_stall_drops_nothing_while_the_bridge_is_not_armed),
        PORT_BENCH_TEST(a_console_of_the_first_release_gets_only_the_frames_that_it_knows),
        PORT_BENCH_TEST(a_bridge_of_the_first_release_gets_only_the_frames_that_it_knows),
        PORT_BENCH_TEST(a_link_that_stays_silent_fails_and_frees_the_device),
        PORT_BENCH_TEST(ssh_may_ask_on_the_terminal_for_as_long_as_it_likes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
