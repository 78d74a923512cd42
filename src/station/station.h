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
#include "station/transmit/emission.h"
#include "station/transmit/transmit.h"
#include "station/transmit/tx_rules.h"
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

/* What a frontend may read. */
struct station_state {
    struct radio radio; /* its driver is NULL until one is chosen */
    struct station_options options;
    int64_t now_us; /* of the latest call that was given the time */
    struct values values;
    struct link link;
    struct transmit tx;
    struct keyer keyer;
    uint64_t revision;    /* grows with every change that a front could show or wait for */
    uint64_t failures;    /* things that went wrong after they had been accepted */
    struct error failure; /* the latest of them */
};

struct station {
    struct station_state state;
    struct station_hooks hooks;
    struct station_listener listener;

    struct tuning tuning;
    struct link_check link_check;
    struct withdrawal withdrawals[CTL_COUNT];
    bool any_withdrawn; /* false spares each turn a pass over them */
    struct scheduler scheduler;
    struct job *jobs;
    struct unkey unkey;
    struct keypad keypad;

    struct buf untraced; /* received, and not yet in the trace */
};

const struct station_state *station_state(const struct station *station);
const struct radio_caps *station_caps(const struct station *station);

/* The value of a control. A set shows here at once. */
int64_t station_value(const struct station *station, enum control control);

/* Whether that value has been read or set. */
bool station_knows(const struct station *station, enum control control);

/* Whether a set of it is on its way to the radio. */
bool station_is_setting(const struct station *station, enum control control);

enum async_status station_ask(struct station *station, enum control control, int64_t since_us,
                              struct error *error);
enum async_status station_ask_optional(struct station *station, enum control control,
                                       int64_t since_us, struct error *error);
enum async_status station_ask_tuning(struct station *station, unsigned parts, int64_t since_us,
                                     struct error *error);
enum async_status station_ask_emission(struct station *station, int64_t since_us,
                                       struct error *error);
bool station_set(struct station *station, enum control control, int64_t value, struct error *error);
bool station_jump(struct station *station, int64_t hz, struct error *error);
bool station_transmit(struct station *station, const struct tx_request *request,
                      struct error *error);
bool station_send(struct station *station, const char *text, enum keyer_join join,
                  const struct tx_owner *owner, struct error *error);
bool station_unsend(struct station *station);
void station_stop(struct station *station);
void station_escape(struct station *station);
bool station_submit(struct station *station, struct job *job, const struct radio_op *op,
                    struct error *error);
void station_release_job(struct station *station, struct job *job);
void station_connect(struct station *station, bool identify);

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
