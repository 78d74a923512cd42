/* The SWR sweep: a short carrier at each point, so that nothing is retuned while keyed. It works
 * up from the dial and then down from it, and goes no further where the SWR passes the limit; a
 * narrow antenna is thus measured without being driven where it does not match. */
#ifndef STATION_SWEEP_SWR_H
#define STATION_SWEEP_SWR_H

#include "station/questions.h"

enum carrier { CARRIER_TUNING, CARRIER_KEYING, CARRIER_ON, CARRIER_ENDING };

struct swr_sweep {
    enum carrier carrier;
    uint64_t tx_serial; /* of its latest carrier; 0 before the first */
    size_t first_at;
};

/* Borrows what it needs and goes to the first point. */
bool swr_begin(struct sweep *sweep, struct station *station);
enum stepper_result swr_step(struct sweep *sweep, struct station *station);

#endif
