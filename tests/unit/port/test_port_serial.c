/* Ports and keying lines that go through libserialport. */
#include "support/check.h"

#include <fcntl.h>
#include <linux/serial.h>
#include <stdio.h>
#include <sys/file.h>
#include <termios.h>
#include <unistd.h>

#include "base/file.h"
#include "base/path.h"
#include "base/text.h"
#include "port/serial/adapter_id.h"
#include "port/serial/key_line.h"
#include "support/fake_serial.h"
#include "support/port_bench.h"

static const struct port_settings handshake = {.baud = 57600, .rts_cts = true, .dtr = true};
static const struct port_settings three_wire = {.baud = 1200};

static struct fake_serial fake;

static int set_up(void **state)
{
    int status = port_bench_set_up(state);
    fake_serial_create(&fake);
    return status;
}

static int tear_down(void **state)
{
    int status = port_bench_tear_down(state);
    fake_serial_destroy(&fake);
    unsetenv(FAKE_LOCKING_VARIABLE);
    return status;
}

static struct termios modes_of_fake(void)
{
    struct termios modes;
    assert_int_equal(tcgetattr(fake.master_fd, &modes), 0);
    return modes;
}

static struct key_line *open_line(struct port_bench *bench, const char *name)
{
    struct key_line *line = key_line_open(bench->guard, name, &bench->error);
    assert_non_null(line);
    return line;
}

static void sets_rate_frame_and_handshake(void **state)
{
    struct port_bench *bench = *state;
    assert_true(port_bench_open(bench, fake.path, &handshake));
    struct termios modes = modes_of_fake();
    assert_int_equal(cfgetospeed(&modes), B57600);
    assert_int_equal(modes.c_cflag & (CSIZE | PARENB | CSTOPB | CRTSCTS | HUPCL | CLOCAL),
                     CS8 | CRTSCTS | HUPCL | CLOCAL);
    assert_int_equal(modes.c_iflag & (IXON | IXOFF | ICRNL), 0);
    assert_int_equal(fake.record->lines, TIOCM_DTR | TIOCM_RTS);
    assert_true(fake.record->exclusive);

    assert_true(port_bench_open(bench, fake.path, &three_wire));
    modes = modes_of_fake();
    assert_int_equal(cfgetospeed(&modes), B1200);
    assert_int_equal(modes.c_cflag & CRTSCTS, 0);
    assert_int_equal(fake.record->lines, 0);
    port_bench_close(bench);
    assert_false(fake.record->exclusive);
}

static void locks_with_a_library_that_locks_too(void **state)
{
    struct port_bench *bench = *state;
    setenv(FAKE_LOCKING_VARIABLE, "1", 1);
    assert_true(port_bench_open(bench, fake.path, &three_wire));
    int other = open(fake.path, O_RDWR | O_NOCTTY);
    assert_int_equal(flock(other, LOCK_EX | LOCK_NB), -1);
    port_bench_close(bench);
    assert_int_equal(flock(other, LOCK_EX | LOCK_NB), 0);
    close(other);
}

static void leaves_a_busy_port_as_it_is(void **state)
{
    struct port_bench *bench = *state;
    int other = open(fake.path, O_RDWR | O_NOCTTY);
    assert_int_equal(flock(other, LOCK_EX), 0);
    struct termios before = modes_of_fake();
    unsigned opens = fake.record->opens;

    assert_false(port_bench_open(bench, fake.path, &three_wire));
    assert_int_equal(bench->error.kind, FAIL_BUSY);
    struct termios after = modes_of_fake();
    assert_int_equal(after.c_lflag, before.c_lflag);
    assert_int_equal(after.c_cflag, before.c_cflag);
    assert_int_equal(fake.record->lines, TIOCM_DTR | TIOCM_RTS);
    /* Root, whom TIOCEXCL would not stop, does not even open it. */
    assert_int_equal(fake.record->opens - opens, geteuid() == 0 ? 0 : 1);
    close(other);
}

