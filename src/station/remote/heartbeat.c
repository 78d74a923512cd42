#include "station/remote/heartbeat.h"

#include "station/remote/protocol.h"

/* A round trip this much over the least means that frames are queueing. */
#define QUEUEING_US (150 * US_PER_MS)
#define FIRST_SPACING_US (100 * US_PER_MS)
#define LEAST_SPACING_US (25 * US_PER_MS)
#define MOST_SPACING_US US_PER_S

/* The least delay may rise by this part of the time that passes, since clocks drift and routes
 * change. The time of a stall does not count. */
#define CREEP_DIVISOR 50

void heartbeat_begin(struct heartbeat *beat, int64_t now_us)
{
    *beat = (struct heartbeat){.start_us = now_us, .echoed_us = now_us};
}

void heartbeat_add(struct heartbeat *beat, struct buf *out, int64_t now_us)
{
    struct buf fields = {0};
    struct codec codec = {.out = &fields};
    codec_number(&codec, (now_us - beat->start_us) / US_PER_MS, 0, CODEC_LARGEST);
    if (beat->has_heard) {
        codec_number(&codec, beat->peer_ms + 1, 0, CODEC_LARGEST);
        codec_number(&codec, (now_us - beat->arrived_us) / US_PER_MS, 0, CODEC_LARGEST);
    }
    record_add(out, MESSAGE_BEAT, &fields);
    buf_free(&fields);
    beat->sent_us = now_us;
}

static void take_trip(struct heartbeat *beat, int64_t trip_us, int64_t creep_us)
{
    bool first = beat->trip_us == 0;
    bool was_queueing = beat->trip_us > beat->least_trip_us + QUEUEING_US;
    beat->trip_us = trip_us;
    beat->least_trip_us = first ? trip_us : min_i64(trip_us, beat->least_trip_us + creep_us);
    /* One stall must not show as a slow link for long. */
    int64_t counted_us = min_i64(trip_us, 2 * beat->usual_trip_us + QUEUEING_US);
    beat->usual_trip_us = first || trip_us < beat->usual_trip_us / 2
                              ? trip_us
                              : (3 * beat->usual_trip_us + counted_us) / 4;
    /* One late beat is a lost packet, and no reason to slow the meters for seconds. */
    if (trip_us > beat->least_trip_us + QUEUEING_US && (was_queueing || beat->spacing_us > 0)) {
        beat->spacing_us = clamp_i64(beat->spacing_us * 3 / 2, FIRST_SPACING_US, MOST_SPACING_US);
    } else {
        beat->spacing_us = beat->spacing_us > LEAST_SPACING_US ? beat->spacing_us * 4 / 5 : 0;
    }
}

void heartbeat_take(struct heartbeat *beat, struct codec *fields, int64_t now_us)
{
    int64_t own_ms = (now_us - beat->start_us) / US_PER_MS;
    int64_t peer_ms = codec_number(fields, 0, beat->peer_ms, CODEC_LARGEST);
    int64_t echo_ms = codec_number(fields, 0, 0, own_ms + 1) - 1;
    int64_t held_ms = codec_number(fields, 0, 0, CODEC_LARGEST);
    int64_t epoch_us = now_us - peer_ms * US_PER_MS;
    int64_t creep_us = min_i64(now_us - beat->arrived_us, HEARTBEAT_US) / CREEP_DIVISOR;
    beat->peer_epoch_us =
        beat->has_heard ? min_i64(epoch_us, beat->peer_epoch_us + creep_us) : epoch_us;
    beat->has_heard = true;
    beat->peer_ms = peer_ms;
    beat->arrived_us = now_us;
    int64_t echoed_us = beat->start_us + echo_ms * US_PER_MS;
    if (echo_ms >= 0) {
        /* It cannot have left before the one that it repeats. This puts the estimate right after
         * the other end's clock has stood still, as that of a paused virtual machine does. */
        int64_t earliest_us = echoed_us + (held_ms - peer_ms) * US_PER_MS;
        beat->peer_epoch_us = clamp_i64(earliest_us, beat->peer_epoch_us, epoch_us);
    }
    /* The beats that pile up in a stall all repeat one time, and count as one measurement. */
    if (echo_ms >= 0 && (echoed_us > beat->echoed_us || beat->trip_us == 0)) {
        beat->echoed_us = echoed_us;
        take_trip(beat, max_i64(now_us - echoed_us - held_ms * US_PER_MS, 1), creep_us);
    }
}

int64_t heartbeat_due_us(const struct heartbeat *beat)
{
    return beat->peer_epoch_us + beat->peer_ms * US_PER_MS;
}

int64_t heartbeat_unconfirmed_us(const struct heartbeat *beat, int64_t now_us)
{
    return now_us - beat->echoed_us - beat->least_trip_us;
}
