/* The rules that say whether the radio may transmit, as opposed to how. */
#ifndef STATION_TRANSMIT_TX_RULES_H
#define STATION_TRANSMIT_TX_RULES_H

#include "station/questions.h"

/* What can be judged without asking the radio: --no-tx, the link, and a means of keying. */
bool tx_rules_allow_request(const struct station *station, const struct tx_request *request,
                            struct error *error);

/* The mode and the band, for the values as they stand; a tune that is not yet `prepared`
 * is judged in its carrier's mode. */
bool tx_rules_allow_emission(const struct station *station, const struct tx_request *request,
                             bool prepared, struct error *error);

/* Refuses a set that would take a transmission out of the band, or spoil it. */
bool tx_rules_allow_set(const struct station *station, enum control control, int64_t value,
                        struct error *error);

/* Whether the request is for a tuner that makes its own carrier, whatever the mode and power. */
bool tx_rules_tuner_keys(const struct station *station, const struct tx_request *request);

/* The mode in which a tune gets its carrier, or MODE_UNKNOWN. */
enum mode tx_rules_carrier_mode(const struct station *station);

/* Refuses under no-tx, and while the operator has disabled the transmitter. */
bool tx_rules_enabled(const struct station *station, struct error *error);

#endif