static void closing_armed_gets_past_a_stuck_cts(void **state)
{
    struct port_bench *bench = *state;
    assert_true(port_bench_open(bench, fake.path, &handshake));
    fake_serial_hold_cts_low(&fake);
    port_bench_arm(bench, "off;");
    port_bench_write(bench, "on;");
    assert_false(port_drained(bench->port));
    port_bench_close(bench);
    port_bench_expect(bench, fake.master_fd, "off;");
}

static void the_guard_gets_past_a_stuck_cts(void **state)
{
    struct port_bench *bench = *state;
    assert_true(port_bench_open(bench, fake.path, &handshake));
    fake_serial_hold_cts_low(&fake);
    port_bench_arm(bench, "off;");
    port_bench_write(bench, "on;");
    port_bench_expect(bench, fake.master_fd, "off;off;off;");

    /* The key-down that was waiting is dropped, and the handshake comes back. */
    fake_serial_raise_cts(&fake);
    port_bench_write(bench, "?;");
    port_bench_expect(bench, fake.master_fd, "off;off;off;?;");
    port_bench_until(bench, modes_of_fake().c_cflag & CRTSCTS);
}

static void unkey(struct port_bench *bench, const char *text)
{
    port_write_unkey(bench->port, (const uint8_t *)text, strlen(text));
}

static void an_unkey_passes_a_low_cts_alone_and_the_handshake_returns(void **state)
{
    struct port_bench *bench = *state;
    assert_true(port_bench_open(bench, fake.path, &handshake));
    port_bench_arm(bench, "...off;");
    port_bench_write(bench, "on;");
    port_bench_expect(bench, fake.master_fd, "on;");
    fake_serial_hold_cts_low(&fake);
    port_bench_write(bench, "late;");
    unkey(bench, "off;");
    port_bench_write(bench, "?;");
    port_bench_until(bench, modes_of_fake().c_cflag & CRTSCTS);
    port_bench_expect(bench, fake.master_fd, "on;...off;off;");
    assert_int_equal(fake.record->fifo_length, 0);

    fake_serial_raise_cts(&fake);
    port_bench_until(bench, port_drained(bench->port));
    port_bench_expect(bench, fake.master_fd, "on;...off;off;?;");
}

static void an_unkey_leaves_a_willing_handshake_alone(void **state)
{
    struct port_bench *bench = *state;
    assert_true(port_bench_open(bench, fake.path, &handshake));
    port_bench_arm(bench, "...off;");
    port_bench_write(bench, "on;");
    unkey(bench, "off;");
    assert_true(modes_of_fake().c_cflag & CRTSCTS);
    port_bench_expect(bench, fake.master_fd, "on;off;");
}

static void nothing_is_handed_over_while_cts_is_low(void **state)
{
    struct port_bench *bench = *state;
    for (int counts = 0; counts < 2; counts++) {
        fake.record->counts_nothing = !counts;
        assert_true(port_bench_open(bench, fake.path, &handshake));
        port_bench_write(bench, "first;");
        port_bench_expect(bench, fake.master_fd, "first;");
        assert_false(port_discard(bench->port));
        fake_serial_hold_cts_low(&fake);
        port_bench_run(bench, counts ? 0 : 150 * US_PER_MS); /* Silence is then the only sign. */
        port_bench_write(bench, "stale;");
        assert_true(port_discard(bench->port));
        fake_serial_raise_cts(&fake);
        port_bench_write(bench, "fresh;");
        port_bench_expect(bench, fake.master_fd, "first;fresh;");
    }
}

static void a_keyer_edge_does_not_wait_for_a_usb_round_trip(void **state)
{
    struct port_bench *bench = *state;
    assert_true(port_bench_open(bench, fake.path, &handshake));
    unsigned reads = fake.record->line_reads;
    bench->loop.edge_us = clock_now_us();
    port_bench_write(bench, "Q1\r");
    assert_int_equal(fake.record->line_reads, reads);
    port_bench_expect(bench, fake.master_fd, "Q1\r");
}

