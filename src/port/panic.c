#include "port/panic.h"

#include <errno.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "port/wire.h"

/* Half a second at 1200 baud. A shorter queue is left alone, since a flush can cut a frame. */
#define BACKLOG_BYTES 60

static void clear_the_way(int fd)
{
    bool stuck = wire_is_held(fd);
    if (stuck || wire_queued(fd) > BACKLOG_BYTES) {
        tcflush(fd, TCOFLUSH); /* First, for it may hold a key-down. */
    }
    if (stuck) {
        wire_set_handshake(fd, false);
    }
}

bool panic_send(int fd, const struct panic *panic)
{
    bool is_socket = !isatty(fd) && errno != EIO;
    if (!is_socket) {
        clear_the_way(fd);
    }
    ssize_t written = wire_write(fd, is_socket, panic->bytes, panic->length);
    if (written >= 0 && (size_t)written < panic->length && !is_socket) {
        tcflush(fd, TCOFLUSH);
        written = wire_write(fd, is_socket, panic->bytes, panic->length);
    }
    return written >= 0;
}
