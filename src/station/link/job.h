/* An operation other than a get or a set, queued in order with the sets. */
#ifndef STATION_LINK_JOB_H
#define STATION_LINK_JOB_H

#include "radio/radio.h"

struct station;

enum job_state { JOB_IDLE, JOB_QUEUED, JOB_DONE, JOB_FAILED };

/* Lives in its owner, who watches `state` and must call job_release. All zeros is an idle one. */
struct job {
    struct radio_op op; /* its results, and its `error`, once the job has ended */
    enum job_state state;
    uint64_t order;
    int misses; /* times that it went unanswered on a working link */
    struct job *next;
};

/* Queues `op`, first releasing whatever the job held. Refuses what the radio lacks, what would
 * transmit (that goes through transmit.h), and nearly everything while the radio is keyed. A
 * service operation needs only an open port. `op->text` must outlive the job. */
bool job_submit(struct station *station, struct job *job, const struct radio_op *op,
                struct error *error);

/* Takes the job out of the queue and frees its results. One already on the wire runs on unseen. */
void job_release(struct station *station, struct job *job);

/* The rest is for station/ itself. */
void job_queue(struct station *station, struct job *job, const struct radio_op *op);
void job_ended(struct station *station, struct job *job, struct radio_op *result, bool done);
void job_fail_all(struct station *station, const struct error *why);
bool job_is_service(const struct station *station, enum op_kind kind);

#endif