static void asks_for_low_latency_and_puts_it_back(void **state)
{
    struct port_bench *bench = *state;
    static const int before[] = {ASYNC_SKIP_TEST, ASYNC_LOW_LATENCY};
    for (size_t i = 0; i < COUNT_OF(before); i++) {
        fake.record->serial_flags = before[i];
        assert_true(port_bench_open(bench, fake.path, &three_wire));
        assert_int_equal(fake.record->serial_flags, before[i] | (int)ASYNC_LOW_LATENCY);
        port_bench_close(bench);
        assert_int_equal(fake.record->serial_flags, before[i]);
    }
}

/* The port may be a keying adapter, and many of those join RTS to CTS. */
static void lines_are_never_raised_just_to_try(void **state)
{
    struct port_bench *bench = *state;
    struct port_settings settings = handshake;
    settings.reports_identified = true;
    for (int cts = 0; cts < 2; cts++) {
        (cts ? fake_serial_raise_cts : fake_serial_hold_cts_low)(&fake);
        assert_true(port_bench_open(bench, fake.path, &settings));
        fake_serial_sleep(6 * US_PER_S); /* Only to move the clock. */
        port_bench_until(bench, fake.record->lines == 0);
        assert_false(modes_of_fake().c_cflag & CRTSCTS);
        for (int i = 0; i < 10; i++) {
            fake_serial_sleep(11 * US_PER_S);
            port_bench_run(bench, 10 * US_PER_MS);
            assert_int_equal(fake.record->lines, 0);
        }
    }
    port_identified(bench->port);
    assert_int_equal(fake.record->lines, TIOCM_DTR | TIOCM_RTS);
    assert_true(modes_of_fake().c_cflag & CRTSCTS);
}

static void open_until_the_lines_drop(struct port_bench *bench, bool reports_identified)
{
    struct port_settings settings = handshake;
    settings.reports_identified = reports_identified;
    assert_true(port_bench_open(bench, fake.path, &settings));
    fake_serial_sleep(6 * US_PER_S); /* Only to move the clock. */
    port_bench_until(bench, fake.record->lines == 0);
}

static void speak(struct port_bench *bench)
{
    assert_int_equal(write(fake.master_fd, "START\r", 6), 6);
    port_bench_run(bench, 50 * US_PER_MS);
    fake_serial_sleep(US_PER_S);
    port_bench_run(bench, 10 * US_PER_MS);
}

/* Through a cable that joins RTS to CTS, CTS cannot show that the radio has been switched on. */
static void the_first_bytes_of_a_radio_raise_its_lines_and_later_ones_do_not(void **state)
{
    struct port_bench *bench = *state;
    fake_serial_hold_cts_low(&fake);
    open_until_the_lines_drop(bench, true);
    speak(bench);
    port_bench_until(bench, fake.record->lines == (TIOCM_DTR | TIOCM_RTS));
    fake_serial_sleep(11 * US_PER_S);
    port_bench_until(bench, fake.record->lines == 0);
    speak(bench);
    assert_int_equal(fake.record->lines, 0);
}

/* A script of raw commands never identifies the radio, and may begin with some that get no reply.
 */
static void a_raw_command_after_a_silence_has_the_lines_raised(void **state)
{
    struct port_bench *bench = *state;
    for (int raw = 0; raw < 2; raw++) {
        open_until_the_lines_drop(bench, !raw);
        port_bench_write(bench, "?V\r");
        assert_int_equal(fake.record->lines, raw ? TIOCM_DTR | TIOCM_RTS : 0);
    }
    fake_serial_sleep(6 * US_PER_S);
    port_bench_until(bench, fake.record->lines == 0);
}

static void swap_names(struct fake_serial *other)
{
    fake_serial_unplug(&fake);
    fake_serial_unplug(other);
    fake_serial_swap_names(&fake, other);
    fake_serial_replug(&fake);
    fake_serial_replug(other);
}

