/* Looks at the processes that a test's own children have started. */
#ifndef SUPPORT_FAMILY_H
#define SUPPORT_FAMILY_H

#include <stdbool.h>
#include <sys/types.h>

/* A living descendant of `ancestor` with this process name, or 0. */
pid_t family_find(pid_t ancestor, const char *name);

/* As family_find, but waits for it. */
pid_t family_await(pid_t ancestor, const char *name);

/* Whether the process exists and has not exited. */
bool family_is_alive(pid_t pid);

/* Fails the test unless the process soon exits. */
void family_await_end(pid_t pid);

#endif
