/* The station: one radio's state, and everything that decides what is sent to it. Screen, scripts
 * and servers are fronts on it. It does no I/O and reads no clock; station/io/station_io.h does
 * both.
 *
 * Fronts may read the struct, and change it only through values.h, tuning.h, transmit.h, keyer.h,
 * job.h and link.h, or by assigning to `options`. */
#ifndef STATION_STATION_H
#define STATION_STATION_H

#include "base/clock.h"
#include "station/cw/keyer.h"
#include "station/keypad.h"
#include "station/link/job.h"
#include "station/link/link.h"
#include "station/link/link_check.h"
#include "station/link/scheduler.h"
#include "station/link/withdrawal.h"
#include "station/transmit/transmit.h"
#include "station/transmit/unkey.h"
#include "station/tuning.h"
#include "station/values.h"

struct station_options {
    enum region region;
    bool band_guard;
    bool no_tx;
    int64_t tx_timeout_us;
    int64_t swr_limit; /* hundredths */
    int64_t ptt_lead_us;
    int64_t ptt_tail_us;
    bool has_line[LINE_COUNT];
    char cut_digits[12];     /* those that <cut> shortens */
    bool polls_continuously; /* a console or server: poll all the time, not only while keyed */
};

enum trace_kind { TRACE_SENT, TRACE_RECEIVED, TRACE_EVENT };

struct station_hooks {
    void *context;
    void (*write)(void *context, const uint8_t *bytes, size_t length);
    /* Throws away all that was written and has not left. Returns whether any is known to be lost.
     */
    bool (*discard)(void *context);
    /* Writes an unkey: it discards as above, and goes out even while the handshake says no. */
    void (*write_unkey)(void *context, const uint8_t *bytes, size_t length);
    void (*arm)(void *context, const uint8_t *panic, size_t length);
    bool (*set_line)(void *context, enum line_role role, bool asserted, struct error *error);
    bool (*was_frozen)(void *context); /* the guard has unkeyed since the last call */
    /* Optional. */
    void (*trace)(void *context, enum trace_kind kind, const uint8_t *bytes, size_t length,
                  const char *meaning);
};

enum notice_level {
    NOTICE_STATUS, /* of interest on a screen or in a server's log, but not in a script */
    NOTICE_INFO,
    NOTICE_WARNING,
    NOTICE_ERROR,
    NOTICE_FAILURE, /* also counted in `failures`, and a script reports it as its own */
};

struct station_listener {
    void *context;
    void (*notice)(void *context, enum notice_level level, const char *text);
    void (*keypad_key)(void *context, int number); /* F1 to F3 of a remote keypad */
};

struct station {
    struct radio radio; /* its driver is NULL until one is chosen */
    struct station_options options;
    struct station_hooks hooks;
    struct station_listener listener;
    int64_t now_us; /* of the latest call that was given the time */

    struct values values;
    struct tuning tuning;
    struct link link;
    struct link_check link_check;
    struct withdrawal withdrawals[CTL_COUNT];
    bool any_withdrawn; /* false spares each turn a pass over them */
    struct scheduler scheduler;
    struct job *jobs;
    struct transmit tx;
    struct unkey unkey;
    struct keyer keyer;
    struct keypad keypad;

    struct buf untraced;  /* received, and not yet in the trace */
    uint64_t revision;    /* grows with every change that a front could show or wait for */
    uint64_t failures;    /* things that went wrong after they had been accepted */
    struct error failure; /* the latest of them */
};

void station_init(struct station *station);
void station_free(struct station *station);

/* Only while the link is closed. */
void station_choose(struct station *station, const struct radio_driver *driver);

/* Brings the station's time forward. Call it before acting on a front's input. */
void station_clock(struct station *station, int64_t now_us);

/* Does what is due, and returns when it must be called again at the latest. */
int64_t station_tick(struct station *station, int64_t now_us);

/* Whether every set, key-down and unkey asked for so far has been confirmed, or has failed. */
bool station_settled(const struct station *station);

/* "Pegasus", or "radio" when none is chosen. */
const char *station_title(const struct station *station);

bool station_can(const struct station *station, enum op_kind kind);

void station_notice(struct station *station, enum notice_level level, const char *format, ...)
    PRINTF_LIKE(3);
void station_fail(struct station *station, const struct error *error);

#endif
