/* A small stand-in for an Icom IC-7300: CI-V on a pseudo-terminal, served by a child process. It
 * knows what Hamlib's model 3073 asks of it, and is no evidence of what the real radio does. */
#ifndef SUPPORT_IC7300_H
#define SUPPORT_IC7300_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

enum ic7300_mode { IC7300_LSB, IC7300_USB, IC7300_AM, IC7300_CW, IC7300_RTTY, IC7300_FM };

/* A command and its first byte of data, such as 0x1512 for the SWR meter. */
enum { IC7300_ALC = 0x1513, IC7300_SWR = 0x1512, IC7300_LOCK = 0x1650, IC7300_PTT = 0x1C00 };

enum { IC7300_FAMILIES = 5, IC7300_FILTERS = 3 };

struct ic7300_vfo {
    _Atomic int64_t hz;
    _Atomic int64_t mode;
    _Atomic int64_t data;
    _Atomic int64_t filter; /* 1 to 3 */
};

/* Shared with the child, so a test reads and changes it directly. */
struct ic7300 {
    char port[64];
    pid_t pid;

    struct ic7300_vfo vfos[2];
    _Atomic int64_t selected;
    _Atomic int64_t split;
    _Atomic int64_t widths[IC7300_FAMILIES][IC7300_FILTERS]; /* as the radio's codes */
    _Atomic int64_t width_changes;
    _Atomic int64_t keyed;
    _Atomic int64_t key_downs;
    _Atomic int64_t unkeyed_us; /* on clock_now_us */
    _Atomic int64_t tuner_in;
    _Atomic int64_t tunings;
    _Atomic int64_t tuning_ends_us;

    _Atomic int64_t off;
    _Atomic int64_t ignored; /* a command that draws no reply, or 0 */
    _Atomic int64_t ignored_only_keyed;
    _Atomic int64_t times_ignored;
    _Atomic int64_t unkeys_to_refuse;
};

/* Both VFOs are in USB with filter 2, A on 14200 kHz and B on 7100 kHz. */
__attribute__((returns_nonnull)) struct ic7300 *ic7300_start(void);
void ic7300_stop(struct ic7300 *radio);

const struct ic7300_vfo *ic7300_sending_vfo(const struct ic7300 *radio);

/* The width of the filter that the receiver has selected. */
int64_t ic7300_width_hz(struct ic7300 *radio);

#endif
