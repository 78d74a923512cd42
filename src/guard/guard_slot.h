/* The guard as ports and keying lines use it. */
#ifndef GUARD_GUARD_SLOT_H
#define GUARD_GUARD_SLOT_H

#include <sys/types.h>

#include "guard/guard.h"
#include "guard/panic.h"

/* Shares `fd` with the guard, which will drop the modem `lines` or, if that mask is 0, write panic
 * bytes. Returns the number of the post, or -1. */
int guard_slot_open(struct guard *guard, int fd, int lines, struct error *error);

void guard_slot_set_panic(struct guard *guard, int post, const struct panic *panic);

/* Makes no system call. */
void guard_slot_arm(struct guard *guard, int post, bool armed);

/* Close the descriptor first: the guard's close is then the last one, which is the one that waits.
 */
void guard_slot_close(struct guard *guard, int post);

/* How often the guard has unkeyed. Leaves guard_tripped as it is. */
unsigned guard_trips(const struct guard *guard);

/* Takes over a child that should end by itself soon: it is reaped, and killed if it lingers. */
void guard_adopt(struct guard *guard, pid_t pid);

#endif
