/* Tells an attached console what has changed, no faster than its link takes it. A console that is
 * behind gets one message with all that it has missed, so nothing piles up for it. */
#ifndef STATION_REMOTE_STATE_PUSH_H
#define STATION_REMOTE_STATE_PUSH_H

#include "station/remote/attachment.h"

/* Call it on every turn, after the station's tick. Returns when it is next due. */
int64_t state_push(struct attachment *attachment);

/* Queues something that the console waits for, and frees `fields`. */
void state_push_event(struct attachment *attachment, enum part part, struct buf *fields);

/* These two are dropped while the console is far behind. */
void state_push_notice(struct attachment *attachment, enum notice_level level, const char *text);
void state_push_trace(struct attachment *attachment, int64_t time_us, const char *entry);

/* What snapshot_interruptions would be in the next message. */
uint64_t state_push_interruptions(const struct attachment *attachment);

#endif
