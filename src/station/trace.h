/* Puts what crosses the wire into words, for --trace. */
#ifndef STATION_TRACE_H
#define STATION_TRACE_H

#include "station/questions.h"

enum trace_kind { TRACE_SENT, TRACE_RECEIVED, TRACE_EVENT };

void trace_sent(struct station *station, const struct radio_op *op, const struct exchange *sent);
void trace_bytes(struct station *station, enum trace_kind kind, const uint8_t *bytes, size_t length,
                 const char *meaning);
/* Bytes arrive one or two at a time; they are gathered until anything else is traced. */
void trace_received(struct station *station, const uint8_t *bytes, size_t length);
void trace_flush(struct station *station);

void trace_event(struct station *station, const struct radio_event *event);
void trace_text(struct station *station, const char *text);

/* These append the two halves of a line of the trace file. */
void trace_format_time(struct buf *out, int64_t elapsed_us);
void trace_format(struct buf *out, enum trace_kind kind, const uint8_t *bytes, size_t length,
                  const char *meaning);

#endif
