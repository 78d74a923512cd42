/* Follows each set from the queue to its confirmation, and notices one that the radio ignored. */
#ifndef STATION_LINK_READBACK_H
#define STATION_LINK_READBACK_H

#include "station/questions.h"

/* The oldest queued set, or CTL_COUNT. */
enum control readback_next_set(const struct station *station);

/* The control to read in order to confirm a set that was sent, or CTL_COUNT. */
enum control readback_next_check(const struct station *station);

/* Each takes an OP_SET or an OP_GET, and ignores the rest. */
void readback_started(struct station *station, const struct radio_op *op);
void readback_ended(struct station *station, const struct radio_op *op, bool done,
                    int64_t started_us);
void readback_abandoned(struct station *station, const struct radio_op *op);

/* An abandoned OP_SET drew no answer, though the link is good. `unfinished` says that it had more
 * to do after its command. */
void readback_unanswered(struct station *station, const struct radio_op *op, bool unfinished);

/* Output has been discarded, `surely` or perhaps. Queues again the sets that no read-back would
 * show to be missing. */
void readback_output_lost(struct station *station, bool surely);

#endif