static void a_keying_adapter_is_never_accepted_as_the_radios(void **state)
{
    struct port_bench *bench = *state;
    struct fake_serial keying;
    fake_serial_create(&keying);
    const struct fake_serial first_keying = keying;
    const struct fake_serial first_radio = fake;
    for (int radio_was_open = 0; radio_was_open < 2; radio_was_open++) {
        key_line_close(open_line(bench, first_keying.dtr));
        swap_names(&keying);
        unsigned opens = keying.record->opens;
        for (int accepted = 0; accepted < 2; accepted++) {
            assert_false(port_bench_open(bench, first_radio.path, &handshake));
            assert_contains(bench->error.text, first_keying.path);
            if (radio_was_open) {
                assert_null(key_line_open(bench->guard, first_keying.dtr, &bench->error));
            }
            adapter_id_accept_refused();
        }
        assert_int_equal(keying.record->opens, opens);
        swap_names(&keying);
        assert_true(port_bench_open(bench, first_radio.path, &handshake));
        port_bench_close(bench);
    }
    fake_serial_destroy(&keying);
}

static void dropping_a_line_or_unkeying_drops_the_unused_ones_too(void **state)
{
    struct port_bench *bench = *state;
    struct key_line *line = open_line(bench, fake.dtr);
    fake_record_change(fake.record, TIOCM_DTR | TIOCM_RTS, 0, true);
    assert_true(key_line_set(line, false, &bench->error));
    assert_int_equal(fake.record->lines, 0);
    key_line_close(line);

    assert_true(port_bench_open(bench, fake.path, &three_wire));
    fake_record_change(fake.record, TIOCM_DTR | TIOCM_RTS, 0, true);
    unkey(bench, "off;");
    assert_int_equal(fake.record->lines, 0);
}

static bool opens_again_with(struct port_bench *bench, const char *attribute, const char *value)
{
    port_bench_close(bench);
    fake_serial_set_attribute(&fake, attribute, value);
    unsigned opens = fake.record->opens;
    if (port_bench_open(bench, fake.path, &three_wire)) {
        return true;
    }
    assert_int_equal(fake.record->opens, opens);
    assert_contains(bench->error.text, "another adapter");
    adapter_id_accept_refused();
    assert_true(port_bench_open(bench, fake.path, &three_wire));
    return false;
}

static void an_adapter_is_known_by_its_serial_number_or_else_its_socket(void **state)
{
    struct port_bench *bench = *state;
    assert_true(opens_again_with(bench, "serial", "A1 \x1b[2J"));
    assert_string_equal(adapter_id_recall(fake.path).text, "usb-0403-6001-A1___2J-if00");
    assert_true(opens_again_with(bench, "devpath", "4"));
    adapter_id_accept_refused(); /* With nothing refused, nothing is forgotten. */
    assert_false(opens_again_with(bench, "interface/bInterfaceNumber", "01"));
    assert_false(opens_again_with(bench, "idProduct", "6010"));
    assert_false(opens_again_with(bench, "serial", "0001"));
    assert_string_equal(adapter_id_recall(fake.path).text, "usb-0403-6010-at-1-4-if01");
    assert_false(opens_again_with(bench, "devpath", "5"));
}

static void a_line_starts_low_and_an_edge_is_one_ioctl(void **state)
{
    struct port_bench *bench = *state;
    struct key_line *line = open_line(bench, fake.dtr);
    assert_int_equal(fake.record->lines, 0);
    assert_int_equal(fake_serial_edges(&fake, TIOCM_DTR, NULL, 0), 0);
    assert_int_equal(fake_serial_edges(&fake, TIOCM_RTS, NULL, 0), 0);

    unsigned ioctls = fake.record->ioctls;
    assert_true(key_line_set(line, true, &bench->error));
    assert_int_equal(fake.record->lines, TIOCM_DTR);
    assert_int_equal(fake.record->ioctls - ioctls, 1);
    key_line_close(line);
    assert_int_equal(fake.record->lines, 0);
}

