/* Fixed-point numbers as text. A value with `decimals` 2 counts hundredths. */
#ifndef BASE_NUMBER_H
#define BASE_NUMBER_H

#include "base/util.h"

/* Returned by value, so that a call can stand in an argument list: `number_text(v, 2).text`. */
struct short_text {
    char text[48];
};

/* Reads an optional sign, digits and a fraction after '.' or ',', rounding surplus digits.
 * Returns where it stopped, or NULL if there is no number or it passes 10^17. */
const char *number_scan(const char *text, int decimals, int64_t *value);

/* As number_scan, but the number must be the whole text. */
bool number_parse(const char *text, int decimals, int64_t *value);

/* A whole number, without a fraction, from `low` to `high`. */
bool number_parse_int(const char *text, int64_t low, int64_t high, int64_t *value);

/* With exactly `decimals` places: 750, 2 gives "7.50". */
struct short_text number_text(int64_t value, int decimals);

/* Without trailing zeros: 750, 2 gives "7.5" and 700, 2 gives "7". */
struct short_text number_brief(int64_t value, int decimals);

/* As a dial shows it: "14.025.000". */
struct short_text number_dial(int64_t hz);

#endif
