/* Makes a memory of how the radio is set, and sets the radio as a memory says. */
#ifndef MEMORY_MEMORY_RECALL_H
#define MEMORY_MEMORY_RECALL_H

#include "memory/memory.h"
#include "station/station.h"

/* station_ask of all that the other two functions look at. */
enum async_status memory_recall_read(struct station *station, int64_t since_us,
                                     struct error *error);

/* An unnumbered memory of the radio as it is. */
struct memory memory_recall_capture(const struct station *station);

/* The mode in which the radio comes nearest to the memory's, or MODE_UNKNOWN. */
enum mode memory_recall_mode(const struct station *station, const struct memory *memory);

/* Sets what the radio has, and appends to `lacking` a list of what it has not. A frequency that it
 * cannot tune to is refused, and nothing is set. */
bool memory_recall_apply(struct station *station, const struct memory *memory, struct buf *lacking,
                         struct error *error);

#endif
