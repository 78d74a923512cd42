#include "base/fd_ops.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

ssize_t fd_ops_write(int fd, bool is_socket, const void *bytes, size_t length)
{
    ssize_t written =
        is_socket ? send(fd, bytes, length, MSG_NOSIGNAL | MSG_DONTWAIT) : write(fd, bytes, length);
    return written < 0 && (errno == EAGAIN || errno == EINTR) ? 0 : written;
}

int fd_ops_queued(int fd)
{
    int count = 0;
    return ioctl(fd, TIOCOUTQ, &count) == 0 ? count : 0;
}

bool fd_ops_set_lines(int fd, int lines, bool asserted)
{
    return ioctl(fd, asserted ? TIOCMBIS : TIOCMBIC, &lines) == 0;
}

int fd_ops_retries(int socket_fd)
{
    struct tcp_info info = {0};
    bool known = fd_ops_queued(socket_fd) > 0 && getsockopt(socket_fd, IPPROTO_TCP, TCP_INFO, &info,
                                                            &(socklen_t){sizeof info}) == 0;
    return known ? info.tcpi_backoff : 0;
}

/* Unlike a close, this acts although the guard has a copy of the descriptor. */
void fd_ops_reset(int socket_fd)
{
    const struct sockaddr nowhere = {.sa_family = AF_UNSPEC};
    (void)!connect(socket_fd, &nowhere, sizeof nowhere);
}

void fd_ops_discard_input(int socket_fd)
{
    char bytes[16384];
    for (int i = 0; i < 64 && recv(socket_fd, bytes, sizeof bytes, MSG_DONTWAIT) > 0; i++) {
    }
}
