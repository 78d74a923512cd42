#include "station/link/job.h"

#include "station/internal.h"

static void unlink_job(struct station *station, const struct job *job)
{
    for (struct job **at = &station->jobs; *at; at = &(*at)->next) {
        if (*at == job) {
            *at = job->next;
            break;
        }
    }
    if (station->wire.job == job) {
        station->wire.job = NULL;
    }
    if (station->link_check.first.job == job) {
        station->link_check.first.job = NULL;
    }
}

void job_release(struct station *station, struct job *job)
{
    unlink_job(station, job);
    buf_free(&job->op.report);
    *job = (struct job){0};
}

void job_queue(struct station *station, struct job *job, const struct radio_op *op)
{
    job_release(station, job);
    *job = (struct job){.op = *op, .state = JOB_QUEUED, .order = ++station->last_order};
    struct job **end = &station->jobs;
    while (*end) {
        end = &(*end)->next;
    }
    *end = job;
    station->state.revision++;
}

bool job_submit(struct station *station, struct job *job, const struct radio_op *op,
                struct error *error)
{
    const uint32_t keying = BIT(OP_KEY) | BIT(OP_START_BEACON) | BIT(OP_SEND_MORSE);
    const uint32_t harmless = BIT(OP_TUNER) | BIT(OP_INFO) | BIT(OP_GET_TEXT);
    bool tuner_keys =
        op->kind == OP_TUNER && op->value == TUNER_TUNE && station->state.radio.caps.tuner_keys;
    if (!station_can(station, op->kind) || (keying & BIT(op->kind)) || tuner_keys) {
        return FAIL(error, FAIL_UNSUPPORTED, "The %s cannot do that.", station_title(station));
    }
    if (!job_is_service(station, op->kind) && !link_require(station, error)) {
        return false;
    }
    if (!(harmless & BIT(op->kind)) && !transmit_require_silence(station, error)) {
        return false;
    }
    job_queue(station, job, op);
    return true;
}

void job_ended(struct station *station, struct job *job, struct radio_op *result, bool done)
{
    unlink_job(station, job);
    job->op = *result;
    job->state = done ? JOB_DONE : JOB_FAILED;
    result->report = (struct buf){0};
    station->state.revision++;
}

void job_fail_all(struct station *station, const struct error *why)
{
    while (station->jobs) {
        struct radio_op result = station->jobs->op;
        result.error = *why;
        job_ended(station, station->jobs, &result, false);
    }
}
