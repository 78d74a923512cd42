/* Small operations on the descriptor of a terminal device or a socket. None of them waits. */
#ifndef BASE_FD_OPS_H
#define BASE_FD_OPS_H

#include <sys/types.h>

#include "base/util.h"

/* Returns how much was taken, which may be 0, or -1 with errno set. Raises no SIGPIPE. */
ssize_t fd_ops_write(int fd, bool is_socket, const void *bytes, size_t length);

/* The bytes that the kernel has yet to send. */
int fd_ops_queued(int fd);

/* `lines` is a mask of TIOCM_DTR and TIOCM_RTS. One system call. */
bool fd_ops_set_lines(int fd, int lines, bool asserted);

/* How often in a row TCP has tried again, at doubling intervals, to deliver what it holds. */
int fd_ops_retries(int socket_fd);

/* Ends a TCP connection at once, which is the only way to take back what it has not delivered. */
void fd_ops_reset(int socket_fd);

/* Closing a socket with unread input resets the connection, and loses what is still unsent. */
void fd_ops_discard_input(int socket_fd);

#endif
