/* The real binary on every radio, through libserialport. */
#include "support/check.h"

#include <fcntl.h>
#include <termios.h>
#include <unistd.h>

#include "support/fake_serial.h"
#include "support/on_air.h"
#include "support/scratch.h"

static void assert_modes(const char *path, const struct on_air_radio *radio)
{
    struct termios modes;
    int fd = open(path, O_RDWR | O_NOCTTY);
    assert_int_equal(tcgetattr(fd, &modes), 0);
    close(fd);
    struct termios wanted = modes;
    assert_int_equal(cfsetspeed(&wanted, (speed_t)radio->baud), 0);
    assert_int_equal(cfgetospeed(&modes), cfgetospeed(&wanted));
    assert_int_equal(modes.c_cflag & (CSTOPB | CRTSCTS), radio->handshake ? CRTSCTS : 0);
    assert_int_equal(modes.c_iflag & (IXON | IXOFF), 0);
}

static void has_its_rate_and_handshake_and_the_port_to_itself(void **state)
{
    const struct on_air_radio *radio = *state;
    struct simulator simulator = on_air_simulator(radio);
    struct fake_serial fake;
    fake_serial_adopt(&fake, simulator.port);
    struct process_options options = {
        .environment = fake_serial_environment(), .input = "mode\n", .keep_input = true};
    const char *const *words = WORDS(RIGCON, "-r", radio->name, "-p", fake.path);
    struct process *rigcon = process_start(words, &options);
    process_wait_text(rigcon, "CW\n");
    assert_true(fake.record->exclusive);
    assert_int_equal(fake.record->lines, radio->handshake ? TIOCM_DTR | TIOCM_RTS : 0);
    assert_modes(fake.path, radio);

    struct process *second = process_run(words, &options);
    assert_int_equal(second->status, 3);
    assert_contains(second->err.data, "busy");

    process_write(rigcon, "freq\n");
    process_close_input(rigcon);
    assert_int_equal(process_wait(rigcon), 0);
    assert_string_equal(rigcon->out.data,
                        scratch_text("CW\n%lld\n", (long long)simulator_get(&simulator, "freq")));
    assert_false(fake.record->exclusive);
    fake_serial_destroy(&fake);
}

int main(void)
{
    static const struct on_air_case cases[] = {
        ON_AIR_CASE(has_its_rate_and_handshake_and_the_port_to_itself)};
    return on_air_run_matrix(cases, COUNT_OF(cases));
}
