/* A real OpenSSH server on loopback for a scratch_test, with throwaway keys. Neither it nor the
 * client reads the user's ~/.ssh. */
#ifndef SUPPORT_SSHD_H
#define SUPPORT_SSHD_H

#include <sys/types.h>

#include "support/slow_link.h"

#define SSHD_PATH_WITH_RIGCON BUILD_DIR ":/usr/bin:/bin"

/* Starts it, and sets RIGCON_SSH so that the host "shack" leads to it. `path` is the PATH of its
 * sessions. Skips the test for a user who has no login shell. */
void sshd_start(const char *path);

/* The same, but "shack" is reached through the link that this returns. */
struct slow_link sshd_start_behind(const char *path, struct slow_link_shape shape);

/* The sessions' HOME and XDG folders, for a program that is to run on the far machine. They are
 * laid out as the test's own, but in "far": its config is "far/config/rigcon/config". */
const char *const *sshd_far_environment(void);

/* The running server, from which the sessions descend. */
pid_t sshd_pid(void);

#endif
