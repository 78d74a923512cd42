/* What each end learns from the beats that both send: the round trip, how late a frame is, and
 * whether the link is overloaded. A beat carries its sender's time and repeats the latest time
 * that the sender has heard, so the two clocks need not agree. */
#ifndef STATION_REMOTE_HEARTBEAT_H
#define STATION_REMOTE_HEARTBEAT_H

#include "base/clock.h"
#include "station/remote/codec.h"

#define HEARTBEAT_US (400 * US_PER_MS)
/* From a console that has the transmitter, so that a short stall is not taken for silence. */
#define HEARTBEAT_KEYED_US (100 * US_PER_MS)

struct heartbeat {
    int64_t start_us; /* this end's time 0 */
    int64_t sent_us;
    bool has_heard;
    int64_t peer_ms;       /* the other end's time in its latest beat */
    int64_t arrived_us;    /* when that came */
    int64_t peer_epoch_us; /* when its time 0 would have arrived here, had nothing held it up */
    int64_t echoed_us;     /* when the latest beat was sent that the other end is known to have */
    int64_t trip_us;       /* the latest round trip; this and the next two are 0 until known */
    int64_t usual_trip_us;
    int64_t least_trip_us;
    int64_t spacing_us; /* between frames that can wait, so that no queue builds up; mostly 0 */
};

void heartbeat_begin(struct heartbeat *beat, int64_t now_us);
void heartbeat_add(struct heartbeat *beat, struct buf *out, int64_t now_us);
void heartbeat_take(struct heartbeat *beat, struct codec *fields, int64_t now_us);

/* When the latest beat would have arrived, had nothing held it up. */
int64_t heartbeat_due_us(const struct heartbeat *beat);

/* How much longer than a round trip this end's beats have gone unconfirmed. While all is well,
 * that is up to twice HEARTBEAT_US. */
int64_t heartbeat_unconfirmed_us(const struct heartbeat *beat, int64_t now_us);

#endif
