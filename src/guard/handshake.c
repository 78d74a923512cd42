#include "guard/handshake.h"

#include <linux/serial.h>
#include <sys/ioctl.h>
#include <termios.h>

/* Longer than the gap between a console's polls, so that CTS is not read while a radio answers. */
#define TRUST_US (100 * US_PER_MS)

enum cts handshake_read_cts(int fd)
{
    int lines = 0;
    if (ioctl(fd, TIOCMGET, &lines) != 0) {
        return CTS_UNKNOWN;
    }
    return lines & TIOCM_CTS ? CTS_HIGH : CTS_LOW;
}

/* Needs no USB round trip. Returns 0 where the kernel's driver keeps no count. */
static int count_changes(int fd)
{
    struct serial_icounter_struct counts = {0};
    return ioctl(fd, TIOCGICOUNT, &counts) == 0 ? counts.cts : 0;
}

bool handshake_allows(struct handshake *handshake, int fd, bool hurried, int64_t now_us)
{
    int changes = count_changes(fd);
    bool may_have_changed = handshake->cts == CTS_LOW || changes != handshake->changes;
    bool outdated = now_us >= handshake->trusted_until_us;
    if (may_have_changed || (outdated && !hurried)) {
        *handshake = (struct handshake){.cts = handshake_read_cts(fd),
                                        .changes = changes,
                                        .trusted_until_us = now_us + TRUST_US};
    }
    return handshake->cts != CTS_LOW;
}

void handshake_heard(struct handshake *handshake, int64_t now_us)
{
    handshake->trusted_until_us = now_us + TRUST_US;
}

void handshake_set(int fd, bool on)
{
    struct termios modes;
    if (tcgetattr(fd, &modes) == 0 && ((modes.c_cflag & CRTSCTS) != 0) != on) {
        modes.c_cflag ^= CRTSCTS;
        tcsetattr(fd, TCSANOW, &modes);
    }
}

void handshake_override(int fd)
{
    struct termios modes;
    if (tcgetattr(fd, &modes) == 0 && (modes.c_cflag & CRTSCTS) &&
        handshake_read_cts(fd) != CTS_HIGH) {
        handshake_set(fd, false);
    }
}
