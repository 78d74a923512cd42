/* The list of the consoles that share the station, and the ending of what one of them has begun. */
#ifndef STATION_CONSOLES_H
#define STATION_CONSOLES_H

#include "station/questions.h"

/* Fails when the list is full. */
bool consoles_add(struct station *station, int id, const char *name, struct error *error);

/* Its transmission ends for this reason, and its scan or sweep puts the settings back. */
void consoles_remove(struct station *station, int id, const char *reason);

void consoles_stop_stepping(struct station *station, int id);

/* Ends its transmission or SWR sweep, if it has one, as a station failure. */
void consoles_end_transmission(struct station *station, int id, const char *reason);

/* The station's count of failures, without those that concerned only other consoles. */
uint64_t consoles_failures(const struct station *station, int id);

#endif
