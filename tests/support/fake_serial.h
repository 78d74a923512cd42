/* Serial adapters for tests: pseudo-terminals that libserialport opens, with DTR, RTS and CTS.
 * They work in any process that has tests/preload/fake_serial.c preloaded. */
#ifndef SUPPORT_FAKE_SERIAL_H
#define SUPPORT_FAKE_SERIAL_H

#include <stddef.h>

#include "support/fake_serial_record.h"

struct fake_serial {
    char path[256]; /* a symlink with a colon in its name, as by-id names have; survives a replug */
    char dtr[264];  /* PATH:dtr and PATH:rts, for --key-port and --ptt-port */
    char rts[264];
    int master_fd; /* the radio's side, non-blocking; -1 when unplugged or adopted */
    int number;    /* N of /dev/pts/N; -1 when unplugged */
    int serial_number;
    struct fake_record *record;
};

struct fake_edge {
    int64_t at_us; /* as clock_now_us */
    bool asserted;
};

/* The "NAME=value" settings that a child needs, ended by NULL. */
const char *const *fake_serial_environment(void);

/* For the start of main: runs this test program again with the library in it. */
void fake_serial_preload_self(char **argv);

/* The folder that stands in for / when a preloaded process reads /sys/class/tty. */
const char *fake_serial_home(void);

/* An adapter with nothing but the test behind it. */
void fake_serial_create(struct fake_serial *fake);

/* An adapter in front of someone else's pseudo-terminal, such as a simulator's link. */
void fake_serial_adopt(struct fake_serial *fake, const char *link);

/* One that was created loses its pseudo-terminal, and gets a new one from fake_serial_replug. One
 * that was adopted only loses its name, and returns with fake_serial_plug. */
void fake_serial_unplug(struct fake_serial *fake);
void fake_serial_replug(struct fake_serial *fake);
void fake_serial_plug(struct fake_serial *fake, const char *device);

/* While both are unplugged. */
void fake_serial_swap_names(struct fake_serial *one, struct fake_serial *other);

/* Of its USB device, such as "serial" or "devpath". Each starts with values of its own. */
void fake_serial_set_attribute(const struct fake_serial *fake, const char *name, const char *value);

void fake_serial_hold_cts_low(struct fake_serial *fake);
void fake_serial_raise_cts(struct fake_serial *fake);

/* To every preloaded process, the computer has just woken from a sleep this long. */
void fake_serial_sleep(int64_t duration_us);

/* `line` is TIOCM_DTR or TIOCM_RTS. */
bool fake_serial_asserted(const struct fake_serial *fake, int line);

/* Fails the test unless the program soon leaves the line so. The pulse of an open does not count.
 */
void fake_serial_await(const struct fake_serial *fake, int line, bool asserted);

/* The changes of a line so far, oldest first and without the pulses of opening: a rise, a fall, a
 * rise and so on. Fills at most `capacity` and returns how many there are. */
size_t fake_serial_edges(const struct fake_serial *fake, int line, struct fake_edge *edges,
                         size_t capacity);

void fake_serial_destroy(struct fake_serial *fake);

#endif
