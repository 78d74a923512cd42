/* The one gate to the transmitter. Keys, commands, CW, tune, beacon and clients all pass here. */
#ifndef STATION_TRANSMIT_TX_GATE_H
#define STATION_TRANSMIT_TX_GATE_H

#include "station/request.h"

/* station_transmit and station_send. */
bool tx_gate_start(struct station *station, const struct tx_request *request, struct error *error);
bool tx_gate_send(struct station *station, const char *text, enum keyer_join join,
                  const struct tx_owner *owner, struct error *error);

/* Moves the transmission on, and returns when to call it again. */
int64_t tx_gate_tick(struct station *station);

#endif
