/* Small operations on the descriptor of a terminal device or a socket. None of them waits. */
#ifndef PORT_WIRE_H
#define PORT_WIRE_H

#include <sys/types.h>

#include "base/util.h"

/* Returns how much was taken, which may be 0, or -1 with errno set. Raises no SIGPIPE. */
ssize_t wire_write(int fd, bool is_socket, const void *bytes, size_t length);

/* The bytes that the kernel has yet to send. */
int wire_queued(int fd);

/* `lines` is a mask of TIOCM_DTR and TIOCM_RTS. One system call. */
bool wire_set_lines(int fd, int lines, bool asserted);

/* How often in a row TCP has tried again, at doubling intervals, to deliver what it holds. */
int wire_retries(int socket_fd);

/* Ends a TCP connection at once, which is the only way to take back what it has not delivered. */
void wire_reset(int socket_fd);

/* Closing a socket with unread input resets the connection, and loses what is still unsent. */
void wire_discard_input(int socket_fd);

#endif
