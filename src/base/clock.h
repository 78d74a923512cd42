/* Time. Modules take `now_us` as a parameter; only the loop and the frontends read the clock. */
#ifndef BASE_CLOCK_H
#define BASE_CLOCK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define NEVER INT64_MAX
#define US_PER_MS INT64_C(1000)
#define US_PER_S INT64_C(1000000)

/* Monotonic, the same in every process, and counting the time that the computer sleeps. */
int64_t clock_now_us(void);

/* Whether the computer has slept since the last call with this variable, which starts as 0. */
bool clock_has_slept(int64_t *asleep_us);

/* A descriptor that becomes readable when the computer wakes or its date is set, or -1. The
 * time-out of poll() does not count sleep, so a wait that must end on waking includes this. */
int clock_open_wake_alarm(void);
void clock_clear_wake_alarm(int fd);

/* Since 1970. */
int64_t clock_utc_us(void);

/* The time that `bytes` take on an 8N1 line; 0 when `baud` is 0. */
int64_t clock_wire_us(size_t bytes, int baud);

#endif
