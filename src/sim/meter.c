#include "sim/meter.h"

#include <math.h>
#include <string.h>

#include "sim/model.h"

#define S9_DBM (-73.0)
#define DB_PER_UNIT 6.0
#define TOP_OF_SCALE 1900
#define FLICKER_US (20 * US_PER_MS)

static double settling_dbm(const struct sim *sim)
{
    const struct sim_agc *agc = &sim->agc;
    double target_dbm = sim_band_dbm(&agc->passband, sim->fading, sim->now_us);
    int64_t left_us = agc->changed_us + sim->agc_settle_ms * US_PER_MS - sim->now_us;
    if (left_us <= 0) {
        return target_dbm;
    }
    double left = (double)left_us / (double)(sim->agc_settle_ms * US_PER_MS);
    return target_dbm + (agc->from_dbm - target_dbm) * left * left;
}

void sim_meter_tune(struct sim *sim, struct sim_passband passband)
{
    struct sim_agc *agc = &sim->agc;
    if (memcmp(&agc->passband, &passband, sizeof passband) == 0) {
        return;
    }
    agc->from_dbm = agc->passband.width_hz > 0 ? settling_dbm(sim)
                                               : sim_band_dbm(&passband, false, sim->now_us);
    agc->changed_us = sim->now_us;
    agc->passband = passband;
}

/* A function of the time, so that reading the meter does not disturb the seeded faults. */
static double flicker_db(const struct sim *sim)
{
    struct rng rng = {(uint64_t)sim->seed ^ (uint64_t)(sim->now_us / FLICKER_US)};
    return (double)rng_between(&rng, -100, 100) / 100;
}

int64_t sim_meter_signal(const struct sim *sim)
{
    if (sim->force_smeter >= 0) {
        return sim->force_smeter;
    }
    if (sim->agc.passband.width_hz == 0) {
        return 0;
    }
    double dbm = settling_dbm(sim) + (sim->noise ? flicker_db(sim) : 0);
    return clamp_i64(SIM_S9 + llround((dbm - S9_DBM) * 100 / DB_PER_UNIT), 0, TOP_OF_SCALE);
}

int64_t sim_meter_swr(const struct sim *sim)
{
    if (sim->force_swr > 0) {
        return max_i64(sim->force_swr, 100);
    }
    return sim->matched ? 105 : sim_band_swr(sim->tx_freq_hz);
}

int64_t sim_meter_reflected(const struct sim *sim, int64_t forward)
{
    int64_t swr = sim_meter_swr(sim);
    return divide_rounded(forward * (swr - 100), swr + 100);
}

int64_t sim_meter_reflected_power(const struct sim *sim, int64_t forward)
{
    int64_t swr = sim_meter_swr(sim);
    return divide_rounded(forward * (swr - 100) * (swr - 100), (swr + 100) * (swr + 100));
}
