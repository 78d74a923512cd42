/* Names of ports, and ports that are pseudo-terminals. */
#include "support/check.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include "port/serial/device_node.h"
#include "support/port_bench.h"
#include "support/scratch.h"

static const struct port_settings settings = {.baud = 9600};

static void checks_names(void **state)
{
    (void)state;
    static const char *const good[] = {
        "/dev/ttyUSB0",
        "radio",
        "tcp:shack:4001",
        "TCP:[::1]:65535",
        "ssh:shack:radio",
        "ssh:me@[fe80::1%eth0]:/dev/ttyS0",
        "ssh:shack:/dev/serial/by-path/pci-0000:00:14.0-usb-0:1:1.0",
    };
    static const char *const bad[] = {
        "",
        "tcp:",
        "tcp:shack",
        "tcp::4001",
        "tcp:shack:0",
        "tcp:h:65536",
        "tcp:h:telnet",
        "tcp:::1:4001",
        "tcp:[::1:4001",
        "ssh:",
        "ssh:shack",
        "ssh:shack:",
        "ssh::/dev/ttyS0",
        "ssh:-oFoo=1:dev",
        "ssh:me@-x:dev",
        "ssh:a b:dev",
        "ssh:a;b:dev",
        "ssh:$(id):dev",
        "ssh:`id`:dev",
        "ssh:a\nb:dev",
    };
    struct error error;
    for (size_t i = 0; i < COUNT_OF(good); i++) {
        assert_true(port_check_name(good[i], &error));
        assert_int_equal(port_may_prompt(good[i]), strncmp(good[i], "ssh:", 4) == 0);
    }
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        assert_false(port_check_name(bad[i], &error));
        assert_int_equal(error.kind, FAIL_USAGE);
    }
}

static void every_byte_passes_both_ways_through_a_symlink(void **state)
{
    struct port_bench *bench = *state;
    char path[64];
    int radio = port_bench_pty(path);
    assert_int_equal(symlink(path, scratch_path("radio")), 0);
    assert_true(port_bench_open(bench, "~/radio", &settings));
    uint8_t bytes[256];
    for (size_t i = 0; i < sizeof bytes; i++) {
        bytes[i] = (uint8_t)i;
    }
    port_write(bench->port, bytes, sizeof bytes);
    assert_true(port_drained(bench->port));
    assert_int_equal(write(radio, bytes, sizeof bytes), sizeof bytes);
    port_bench_until(bench, (port_bench_read(bench, radio), bench->wire.length >= sizeof bytes) &&
                                bench->received.length >= sizeof bytes);
    assert_int_equal(bench->wire.length + bench->received.length, 2 * sizeof bytes);
    assert_memory_equal(bench->wire.data, bytes, sizeof bytes);
    assert_memory_equal(bench->received.data, bytes, sizeof bytes);

    struct termios modes;
    assert_int_equal(tcgetattr(radio, &modes), 0);
    assert_int_equal(cfgetospeed(&modes), B9600);
    close(radio);
}

static void stale_input_is_dropped(void **state)
{
    struct port_bench *bench = *state;
    char path[64];
    int radio = port_bench_pty(path);
    assert_int_equal(write(radio, "stale\n", 6), 6);
    assert_true(port_bench_open(bench, path, &settings));
    assert_int_equal(write(radio, "fresh", 5), 5);
    port_bench_until(bench, bench->received.length >= 5);
    assert_string_equal(buf_text(&bench->received), "fresh");
    close(radio);
}

static void a_backlog_goes_out_whole_and_in_order(void **state)
{
    struct port_bench *bench = *state;
    char path[64];
    int radio = port_bench_pty(path);
    struct buf sent = {0};
    assert_true(port_bench_open(bench, path, &settings));
    for (int i = 0; i < 100 || port_drained(bench->port); i++) {
        size_t before = sent.length;
        buf_printf(&sent, "frame %d;", i);
        port_bench_write(bench, sent.data + before);
    }
    port_bench_until(bench, strlen(port_bench_read(bench, radio)) >= sent.length);
    assert_string_equal(buf_text(&bench->wire), sent.data);
    assert_true(port_drained(bench->port));
    buf_free(&sent);
    close(radio);
}

static void a_port_that_takes_nothing_fails(void **state)
{
    struct port_bench *bench = *state;
    char path[64];
    int radio = port_bench_pty(path);
    assert_true(port_bench_open(bench, path, &settings));
    for (int i = 0; i < 30000; i++) {
        port_bench_write(bench, "0123456789");
    }
    port_bench_until(bench, bench->failed);
    assert_contains(bench->error.text, "takes no more data");
    close(radio);
}

