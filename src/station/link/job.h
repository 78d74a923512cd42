/* An operation other than a get or a set, queued in order with the sets. */
#ifndef STATION_LINK_JOB_H
#define STATION_LINK_JOB_H

#include "station/request.h"

/* Queues `op`, first releasing whatever the job held. Refuses what the radio lacks, what would
 * transmit (that goes through tx_gate.h), and nearly everything while the radio is keyed. A
 * service operation needs only an open port. `op->text` must outlive the job. */
bool job_submit(struct station *station, struct job *job, const struct radio_op *op,
                struct error *error);

/* Takes the job out of the queue and frees its results. One already on the wire runs on unseen. */
void job_release(struct station *station, struct job *job);

void job_queue(struct station *station, struct job *job, const struct radio_op *op);
void job_ended(struct station *station, struct job *job, struct radio_op *result, bool done);
void job_fail_all(struct station *station, const struct error *why);

#endif
