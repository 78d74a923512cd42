#include "base/clock.h"

#include <sys/timerfd.h>
#include <time.h>
#include <unistd.h>

static int64_t read_us(clockid_t which)
{
    struct timespec now;
    clock_gettime(which, &now);
    return now.tv_sec * US_PER_S + now.tv_nsec / 1000;
}

int64_t clock_now_us(void)
{
    return read_us(CLOCK_BOOTTIME);
}

/* CLOCK_MONOTONIC stands still during sleep. It is read on both sides of the other clock, so that
 * a pause between two readings cannot pass for sleep. */
bool clock_has_slept(int64_t *asleep_us)
{
    int64_t before_us = read_us(CLOCK_MONOTONIC);
    int64_t now_us = clock_now_us();
    bool slept = now_us - read_us(CLOCK_MONOTONIC) > *asleep_us + US_PER_MS;
    if (slept) {
        *asleep_us = now_us - before_us;
    }
    return slept;
}

/* To the kernel, waking is a jump of the calendar clock, which cancels such a timer. */
int clock_open_wake_alarm(void)
{
    const struct itimerspec far_off = {.it_value.tv_sec = INT32_MAX};
    int fd = timerfd_create(CLOCK_REALTIME, TFD_NONBLOCK | TFD_CLOEXEC);
    if (fd >= 0) {
        timerfd_settime(fd, TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET, &far_off, NULL);
    }
    return fd;
}

void clock_clear_wake_alarm(int fd)
{
    uint64_t count = 0;
    (void)!read(fd, &count, sizeof count);
}

int64_t clock_utc_us(void)
{
    return read_us(CLOCK_REALTIME);
}

int64_t clock_wire_us(size_t bytes, int baud)
{
    return baud > 0 ? (int64_t)bytes * 10 * US_PER_S / baud : 0;
}
