/* The stations of a scratch_test, found by their files in its two runtime folders. One that
 * --remote started is no descendant of the test, so this is the only way to it. */
#ifndef SUPPORT_STATIONS_H
#define SUPPORT_STATIONS_H

#include <sys/types.h>

/* A living station's process, or 0. `home` is "." for this machine, or "far" for the sshd's. */
pid_t stations_find(const char *home);

/* The same, but there must be one. */
pid_t stations_need(const char *home);

/* Kills every one, and its guard. scratch_teardown does this. */
void stations_end_all(void);

/* Has that done also if the test program is killed. A station left behind would go on opening its
 * pseudo-terminal's name, which by then is another test's. */
void stations_end_with_program(void);

#endif