static void key_ptt_and_radio_share_a_device_in_any_order(void **state)
{
    struct port_bench *bench = *state;
    for (int radio_at = 0; radio_at < 3; radio_at++) {
        struct key_line *lines[2];
        unsigned opens = 0;
        for (int step = 0, count = 0; step < 3; step++) {
            if (step == radio_at) {
                assert_true(port_bench_open(bench, fake.path, &three_wire));
            } else {
                lines[count] = open_line(bench, count == 0 ? fake.rts : fake.dtr);
                assert_true(key_line_set(lines[count++], true, &bench->error));
            }
            opens = step == 0 ? fake.record->opens : opens;
        }
        assert_int_equal(fake.record->opens, opens);
        assert_int_equal(fake.record->lines, TIOCM_DTR | TIOCM_RTS);
        key_line_close(lines[0]);
        port_bench_write(bench, "?V\r");
        port_bench_expect(bench, fake.master_fd, "?V\r");
        port_bench_close(bench);
        assert_int_equal(fake.record->lines, TIOCM_DTR);
        key_line_close(lines[1]);
        assert_int_equal(fake.record->lines, 0);
    }
}

static void refuses_a_line_that_is_taken(void **state)
{
    struct port_bench *bench = *state;
    assert_true(port_bench_open(bench, fake.path, &handshake));
    assert_null(key_line_open(bench->guard, fake.rts, &bench->error));
    assert_contains(bench->error.text, "RTS");
    assert_contains(bench->error.text, "handshake");
    assert_int_equal(fake.record->lines, TIOCM_DTR | TIOCM_RTS);
    port_bench_close(bench);

    struct key_line *line = open_line(bench, fake.dtr);
    assert_false(port_bench_open(bench, fake.path, &handshake));
    assert_contains(bench->error.text, "handshake");
    assert_null(key_line_open(bench->guard, fake.dtr, &bench->error));
    assert_contains(bench->error.text, "already a keying line");
    assert_int_equal(fake.record->lines, 0);
    key_line_close(line);
}

static void a_pulled_adapter_comes_back_with_its_lines_low(void **state)
{
    struct port_bench *bench = *state;
    struct key_line *old = open_line(bench, fake.dtr);
    assert_true(key_line_set(old, true, &bench->error) && key_line_present(old));
    fake_serial_unplug(&fake);
    assert_false(key_line_present(old));
    assert_false(key_line_set(old, false, &bench->error));
    assert_contains(bench->error.text, fake.path);
    assert_null(key_line_open(bench->guard, fake.rts, &bench->error));
    assert_int_equal(bench->error.kind, FAIL_UNREACHABLE);

    fake_serial_replug(&fake);
    struct key_line *new = open_line(bench, fake.dtr);
    key_line_close(old);
    assert_int_equal(fake.record->lines, 0);
    assert_true(key_line_present(new));
    key_line_close(new);
}

static void the_guard_drops_an_asserted_line(void **state)
{
    struct port_bench *bench = *state;
    struct key_line *line = open_line(bench, fake.rts);
    assert_true(key_line_set(line, true, &bench->error));
    fake_serial_await(&fake, TIOCM_RTS, false);
    assert_true(guard_tripped(bench->guard));
    key_line_close(line);
}

static void checks_line_names(void **state)
{
    struct port_bench *bench = *state;
    static const char *const bad[] = {"",           "/dev/ttyUSB0",       ":dtr",
                                      "/dev/x:cts", "ssh:h:/dev/tty:dtr", "tcp:h:1:rts"};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        assert_false(key_line_check_name(bad[i], &bench->error));
        assert_int_equal(bench->error.kind, FAIL_USAGE);
        assert_contains(bench->error.text, bad[i]);
    }
    assert_true(key_line_check_name("/dev/serial/by-path/pci-0000:00:14.0:RTS", &bench->error));

    char path[64];
    char name[80];
    int fd = port_bench_pty(path);
    text_format(name, sizeof name, "%s:dtr", path);
    assert_null(key_line_open(bench->guard, name, &bench->error));
    assert_contains(bench->error.text, "no DTR or RTS");
    close(fd);
}

