#include "port/wire.h"

#include <errno.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <termios.h>
#include <unistd.h>

ssize_t wire_write(int fd, bool is_socket, const void *bytes, size_t length)
{
    ssize_t written =
        is_socket ? send(fd, bytes, length, MSG_NOSIGNAL | MSG_DONTWAIT) : write(fd, bytes, length);
    return written < 0 && (errno == EAGAIN || errno == EINTR) ? 0 : written;
}

int wire_queued(int fd)
{
    int count = 0;
    return ioctl(fd, TIOCOUTQ, &count) == 0 ? count : 0;
}

bool wire_set_lines(int fd, int lines, bool asserted)
{
    return ioctl(fd, asserted ? TIOCMBIS : TIOCMBIC, &lines) == 0;
}

bool wire_is_held(int fd)
{
    struct termios modes;
    int lines = 0;
    return tcgetattr(fd, &modes) == 0 && (modes.c_cflag & CRTSCTS) &&
           ioctl(fd, TIOCMGET, &lines) == 0 && !(lines & TIOCM_CTS);
}

void wire_set_handshake(int fd, bool on)
{
    struct termios modes;
    if (tcgetattr(fd, &modes) == 0 && ((modes.c_cflag & CRTSCTS) != 0) != on) {
        modes.c_cflag ^= CRTSCTS;
        tcsetattr(fd, TCSANOW, &modes);
    }
}

void wire_discard_input(int socket_fd)
{
    char bytes[16384];
    for (int i = 0; i < 64 && recv(socket_fd, bytes, sizeof bytes, MSG_DONTWAIT) > 0; i++) {
    }
}
