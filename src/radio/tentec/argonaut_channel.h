/* The Argonaut V's filter table, and the 19-byte record of one of its memories. */
#ifndef RADIO_TENTEC_ARGONAUT_CHANNEL_H
#define RADIO_TENTEC_ARGONAUT_CHANNEL_H

#include "radio/radio.h"

#define ARGONAUT_CHANNEL_SIZE 19
#define ARGONAUT_LOWEST_HZ 500000
#define ARGONAUT_HIGHEST_HZ 30000000

extern const int32_t argonaut_filters_hz[37]; /* by the radio's own numbers, which ascend */

uint8_t argonaut_channel_filter_code(int64_t hz);

bool argonaut_channel_inspect(const struct radio_channel *channel, struct error *error);

/* A channel that is not in use gets ordinary values, as the radio wants them even so. */
void argonaut_channel_encode(const struct radio_channel *channel, struct exchange *out);

/* Returns false for a record that no radio would hold. An empty one reads as all zeros. */
bool argonaut_channel_decode(const uint8_t *record, struct radio_channel *channel);

#endif
