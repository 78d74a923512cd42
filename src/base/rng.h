/* Seeded pseudo-random numbers (SplitMix64), for simulators and tests. */
#ifndef BASE_RNG_H
#define BASE_RNG_H

#include <stdint.h>

struct rng {
    uint64_t state; /* any seed will do */
};

uint64_t rng_next(struct rng *rng);

/* From `low` to `high`, both included. */
int64_t rng_between(struct rng *rng, int64_t low, int64_t high);

#endif
