/* A rigctld and its radio on a simulated clock, with one command that goes wrong. Like the real
 * one, it takes one command at a time, so a stall holds up all that follow. */
#ifndef SUPPORT_SCRIPTED_RIGCTLD_H
#define SUPPORT_SCRIPTED_RIGCTLD_H

#include "base/buf.h"
#include "base/clock.h"

struct rigctld_kind {
    const char *version;
    char vfo_joint; /* between the VFO and the first argument of a heading */
    bool vfo_mode;
    bool targetable;
};

struct rigctld_fault {
    const char *name;
    int delay_ms;
    int code;      /* if not 0, the command has no effect either */
    int reopen_ms; /* after the reply, for which the rigctld takes no command */
    enum {
        REPLY_WHOLE,
        REPLY_NONE, /* this and the next: the command has no effect either */
        REPLY_ONLY_HEADING,
        REPLY_NO_VALUES,
        REPLY_EXTRA_VALUE,
        REPLY_NO_NUMBERS,
    } shape;
};

/* As measured on Hamlib 4.5.4, with an IC-7300's settings and a radio that does not answer. */
#define RIGCTLD_STALL                                                                              \
    {                                                                                              \
        "stall", .delay_ms = 4500, .code = -5, .reopen_ms = 1100                                   \
    }

struct rigctld_setting {
    char name[40];
    char value[24];
};

/* Zeros, and a `kind`, are a radio on 14200 kHz in USB. */
struct scripted_rigctld {
    struct rigctld_kind kind;
    const char *spoilt; /* "get_mode", "get_level SWR" or "set_ptt 0"; "" if the radio is off */
    struct rigctld_fault fault;
    bool only_while_keyed;
    int times_spoilt;
    struct buf seen; /* each different command, as `spoilt` takes it, on a line of its own */

    bool keyed;
    int key_downs;
    int vfo;
    bool split;
    int swaps_while_keyed;
    struct rigctld_setting settings[64];

    struct buf input;
    struct buf reply;
    int64_t reply_us;
    int64_t free_us;
};

void scripted_rigctld_free(struct scripted_rigctld *server);

/* Works through `input`, and appends to `out` what it has sent by now. Returns when to call again.
 */
int64_t scripted_rigctld_run(struct scripted_rigctld *server, int64_t now_us, struct buf *out);

/* Such as "freq A", "mode B", "cache" or "level AF". */
const char *scripted_rigctld_setting(struct scripted_rigctld *server, const char *name);

#endif
