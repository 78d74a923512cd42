#include "contest/entry/auto_cq.h"

#define LATE_REPORT_US (1 * US_PER_S)

static bool call_cq(struct operating *op, struct error *error)
{
    op->auto_cq.due_us = NEVER;
    return operating_play(op, (const char *const[]){"cq", NULL}, error);
}

bool auto_cq_start(struct operating *op, struct error *error)
{
    const struct station *station = op->contest_log->station;
    operating_switch(op, OPERATING_RUN);
    if (!call_cq(op, error)) {
        return false;
    }
    op->auto_cq.left = AUTO_CQ_LIMIT;
    op->auto_cq.freq_hz = tuning_freq(station);
    op->auto_cq.failures = station_state(station)->failures;
    return true;
}

void auto_cq_key_pressed(struct operating *op)
{
    op->auto_cq.interrupted = op->auto_cq.left > 0;
    op->auto_cq.left = 0;
}

int64_t auto_cq_tick(struct operating *op, int64_t now_us)
{
    struct station *station = op->contest_log->station;
    struct auto_cq *cq = &op->auto_cq;
    /* A radio can report the end of its own hang time late. */
    if (cq->due_us != NEVER && now_us < cq->due_us - cq->pause_us + LATE_REPORT_US &&
        transmit_on_air(station) && !transmit_busy(station)) {
        cq->due_us = NEVER;
    }
    bool pausing = cq->due_us != NEVER;
    /* Whatever else happens at the station ends it: it never calls on a frequency it was not
     * started on, nor over the paddle, the microphone or a client. */
    if (!op->contest_log->log || !link_ready(station) ||
        station_state(station)->failures != cq->failures || tuning_freq(station) != cq->freq_hz ||
        (pausing && transmit_on_air(station))) {
        cq->left = 0;
    }
    if (cq->left == 0 || transmit_active(station)) {
        return NEVER;
    }
    cq->due_us = pausing ? cq->due_us : now_us + cq->pause_us;
    struct error error;
    if (now_us < cq->due_us) {
        return cq->due_us;
    }
    if (--cq->left == 0) {
        station_notice(station, NOTICE_WARNING, "Auto-CQ has ended after %d calls.", AUTO_CQ_LIMIT);
    } else if (!call_cq(op, &error)) {
        cq->left = 0;
        station_fail(station, &error);
    }
    return NEVER;
}
