/* What the station does when the network behind its port holds bytes up: it does not blame the
 * radio for the silence, sends again what the far end dropped, and stops what would go out late. */
#ifndef STATION_LINK_STALL_H
#define STATION_LINK_STALL_H

#include "port/flow.h"
#include "station/link/jitter.h"
#include "station/questions.h"

struct stall {
    struct port_flow flow; /* as the port last gave it */
    struct jitter jitter;
    int64_t answered_us; /* when the latest exchange that was answered had been written */
    int64_t told_us;     /* when the latest job ended whose command draws no reply */
};

/* Stops a transmission that the network has spoilt. It is due again at the deadline. */
void stall_tick(struct station *station);
int64_t stall_deadline_us(const struct station *station);

/* The awaited reply has come. Returns whether its round trip is a usual one. */
bool stall_answered(struct station *station);

/* Whether the reply, which is overdue since `deadline_us`, may merely be held up. The port then
 * either hears more or fails, so the wait needs no deadline. */
bool stall_excuses_silence(const struct station *station, int64_t deadline_us);

/* What the far end tells: that it has unkeyed and dropped all bytes for a while; that it has lost
 * some in a discard; and that it has refused a key-down or an edge as too late. */
void stall_far_end_stalled(struct station *station);
void stall_far_end_lost(struct station *station);
void stall_far_end_refused(struct station *station);

#endif
