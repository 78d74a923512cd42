#include "guard/panic.h"

#include <errno.h>
#include <termios.h>
#include <unistd.h>

#include "base/fd_ops.h"
#include "guard/handshake.h"

bool panic_discard(int fd)
{
    int queued = fd_ops_queued(fd);
    /* USB adapters accept the flush and keep their bytes, so the count is taken again. */
    return tcflush(fd, TCOFLUSH) == 0 && queued > 0 && fd_ops_queued(fd) < queued;
}

ssize_t panic_send(int fd, const void *bytes, size_t length)
{
    bool is_socket = !isatty(fd) && errno != EIO; /* A terminal that has hung up gives EIO. */
    if (is_socket) {
        return fd_ops_write(fd, true, bytes, length);
    }
    /* The write comes first, since reading CTS can take a USB round trip. */
    ssize_t written = fd_ops_write(fd, false, bytes, length);
    handshake_override(fd);
    if (written >= 0 && (size_t)written < length) {
        panic_discard(fd);
        written = fd_ops_write(fd, false, bytes, length);
    }
    return written;
}
