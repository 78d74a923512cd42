/* The guard: a small process that unkeys when this one dies, or stops turning its loop for 1 s. */
#ifndef GUARD_GUARD_H
#define GUARD_GUARD_H

#include "base/error.h"
#include "base/loop.h"

struct guard;

/* Forks the guard and feeds its heartbeat from `loop`. A guard that dies is replaced. */
struct guard *guard_start(struct loop *loop, struct error *error);

/* Whether the guard has unkeyed since the last call. Cheap: ask before every key-down. */
bool guard_tripped(struct guard *guard);

/* Ends the guard. What is still armed is unkeyed, as if this process had died. */
void guard_stop(struct guard *guard);

#endif
