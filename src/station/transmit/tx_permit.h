/* Keeps the radio's own transmit inhibit in step with the rules, so that they bind its microphone
 * too. */
#ifndef STATION_TRANSMIT_TX_PERMIT_H
#define STATION_TRANSMIT_TX_PERMIT_H

#include "station/questions.h"

void tx_permit_update(struct station *station);
void tx_permit_resend(struct station *station);

#endif
