/* Frequencies as operators type them. */
#ifndef RADIO_FREQUENCY_H
#define RADIO_FREQUENCY_H

#include "base/error.h"
#include "radio/radio.h"

/* Whether the word is meant as a frequency: it starts with a digit, or a point and a digit. */
bool frequency_is_meant(const char *word);

/* Takes 14025, 14025.5, 14.025, 14,025, 14.025.000, 14025000, 14025k, "14.025 MHz". A bare number
 * has the unit that puts it in `range`; if two do, the one that puts it in an amateur band. */
bool frequency_parse(const char *text, struct freq_range range, int64_t *hz, struct error *error);

/* A step, width or offset, with an optional sign: Hz unless it names a unit, as in 2.4k. */
bool frequency_parse_span(const char *text, int64_t *hz);

#endif
