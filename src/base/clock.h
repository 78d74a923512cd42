/* Time. Modules take `now_us` as a parameter; only the loop and the fronts read the clock. */
#ifndef BASE_CLOCK_H
#define BASE_CLOCK_H

#include <stddef.h>
#include <stdint.h>

#define NEVER INT64_MAX
#define US_PER_MS INT64_C(1000)
#define US_PER_S INT64_C(1000000)

/* Monotonic, and the same in every process. */
int64_t clock_now_us(void);

/* Since 1970. */
int64_t clock_utc_us(void);

/* The time that `bytes` take on an 8N1 line; 0 when `baud` is 0. */
int64_t clock_wire_us(size_t bytes, int baud);

#endif
