/* The list of drivers. */
#ifndef RADIO_REGISTRY_H
#define RADIO_REGISTRY_H

#include "radio/radio.h"

extern const struct radio_driver pegasus_driver;
extern const struct radio_driver jupiter_driver;
extern const struct radio_driver argonaut_driver;
extern const struct radio_driver trx2_kenwood_driver;
extern const struct radio_driver trx2_yaesu_driver;
extern const struct radio_driver tx136_driver;
extern const struct radio_driver tx500_driver;
extern const struct radio_driver hamlib_driver;

/* Returns NULL past the last. The first is the one that --demo starts with. */
const struct radio_driver *registry_at(size_t index);

/* Returns NULL for an unknown name. */
const struct radio_driver *registry_find(const char *name);

#endif
