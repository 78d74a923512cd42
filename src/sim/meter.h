/* The S-meter and the SWR bridge, as every model reads them. */
#ifndef SIM_METER_H
#define SIM_METER_H

#include "sim/band.h"

#define SIM_S9 900

struct sim_agc {
    struct sim_passband passband; /* of no width until the first tuning */
    double from_dbm;
    int64_t changed_us;
};

/* Starts the AGC on its way to a new level if the passband has changed. */
void sim_meter_tune(struct sim *sim, struct sim_passband passband);

/* In hundredths of an S-unit of 6 dB, from 0 to S19. */
int64_t sim_meter_signal(const struct sim *sim);

/* In hundredths, at the transmit frequency. */
int64_t sim_meter_swr(const struct sim *sim);

/* The reflected voltage that goes with a forward voltage. */
int64_t sim_meter_reflected(const struct sim *sim, int64_t forward);

/* The reflected power that goes with a forward power. */
int64_t sim_meter_reflected_power(const struct sim *sim, int64_t forward);

#endif
