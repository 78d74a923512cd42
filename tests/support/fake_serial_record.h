/* What fake_serial.c shares with the preloaded library, through files in one folder:
 *
 *   sys/class/tty/      stands in for the real one; pts/N is there for each fake device
 *   dev/serial/by-id/   likewise
 *   asleep              how long the computer has slept, in microseconds: an int64_t
 *   record-N            the modem lines of /dev/pts/N: a struct fake_record, mapped by everyone */
#ifndef SUPPORT_FAKE_SERIAL_RECORD_H
#define SUPPORT_FAKE_SERIAL_RECORD_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/ioctl.h>
#include <time.h>

#define FAKE_HOME_VARIABLE "FAKE_SERIAL_HOME"
#define FAKE_LOCKING_VARIABLE "FAKE_SERIAL_LOCKING" /* if set, sp_open locks as 0.1.2 does */
#define FAKE_EDGE_LIMIT 65536

struct fake_change {
    _Atomic int64_t at_us; /* written last: 0 until the rest is there */
    int before;
    int after;
    bool by_open;
};

struct fake_record {
    atomic_int lines; /* TIOCM_DTR and TIOCM_RTS */
    atomic_bool cts_low;
    atomic_int cts_changes;
    atomic_bool counts_nothing; /* as the drivers that do not count changes of CTS */
    atomic_bool reads_low;      /* DTR and RTS, whatever they are */
    atomic_int serial_flags;    /* such as ASYNC_LOW_LATENCY */
    atomic_uint line_reads;     /* each would be a USB round trip */
    atomic_uint rises;          /* of DTR or RTS, by an open */
    /* What the adapter has taken while CTS is low. No flush reaches it. */
    atomic_uint fifo_length;
    uint8_t fifo[4096];
    atomic_bool exclusive;
    atomic_uint opens;
    atomic_uint ioctls;
    atomic_uint count;
    struct fake_change changes[FAKE_EDGE_LIMIT];
};

static inline void fake_record_change(struct fake_record *record, int raise, int drop, bool by_open)
{
    struct timespec now;
    clock_gettime(CLOCK_BOOTTIME, &now);
    int before = record->lines;
    int after = 0;
    do {
        after = (before | raise) & ~drop & (TIOCM_DTR | TIOCM_RTS);
    } while (!atomic_compare_exchange_weak(&record->lines, &before, after));
    record->rises += by_open && after != before;
    unsigned index = after != before ? record->count++ : FAKE_EDGE_LIMIT;
    if (index < FAKE_EDGE_LIMIT) {
        struct fake_change *change = &record->changes[index];
        change->before = before;
        change->after = after;
        change->by_open = by_open;
        change->at_us = now.tv_sec * INT64_C(1000000) + now.tv_nsec / 1000;
    }
}

#endif
