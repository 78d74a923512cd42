/* What the radio would put on the air with given settings, and whether the bands allow it. */
#ifndef STATION_TRANSMIT_EMISSION_H
#define STATION_TRANSMIT_EMISSION_H

#include "station/questions.h"

/* Checks the mode and the band for `values`, which are the station's or a changed copy. */
bool emission_check(const struct station *station, const int64_t *values, struct error *error);

/* Fails, saying that the radio does not transmit in the mode. */
bool emission_refuse_mode(const struct station *station, enum mode mode, struct error *error);

/* Whether it cannot be told which of two VFOs would transmit. */
bool emission_either_vfo(const struct station *station, const int64_t *values);

#endif
