/* A real OpenSSH server on loopback for a scratch_test, with throwaway keys. Neither it nor the
 * client reads the user's ~/.ssh. */
#ifndef SUPPORT_SSHD_H
#define SUPPORT_SSHD_H

/* Starts it, and sets RIGCON_SSH so that the host "shack" leads to it. `path` is the PATH of its
 * sessions. Skips the test for a user who has no login shell. */
void sshd_start(const char *path);

#endif
