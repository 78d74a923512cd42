/* Between a memory and the radio. */
#ifndef STATION_MEMORY_RADIO_H
#define STATION_MEMORY_RADIO_H

#include "station/memory.h"
#include "station/station.h"

/* values_read of all that the other two functions look at. */
enum reading memory_radio_read(struct station *station, int64_t since_us, struct error *error);

/* An unnumbered memory of the radio as it is. */
struct memory memory_radio_capture(const struct station *station);

/* The mode in which the radio comes nearest to the memory's, or MODE_UNKNOWN. */
enum mode memory_radio_mode(const struct station *station, const struct memory *memory);

/* Sets what the radio has, and appends to `lacking` a list of what it has not. A frequency that it
 * cannot tune to is refused, and nothing is set. */
bool memory_radio_apply(struct station *station, const struct memory *memory, struct buf *lacking,
                        struct error *error);

#endif