static void a_pulled_adapter_fails_once(void **state)
{
    struct port_bench *bench = *state;
    char path[64];
    int radio = port_bench_pty(path);
    assert_true(port_bench_open(bench, path, &settings));
    close(radio);
    port_bench_write(bench, "?V\r");
    assert_int_equal(bench->failed, 0);
    port_bench_until(bench, bench->failed);
    assert_int_equal(bench->error.kind, FAIL_UNREACHABLE);
    assert_contains(bench->error.text, path);
    port_bench_write(bench, "?V\r");
    port_bench_run(bench, 20 * US_PER_MS);
    assert_int_equal(bench->failed, 1);
}

static void says_why_a_port_will_not_open(void **state)
{
    struct port_bench *bench = *state;
    const char *const cases[][2] = {
        {scratch_path("absent"), "plugged in"},
        {scratch_write("file", "text"), "not a serial port"},
        {scratch_path("."), "not a serial port"},
        {"/dev/null", "not a serial port"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_false(port_bench_open(bench, cases[i][0], &settings));
        assert_int_equal(bench->error.kind, FAIL_UNREACHABLE);
        assert_contains(bench->error.text, cases[i][0]);
        assert_contains(bench->error.text, cases[i][1]);
        assert_contains(bench->error.text, "--list-ports");
    }
}

static void a_forbidden_port_names_its_group(void **state)
{
    struct port_bench *bench = *state;
    const struct group *group = getgrnam("tty");
    assert_non_null(group);
    struct device_node node = {.name = "/dev/ttyUSB0",
                               .status = {.st_mode = 0660, .st_gid = group->gr_gid}};
    assert_false(device_node_error(&node, EACCES, &bench->error));
    assert_contains(bench->error.text, "usermod -aG tty ");

    char path[64];
    int radio = port_bench_pty(path);
    assert_int_equal(chmod(path, 0), 0);
    uid_t user = geteuid();
    assert_int_equal(seteuid(user == 0 ? 65534 : user), 0);
    bool opened = port_bench_open(bench, path, &settings);
    assert_int_equal(seteuid(user), 0);
    assert_false(opened);
    assert_contains(bench->error.text, "No permission");
    assert_contains(bench->error.text, "dialout");
    close(radio);
}

static void refuses_its_own_terminal(void **state)
{
    struct port_bench *bench = *state;
    char path[64];
    int master = port_bench_pty(path);
    pid_t pid = fork();
    if (pid == 0) {
        setsid();
        bool refused = open(path, O_RDWR) >= 0 && !port_bench_open(bench, path, &settings) &&
                       strstr(bench->error.text, "terminal that rigcon runs on");
        _exit(refused ? 0 : 1);
    }
    int status = -1;
    assert_int_equal(waitpid(pid, &status, 0), pid);
    assert_int_equal(status, 0);
    close(master);
}

static void closing_unkeys_only_when_armed(void **state)
{
    struct port_bench *bench = *state;
    char path[64];
    int radio = port_bench_pty(path);
    assert_true(port_bench_open(bench, path, &settings));
    port_bench_arm(bench, "never;");
    port_bench_arm(bench, "");
    assert_true(port_bench_open(bench, path, &settings));
    port_bench_arm(bench, "off;");
    port_bench_write(bench, "on;");
    port_bench_close(bench);
    port_bench_expect(bench, radio, "on;off;");
    close(radio);
}

/* In packet mode the radio's side is told of a flush. */
static bool was_flushed(int radio)
{
    bool flushed = false;
    uint8_t packet[256];
    while (read(radio, packet, sizeof packet) > 0) {
        flushed |= (packet[0] & TIOCPKT_FLUSHWRITE) != 0;
    }
    return flushed;
}

static void a_discard_flushes_a_pseudo_terminal_whose_radio_is_silent(void **state)
{
    struct port_bench *bench = *state;
    char path[64];
    int radio = port_bench_pty(path);
    assert_true(
        port_bench_open(bench, path, &(struct port_settings){.baud = 57600, .rts_cts = true}));
    assert_int_equal(ioctl(radio, TIOCPKT, &(int){1}), 0);
    port_bench_write(bench, "?S\r");
    port_bench_run(bench, 60 * US_PER_MS);
    port_bench_write(bench, "Q1\r");
    assert_false(was_flushed(radio));
    port_discard(bench->port);
    assert_true(was_flushed(radio));
    close(radio);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        PORT_BENCH_TEST(a_discard_flushes_a_pseudo_terminal_whose_radio_is_silent),
        cmocka_unit_test(checks_names),
        PORT_BENCH_TEST(every_byte_passes_both_ways_through_a_symlink),
        PORT_BENCH_TEST(stale_input_is_dropped),
        PORT_BENCH_TEST(a_backlog_goes_out_whole_and_in_order),
        PORT_BENCH_TEST(a_port_that_takes_nothing_fails),
        PORT_BENCH_TEST(a_pulled_adapter_fails_once),
        PORT_BENCH_TEST(says_why_a_port_will_not_open),
        PORT_BENCH_TEST(a_forbidden_port_names_its_group),
        PORT_BENCH_TEST(refuses_its_own_terminal),
        PORT_BENCH_TEST(closing_unkeys_only_when_armed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
