/* RTS/CTS on a serial device. Bytes that a USB adapter has taken cannot be taken back, and would
 * reach the radio whenever CTS returns, so none are handed over while CTS is low. */
#ifndef GUARD_HANDSHAKE_H
#define GUARD_HANDSHAKE_H

#include "base/clock.h"
#include "base/util.h"

/* Reading the lines of a USB adapter can take a round trip, of up to this. */
#define HANDSHAKE_READ_US (3 * US_PER_MS)

enum cts { CTS_UNKNOWN, CTS_LOW, CTS_HIGH }; /* a pseudo-terminal's is unknown */

/* What was last seen of CTS. All zeros means that it has not been read. */
struct handshake {
    enum cts cts;
    int changes; /* the driver's count of them */
    int64_t trusted_until_us;
};

enum cts handshake_read_cts(int fd);

/* Whether bytes may be handed over. It asks the device only if CTS was low or has changed or,
 * unless `hurried`, if the radio has been silent for a while. */
bool handshake_allows(struct handshake *handshake, int fd, bool hurried, int64_t now_us);

/* The radio has sent something, so it is still listening. */
void handshake_heard(struct handshake *handshake, int64_t now_us);

/* Turns RTS/CTS on or off. */
void handshake_set(int fd, bool on);

/* Turns RTS/CTS off unless CTS is seen to be high. Changing an adapter's settings can disturb the
 * byte that is on the wire, so it is not done without need. */
void handshake_override(int fd);

#endif
