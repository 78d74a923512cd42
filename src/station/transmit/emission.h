/* What the radio would put on the air with given settings, and whether the bands allow it. */
#ifndef STATION_TRANSMIT_EMISSION_H
#define STATION_TRANSMIT_EMISSION_H

#include "station/transmit/transmit.h"
#include "station/values.h"

/* values_read_optional of every control that emission_check depends on. */
enum async_status emission_read(struct station *station, int64_t since_us, struct error *error);

/* Asks for each of the same values once, and does without those that cannot be had just now. */
void emission_refresh(struct station *station, int64_t since_us);

/* The mode in which the radio would transmit. */
enum mode emission_mode(const struct station *station, const int64_t *values);

/* Checks the mode and the band for `values`, which are the station's or a changed copy. */
bool emission_check(const struct station *station, const int64_t *values, struct error *error);

/* Fails, saying that the radio does not transmit in the mode. */
bool emission_refuse_mode(const struct station *station, enum mode mode, struct error *error);

/* Checks a beacon text with the driver, and every frequency that it moves to. */
bool emission_check_text(const struct station *station, const char *text, struct text_facts *facts,
                         struct error *error);

#endif
