#include "port/panic.h"

#include <errno.h>
#include <termios.h>
#include <unistd.h>

#include "port/handshake.h"
#include "port/wire.h"

bool panic_discard(int fd)
{
    int queued = wire_queued(fd);
    /* USB adapters accept the flush and keep their bytes, so the count is taken again. */
    return tcflush(fd, TCOFLUSH) == 0 && queued > 0 && wire_queued(fd) < queued;
}

ssize_t panic_send(int fd, const void *bytes, size_t length)
{
    if (!isatty(fd) && errno != EIO) {
        return wire_write(fd, true, bytes, length);
    }
    /* The write comes first, since reading CTS can take a USB round trip. */
    ssize_t written = wire_write(fd, false, bytes, length);
    handshake_override(fd);
    if (written >= 0 && (size_t)written < length) {
        panic_discard(fd);
        written = wire_write(fd, false, bytes, length);
    }
    return written;
}
