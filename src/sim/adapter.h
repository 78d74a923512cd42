/* The serial adapter between host and radio: it holds the host's bytes back while CTS is low, and
 * hands over the radio's in batches, as USB does. */
#ifndef SIM_ADAPTER_H
#define SIM_ADAPTER_H

#include "sim/sim.h"

#define SIM_CTS_LEVELS "high|low|with-power"

enum sim_cts { SIM_CTS_HIGH, SIM_CTS_LOW, SIM_CTS_WITH_POWER };

struct sim_adapter {
    bool handshake; /* the host has RTS/CTS on */
    struct buf held;
};

/* Takes bytes from the host. */
void sim_adapter_write(struct sim *sim, const void *bytes, size_t length);

/* Puts what is held on the wire, if the handshake now lets it go. */
void sim_adapter_release(struct sim *sim);

/* When the host gets a byte that the adapter has at `arrival_us`. */
int64_t sim_adapter_delivery_us(const struct sim *sim, int64_t arrival_us);

#endif
