/* The inside of a station, for station/ and its tests. It does no I/O and reads no clock:
 * station/io/ does both, through the hooks and the functions here. tests/layers.sh lists the
 * modules in the order in which they may call each other. */
#ifndef STATION_INTERNAL_H
#define STATION_INTERNAL_H

#include "station/cw/keyer.h"
#include "station/cw/keyer_backend.h"
#include "station/cw/winkeyer_feed.h"
#include "station/cw/winkeyer_link.h"
#include "station/link/link.h"
#include "station/link/link_check.h"
#include "station/link/stall.h"
#include "station/link/wire.h"
#include "station/link/withdrawal.h"
#include "station/listener.h"
#include "station/options.h"
#include "station/report.h"
#include "station/sweep/dial_stepper.h"
#include "station/sweep/scanner.h"
#include "station/sweep/scope.h"
#include "station/sweep/swr.h"
#include "station/trace.h"
#include "station/transmit/transmit.h"
#include "station/transmit/unkey.h"
#include "station/tuning.h"
#include "station/values.h"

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
    /* As port_write_keying. Needed only where the flow is `timed`. */
    void (*write_keying)(void *context, const uint8_t *bytes, size_t length,
                         const struct port_edge *edge);
    /* Needed only once a WinKeyer's port has opened. Armed, the guard holds WINKEYER_RESCUE. */
    void (*write_winkeyer)(void *context, const uint8_t *bytes, size_t length);
    void (*arm_winkeyer)(void *context, bool armed);
    /* Optional. */
    bool (*name_line)(void *context, enum line_role role, const char *name, struct error *error);
    void (*reconnect)(void *context);
    void (*trace)(void *context, enum trace_kind kind, const uint8_t *bytes, size_t length,
                  const char *meaning);
};

struct station {
    struct station_state state; /* must come first: see station_state */
    station_serve *serve;
    struct mirror *mirror; /* if this only stands in for a station elsewhere */

    struct station_hooks hooks;
    struct station_listener listener;
    struct station_listener attached; /* optional: its `notice` tells the attached consoles */
    struct transmit_preparer transmit_preparer;
    void (*on_event)(struct station *station, const struct station_event *event);

    struct radio radio;
    struct slot_work slots[CTL_COUNT];
    uint64_t last_order; /* counts sets and jobs */
    struct job *jobs;
    struct tuning tuning;
    struct options_work options;

    struct link_work link;
    struct link_check link_check;
    struct withdrawal withdrawals[CTL_COUNT];
    bool any_withdrawn; /* false spares each turn a pass over them */
    struct wire wire;
    struct stall stall;

    struct tx_work tx;
    struct unkey unkey;
    struct keyer_work keyer;
    struct winkeyer_link winkeyer;
    struct winkeyer_feed winkeyer_feed;

    struct dial_stepper stepper;
    struct scanner scanner;
    struct scope scope;
    struct swr_sweep swr;

    struct buf untraced; /* received, and not yet in the trace */
};

/* For a station that is part of something larger. */
void station_init(struct station *station);
void station_free(struct station *station);

void station_receive(struct station *station, const uint8_t *bytes, size_t length);

/* Does what is due, and returns when it must be called again at the latest. */
int64_t station_tick(struct station *station, int64_t now_us);

/* Brings up to date what the state says about the private parts. It must follow whatever may change
 * them, before a frontend runs again. */
void station_publish(struct station *station);

#endif
