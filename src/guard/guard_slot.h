/* The guard as ports and keying lines use it: each takes a slot, and arms it while it may key. */
#ifndef GUARD_GUARD_SLOT_H
#define GUARD_GUARD_SLOT_H

#include <sys/types.h>

#include "guard/guard.h"
#include "guard/panic.h"

/* Shares `fd` with the guard, which will drop the modem `lines` or, if that mask is 0, write panic
 * bytes. Returns the number of the slot, or -1. */
int guard_slot_open(struct guard *guard, int fd, int lines, struct error *error);

void guard_slot_set_panic(struct guard *guard, int slot, const struct panic *panic);

/* Makes no system call. */
void guard_slot_arm(struct guard *guard, int slot, bool armed);

/* Has the panic bytes written if this process dies, armed or not, until the slot is closed. */
void guard_slot_arm_for_death(struct guard *guard, int slot);

/* Close the descriptor first: only the last close can block, and that is then the guard's. */
void guard_slot_close(struct guard *guard, int slot);

/* How often the guard has unkeyed. Leaves guard_tripped as it is. */
unsigned guard_trips(const struct guard *guard);

/* Takes over a child that should end by itself soon: it is reaped, and killed if it lingers. */
void guard_adopt(struct guard *guard, pid_t pid);

#endif
