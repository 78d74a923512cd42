/* Maidenhead locators, and the way from one place on the earth to another. */
#ifndef BASE_LOCATOR_H
#define BASE_LOCATOR_H

#include "base/error.h"

/* Of 4, 6 or 8 characters, spelled as in FN31pr42. All zeros is none. */
struct locator {
    char text[9];
};

struct position {
    double north_degrees;
    double east_degrees;
};

/* The short way along a great circle. */
struct bearing {
    int degrees; /* clockwise from true north, 0 to 359 */
    int distance_km;
};

/* Takes either case. On failure `locator` stays as it was. */
bool locator_parse(const char *text, struct locator *locator, struct error *error);

/* The middle of the square, for one that locator_parse has filled in. */
struct position locator_position(const struct locator *locator);

struct bearing locator_bearing(struct position from, struct position to);

#endif