static struct path make_place(const char *name)
{
    struct path path;
    struct error error;
    text_format(path.text, sizeof path.text, "%s/%s", fake_serial_home(), name);
    assert_true(file_make_parents(path.text, &error));
    return path;
}

static void lists_ports_with_their_lasting_names(void **state)
{
    struct port_bench *bench = *state;
    static const char *const files[][2] = {
        {"sys/usb/busnum", "1\n"},          {"sys/usb/devnum", "2\n"},
        {"sys/usb/idVendor", "0403\n"},     {"sys/usb/idProduct", "6001\n"},
        {"sys/usb/manufacturer", "FTDI\n"}, {"sys/usb/product", "FT232R\x1b[2J\n"},
        {"sys/uart/ttyFake0/type", "4\n"},  {"sys/uart/ttyFake1/type", "0\n"},
    };
    static const char *const links[][2] = {
        {"sys/usb/port/ttyUSB910/device", ".."},
        {"sys/usb/port/ttyUSB92/device", ".."},
        {"sys/uart/ttyFake0/device", ".."},
        {"sys/uart/ttyFake1/device", ".."},
        {"sys/class/tty/ttyUSB910", "../../usb/port/ttyUSB910"},
        {"sys/class/tty/ttyUSB92", "../../usb/port/ttyUSB92"},
        {"sys/class/tty/ttyFake0", "../../uart/ttyFake0"},
        {"sys/class/tty/ttyFake1", "../../uart/ttyFake1"},
        {"sys/class/tty/console", "../../virtual/console"},
        {"dev/serial/by-id/usb-FTDI_A1-if00", "../../ttyUSB92"},
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        assert_true(file_replace(make_place(files[i][0]).text, files[i][1], strlen(files[i][1]),
                                 &bench->error));
    }
    for (size_t i = 0; i < COUNT_OF(links); i++) {
        assert_int_equal(symlink(links[i][1], make_place(links[i][0]).text), 0);
    }
    assert_true(port_list(&bench->wire, &bench->error));
    assert_string_equal(buf_text(&bench->wire),
                        "/dev/ttyFake0  built-in serial port\n"
                        "/dev/ttyUSB92  FTDI FT232R?[2J  /dev/serial/by-id/usb-FTDI_A1-if00\n"
                        "/dev/ttyUSB910 FTDI FT232R?[2J\n");
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(int argc, char **argv)
{
    (void)argc;
    fake_serial_preload_self(argv);
    const struct CMUnitTest tests[] = {
        TEST(sets_rate_frame_and_handshake),
        TEST(locks_with_a_library_that_locks_too),
        TEST(leaves_a_busy_port_as_it_is),
        TEST(closing_armed_gets_past_a_stuck_cts),
        TEST(the_guard_gets_past_a_stuck_cts),
        TEST(an_unkey_passes_a_low_cts_alone_and_the_handshake_returns),
        TEST(an_unkey_leaves_a_willing_handshake_alone),
        TEST(nothing_is_handed_over_while_cts_is_low),
        TEST(a_keyer_edge_does_not_wait_for_a_usb_round_trip),
        TEST(asks_for_low_latency_and_puts_it_back),
        TEST(an_adapter_is_known_by_its_serial_number_or_else_its_socket),
        TEST(lines_are_never_raised_just_to_try),
        TEST(the_first_bytes_of_a_radio_raise_its_lines_and_later_ones_do_not),
        TEST(a_raw_command_after_a_silence_has_the_lines_raised),
        TEST(a_keying_adapter_is_never_accepted_as_the_radios),
        TEST(dropping_a_line_or_unkeying_drops_the_unused_ones_too),
        TEST(a_line_starts_low_and_an_edge_is_one_ioctl),
        TEST(key_ptt_and_radio_share_a_device_in_any_order),
        TEST(refuses_a_line_that_is_taken),
        TEST(a_pulled_adapter_comes_back_with_its_lines_low),
        TEST(the_guard_drops_an_asserted_line),
        TEST(checks_line_names),
        TEST(lists_ports_with_their_lasting_names),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
