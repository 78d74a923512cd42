/* Reads the values by which the transmit rules judge an emission. */
#ifndef STATION_TRANSMIT_TX_VALUES_H
#define STATION_TRANSMIT_TX_VALUES_H

#include "station/questions.h"

/* values_read_optional of every control that emission_check depends on. */
enum async_status tx_values_read(struct station *station, int64_t since_us, struct error *error);

/* Asks for each of the same values once, and does without those that cannot be had just now. */
void tx_values_refresh(struct station *station, int64_t since_us);

/* How old the values may be by which the rules judge a request made at `asked_us`. */
int64_t tx_values_oldest_us(const struct station *station, int64_t asked_us);

#endif
