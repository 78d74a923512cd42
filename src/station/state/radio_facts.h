/* Copies what a driver has found out into the state, and lets the driver judge texts and emissions
 * by that copy. */
#ifndef STATION_STATE_RADIO_FACTS_H
#define STATION_STATE_RADIO_FACTS_H

#include "station/questions.h"

void radio_facts_take(struct radio_facts *facts, const struct radio *radio);

/* A stand-in for the driver's `emission`, `inspect_text` and `knows_symbol`. */
struct radio radio_facts_radio(const struct radio_facts *facts, const int64_t *values);

#endif
