/* The simulated bands: their signals and noise, and the antenna's SWR. */
#ifndef SIM_BAND_H
#define SIM_BAND_H

#include "sim/sim.h"

struct sim_signal {
    int64_t hz; /* the dial frequency: the carrier, suppressed or not */
    enum sim_mode mode;
    int dbm; /* at the top of a fade */
};

/* The part of the spectrum that reaches the S-meter. */
struct sim_passband {
    int64_t centre_hz;
    int64_t width_hz;
    int64_t loss_db;
};

/* Every signal, in rising order. They never pause, so that a sweep finds each. */
const struct sim_signal *sim_band_signals(size_t *count);

/* The middle of a signal's energy, which in SSB lies 1500 Hz from its dial frequency. */
int64_t sim_band_centre_hz(const struct sim_signal *signal);

/* Signals and steady noise within the passband. With `fading`, as they stand at `now_us`. */
double sim_band_dbm(const struct sim_passband *passband, bool fading, int64_t now_us);

/* The antenna's resonance in the amateur band that is nearest to `hz`. */
int64_t sim_band_resonance_hz(int64_t hz);

/* In hundredths: 105 at resonance, under 300 across every band, at most 999 outside. */
int64_t sim_band_swr(int64_t hz);

#endif
